//! The complex transform: its bound, and what happens past that.

use crate::guarded::{Guarded, Side};
use crate::harness::{JUNK, assert_same_limbs, check_plan, vector_cpus};
use crate::oracle;
use crate::patterns::{low_half, ones, random, repeated, runs, top_bit};
use crate::special::residue;
use fastmpn::internals::{
    Context, Cpu, Dwt, Engine, Factor, FftPlan, Memory, Operands, Plan, Shape, Special, Wrap,
    run_plan,
};
use std::collections::BTreeSet;

/// The digits of greatest size, for digits of about this width: of one sign, of the other, and in turn.
fn worst_operands(len: usize, width: usize) -> [Vec<u64>; 3] {
    let half = 1 << (width - 1);
    [
        repeated(len, width, &[half]),
        repeated(len, width, &[half - 1]),
        repeated(len, width, &[half, half - 1]),
    ]
}

/// The digits of greatest size for any DWT, with signs at random if there is a seed.
pub fn worst_digits(dwt: Dwt, signs: &[u64]) -> Vec<u64> {
    let (mut x, start) =
        (vec![0; dwt.bits / 64 + 2], |j: usize| (dwt.bits * j).div_ceil(dwt.digits()));
    for j in 0..dwt.digits() {
        let half = 1 << (start(j + 1) - start(j) - 1);
        let digit = u128::from(half - 1 + (signs[j % signs.len()] & 1)) << (start(j) % 64);
        x[start(j) / 64] |= digit as u64;
        x[start(j) / 64 + 1] |= (digit >> 64) as u64;
    }
    x.truncate(dwt.bits.div_ceil(64));
    x
}

/// Returns the measured error over the bound, having checked the residue if the bound admits it.
fn error_over_bound(cpu: Cpu, dwt: Dwt, a: &[u64], b: &[u64]) -> f64 {
    let special = Special { wrap: dwt.wrap, bits: dwt.bits };
    let expected = oracle::limbs(&residue(special, a, b), special.limbs());
    let [mut x, mut y] = [(); 2].map(|()| Memory::new(dwt.signal_limbs()).unwrap());
    dwt.with_steps(cpu, |steps| {
        let squared_norms = [steps.split(&mut x, a), steps.split(&mut y, b)];
        assert!(squared_norms[0] <= dwt.greatest_squared_norm(), "{dwt:?}");
        steps.transform(&mut y);
        steps.convolve(&mut x, Some(&y));
        y.copy_from_slice(&x);
        let (error, mut sums) =
            (steps.carry(&mut y, 0, 0), [(); 2].map(|()| vec![JUNK; special.limbs()]));
        let carries = [
            steps.join(&mut sums[0], &mut x, dwt.error_bound(squared_norms)),
            Some(steps.join_digits(&mut sums[1], &mut y)),
        ];
        assert!(carries[0].is_some() || error > 1.0 / 64.0, "{dwt:?} is refused at {error}");
        for (sum, carry) in sums.iter_mut().zip(carries).filter(|_| dwt.admits(squared_norms)) {
            let Some(carry) = carry else { continue };
            special.settle(sum, carry);
            assert_same_limbs(sum, &expected, (cpu, dwt));
        }
        error / dwt.error_bound(squared_norms)
    })
}

fn check_dwts(cpu: Cpu, bits: impl Iterator<Item = usize>) {
    let mut dwts: Vec<_> = bits
        .flat_map(|bits| {
            [Wrap::Fermat, Wrap::Mersenne]
                .map(|wrap| Dwt::proven(wrap, bits, 1, cpu.isa()).next().unwrap())
        })
        .collect();
    // The widest digits of each length, with weights and without.
    dwts.sort_by_key(|dwt| (dwt.wrap == Wrap::Fermat, dwt.points, usize::MAX - dwt.bits));
    dwts.dedup_by_key(|dwt| (dwt.wrap, dwt.points));
    let odd_factors = dwts.iter().map(|dwt| dwt.points >> dwt.points.trailing_zeros());
    assert!(BTreeSet::from_iter(odd_factors).into_iter().eq([1, 3, 5, 7, 9, 15, 21, 25, 35, 45]));
    let mut worst = 0.0f64;
    for dwt in
        dwts.into_iter().flat_map(|dwt| [dwt, Dwt { bits: dwt.width() * dwt.digits(), ..dwt }])
    {
        // One bit less keeps even the worst digits under the bound, and so has the residue checked.
        for dwt in [dwt, Dwt { bits: dwt.bits - dwt.digits(), ..dwt }] {
            let operands =
                [&[1][..], &[0], &[0, 1], &random(1009, 1)].map(|signs| worst_digits(dwt, signs));
            for (i, j) in [(0, 0), (0, 1), (2, 2), (3, 3)] {
                let share = error_over_bound(cpu, dwt, &operands[i], &operands[j]);
                assert!(share < 1.0, "{dwt:?} on {cpu:?}: {share} times the bound");
                worst = worst.max(share);
            }
        }
    }
    assert!(worst > 0.02, "the errors, at most {worst} of the bound, are not being seen");
}

pub fn sizes(from: usize, to: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(from), |n| Some(n + n / 100 + 1)).take_while(move |&n| n < to)
}

#[test]
fn the_error_of_the_worst_digits_stays_under_the_bound_at_every_length() {
    vector_cpus().for_each(|cpu| check_dwts(cpu, sizes(2100, 700_000)));
}

#[test]
#[ignore = "up to ten million digits"]
fn the_error_stays_under_the_bound_at_great_lengths() {
    vector_cpus().for_each(|cpu| check_dwts(cpu, sizes(700_000, 60_000_000)));
}

#[test]
fn a_norm_is_left_unmeasured_only_where_the_worst_digits_are_exact() {
    for (cpu, wrap) in vector_cpus().flat_map(|cpu| [(cpu, Wrap::Fermat), (cpu, Wrap::Mersenne)]) {
        let mut outcomes = BTreeSet::new();
        for bits in (16 * 896 + 1..21 * 896).step_by(14) {
            let dwt = Dwt { wrap, bits, points: 448, isa: cpu.isa() };
            let special = Special { wrap, bits };
            let (a, b) = (worst_digits(dwt, &[1]), worst_digits(dwt, &random(1009, 2)));
            let mut scratch = Memory::new(2 * dwt.signal_limbs()).unwrap();
            let [worst, assumed] = dwt.with_steps(cpu, |steps| {
                [steps.split(&mut scratch, &a), steps.split_factor(&mut scratch, &a, None)]
            });
            assert!(worst <= assumed && assumed < 1.1 * worst, "{dwt:?}: {worst}, {assumed}");
            let mut r = vec![JUNK; special.limbs()];
            let carry = dwt.multiply(cpu, &mut r, &a, Factor::Limbs(&b), &mut scratch);
            assert!(carry.is_none() || dwt.admits([worst * 0.999; 2]), "{dwt:?}");
            if let Some(carry) = carry {
                special.settle(&mut r, carry);
                assert_same_limbs(&r, &oracle::limbs(&residue(special, &a, &b), r.len()), dwt);
            }
            outcomes.insert((worst < assumed, carry.is_some()));
        }
        assert!(outcomes.contains(&(true, true)) && outcomes.contains(&(false, false)));
    }
}

#[test]
fn the_worst_digits_take_another_plan_and_ordinary_ones_do_not() {
    vector_cpus().for_each(check_worst_digits);
}

fn check_worst_digits(cpu: Cpu) {
    let mut plans: Vec<_> =
        sizes(17, 12_000).map(|n| FftPlan::new(Shape::product(n, n), cpu, 1).unwrap()).collect();
    plans.reverse();
    plans.dedup_by_key(|plan| plan.dwt.points);
    let mut refused = 0;
    for plan in &plans {
        let (n, context) = (plan.shape.an, Context { engine: Engine::Fft, ..Context::new(cpu) });
        let is_admitted = |a: &[u64], b: &[u64]| {
            let (operands, expected) = (Operands::new(a, b), oracle::product(a, b));
            check_plan(&context, &Plan::Fft(*plan), operands, &expected);
            plan.run(cpu, &mut vec![JUNK; 2 * n], operands, &mut vec![JUNK; plan.scratch_limbs()])
                .is_ok()
        };
        assert!(is_admitted(&random(n, 1), &random(n, 2)), "{plan:?}");
        for a in worst_operands(n, plan.dwt.width()) {
            refused += usize::from(!is_admitted(&a, &a.clone()));
        }
    }
    assert!(refused >= plans.len() / 2, "only {refused} were refused");
}

/// They would be transformed in vain. A refusal before that leaves the result as it was.
#[test]
fn periodic_operands_are_not_left_to_the_test_in_sixteenths() {
    for cpu in vector_cpus() {
        let (mut refused, mut taken) = (0, 0);
        for n in sizes(9000, 40_000) {
            let plan = FftPlan::new(Shape::square(n), cpu, 1).unwrap();
            let (dwt, width) = (plan.dwt, plan.dwt.width());
            // The one digit that brings the bound to 0.95.
            let digit = (0.95 / dwt.error_bound([(64 * n / width) as f64; 2])).sqrt() as u64;
            if dwt.greatest_error() < 0.95
                || !(0.3..0.5).contains(&(digit as f64 / f64::from(1 << width)))
            {
                continue;
            }
            let a = repeated(n, width, &[digit]);
            let (mut r, mut scratch) = (vec![JUNK; 2 * n], vec![JUNK; plan.scratch_limbs()]);
            assert!(
                plan.run(cpu, &mut r, Operands::new(&a, &a), &mut scratch).is_err(),
                "{plan:?}"
            );
            assert!(r.iter().all(|&limb| limb == JUNK), "{plan:?}");
            refused += 1;

            // By a random number the errors cancel, so the same bound is no reason to refuse.
            let plan = FftPlan { shape: Shape::product(n, n), ..plan };
            let digit = (12f64.sqrt() * (digit * digit) as f64) as u64 >> width;
            if digit < 1 << (width - 1) {
                let (a, b) = (repeated(n, width, &[digit]), random(n, 1));
                let mut scratch = vec![JUNK; plan.scratch_limbs()];
                assert!(
                    plan.run(cpu, &mut r, Operands::new(&a, &b), &mut scratch).is_ok(),
                    "{plan:?}"
                );
                taken += 1;
            }
        }
        assert!(refused > 0 && taken > 0, "{refused}, {taken}");
    }
}

/// Small digits are sure to be admitted. Their signs give what wraps round either sign, and zeros
/// leave it next to nothing.
#[test]
fn products_that_are_a_little_too_long_for_their_transform() {
    vector_cpus().for_each(check_wrapped_products);
}

fn check_wrapped_products(cpu: Cpu) {
    let shapes = (17..2600).flat_map(|n| [Shape::square(n), Shape::product(n + n / 2, n)]);
    let mut plans: Vec<_> = shapes.map(|shape| FftPlan::new(shape, cpu, 1).unwrap()).collect();
    plans.retain(|plan| plan.low_limbs(plan.shape.an) > 0);
    assert!(plans.iter().any(|plan| plan.shape.limbs() <= plan.dwt.bits / 64));
    assert!(plans.iter().any(|plan| plan.low_limbs(plan.shape.an) > 200));
    for (i, plan) in plans.iter().enumerate() {
        if plan.low_limbs(plan.shape.an) > 4 && i % 16 > 0 {
            continue;
        }
        let Shape { an, bn, square } = plan.shape;
        for (a, b) in [
            (ones(an), ones(bn)),
            (random(an, 1), random(bn, 2)),
            (top_bit(an), runs(bn, i as u64)),
            (low_half(an, 3), ones(bn)),
        ] {
            let b = if square { &a } else { &b };
            let (operands, expected) = (Operands::new(&a, b), oracle::product(&a, b));
            check_plan(&Context::new(cpu), &Plan::Fft(*plan), operands, &expected);
        }
    }
}

#[test]
fn unbalanced_shapes_against_guard_pages_with_one_block_over_the_bound() {
    for (cpu, [an, bn]) in vector_cpus().flat_map(|cpu| {
        [[900, 17], [1500, 700], [20_000, 311], [9000, 2500]].map(|shape| (cpu, shape))
    }) {
        let (plan, context) =
            (FftPlan::new(Shape::product(an, bn), cpu, 1).unwrap(), Context::new(cpu));
        let [worst, ..] = worst_operands(an, plan.dwt.width());
        let corrupt = [&random(an / 2, 3), &worst[an / 2..]].concat();
        for (a, b, side) in
            [(runs(an, 4), &random(bn, 5)[..], Side::Start), (corrupt, &worst[..bn], Side::End)]
        {
            let (a, b, mut r) = (
                Guarded::new(&a, side),
                Guarded::new(b, side),
                Guarded::new(&vec![JUNK; an + bn], side),
            );
            let mut scratch = Guarded::new(&vec![JUNK; plan.scratch_limbs()], side);
            run_plan(&context, &Plan::Fft(plan), &mut r, Operands::new(&a, &b), &mut scratch);
            assert_same_limbs(&r, &oracle::product(&a, &b), (cpu, plan));
        }
    }
}

#[test]
fn a_refusal_in_a_late_block_keeps_the_blocks_before_it() {
    for (cpu, [an, bn]) in
        vector_cpus().flat_map(|cpu| [[9000, 150], [40_000, 1311]].map(|shape| (cpu, shape)))
    {
        let mut plans =
            (bn..2 * bn).map(|bn| FftPlan::new(Shape::product(an, bn), cpu, 1).unwrap());
        let late = plans.any(|plan| {
            let ([worst, ..], b) = (worst_operands(an, plan.dwt.width()), random(plan.shape.bn, 1));
            let done = (plan.blocks() - 2) * plan.block_limbs;
            let a = [&random(done, 2), &worst[..an - done]].concat();
            let (operands, mut r) = (Operands::new(&a, &b), vec![JUNK; plan.shape.limbs()]);
            let Err(refusal) =
                plan.run(cpu, &mut r, operands, &mut vec![JUNK; plan.scratch_limbs()])
            else {
                return false;
            };
            assert_eq!(refusal.limbs_done, done);
            assert_same_limbs(&r[..done + b.len()], &oracle::product(&a[..done], &b), plan);
            check_plan(&Context::new(cpu), &Plan::Fft(plan), operands, &oracle::product(&a, &b));
            true
        });
        assert!(late, "none was refused");
    }
}
