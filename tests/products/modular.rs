//! Low products, by every method at every size that it takes.

use crate::harness::{JUNK, aligned, assert_same_limbs, cpus};
use crate::oracle::product;
use crate::patterns::{ones, random, runs};
use fastmpn::internals::{ModularTuning, Multiplier};

/// Each CPU's own thresholds, then each method as early as it can be.
pub fn multipliers(changes: &[fn(&mut ModularTuning)]) -> Vec<Multiplier> {
    let variants = |cpu| {
        changes.iter().map(move |change| {
            let mut multiplier = Multiplier::new(cpu);
            change(&mut multiplier.params.mul.modular);
            multiplier
        })
    };
    cpus().flat_map(|cpu| variants(cpu).chain([Multiplier::new(cpu)])).collect()
}

pub fn patterns(n: usize) -> [Vec<u64>; 4] {
    [ones(n), random(n, n as u64), runs(n, n as u64), runs(n, !(n as u64))]
}

#[test]
fn low_products_and_squares() {
    let multipliers = multipliers(&[
        |t| (t.low_vector, t.low_split) = (0, usize::MAX),
        |t| (t.low_vector, t.low_split) = (usize::MAX, usize::MAX),
        |t| (t.low_split, t.low_whole) = (0, usize::MAX),
        |t| t.low_whole = 0,
    ]);
    for n in (1..80).chain([200, 239, 240, 241, 408, 409, 410, 1500]) {
        let (firsts, seconds) = (patterns(n), patterns(n + 1));
        for (a, b) in firsts.iter().zip(&seconds).chain(firsts.iter().zip(&firsts)) {
            let expected = product(a, &b[..n]);
            for multiplier in &multipliers {
                let (mut r, size) = (vec![JUNK; n], multiplier.low_scratch(n));
                aligned(size.minimum, |scratch| multiplier.mul_low(&mut r, a, &b[..n], scratch));
                assert_same_limbs(&r, &expected[..n], (multiplier.cpu, n));
            }
        }
    }
}
