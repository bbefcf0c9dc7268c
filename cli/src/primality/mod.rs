//! `fastmpn lucas-lehmer` and `fastmpn pepin`: one long run of squarings each.

mod checkpoint;
mod galois;
mod jacobi;
mod progress;
mod squarer;
mod test;

pub use test::Test;

use crate::arguments::Primality;
use checkpoint::{Checkpoint, State};
use fastmpn::internals::Process;
use progress::Progress;
use squarer::Squarer;
use std::io::{self, Write};
use std::time::{Duration, Instant};

/// The least time between checkpoints. Checking and writing them takes a hundredth of the run at most.
const LEAST_INTERVAL: Duration = Duration::from_secs(1);
/// How often in a row a residue may fail its check before the run gives up.
const MAX_FAILURES: u32 = 3;

pub fn run(out: &mut impl Write, test: Test, options: &Primality) -> io::Result<()> {
    if let Some(answer) = test.plain_answer() {
        return writeln!(out, "{answer}");
    }
    let mut checkpoint = Checkpoint::new(test, options.checkpoint.clone());
    let mut state = checkpoint.load()?.unwrap_or_else(|| State::start(test, None));
    let checks = options.check || state.first.is_some();
    if state.first.is_none() {
        square_to_the_end(test, &mut state, &mut checkpoint)?;
        state = State::start(test, Some(state.residue));
    }
    let first = state.first.clone().expect("the first run is over");
    writeln!(out, "{}", test.verdict(&first))?;
    if checks {
        out.flush()?;
        checkpoint.save(&state);
        square_to_the_end(test, &mut state, &mut checkpoint)?;
    }
    checkpoint.remove();
    match checks {
        true if state.residue != first => Err(io::Error::other(format!(
            "the check disagrees: its residue is {:016X}; suspect the memory or the CPU",
            state.residue[0]
        ))),
        true => writeln!(out, "check: the all-integer transform agrees"),
        false => Ok(()),
    }
}

fn square_to_the_end(test: Test, state: &mut State, checkpoint: &mut Checkpoint) -> io::Result<()> {
    let (cpu, is_check) = (Process::get().context.cpu, state.first.is_some());
    let mut squarer = Squarer::new(cpu, test.modulus(), is_check, &state.residue)?;
    let mut progress = Progress::new(test, state.done, is_check);
    let (mut done, mut due) = (state.done, Instant::now() + LEAST_INTERVAL);
    let mut failures = 0;
    while done < test.squarings() {
        let count = squarer.batch().min(test.squarings() - done);
        if let Err(error) = squarer.square(count, test.addend()) {
            squarer = squarer.lengthened(&state.residue)?;
            progress.say(&format!(
                "a rounding error of {error:.3}: back to squaring {}, on {squarer}",
                state.done
            ));
            done = state.done;
            continue;
        }
        done += count;
        progress.show(done, &squarer);
        let start = Instant::now();
        if start >= due || done == test.squarings() {
            let residue = squarer.limbs()?;
            if !test.admits(done, &residue) {
                let fault =
                    format!("the residue at squaring {done} is not one that the test can reach");
                failures += 1;
                if failures == MAX_FAILURES {
                    return Err(io::Error::other(format!(
                        "{fault}, again; suspect the memory or the CPU"
                    )));
                }
                drop(squarer);
                squarer = Squarer::new(cpu, test.modulus(), is_check, &state.residue)?;
                progress.say(&format!("{fault}: back to squaring {}", state.done));
                (done, due) = (state.done, Instant::now() + LEAST_INTERVAL);
                continue;
            }
            (state.done, state.residue, failures) = (done, residue, 0);
            if done < test.squarings() {
                progress.quietly(|| checkpoint.save(state));
            }
            due = Instant::now() + LEAST_INTERVAL.max(100 * start.elapsed());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_residue_that_fails_its_check_is_gone_back_from_and_never_reported() {
        let (test, folder) = (Test::LucasLehmer(127), tempfile::tempdir().unwrap());
        let mut checkpoint = Checkpoint::new(test, Some(folder.path().join("file")));
        let corrupt = || State { done: 9, residue: vec![2, 0], first: None };
        let mut state = corrupt();
        let error = square_to_the_end(test, &mut state, &mut checkpoint).unwrap_err();
        assert!(error.to_string().contains("again") && state == corrupt(), "{error}");
    }

    #[test]
    fn every_true_state_is_admitted_even_after_a_factor_is_met() {
        for p in [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61] {
            let (test, modulus, mut s) = (Test::LucasLehmer(p), (1u128 << p) - 1, 4);
            for done in 0..=test.squarings() {
                assert!(test.admits(done, &[s as u64]), "{p}, {done}");
                s = (s * s + modulus - 2) % modulus;
            }
        }
    }
}
