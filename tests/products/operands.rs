//! Operands of the kinds that have broken other libraries.

use crate::guarded::{Guarded, Side};
use crate::harness::{
    JUNK, assert_same_limbs, check, check_plan, check_square, contexts, distinct_plans,
};
use crate::oracle;
use crate::patterns::{ones, random, repeated, runs};
use fastmpn::internals::{Engine, Method, Operands, Plan, multiply, plan_scratch, run_plan};
use rug::Integer;

#[test]
fn every_small_shape() {
    for an in 1..=70 {
        for bn in 1..=an {
            let seed = (100 * an + bn) as u64;
            check(&random(an, seed), &random(bn, !seed));
            check(&runs(an, seed), &runs(bn, !seed));
            check(&ones(an), &ones(bn));
        }
    }
    for n in 1..=450 {
        check_square(&random(n, n as u64));
        check_square(&runs(n, n as u64));
        check_square(&ones(n));
    }
}

/// Each kernel has its own range of shapes, and each vector kernel its own digit width.
#[test]
fn each_schoolbook_at_every_length_against_guard_pages() {
    let contexts = contexts();
    let toom = || contexts.iter().filter(|m| m.engine == Engine::Toom);
    for (context, vector) in toom().map(|m| (m, false)).chain(toom().map(|m| (m, true))) {
        let plan = Plan::Toom(Method::Schoolbook { vector });
        let sparse = |len| [vec![0; len - 1], vec![1]].concat();
        for bn in 1..=context.cpu.schoolbook_limit(vector) {
            let near = [(bn, Side::End), (bn + 1 + bn / 3, Side::Start), (2 * bn, Side::End)];
            // A long operand by a short one has a head for each length modulo 16, or a tail modulo 13.
            let far =
                (17..49).filter(|&an| an >= bn).flat_map(|n| [(n, Side::Start), (n, Side::End)]);
            for (an, side) in near.into_iter().chain(far) {
                for (a, b) in [
                    (ones(an), ones(bn)),
                    (runs(an, bn as u64), random(bn, 1)),
                    (ones(an), sparse(bn)),
                ] {
                    let [a, b] = [a, b].map(|x| Guarded::new(&x, side));
                    for (a, b) in [(&a, &b), (&b, &b)] {
                        let mut r = Guarded::new(&vec![JUNK; a.len() + bn], side);
                        run_plan(context, &plan, &mut r, Operands::new(a, b), &mut []);
                        let context = (context.cpu, vector, a.len(), bn);
                        assert_same_limbs(&r, &oracle::product(a, b), context);
                    }
                }
            }
        }
    }
}

/// Sums of doubles take a fixed number of products. These signed digits have the greatest high
/// halves, and then the greatest low ones; an operand's top digit is unsigned, and may be twice that.
#[test]
fn the_vector_schoolbook_on_the_worst_signed_digits() {
    let plan = Plan::Toom(Method::Schoolbook { vector: true });
    let operand = |n, digit, top| {
        let mut limbs = repeated(n, 48, &[digit]);
        limbs[n - 1] |= top;
        limbs
    };
    let (most, least) = ((1 << 47) - 1, 1 << 47);
    for context in contexts().iter().filter(|m| m.engine == Engine::Toom) {
        for n in (3..=context.cpu.schoolbook_limit(true).min(240)).step_by(3) {
            for (x, y) in [(most, most), (most, least), (least, least), (1 << 23, 1 << 24)] {
                for top in [0, !0 << 16] {
                    let (a, b, long) =
                        (operand(n, x, top), operand(n, y, top), operand(500, y, top));
                    for (a, b) in [(&a, &a), (&a, &b), (&long, &a)] {
                        check_plan(context, &plan, Operands::new(a, b), &oracle::product(a, b));
                    }
                }
            }
        }
    }
}

#[test]
fn powers_of_two_and_their_neighbours() {
    for k in [1, 63, 64, 65, 1023, 1024, 4096, 13_312, 32_767, 65_536, 100_000, 262_144] {
        let near =
            [-1, 0, 1].map(|offset| oracle::limbs(&((Integer::from(1) << k) + offset), k / 64 + 1));
        for (i, a) in near.iter().enumerate() {
            check_square(a);
            near[..i].iter().for_each(|b| check(a, b));
        }
    }
}

#[test]
fn every_digit_at_its_greatest_balanced_size() {
    for width in (8..=24).chain(32..=52).chain([64]) {
        let (low, high) = (1 << (width - 1), (1 << (width - 1)) - 1);
        for len in [60, 700] {
            let [negative, positive, alternating] =
                [&[low][..], &[high], &[low, high]].map(|d| repeated(len, width, d));
            check(&negative, &positive);
            [negative, positive, alternating].iter().for_each(|a| check_square(a));
        }
    }
}

#[test]
fn zeros_zero_top_limbs_and_long_runs() {
    for (an, bn) in [(1, 1), (9, 4), (40, 33), (150, 90), (700, 700), (2500, 1300), (9000, 400)] {
        check(&vec![0; an], &random(bn, 1));
        check(&ones(an), &vec![0; bn]);
        check_square(&vec![0; an]);
        for seed in 0..12 {
            let (mut a, mut b) = (runs(an, seed), runs(bn, !seed));
            check(&a, &b);
            a[an * seed as usize / 12..].fill(0);
            b[bn - 1..].fill(0);
            check(&a, &b);
            check(&a, &a);
        }
    }
}

#[test]
fn nothing_outside_the_buffers_is_touched() {
    let sizes = (0..=11).flat_map(|j| [1, 3, 5, 7].map(|k| (k << j) + 1)).chain(1..=16);
    for (n, side) in sizes.flat_map(|n| [(n, Side::Start), (n, Side::End)]) {
        let a = Guarded::new(&random(n, 1), side);
        let others = [n, n / 2 + 1, n / 9 + 1].map(|bn| Guarded::new(&random(bn, 2), side));
        for b in others.iter().chain([&a]) {
            let (operands, expected) = (Operands::new(&a, b), oracle::product(&a, b));
            for (context, plan) in distinct_plans(operands) {
                let mut r = Guarded::new(&vec![JUNK; expected.len()], side);
                let mut scratch =
                    Guarded::new(&vec![JUNK; plan_scratch(context, &plan, operands.shape())], side);
                run_plan(context, &plan, &mut r, operands, &mut scratch);
                assert_same_limbs(&r, &expected, (context.cpu, operands.shape(), plan));
            }
        }
    }
}

#[test]
fn overlapping_operands_are_not_taken_for_a_square() {
    for n in [2, 5, 16, 17, 50, 131, 300, 1025, 5000] {
        let a = random(n, 3);
        check(&a, &a);
        check(&a, &a[..n - 1]);
        check(&a, &a[1..]);
        check(&a[..n - 1], &a[1..]);
    }
}

#[test]
fn very_unbalanced_shapes_need_little_stack_and_scratch() {
    let small_stack = std::thread::Builder::new().stack_size(128 << 10);
    let products = || {
        for (an, bn) in [(6000, 22), (1_000_000, 2), (300_000, 17), (100_000, 150), (200_000, 900)]
        {
            let (a, b) = (random(an, 4), runs(bn, 5));
            check(&a, &b);
            for (context, plan) in distinct_plans(Operands::new(&a, &b)) {
                let scratch = plan_scratch(context, &plan, Operands::new(&a, &b).shape());
                assert!(scratch < 30_000 + 200 * bn, "{plan:?} takes {scratch} limbs");
            }
        }
    };
    small_stack.spawn(products).unwrap().join().unwrap();
}

/// Skips Toom, which would take hours.
fn check_large(a: &[u64], b: &[u64]) {
    let (operands, expected) = (Operands::new(a, b), oracle::product(a, b));
    for (context, plan) in distinct_plans(operands) {
        if !matches!(plan, Plan::Toom(_)) {
            let mut r = vec![JUNK; expected.len()];
            multiply(context, &mut r, operands).unwrap();
            assert_same_limbs(&r, &expected, (context.cpu, plan));
        }
    }
}

#[test]
fn sizes_past_the_caches() {
    for (an, bn) in [(40_000, 40_000), (150_001, 70_000), (700_000, 650_000), (900_000, 30_000)] {
        let a = random(an, 6);
        check_large(&a, &runs(bn, 7));
        check_large(&a[..bn], &a[..bn]);
    }
}

#[test]
#[ignore = "takes minutes, and 12 GB"]
fn over_2_to_the_32_bits() {
    let a = random((1 << 26) + 12_345, 8);
    check_large(&a, &random(1 << 26, 9));
    check_large(&a, &random(3000, 10));
    let (b, mut r) = (random(3, 11), vec![JUNK; a.len() + 3]);
    let expected = oracle::product(&a, &b);
    for context in contexts() {
        multiply(context, &mut r, Operands::new(&a, &b)).unwrap();
        assert_same_limbs(&r, &expected, context.cpu);
    }
}
