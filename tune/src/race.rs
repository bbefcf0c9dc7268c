//! Races the tuned parameters against the built-in ones: each that differs, and then all together.

use crate::Progress;
use crate::bench::{Bench, Job, Operation};
use fastmpn::internals::{
    Context, Engine, Params, Shape, TABLES, THRESHOLDS, Tuning, Wrap, wrapped_limbs,
};
use std::time::Duration;

/// A value must be so many times as fast as the built-in one, where the two differ.
const CLEAR_GAIN: f64 = 1.02;
/// The sizes at which a value is raced, and a band of the whole.
const SIZES: usize = 6;

/// What the race has left, and found.
pub struct Outcome {
    /// The parameters.
    pub params: Params,
    /// How many differed from the built-in ones, and how many of those beat them.
    pub changes: [usize; 2],
    /// The speed-up of all together, for each kind of work.
    pub gains: Vec<(&'static str, f64)>,
}

/// Work that a parameter steers.
#[derive(Clone, Copy)]
enum Work {
    /// By an engine, with so many halves of the short operand in the long one.
    Product(Engine, usize),
    Operation(Operation),
}

const BALANCED: Work = Work::Product(Engine::Auto, 2);

/// Each with the least and the most limbs, and whether it is of squares.
const BANDS: [(&str, Work, [usize; 2], bool); 9] = [
    ("short products", BALANCED, [17, 400], false),
    ("middling products", BALANCED, [400, 20_000], false),
    ("long products", BALANCED, [20_000, 300_000], false),
    ("unbalanced products", Work::Product(Engine::Auto, 16), [17, 10_000], false),
    ("squares", BALANCED, [17, 100_000], true),
    ("divisions", Work::Operation(Operation::Division), [17, 5000], false),
    ("square roots", Work::Operation(Operation::Root), [17, 5000], false),
    ("gcds", Work::Operation(Operation::Gcd(1)), [17, 2000], false),
    ("powers", Work::Operation(Operation::Power(4)), [8, 300], false),
];

/// The work for a parameter's name among products, and the most limbs at which it is raced.
fn work_of(name: &str) -> (Work, usize) {
    let operation = |operation, most| (Work::Operation(operation), most);
    match name {
        "MUL_TOOM32" => (Work::Product(Engine::Auto, 3), 3000),
        "MUL_TOOM42" => (Work::Product(Engine::Auto, 4), 3000),
        "MUL_COMPLEX_END" | "COMPLEX" => (BALANCED, 600_000),
        "MULMOD_BNP1" => operation(Operation::Wrapped(Wrap::Fermat), 400),
        "MULMOD_COMPLEX_END" => operation(Operation::Wrapped(Wrap::Mersenne), 250_000),
        "ROOT_NEWTON" => operation(Operation::Root, 2000),
        "GCD_VECTOR" => operation(Operation::Gcd(1), 400),
        "GCD_RECURSIVE" => operation(Operation::Gcd(2), 1500),
        "POWM_COMPLEX" => operation(Operation::Power(16), 400),
        _ if name.ends_with("UNBALANCED") => (Work::Product(Engine::Auto, 16), 1200),
        _ if name.contains("FFT") && name != "MUL_FFT" => (Work::Product(Engine::Ssa, 2), 100_000),
        _ if name.starts_with("MULMOD") => operation(Operation::Wrapped(Wrap::Mersenne), 1000),
        _ if name.starts_with("MULLO") => operation(Operation::Low, 8000),
        _ if name.starts_with("DIV") => operation(Operation::Division, 4000),
        _ if name.starts_with("POWM") => operation(Operation::Power(1), 1000),
        _ => (BALANCED, 20_000),
    }
}

/// Two jobs, one for each context, at each of some sizes from `least` to below `end`.
fn jobs(work: Work, [least, end]: [usize; 2], square: bool, contexts: [&Context; 2]) -> Vec<Job> {
    let size = |i| {
        (least as f64 * (end as f64 / least as f64).powf((i as f64 + 0.5) / SIZES as f64)) as usize
    };
    let job = |n: usize, context: &Context| match work {
        Work::Product(engine, halves) => Job::Product(
            Context { engine, ..context.clone() },
            Shape { an: n * halves / 2, bn: n, square },
        ),
        Work::Operation(operation) => {
            let n = match operation {
                Operation::Wrapped(_) if n > 1000 => wrapped_limbs(n),
                Operation::Wrapped(_) => n.next_multiple_of(6),
                _ => n,
            };
            Job::Operation(context.clone(), operation, Shape { an: n, bn: n, square })
        }
    };
    (0..if least < end { SIZES } else { 0 })
        .flat_map(|i| contexts.map(|context| job(size(i), context)))
        .collect()
}

/// For each list of `jobs`, the geometric mean of the first context's time over the second's; 1 for none.
fn gains(bench: &mut Bench, what: &str, lists: Vec<Vec<Job>>) -> Vec<f64> {
    let lengths: Vec<_> = lists.iter().map(Vec::len).collect();
    let times = bench.measure(what, 0.5, &lists.into_iter().flatten().collect::<Vec<_>>());
    let mut times = times.chunks_exact(2).map(|pair| (pair[0] / pair[1]).ln());
    lengths
        .into_iter()
        .map(|len| (times.by_ref().take(len / 2).sum::<f64>() / SIZES as f64).exp())
        .collect()
}

/// A parameter whose tuned value is not the built-in one.
struct Change {
    name: &'static str,
    square: bool,
    /// The limbs between which the two may differ in effect.
    sizes: [usize; 2],
    undo: Box<dyn Fn(&mut Tuning)>,
}

fn changes(mut tuned: Params, mut built_in: Params) -> Vec<Change> {
    let mut changes = Vec::new();
    for square in [false, true] {
        let (new, old) = (tuned.tuning_mut(square), built_in.tuning_mut(square));
        // The crossovers with the host's GMP were themselves found by a race.
        for (name, twin, field) in THRESHOLDS.into_iter().filter(|row| !row.0.ends_with("HOST")) {
            let (new, old) = (*field(new), *field(old));
            if new != old && (twin.is_some() || !square) {
                let undo = Box::new(move |tuning: &mut Tuning| *field(tuning) = old);
                changes.push(Change {
                    name,
                    square,
                    sizes: [new.min(old).max(5), new.max(old)],
                    undo,
                });
            }
        }
        for table in TABLES {
            let (field, old) = (table.field, (table.field)(old).clone());
            if *field(new) != old {
                let undo = Box::new(move |tuning: &mut Tuning| *field(tuning) = old.clone());
                changes.push(Change { name: table.stem, square, sizes: [2000, usize::MAX], undo });
            }
        }
    }
    changes
}

/// Undoes each change that has not clearly gained. Returns how many are left.
fn keep_the_clear(params: &mut Params, changes: &[Change], gains: &[f64]) -> usize {
    let unclear = changes.iter().zip(gains).filter(|&(_, &gain)| gain < CLEAR_GAIN);
    changes.len()
        - unclear.map(|(change, _)| (change.undo)(params.tuning_mut(change.square))).count()
}

/// Takes about `time`.
pub fn race(mut tuned: Context, time: Duration, progress: Progress) -> Outcome {
    let (built_in, mut bench) = (Context::new(tuned.cpu), Bench::new(time, progress));
    let changes = changes(tuned.params.clone(), built_in.params.clone());
    let lists = changes.iter().map(|Change { name, square, sizes: [least, end], undo }| {
        let (mut without, (work, most)) = (tuned.clone(), work_of(name));
        undo(without.params.tuning_mut(*square));
        jobs(work, [*least, most.min(*end)], *square, [&without, &tuned])
    });
    let each = gains(&mut bench, "each value against the built-in one", lists.collect());
    let kept = keep_the_clear(&mut tuned.params, &changes, &each);
    let lists =
        BANDS.map(|(_, work, sizes, square)| jobs(work, sizes, square, [&built_in, &tuned]));
    let together = gains(&mut bench, "the file against the built-in one", lists.into());
    Outcome {
        params: tuned.params,
        changes: [changes.len(), kept],
        gains: BANDS.iter().map(|band| band.0).zip(together).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use fastmpn::internals::{BuiltIn, Isa, Table};

    #[test]
    fn only_a_clear_gain_replaces_a_built_in_value() {
        let built_in = BuiltIn::For(Isa::Avx2).params();
        let mut expected = built_in.clone();
        (expected.mul.toom.toom22, expected.mul.host) = (70, 9);
        let mut tuned = expected.clone();
        (tuned.sqr.toom.toom33, tuned.sqr.ssa.full) = (999, Table::from(vec![(1, 2)]));
        let changes = changes(tuned.clone(), built_in);
        let found: Vec<_> = changes.iter().map(|change| (change.name, change.square)).collect();
        assert_eq!(found, [("MUL_TOOM22", false), ("MUL_TOOM33", true), ("FFT_FULL", true)]);
        assert_eq!(
            (keep_the_clear(&mut tuned, &changes, &[1.05, 1.01, 0.9]), tuned),
            (1, expected)
        );
    }
}
