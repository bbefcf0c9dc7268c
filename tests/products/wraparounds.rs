//! Products that are a little too long for their transform. `fft` has the complex one's plans.

use crate::harness::{check_plan, cpus, vector_cpus};
use crate::oracle::{self, integer, limbs};
use crate::patterns::{low_half, ones, random, runs, top_bit};
use fastmpn::internals::{Context, Family, Isa, NttPlan, Operands, Plan, Shape, Wrap, Wraparound};
use rug::Integer;

fn low_limbs(plan: &NttPlan) -> usize {
    plan.wraparound(plan.shape.an).low_limbs
}

/// For each count of primes and each length, those that wrap least and most, and one between.
fn wrapping_plans(family: fn(usize) -> Shape, isa: Isa, threads: usize) -> Vec<NttPlan> {
    let all = (100..7000).flat_map(|n| NttPlan::candidates(family(n), isa, threads));
    let mut plans: Vec<_> = all.filter(|plan| low_limbs(plan) > 0).collect();
    let kind = |plan: &NttPlan| (plan.primes, plan.rows * plan.row_len);
    plans.sort_by_key(|plan| (kind(plan), low_limbs(plan)));
    let groups = plans.chunk_by(|x, y| kind(x) == kind(y));
    groups.flat_map(|group| [0, group.len() / 3, group.len() - 1].map(|i| group[i])).collect()
}

/// All ones wrap the most, short operands nothing, and a top bit alone borrows through every limb.
#[test]
fn the_low_product_restores_the_top() {
    let families: [fn(usize) -> Shape; 4] = [
        Shape::square,
        |n| Shape::product(n, n),
        |n| Shape::product(n + n / 2, n),
        |n| Shape::product(n, 40),
    ];
    let cases = families.into_iter().flat_map(|family| [(family, 1), (family, 2)]);
    for ((family, threads), cpu) in cases.flat_map(|case| vector_cpus().map(move |cpu| (case, cpu)))
    {
        let plans = wrapping_plans(family, cpu.isa(), threads);
        let counts = Family::for_products(cpu.isa()).counts().count();
        assert!(plans.iter().any(|plan| low_limbs(plan) <= 5) && plans.len() >= 9 * counts);
        for plan in plans {
            let Shape { an, bn, square } = plan.shape;
            for (a, b) in [
                (ones(an), ones(bn)),
                (random(an, 1), random(bn, 2)),
                (top_bit(an), top_bit(bn)),
                (runs(an, 4), runs(bn, an as u64)),
                (low_half(an, 3), ones(bn)),
            ] {
                let b = if square { &a } else { &b };
                let (operands, expected) = (Operands::new(&a, b), oracle::product(&a, b));
                check_plan(&Context::new(cpu), &Plan::Ntt(plan), operands, &expected);
            }
        }
    }
}

/// Balanced digits allow it a sign, though no operands are known that give it one.
#[test]
fn what_has_wrapped_round_modulo_a_fermat_dwt_may_be_negative() {
    for (ring_limbs, low_limbs) in [(3, 1), (3, 2), (40, 17), (40, 40)] {
        let (wraparound, len) =
            (Wraparound { wrap: Wrap::Fermat, ring_limbs, low_limbs }, ring_limbs + low_limbs - 1);
        let modulus: Integer = (Integer::from(1) << (64 * ring_limbs)) + 1;
        let sizes = [vec![0], vec![1], random(low_limbs - 1, 1), ones(low_limbs - 1)];
        for wrapped in sizes.iter().flat_map(|size| [integer(size), -integer(size)]) {
            for product in [vec![0; len], ones(len), random(len, 2), top_bit(len)] {
                let left = (integer(&product) - &wrapped * &modulus).keep_bits(64 * len as u32);
                for cpu in cpus() {
                    let mut r = limbs(&left, len);
                    wraparound.restore(cpu, &mut r, &mut product[..low_limbs].to_vec());
                    assert_eq!(r, product, "{wraparound:?}, {wrapped}");
                }
            }
        }
    }
}

#[test]
fn the_planner_wraps_just_past_a_power_of_two_and_not_far_past() {
    for (levels, isa) in (13..28).flat_map(|levels| [(levels, Isa::Avx2), (levels, Isa::Avx512)]) {
        let plan = |limbs| NttPlan::new(Shape::product(limbs, limbs), isa, 1);
        let fits = |limbs: &usize| {
            let mut plans = NttPlan::candidates(Shape::product(*limbs, *limbs), isa, 1);
            plans.any(|plan| {
                plan.primes == 4 && low_limbs(&plan) == 0 && plan.rows * plan.row_len <= 1 << levels
            })
        };
        let start: usize = 9 << levels >> 4;
        let full = (start..start / 5 * 7).step_by(start / 500).rfind(fits).unwrap();
        assert!(low_limbs(&plan(full + full / 50)) > 0, "{full}");
        assert_eq!(low_limbs(&plan(full + full / 5)), 0, "{full}");
    }
}
