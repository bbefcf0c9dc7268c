//! The gcd, GMP's cofactor and Kronecker's symbol, by every method.

use crate::harness::{assert_same_limbs, in_both_sizes, tuned};
use crate::oracle::{digits, integer};
use crate::patterns::{assorted, random};
use fastmpn::internals::{
    Context, GcdPlan, KroneckerPlan, Signed, extended_gcd_of_limbs, is_short_kronecker,
    short_kronecker,
};
use rand::{Rng, SeedableRng, rngs::SmallRng};
use rug::Integer;

pub fn contexts() -> Vec<Context> {
    tuned(&[
        |t| (t.gcd_vector, t.gcd_recursive) = (0, usize::MAX),
        |t| (t.gcd_vector, t.gcd_recursive) = (usize::MAX, 0),
        |t| (t.gcd_vector, t.gcd_recursive) = (0, 0),
    ])
}

/// For a b that is not zero.
#[track_caller]
pub fn check(contexts: &[Context], a: &Integer, b: &Integer) {
    let (gcd, cofactor, _) = a.clone().extended_gcd(b.clone(), Integer::new());
    let (x, y) = (digits(a), digits(b));
    for context in contexts {
        let case = (context.cpu, context.params.mul.modular, x.len(), y.len());
        let plan = GcdPlan::new(context, &x, &y, false);
        in_both_sizes(plan.size, |scratch| {
            assert_same_limbs(plan.gcd(context, &x, &y, scratch), &digits(&gcd), case)
        });
        let plan = GcdPlan::new(context, &x, &y, true);
        in_both_sizes(plan.size, |scratch| {
            let found = plan.extended(context, &x, &y, scratch);
            assert_same_limbs(found.gcd, &digits(&gcd), case);
            assert_same_limbs(found.cofactor, &digits(&cofactor), case);
            assert_eq!(found.is_negative, cofactor < 0, "{case:?}");
        });
    }
    if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
        assert_eq!(
            extended_gcd_of_limbs(a, b),
            (gcd.to_u64().unwrap(), cofactor.to_i64().unwrap())
        );
    }
    check_symbol(contexts, a, b);
}

#[track_caller]
fn check_symbol(contexts: &[Context], a: &Integer, b: &Integer) {
    let (x, y, expected) = (digits(a), digits(b), a.kronecker(b));
    let operands =
        [Signed { limbs: &x, is_negative: *a < 0 }, Signed { limbs: &y, is_negative: *b < 0 }];
    if is_short_kronecker(operands) {
        return assert_eq!(short_kronecker(contexts[0].cpu, operands), expected, "({a}/{b})");
    }
    for context in contexts {
        let plan = KroneckerPlan::new(context, operands);
        in_both_sizes(plan.size, |scratch| {
            assert_eq!(plan.run(context, scratch), expected, "({a:x}/{b:x})")
        });
    }
}

/// The coprime pair of at least so many limbs whose quotients, from the last to the first, `quotient` gives.
fn with_quotients(limbs: usize, mut quotient: impl FnMut() -> Integer) -> [Integer; 2] {
    let (mut a, mut b) = (Integer::from(1), Integer::new());
    while a.significant_digits::<u64>() < limbs || b == 0 {
        (a, b) = (quotient().max(1.into()) * &a + b, a);
    }
    [a, b]
}

fn check_length(contexts: &[Context], n: usize, seed: u64) {
    let both_ways = |[a, b]: [Integer; 2]| {
        check(contexts, &a, &b);
        check(contexts, &b, &a);
    };
    let (mut rng, number) =
        (SmallRng::seed_from_u64(seed), |len, seed| integer(&random(len, seed)));
    for (a, b) in
        assorted(n, seed).iter().zip(assorted(n, seed + 7).iter().cycle().skip(seed as usize % 5))
    {
        both_ways([integer(a), integer(b)]);
    }
    let (a, factor) = (number(n, seed), number(n.div_ceil(2), seed + 1));
    // Equal top limbs, a large common factor, and very different lengths.
    both_ways([a.clone() + number(rng.random_range(1..=n), 1), a.clone()]);
    both_ways([2, 3].map(|k| number(n / 2 + 1, seed + k) * &factor));
    both_ways([a.clone(), number(rng.random_range(1..=n), 2)]);
    // Consecutive Fibonacci numbers; quotients near what a run can take; and a few huge ones.
    both_ways(with_quotients(n, || 1.into()));
    both_ways(with_quotients(n, || (rng.random::<u128>() >> rng.random_range(58..128)).into()));
    both_ways(with_quotients(n, || match rng.random_range(0..8 * n) {
        0 => number(rng.random_range(1..=n.div_ceil(3)), rng.random()),
        _ => rng.random_range(1..4).into(),
    }));
    // The cases in which GMP's manual fixes the cofactor apart.
    for [x, y] in [[1, 1], [0, 1], [1, 2], [3, 2], [2, 1], [5, 1]] {
        check(contexts, &(a.clone() * x), &(a.clone() * y));
    }
}

#[test]
fn every_small_pair() {
    let contexts = &tuned(&[])[..1];
    for (a, b) in
        (-70..=70).flat_map(|a| (-70..=70).map(move |b| (Integer::from(a), Integer::from(b))))
    {
        if a >= 0 && b > 0 { check(contexts, &a, &b) } else { check_symbol(contexts, &a, &b) }
    }
}

#[test]
fn every_short_length() {
    let contexts = contexts();
    for n in 1..=72 {
        (0..if n < 10 { 40 } else { 2 })
            .for_each(|seed| check_length(&contexts, n, 100 * seed + n as u64));
    }
}

#[test]
fn long_operands() {
    let contexts = contexts();
    for n in [97, 130, 257, 420] {
        check_length(&contexts, n, n as u64);
    }
    check_length(&contexts[..1], 2100, 1);
}

#[test]
fn symbols_with_signs_and_powers_of_two() {
    let (contexts, mut rng) = (&tuned(&[])[..1], SmallRng::seed_from_u64(1));
    for seed in 0..20_000 {
        let [a, b] = [seed, !seed].map(|seed| {
            let twos = if rng.random() { 0 } else { rng.random_range(0..140) };
            (integer(&random(rng.random_range(1..4), seed)) >> rng.random_range(0..64) << twos)
                * [1, -1][rng.random_range(0..2)]
        });
        check_symbol(contexts, &a, &b);
    }
}
