//! Square roots, by every method at every size that it takes.

use crate::harness::{JUNK, assert_same_limbs, in_both_sizes, tuned};
use crate::oracle::{digits, integer};
use crate::patterns::{assorted, ones};
use fastmpn::internals::{Context, RootPlan, short_root};
use rug::Integer;

pub fn contexts() -> Vec<Context> {
    tuned(&[
        |t| (t.division_vector, t.sqrt_newton) = (0, usize::MAX),
        |t| (t.sqrt_newton, t.division_blocks) = (0, usize::MAX),
        |t| (t.sqrt_newton, t.division_blocks) = (0, 0),
    ])
}

#[track_caller]
pub fn check(contexts: &[Context], a: &[u64]) {
    let (root, remainder) = integer(a).sqrt_rem(Integer::new());
    for (context, has_remainder) in
        contexts.iter().flat_map(|context| [(context, true), (context, false)])
    {
        let case = (context.cpu, context.params.mul.modular, a.len(), has_remainder);
        let plan = RootPlan::new(context, a.len(), has_remainder);
        in_both_sizes(plan.size, |scratch| {
            let mut s = vec![JUNK; a.len().div_ceil(2)];
            let left = plan.run(context, &mut s, a, scratch);
            assert_same_limbs(&s, &digits(&root), case);
            assert!(
                if has_remainder {
                    left == digits(&remainder)
                } else {
                    left.is_empty() == (remainder == 0)
                },
                "{case:?}"
            );
        });
    }
    if let Some(short) = integer(a).to_u128() {
        assert_eq!(short_root(short), (root.to_u64().unwrap(), remainder.to_u128().unwrap()));
    }
}

/// Squares and their neighbours are where a rough root is 1 out.
fn check_length(contexts: &[Context], n: usize, seed: u64) {
    for a in [assorted(2 * n, seed), assorted(2 * n - 1, seed)].concat() {
        check(contexts, &a);
    }
    for root in assorted(n, seed).iter().map(|s| integer(s)) {
        for offset in
            [Integer::from(-1), Integer::new(), Integer::from(1), root.clone(), root.clone() * 2]
        {
            let a = digits(&(root.clone().square() + offset));
            if !a.is_empty() {
                check(contexts, &a);
            }
        }
    }
}

#[test]
fn every_short_length_and_shift() {
    let contexts = contexts();
    for n in 1..=70 {
        (0..if n < 12 { 64 } else { 3 })
            .for_each(|seed| check_length(&contexts, n, seed + n as u64));
    }
}

#[test]
fn long_roots() {
    let contexts = contexts();
    for n in [127, 200, 399, 400, 533, 1100] {
        check_length(&contexts, n, n as u64);
    }
    // The longest root in columns, with the greatest digits.
    (2999..=3001).for_each(|n| check(&contexts, &ones(2 * n)));
    check_length(&tuned(&[])[..1], 20_001, 5);
}
