//! Plans alone, up to sizes that no machine here could run.

use crate::harness::multipliers;
use fastmpn::MAX_LIMBS;
use fastmpn::internals::{
    Cpu, Engine, Family, Isa, Method, Multiplier, NttPlan, Operands, Plan, Shape, TINY,
};
use rug::Integer;

fn shapes_up_to_the_limit() -> impl Iterator<Item = Shape> {
    let sizes =
        (0..32).flat_map(|j| [1 << j, (1 << j) + 1, 3 << j >> 1]).chain([MAX_LIMBS - 1, MAX_LIMBS]);
    let products = sizes.clone().flat_map({
        let sizes = sizes.clone();
        move |an| sizes.clone().map(move |bn| Shape::product(an, bn))
    });
    sizes.map(Shape::square).chain(products)
}

/// Checks the planner's bound against one worked out in GMP's arithmetic.
#[test]
fn every_transform_is_exact_and_has_its_roots() {
    for plan in shapes_up_to_the_limit()
        .flat_map(|shape| [1, 1024].map(|threads| NttPlan::candidates(shape, threads)))
        .flatten()
    {
        let primes = &Family::Long.primes()[..plan.primes];
        let coefficient_bits = 2 * plan.digit_bits as usize;
        let [long, short] =
            [plan.block_limbs, plan.shape.bn].map(|limbs| (64 * limbs).div_ceil(coefficient_bits));
        let largest = ((Integer::from(1) << coefficient_bits) - 1u8).square() * long.min(short);
        assert!(
            largest < primes.iter().map(|&p| Integer::from(p)).product::<Integer>(),
            "{plan:?}"
        );
        assert!(long + short - 1 <= plan.rows * plan.row_len, "{plan:?}");
        // The transform stops at polynomials of two coefficients or more.
        let order = (plan.rows.next_power_of_two() * plan.row_len / 2) as u64;
        assert!(primes.iter().all(|p| (p - 1) % order == 0), "{plan:?}");
    }
}

#[test]
fn the_primes_are_prime() {
    for p in [Family::Long, Family::Rooted].into_iter().flat_map(Family::primes) {
        assert_ne!(Integer::from(p).is_probably_prime(40), rug::integer::IsPrime::No);
        assert_eq!(p.ilog2() + 1, 50);
    }
}

#[test]
fn scratch_stays_in_proportion() {
    for (multiplier, shape) in
        multipliers().iter().flat_map(|m| shapes_up_to_the_limit().map(move |s| (m, s)))
    {
        let plan = multiplier.plan(shape);
        assert!(multiplier.scratch_limbs(&plan, shape) < 10 * shape.limbs() + 40_000, "{plan:?}");
    }
}

#[test]
fn a_forced_engine_is_used_wherever_it_is_valid() {
    for (multiplier, shape) in
        multipliers().iter().flat_map(|m| shapes_up_to_the_limit().map(move |s| (m, s)))
    {
        let plan = multiplier.plan(shape);
        let as_asked = match multiplier.engine {
            _ if shape.an <= TINY => matches!(plan, Plan::Toom(Method::Schoolbook { .. })),
            Engine::Toom => matches!(plan, Plan::Toom(_)),
            Engine::Ssa => matches!(plan, Plan::Ssa(_)),
            Engine::Ntt => matches!(plan, Plan::Ntt(_)) == (multiplier.cpu.isa() != Isa::Portable),
            _ => true,
        };
        assert!(as_asked, "{:?} {:?} {shape:?}: {plan:?}", multiplier.cpu, multiplier.engine);
    }
}

#[test]
#[should_panic = "outside the primes' bound"]
fn a_plan_outside_the_bound_is_refused() {
    let a = [!0; 5000];
    let exact = NttPlan::new(Shape::square(a.len()), 1);
    let plan = Plan::Ntt(NttPlan { digit_bits: exact.digit_bits + 1, ..exact });
    let multiplier = Multiplier::new(Cpu::best_up_to(Isa::Avx512));
    multiplier.run(
        &plan,
        &mut [0; 10_000],
        Operands::new(&a, &a),
        &mut vec![0; exact.scratch_limbs()],
    );
}
