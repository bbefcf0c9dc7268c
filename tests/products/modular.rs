//! Low products, by every method at every size that it takes.

use crate::harness::{JUNK, aligned, assert_same_limbs, cpus};
use crate::oracle::product;
use crate::patterns::{ones, random, runs};
use fastmpn::internals::{Context, ModularTuning, low_scratch, mul_low};

/// Each CPU's own thresholds, then each method as early as it can be.
pub fn contexts(changes: &[fn(&mut ModularTuning)]) -> Vec<Context> {
    let variants = |cpu| {
        changes.iter().map(move |change| {
            let mut context = Context::new(cpu);
            change(&mut context.params.mul.modular);
            context
        })
    };
    cpus().flat_map(|cpu| variants(cpu).chain([Context::new(cpu)])).collect()
}

pub fn patterns(n: usize) -> [Vec<u64>; 4] {
    [ones(n), random(n, n as u64), runs(n, n as u64), runs(n, !(n as u64))]
}

#[test]
fn low_products_and_squares() {
    let contexts = contexts(&[
        |t| (t.low_vector, t.low_split) = (0, usize::MAX),
        |t| (t.low_vector, t.low_split) = (usize::MAX, usize::MAX),
        |t| (t.low_split, t.low_whole) = (0, usize::MAX),
        |t| t.low_whole = 0,
    ]);
    for n in (1..80).chain([200, 239, 240, 241, 408, 409, 410, 1500]) {
        let (firsts, seconds) = (patterns(n), patterns(n + 1));
        for (a, b) in firsts.iter().zip(&seconds).chain(firsts.iter().zip(&firsts)) {
            let expected = product(a, &b[..n]);
            for context in &contexts {
                let (mut r, size) = (vec![JUNK; n], low_scratch(context, n));
                aligned(size.minimum, |scratch| mul_low(context, &mut r, a, &b[..n], scratch));
                assert_same_limbs(&r, &expected[..n], (context.cpu, n));
            }
        }
    }
}
