//! Division by any number: with a remainder, without one, exactly, and as a test.

use crate::harness::{JUNK, aligned, assert_same_limbs, in_both_sizes, tuned};
use crate::oracle::{digits, integer, limbs};
use crate::patterns::{assorted, ones, random, repeated};
use fastmpn::internals::{
    Context, DivisibilityPlan, ExactPlan, QuotientPlan, SMALL_LIMBS, div_rem_on_limbs,
    is_division_on_limbs, is_short_division, short_div_rem, short_quotient,
};
use rug::Integer;

pub fn contexts() -> Vec<Context> {
    tuned(&[
        |t| {
            (t.division_vector, t.division_vector_end, t.division_blocks) =
                (0, usize::MAX, usize::MAX)
        },
        |t| (t.division_vector, t.division_vector_end, t.division) = (0, 12, 0),
        |t| (t.division_vector, t.division, t.division_blocks) = (usize::MAX, 0, 0),
    ])
}

#[track_caller]
pub fn check(contexts: &[Context], n: &[u64], d: &[u64]) {
    let (quotient, remainder) = integer(n).div_rem(integer(d));
    let (quotient, remainder) =
        (limbs(&quotient, n.len() - d.len() + 1), limbs(&remainder, d.len()));
    let is_exact = remainder.iter().all(|&limb| limb == 0);
    for context in contexts {
        let case = (context.cpu, context.params.mul.modular, n.len(), d.len());
        let both = QuotientPlan::new(context, n, d, true);
        in_both_sizes(both.size, |scratch| {
            let mut q = vec![JUNK; quotient.len()];
            assert_same_limbs(
                both.div_rem(context, &mut q, n, d, scratch).into_limbs(),
                &remainder,
                case,
            );
            assert_same_limbs(&q, &quotient, case);
        });
        let alone = QuotientPlan::new(context, n, d, false);
        in_both_sizes(alone.size, |scratch| {
            let mut q = vec![JUNK; quotient.len()];
            alone.quotient(context, &mut q, n, d, scratch);
            assert_same_limbs(&q, &quotient, case);
        });
        if is_division_on_limbs(n.len(), d.len(), usize::MAX, true) {
            let (mut q, mut r) = (vec![JUNK; quotient.len()], vec![JUNK; d.len()]);
            aligned(SMALL_LIMBS, |scratch| {
                div_rem_on_limbs(context.cpu, &mut q, n, d, scratch).write(&mut r)
            });
            assert!([q, r] == [&quotient[..], &remainder], "{case:?}");
        }
        if is_short_division(context, n.len(), d.len()) {
            let (mut both, mut alone, mut r) =
                (vec![JUNK; quotient.len()], vec![JUNK; quotient.len()], vec![JUNK; d.len()]);
            aligned(SMALL_LIMBS, |scratch| {
                short_div_rem(context, &mut both, n, d, scratch).write(&mut r)
            });
            aligned(SMALL_LIMBS, |scratch| short_quotient(context, &mut alone, n, d, scratch));
            assert!([both, alone, r] == [&quotient[..], &quotient, &remainder], "{case:?}");
        }
        let exact = ExactPlan::new(context, n, d);
        in_both_sizes(exact.size, |scratch| {
            let mut q = vec![JUNK; quotient.len()];
            exact.run(context, &mut q, n, d, scratch);
            assert!(!is_exact || q == quotient, "{case:?}");
        });
        let test = DivisibilityPlan::new(context, n, d);
        in_both_sizes(test.size, |scratch| {
            assert_eq!(test.run(context, n, d, scratch), is_exact, "{case:?}")
        });
    }
}

/// Quotients and remainders at the ends of their ranges are where estimates fail.
fn check_shape(contexts: &[Context], qn: usize, dn: usize) {
    let seed = (1000 * qn + dn) as u64;
    for d in assorted(dn, seed) {
        let divisor = integer(&d);
        for q in assorted(qn, seed + 1) {
            let multiple = integer(&q) * &divisor;
            let low_bit = Integer::from(1) << divisor.find_one(0).unwrap();
            for remainder in [Integer::new(), divisor.clone() - 1, low_bit] {
                check(contexts, &digits(&(remainder + &multiple)), &d);
            }
        }
        check(contexts, &[random(dn, seed), vec![0; qn]].concat(), &d);
    }
}

#[test]
fn every_short_shape() {
    let contexts = contexts();
    for (qn, dn) in (1..=18)
        .chain([24, 28, 29, 30, 41, 74, 79, 80])
        .flat_map(|qn| (1..=20).chain([31, 32, 33, 48, 49, 66, 81]).map(move |dn| (qn, dn)))
    {
        check_shape(&contexts, qn, dn);
    }
}

#[test]
fn long_and_unbalanced_shapes() {
    let contexts = contexts();
    for dn in [2, 23, 24, 25, 64, 131, 300, 700] {
        for qn in [1, 3, dn / 9 + 1, dn / 2 + 1, dn, dn + 2, 3 * dn + 200, 9 * dn.min(131)] {
            check_shape(&contexts, qn, dn);
        }
    }
}

/// Digits of all ones give the greatest high halves, and 2^23 times 2^24 the greatest low ones. The longest
/// divisor gives the greatest columns.
#[test]
fn columns_at_their_bounds() {
    let contexts =
        tuned(&[|t| (t.division_vector_end, t.division_blocks) = (usize::MAX, usize::MAX)]);
    for n in [2999, 3000, 3001] {
        let halves = [1 << 23, 1 << 24].map(|digit| {
            let mut x = repeated(n, 48, &[digit]);
            x[n - 1] |= 1 << 63;
            x
        });
        for [q, d] in [[ones(n), ones(n)], halves] {
            for remainder in [Integer::new(), integer(&d) - 1] {
                check(&contexts, &digits(&(integer(&q) * integer(&d) + remainder)), &d);
            }
        }
    }
}
