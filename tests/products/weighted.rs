//! The weighted number-theoretic transform, modulo 2^q ± 1.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, assert_same_limbs, vector_cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, runs};
use crate::special::{moduli, modulus, residue};
use fastmpn::internals::{Operands, Shape, Special, WeightedPlan, Wrap, wrapped_limbs};
use rug::{Integer, ops::RemRounding};

const WRAPS: [Wrap; 2] = [Wrap::Mersenne, Wrap::Fermat];

fn check(plan: &WeightedPlan, operands: Operands, side: Side) {
    let special = Special { wrap: plan.wrap, bits: plan.bits };
    let (m, n) = (modulus(special), plan.bits.div_ceil(64));
    let expected = limbs(&residue(special, operands.a, operands.second()), n + 1);
    for cpu in vector_cpus() {
        let [mut r, mut scratch] =
            [n, plan.scratch_limbs()].map(|len| Guarded::new(&vec![JUNK; len], side));
        let carry = plan.run(cpu, &mut r, operands, &mut scratch);
        let sum = integer(&r) + (Integer::from(carry) << (64 * n));
        assert!(sum.significant_bits() as usize <= plan.bits + 1, "{plan:?}");
        assert_same_limbs(&limbs(&sum.rem_euc(&m), n + 1), &expected, (cpu, plan));
    }
}

/// The low bits of a pattern.
fn below(bits: usize, pattern: impl FnOnce(usize) -> Vec<u64>) -> Vec<u64> {
    let mut limbs = pattern(bits.div_ceil(64));
    limbs[(bits - 1) / 64] &= !0 >> (bits.wrapping_neg() % 64);
    limbs
}

/// All ones is zero modulo 2^q − 1, so one bit is missing.
fn greatest(bits: usize) -> Vec<u64> {
    let mut limbs = below(bits, ones);
    limbs[bits / 128] -= 2;
    limbs
}

fn plans(wrap: Wrap, bits: usize) -> impl Iterator<Item = WeightedPlan> {
    WeightedPlan::candidates(wrap, bits, Shape::product(bits.div_ceil(64), bits.div_ceil(64)), 1)
}

/// For each length, count of primes and kind of row: the longest modulus, and the shortest.
fn extreme_plans(wrap: Wrap, exponents: impl Iterator<Item = usize>) -> Vec<WeightedPlan> {
    let kind = |plan: &WeightedPlan| (plan.len(), plan.primes, plan.is_ragged());
    let mut all: Vec<_> = exponents.flat_map(|bits| plans(wrap, bits)).collect();
    all.sort_by_key(|plan| (kind(plan), plan.bits));
    let kinds = all.chunk_by(|x, y| kind(x) == kind(y));
    kinds.flat_map(|kind| [kind[0], kind[kind.len() - 1]]).collect()
}

#[test]
fn all_ones_at_the_bound_of_every_length() {
    for wrap in WRAPS {
        let whole = (384..45_000).step_by(8).map(|n| 64 * n);
        let plans = extreme_plans(wrap, whole.chain((24_577..2_900_000).step_by(62)));
        for (odd, is_ragged) in (1..=13).step_by(2).flat_map(|n| [(n, false), (n, true)]) {
            assert!(plans.iter().any(|p| p.len() == odd << 11 && p.is_ragged() == is_ragged));
        }
        for (plan, side) in
            plans.iter().zip([Side::Start, Side::End, Side::End].into_iter().cycle())
        {
            let (a, b) = (greatest(plan.bits), below(plan.bits, |n| runs(n, 4)));
            check(plan, Operands::new(&a, &a.clone()), side);
            check(plan, Operands::new(&a, &Guarded::new(&b, side)), side);
        }
    }
}

/// Eight rows of 64 coefficients, which start and end at every bit of a limb.
#[test]
fn ragged_rows_at_every_offset() {
    for Special { wrap, bits } in moduli(40_000..40_520) {
        let plan = plans(wrap, bits).find(|plan| plan.len() == 512).unwrap();
        let a = Guarded::new(&below(bits, |n| random(n, bits as u64)), Side::End);
        check(&plan, Operands::new(&a, &greatest(bits)), Side::End);
    }
}

/// The order of the rows, their signs and their roots follow q modulo the number of rows.
#[test]
fn every_order_of_the_rows() {
    for (rows, threads) in [(32, 1), (256, 64)] {
        let first = 64 * 70 * rows;
        for Special { wrap, bits } in
            moduli((first..=first + rows).filter(|q| rows == 32 || q % 7 == 0))
        {
            let (a, b) = (below(bits, |n| random(n, bits as u64)), random(bits / 200, 7));
            for operands in [Operands::new(&a, &greatest(bits)), Operands::new(&a, &b)] {
                let mut plans = WeightedPlan::candidates(wrap, bits, operands.shape(), threads);
                let plan = plans.find(|plan| plan.rows == rows).unwrap();
                check(&WeightedPlan { threads: 1, ..plan }, operands, Side::End);
            }
        }
    }
}

#[test]
fn squares_short_operands_and_threads() {
    let whole = [1096, 3200, 7168, 40_960].map(|n| 64 * n);
    for Special { wrap, bits } in moduli(whole.into_iter().chain([86_243, 64 * 4001, 2_976_221])) {
        let n = bits.div_ceil(64);
        let (a, b) = (
            Guarded::new(&random(n - 3, 5), Side::End),
            Guarded::new(&runs(n / 5 + 1, 6), Side::End),
        );
        for (operands, threads) in [(Operands::new(&a, &a), 1), (Operands::new(&a, &b), 3)] {
            WeightedPlan::candidates(wrap, bits, operands.shape(), threads)
                .for_each(|plan| check(&plan, operands, Side::End));
        }
    }
}

/// Checks the planner's bound against one worked out in GMP's arithmetic.
#[test]
fn every_plan_is_exact_and_has_its_roots() {
    let lengths =
        std::iter::successors(Some(400), |n| Some(n + n / 37)).take_while(|&n| n < 1 << 32);
    let exponents = lengths.flat_map(|n| [64 * wrapped_limbs(n), 64 * n + 1]);
    for Special { wrap, bits } in moduli(exponents) {
        let plans: Vec<_> = plans(wrap, bits).collect();
        let is_covered = bits > 52_000 && (bits % 64 == 0 || bits < 100_000_000);
        assert!(!is_covered || !plans.is_empty(), "{bits}");
        for plan in plans {
            let (primes, signs) = (plan.family.primes(), usize::from(wrap == Wrap::Fermat));
            // N·2^(2Q/N) times 3/ln 4, the mean of 4^x; with a row's weights, 8 times that.
            let weights = if bits % plan.rows > 0 { 3 } else { 0 };
            let fraction = (2 * bits % plan.len()) as f64 / plan.len() as f64;
            let terms = plan.len() as f64 * fraction.exp2() * 3.0 / 4f64.ln();
            let range =
                Integer::from(terms.ceil() as u64) << (2 * bits / plan.len() + weights + signs);
            let product: Integer =
                primes[..plan.primes].iter().map(|&p| Integer::from(p)).product();
            assert!(range <= product, "{plan:?}");
            let order = 1 << (plan.len().trailing_zeros() as usize + signs);
            assert!(primes.iter().all(|p| (p - 1) % order == 0), "{plan:?}");
        }
    }
}

#[test]
#[ignore = "millions of limbs"]
fn all_ones_at_the_bound_of_large_lengths() {
    for wrap in WRAPS {
        let whole = (46_080..3_000_000).step_by(1024).map(|n| 64 * n);
        for plan in extreme_plans(wrap, whole.chain((2_900_001..330_000_000).step_by(2050))) {
            let a = greatest(plan.bits);
            check(&plan, Operands::new(&a, &a.clone()), Side::End);
        }
    }
}
