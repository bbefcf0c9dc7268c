//! Powers, by every method at every size that it takes.

use crate::harness::{JUNK, aligned, assert_same_limbs, cpus};
use crate::modular::{contexts, patterns};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{Context, Power, PowerMethod, PowerPlan, short_power};
use rug::Integer;

fn power_contexts() -> Vec<Context> {
    contexts(&[
        |t| (t.power_vector, t.power_products, t.power_stored) = (0, usize::MAX, usize::MAX),
        |t| {
            (t.power_vector, t.power_products, t.power_stored) =
                (usize::MAX, usize::MAX, usize::MAX)
        },
        |t| (t.power_products, t.power_stored) = (0, usize::MAX),
        |t| t.power_stored = 0,
    ])
}

pub fn check_power(
    contexts: &[Context],
    base: &[u64],
    exponent: &[u64],
    m: &[u64],
) -> Vec<PowerMethod> {
    let expected = limbs(&integer(base).pow_mod(&integer(exponent), &integer(m)).unwrap(), m.len());
    let power = Power::new(base, exponent, m).unwrap();
    let check = |context: &Context| {
        let (mut r, plan) = (vec![JUNK; m.len()], PowerPlan::new(context, &power));
        let method = aligned(plan.size.preferred, |scratch| plan.run(context, &mut r, scratch));
        assert_same_limbs(&r, &expected, (context.cpu, method, base, exponent, m));
        method
    };
    contexts.iter().map(check).collect()
}

#[test]
fn short_powers_need_no_scratch() {
    for (context, n) in power_contexts().iter().flat_map(|m| (1..=4).map(move |n| (m, n))) {
        for mut m in patterns(n).into_iter().chain([vec![5; n]]) {
            m[0] |= 1;
            for (bn, exponent) in (0..=4).flat_map(|bn| [0, 1, 3, 31, 65537].map(|e| (bn, [e]))) {
                let base = [random(bn, 1), vec![!0; bn]][(bn + n) % 2].clone();
                let expected = integer(&base).pow_mod(&integer(&exponent), &integer(&m)).unwrap();
                let found = short_power(context, &Power::new(&base, &exponent, &m).unwrap());
                assert_same_limbs(&found.unwrap(), &limbs(&expected, 4), (&base, exponent, &m));
            }
        }
    }
}

#[test]
fn powers_modulo_every_small_length() {
    let (contexts, mut methods) = (power_contexts(), Vec::new());
    for n in (1..36).chain([64, 65, 130]) {
        for (i, mut m) in patterns(n).into_iter().enumerate() {
            m[0] |= 1;
            let minus_one = limbs(&(integer(&m) - 1), n);
            let exponent =
                if i % 2 == 0 { random(1 + 8 / n, 7) } else { runs(1 + 8 / n, n as u64) };
            for base in [&[2][..], &[], &minus_one, &m, &random(3 * n, 8), &runs(n, 9)] {
                methods.extend(check_power(&contexts, base, &exponent, &m));
            }
        }
    }
    assert!(
        [PowerMethod::Tiny, PowerMethod::Basecase, PowerMethod::Products, PowerMethod::Stored]
            .iter()
            .all(|kind| methods.contains(kind))
    );
    assert_eq!(
        methods.contains(&PowerMethod::Digits),
        contexts.iter().any(|it| it.cpu.has_vector_schoolbook())
    );
}

/// A modulus just short of a block, or of a pair of digits, leaves residues the least room.
#[test]
fn powers_with_the_fewest_spare_bits() {
    let contexts = power_contexts();
    let narrow = (8..40).step_by(4).chain([60, 64, 68, 316, 320, 324]).map(|digits| (48, digits));
    let wide = (6usize..34).step_by(2).chain([1016, 1018]).map(|digits| (52, digits));
    for (width, digits) in narrow.chain(wide) {
        for (spare, small) in [(0, 2), (1, 2), (2, 3), (3, 4), (21, 2048), (21, 2049)] {
            let bits = width * digits - spare - if width == 48 { 54 } else { 5 };
            let m = (Integer::from(1) << bits) - 1u8;
            let [m, base] = [m.clone(), m - 2].map(|x| limbs(&x, bits.div_ceil(64)));
            let exponent = [if digits < 100 { !0 } else { 0x1_0003 }];
            check_power(&contexts, &base, &exponent, &m);
            check_power(&contexts, &[small], &exponent, &m);
        }
    }
}

/// The first square is of base·R, so the base can be chosen to give it any digits.
#[test]
fn powers_whose_signed_digits_are_the_worst() {
    let contexts = power_contexts();
    for vectors in [2, 15, 16, 17, 29, 31, 33, 80] {
        let n = 3 * vectors;
        for digit in [(1 << 47) - 1, 1 << 47, 1 << 23, 1 << 24] {
            let mut m = repeated(n, 48, &[digit]);
            let x = integer(&m[..n - 1]);
            (m[0], m[n - 1]) = (m[0] | 1, 1 << 8);
            let (modulus, radix) = (integer(&m), Integer::from(1) << (64 * n));
            let base = x * radix.invert(&modulus).unwrap() % &modulus;
            for exponent in [2, 0x1_0003] {
                check_power(&contexts, &limbs(&base, n), &[exponent], &m);
            }
        }
    }
}

#[test]
fn powers_with_every_window_and_zero_top_limbs() {
    let (contexts, m) = (power_contexts(), [0x1234_5679, 5, 6, 7, 8, 0, 0]);
    for exponent in
        (0..20).map(|e| vec![e, 0]).chain([2, 5, 12, 30, 80, 200].map(|len| random(len, 10)))
    {
        check_power(&contexts, &[3, 4, 0], &exponent, &m);
        check_power(&contexts[..1], &[3, 4, 0], &exponent, &[1]);
    }
    assert!(Power::new(&[3], &[5], &[6, 1]).is_none());
}

/// Residues that need not be least are greatest, and carry most when doubled, for these top limbs.
#[test]
fn powers_in_registers_at_every_size_of_the_modulus() {
    for (context, n) in
        cpus().map(Context::new).flat_map(|it| (5..=9).map(move |n| (it.clone(), n)))
    {
        for (top, seed) in (1..=32).map(|k| u64::MAX / 32 * k).chain([1, u64::MAX]).zip(0..) {
            let (mut m, exponent) =
                (if seed % 2 == 1 { ones(n) } else { runs(n, seed) }, runs(6, seed));
            (m[0], m[n - 1]) = (m[0] | 1, top);
            for base in [vec![2], ones(n), random(n, seed), m.clone()] {
                let (power, mut r) = (Power::new(&base, &exponent, &m).unwrap(), vec![JUNK; n]);
                let plan = PowerPlan::new(&context, &power);
                aligned(plan.size.preferred, |scratch| plan.run(&context, &mut r, scratch));
                let expected = integer(&base).pow_mod(&integer(&exponent), &integer(&m)).unwrap();
                assert_same_limbs(&r, &limbs(&expected, n), (context.cpu, n, top));
            }
        }
    }
}

#[test]
fn less_scratch_takes_a_narrower_window_and_then_division() {
    for (context, n) in power_contexts().iter().flat_map(|m| [17, 40, 190].map(|n| (m, n))) {
        for (top, base) in [(!0, random(3 * n + 1, 1)), (5, vec![2]), (1 << 40, vec![])] {
            let (mut m, exponent) = (runs(n, 2), random(3, 3));
            (m[0], m[n - 1]) = (m[0] | 1, top);
            let expected =
                limbs(&integer(&base).pow_mod(&integer(&exponent), &integer(&m)).unwrap(), n);
            let power = Power::new(&base, &exponent, &m).unwrap();
            let plan = PowerPlan::new(context, &power);
            let size = plan.size;
            assert!(size.minimum <= 5 * n + 560);
            let methods = [0, 1, 2, 3, 4].map(|quarters| {
                let (mut r, len) =
                    (vec![JUNK; n], size.minimum + (size.preferred - size.minimum) * quarters / 4);
                let method = aligned(len, |scratch| plan.run(context, &mut r, scratch));
                assert_same_limbs(&r, &expected, (context.cpu, method, n, len));
                method
            });
            assert!(
                methods[4] != PowerMethod::Lean && (n < 190 || methods[0] == PowerMethod::Lean),
                "{methods:?}"
            );
        }
    }
}
