//! Montgomery's product in the complex transform's digits, and the powers that it serves.

use crate::harness::{JUNK, aligned, cpus};
use crate::oracle::{integer, limbs};
use crate::patterns::{ones, random, runs};
use crate::powers::check_power;
use fastmpn::internals::{
    Context, Cpu, MontgomeryPlan, PowerMethod, fermat_inverse_limbs, negated_fermat_inverse,
};
use rug::Integer;

fn two_to(bits: usize) -> Integer {
    Integer::from(1) << bits
}

fn as_limbs(x: &Integer) -> Vec<u64> {
    limbs(x, x.significant_digits::<u64>())
}

/// Each CPU's plans to `most` bits, with the most bits that each takes.
fn plans(most: usize) -> impl Iterator<Item = (Cpu, MontgomeryPlan, usize)> {
    cpus().flat_map(move |cpu| {
        let plan = move |bits| MontgomeryPlan::new(bits, cpu);
        let last_bits = (300..most).filter(move |&bits| plan(bits) != plan(bits + 1));
        last_bits.filter_map(move |bits| Some((cpu, plan(bits)?, bits)))
    })
}

/// An odd number of so many bits, near the top of their range, that is prime to R.
fn modulus(plan: MontgomeryPlan, bits: usize) -> Integer {
    let draw = |seed| {
        two_to(bits) - (integer(&random(bits / 64 + 1, seed)).keep_bits(bits as u32 - 8) | 1)
    };
    let radix = two_to(plan.dwt.bits) + 1u8;
    (0..).map(draw).find(|m: &Integer| m.clone().gcd(&radix) == 1).unwrap()
}

/// The digits of a plan, but for the last, which take these values in turn.
fn with_digits(plan: MontgomeryPlan, values: [i64; 2]) -> Integer {
    let (count, width) = (plan.dwt.digits() - 1, plan.dwt.width());
    (0..count).fold(Integer::new(), |sum, j| (sum << width) + values[j % 2])
}

fn eager(cpu: Cpu) -> [Context; 1] {
    let mut context = Context::new(cpu);
    context.params.mul.modular.power_complex = 0;
    [context]
}

#[test]
fn inverses_modulo_fermat_numbers() {
    let mut shared = 0;
    for k in [33, 64, 96, 127, 128, 1824, 4096] {
        let radix = two_to(k) + 1u8;
        let drawn = (0..40).flat_map(|seed| [random(k / 64 + 1, seed), runs(k / 64 + 1, seed)]);
        let chosen = [vec![1], vec![2], vec![641], ones(k / 64 + 1), as_limbs(&two_to(k - 1))];
        for m in drawn.chain(chosen).map(|m| integer(&m).keep_bits(k as u32)) {
            let mut scratch = vec![JUNK; fermat_inverse_limbs(k)];
            let found = negated_fermat_inverse(&as_limbs(&m), k, &mut scratch);
            let found = found.map(|(x, shift)| (integer(x) << shift) % &radix);
            assert_eq!(found, (&radix - m.clone()).invert(&radix).ok(), "{m:x} and {k}");
            shared += usize::from(found.is_none());
        }
    }
    assert!(shared > 10);
}

/// Equal digits put all their squared norm in a few points of the spectrum, where rounding is worst.
#[test]
fn products_are_exact_up_to_the_bound_and_refused_past_it() {
    let mut refused = 0;
    for (cpu, plan, bits) in plans(300_000) {
        let (m, radix) = (modulus(plan, bits), two_to(plan.dwt.bits) + 1u8);
        let (m_limbs, count) = (as_limbs(&m), plan.dwt.digits());
        let inverse = as_limbs(&(&radix - m.clone()).invert(&radix).unwrap());
        let weights: f64 = (0..count - 1).map(|j| 4f64.powf(j as f64 / count as f64)).sum();
        let most = (plan.squared_norm_limit() as f64 / weights).sqrt() as i64;
        let half = 1 << (plan.dwt.bits / count - 1);
        for (size, sign) in [(most - 1, 1), (most - 1, -1), (most + 2, 1)] {
            let size = size.min(half - 1);
            let value = with_digits(plan, [size, sign * size]);
            let len = plan.residue_limbs();
            for is_square in [true, false] {
                let mut r = vec![JUNK; m_limbs.len() + 1];
                let is_exact = aligned(2 * len + plan.ring_limbs(), |scratch| {
                    let (x, memory) = scratch.split_at_mut(2 * len);
                    let (x, y) = x.split_at_mut(len);
                    plan.with_ring(cpu, (&m_limbs, (&inverse, 0)), memory, |dwt| {
                        dwt.set(x, &[(&as_limbs(&value), 0)]);
                        y.copy_from_slice(x);
                        if !is_square {
                            dwt.store(y);
                        }
                        dwt.mul(x, (!is_square).then_some(y));
                        dwt.get(&mut r, x)
                    })
                });
                assert_eq!(is_exact, size < most, "{cpu:?} {plan:?} {size}");
                refused += usize::from(!is_exact);
                let found = integer(&r).keep_signed_bits(64 * r.len() as u32);
                let is_small = found.clone().abs() <= m;
                let is_right = (found * &radix - value.clone().square()).is_divisible(&m);
                assert!(!is_exact || is_small && is_right, "{cpu:?} {plan:?} {size}");
            }
        }
    }
    assert_eq!(refused > 0, plans(9000).next().is_some());
}

#[test]
fn powers_with_the_fewest_spare_bits() {
    for (cpu, plan, bits) in plans(12_000) {
        let exponent = random(6, bits as u64);
        let bases = [random(bits / 32, 1), vec![2], vec![3], vec![1 << 16], vec![(1 << 16) + 1]];
        for (spare, base) in [0, 2, 4, 32, 34].into_iter().zip(&bases).chain([(0, &bases[1])]) {
            let plan = MontgomeryPlan::new(bits - spare, cpu).unwrap_or(plan);
            let m = as_limbs(&modulus(plan, bits - spare));
            let methods = check_power(&eager(cpu), base, &exponent, &m);
            assert!(
                m.len() < 5 || methods == [PowerMethod::Transformed],
                "{cpu:?} {plan:?} {spare}"
            );
        }
    }
}

#[test]
fn powers_of_patterns() {
    for (cpu, n) in cpus().flat_map(|cpu| [5, 31, 64, 157].map(|n| (cpu, n))) {
        for mut m in [ones(n), runs(n, 1), runs(n, 2)] {
            m[0] |= 1;
            let minus_one = as_limbs(&(integer(&m) - 1));
            for base in [&[][..], &[1], &[2], &minus_one, &m, &runs(n, 3)] {
                check_power(&eager(cpu), base, &ones(6), &m);
            }
        }
    }
}

#[test]
fn another_form_takes_over_when_this_one_cannot_be_used() {
    let mut over_the_bound = 0;
    for (cpu, plan, bits) in plans(10_000).filter(|&(.., bits)| bits > 1500) {
        let is_complex = |base: &Integer, m: &Integer| {
            let methods = check_power(&eager(cpu), &as_limbs(base), &random(6, 1), &as_limbs(m));
            methods == [PowerMethod::Transformed]
        };
        let (k, base) = (plan.dwt.bits, two_to(bits / 2));
        let factor = |plan: MontgomeryPlan| two_to(1 << plan.dwt.bits.trailing_zeros()) + 1u8;
        let multiple = |factor: Integer| ((two_to(bits) / &factor - 2u8) | 1u8) * &factor;
        if !k.is_power_of_two() {
            let wider = plan.widened();
            assert_eq!(is_complex(&base, &multiple(factor(plan))), wider.is_some(), "{plan:?}");
            if let Some(wider) = wider.filter(|wider| !wider.dwt.bits.is_power_of_two()) {
                assert!(!is_complex(&base, &multiple(factor(plan) * factor(wider))), "{plan:?}");
            }
        }

        let half = 1 << (k / plan.dwt.digits() - 1);
        let loud = with_digits(plan, [half - 1; 2]);
        if (plan.dwt.digits() as i64 * half * half * 2) as u64 > plan.squared_norm_limit() {
            assert!(!is_complex(&base, &(&loud + two_to(bits - 1))), "{cpu:?} {plan:?}");
            over_the_bound += 1;
        }
    }
    assert_eq!(over_the_bound > 0, plans(9000).next().is_some());
}
