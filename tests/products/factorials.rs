//! Factorials, and the bound on their length.

use crate::harness::{JUNK, assert_same_limbs, in_both_sizes, tuned};
use crate::oracle::limbs;
use fastmpn::internals::{Context, FactorialPlan, factorial_limbs};
use rug::Integer;

#[track_caller]
pub fn check(contexts: &[Context], n: u32) {
    let (expected, len) =
        (Integer::from(Integer::factorial(n)), factorial_limbs(n.into()).unwrap());
    assert!((1..=2).contains(&(len - expected.significant_digits::<u64>())), "{n}");
    for context in contexts {
        let plan = FactorialPlan::new(context, n.into());
        in_both_sizes(plan.size, |scratch| {
            let mut r = vec![JUNK; len];
            plan.run(context, &mut r, scratch);
            assert_same_limbs(&r, &limbs(&expected, len), (context.cpu, n));
        });
    }
}

#[test]
fn every_small_argument() {
    let contexts = &tuned(&[])[..1];
    (0..3000).for_each(|n| check(contexts, n));
}

/// Primes, their squares, and the ends of the sieve's words and parts.
#[test]
fn large_arguments() {
    let contexts = tuned(&[]);
    for n in [16_383, 16_384, 16_385, 127 * 127, 65_535, 65_537, 257 * 257, 65_920, 200_003] {
        check(&contexts, n);
    }
}
