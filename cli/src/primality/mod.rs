//! `fastmpn lucas-lehmer` and `fastmpn pepin`: one long run of squarings each.

mod checkpoint;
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

/// The least time between checkpoints. Writing one never takes more than a hundredth of the run.
const LEAST_INTERVAL: Duration = Duration::from_secs(1);

pub fn run(out: &mut impl Write, test: Test, options: &Primality) -> io::Result<()> {
    if let Some(answer) = test.plain_answer() {
        return writeln!(out, "{answer}");
    }
    let mut checkpoint = Checkpoint::new(test, options.checkpoint.clone());
    let mut state = checkpoint.load()?.unwrap_or_else(|| State::start(test, None));
    if state.first.is_none() {
        square_to_the_end(test, &mut state, &mut checkpoint)?;
        state = State::start(test, Some(state.residue));
    }
    let first = state.first.clone().expect("the first run is over");
    writeln!(out, "{}", test.verdict(&first))?;
    if options.check {
        out.flush()?;
        checkpoint.save(&state);
        square_to_the_end(test, &mut state, &mut checkpoint)?;
    }
    checkpoint.remove();
    match options.check {
        true if state.residue != first => Err(io::Error::other(format!(
            "the check disagrees: its residue is {:016X}; suspect the memory or the CPU",
            state.residue[0]
        ))),
        true => writeln!(out, "check: the all-integer transform agrees"),
        false => Ok(()),
    }
}

fn square_to_the_end(test: Test, state: &mut State, checkpoint: &mut Checkpoint) -> io::Result<()> {
    let (cpu, is_check) = (Process::get().multiplier.cpu, state.first.is_some());
    let mut squarer = Squarer::new(cpu, test.modulus(), is_check, &state.residue)?;
    let mut progress = Progress::new(test, state.done, is_check);
    let (mut done, mut due) = (state.done, Instant::now() + LEAST_INTERVAL);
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
            (state.done, state.residue) = (done, squarer.limbs()?);
            if done < test.squarings() {
                progress.quietly(|| checkpoint.save(state));
            }
            due = Instant::now() + LEAST_INTERVAL.max(100 * start.elapsed());
        }
    }
    Ok(())
}
