//! Plans alone, up to sizes that no machine here could run.

use crate::fft::sizes;
use crate::harness::{contexts, vector_cpus};
use fastmpn::MAX_LIMBS;
use fastmpn::internals::{
    Context, Cpu, Dwt, Engine, Family, FftPlan, Isa, Method, NttPlan, Operands, Plan, Shape, TINY,
    Wrap, plan_product, plan_scratch, run_plan, unwrapping_limbs,
};
use rug::Integer;
use std::collections::BTreeSet;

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
        .flat_map(|shape| {
            [(Isa::Avx2, 1), (Isa::Avx2, 1024), (Isa::Avx512, 1), (Isa::Avx512, 1024)]
                .map(|(isa, threads)| NttPlan::candidates(shape, isa, threads))
        })
        .flatten()
    {
        let primes = &plan.family.primes()[..plan.primes];
        let coefficient_bits = 2 * plan.digit_bits as usize;
        let [long, short] =
            [plan.block_limbs, plan.shape.bn].map(|limbs| (64 * limbs).div_ceil(coefficient_bits));
        let largest = ((Integer::from(1) << coefficient_bits) - 1u8).square() * long.min(short);
        let modulus = primes.iter().map(|&p| Integer::from(p)).product::<Integer>();
        let sixty_fourths = if plan.family == Family::Proth { 63 } else { 64 };
        assert!(largest * 64 < modulus * sixty_fourths, "{plan:?}");
        let (len, low_limbs) = (plan.rows * plan.row_len, plan.wraparound(plan.shape.an).low_limbs);
        if low_limbs == 0 {
            assert!(long + short - 1 <= len, "{plan:?}");
        } else {
            // No coefficient gains terms by wrapping round, as long as each operand fits.
            assert!(len.is_power_of_two() && long.max(short) <= len, "{plan:?}");
            assert_eq!(64 * (plan.shape.limbs() + 1 - low_limbs), len * coefficient_bits);
            assert!(plan.blocks() == 1 && low_limbs <= plan.shape.bn, "{plan:?}");
            assert!(
                unwrapping_limbs(plan.wraparound(plan.shape.an).low_limbs) <= plan.scratch_limbs()
            );
        }
        // The transform stops at polynomials of four coefficients.
        let order = (plan.rows.next_power_of_two() * plan.row_len / 4) as u64;
        assert!(primes.iter().all(|p| (p - 1) % order == 0), "{plan:?}");
    }
}

#[test]
fn the_primes_are_prime() {
    for family in [Family::Long, Family::Rooted, Family::Proth] {
        for p in family.primes() {
            assert_ne!(Integer::from(p).is_probably_prime(40), rug::integer::IsPrime::No);
            assert!(if family == Family::Proth { p % (1 << 41) == 1 } else { p.ilog2() + 1 == 50 });
        }
    }
}

#[test]
fn scratch_stays_in_proportion() {
    for (context, shape) in
        contexts().iter().flat_map(|m| shapes_up_to_the_limit().map(move |s| (m, s)))
    {
        let plan = plan_product(context, shape);
        assert!(plan_scratch(context, &plan, shape) < 10 * shape.limbs() + 40_000, "{plan:?}");
    }
}

#[test]
fn a_forced_engine_is_used_wherever_it_is_valid() {
    for (context, shape) in
        contexts().iter().flat_map(|m| shapes_up_to_the_limit().map(move |s| (m, s)))
    {
        let plan = plan_product(context, shape);
        let as_asked = match context.engine {
            _ if shape.an <= TINY => matches!(plan, Plan::Toom(Method::Schoolbook { .. })),
            Engine::Toom => matches!(plan, Plan::Toom(_)),
            Engine::Ssa => matches!(plan, Plan::Ssa(_)),
            Engine::Ntt => matches!(plan, Plan::Ntt(_)) == (context.cpu.isa() != Isa::Portable),
            Engine::Fft if context.cpu.isa() == Isa::Portable => plan.engine() != Some(Engine::Fft),
            // Past some millions of limbs, it would not keep within the ceiling on scratch.
            Engine::Fft if shape.bn <= 1 << 21 => matches!(plan, Plan::Fft(_)),
            Engine::Fft | Engine::Auto => plan.engine().is_some(),
        };
        assert!(as_asked, "{:?} {:?} {shape:?}: {plan:?}", context.cpu, context.engine);
    }
}

#[test]
#[should_panic = "outside the primes' bound"]
fn a_plan_outside_the_bound_is_refused() {
    let a = [!0; 5000];
    let context = Context::new(Cpu::best_up_to(Isa::Avx512));
    let exact = NttPlan::new(Shape::square(a.len()), context.cpu.isa(), 1);
    let plan = Plan::Ntt(NttPlan { digit_bits: exact.digit_bits + 1, ..exact });
    run_plan(
        &context,
        &plan,
        &mut [0; 10_000],
        Operands::new(&a, &a),
        &mut vec![0; exact.scratch_limbs()],
    );
}

#[test]
fn a_remembered_plan_is_the_one_that_was_made() {
    let shapes = sizes(17, 40_000).flat_map(|n| {
        [
            Shape::square(n),
            Shape::product(n, n),
            Shape::product(n, 1),
            Shape::product(32_767.max(n), n),
        ]
    });
    for (shape, cpu) in shapes.flat_map(|shape| vector_cpus().map(move |cpu| (shape, cpu))) {
        let plans = |threads| {
            [FftPlan::new, FftPlan::stored].map(|plan| plan(shape, cpu, threads).unwrap())
        };
        let made = plans(1);
        assert_eq!(plans(1), made);
        // A thread pool's plan is never remembered, and is the same while it is short.
        assert!(shape.limbs() > 20_000 || plans(2) == made, "{made:?}");
        for plan in made {
            assert!(plan.shape == shape && plan.dwt.bits > 32 * (plan.block_limbs + shape.bn));
        }
    }
}

/// With a transform less to pay for, a longer one beats a short low product sooner.
#[test]
fn a_stored_factor_wraps_round_less_often() {
    for cpu in vector_cpus() {
        let wraps = sizes(200, 4000).map(|n| {
            [FftPlan::new, FftPlan::stored]
                .map(|plan| plan(Shape::product(n, n), cpu, 1).unwrap().low_limbs(n) > 0)
        });
        assert_eq!(BTreeSet::from_iter(wraps), [[false; 2], [true, false], [true; 2]].into());
    }
}

#[test]
fn a_remembered_dwt_is_the_quickest_and_gives_way_to_one_that_fits() {
    let mut gave_way = 0;
    for (bits, cpu) in
        sizes(2900, 140_000_000).flat_map(|bits| vector_cpus().map(move |cpu| (bits, cpu)))
    {
        for (wrap, sums) in [(Wrap::Fermat, 1), (Wrap::Mersenne, 1), (Wrap::Fermat, 2)] {
            let bits = bits / 64 * 64;
            let within = |limbs| Dwt::quickest(wrap, bits, sums, cpu.isa(), limbs);
            let (made, shortest) = (
                within(usize::MAX).unwrap(),
                Dwt::proven(wrap, bits, sums, cpu.isa()).next().unwrap(),
            );
            assert_eq!(within(made.signal_limbs()), Some(made));
            assert!(Dwt::proven(wrap, bits, sums, cpu.isa()).any(|dwt| dwt == made));
            assert!(
                within(shortest.signal_limbs())
                    .is_some_and(|dwt| dwt.signal_limbs() <= shortest.signal_limbs())
            );
            gave_way += usize::from(made.signal_limbs() > shortest.signal_limbs());
        }
    }
    assert!(gave_way > 0);
}
