//! Number-theoretic transforms so long that their first phase writes past the caches.

use crate::harness::{aligned, check_plan_in, vector_cpus};
use crate::oracle;
use crate::patterns::random;
use fastmpn::internals::{Context, Cpu, NttPlan, Operands, Plan, Shape, plan_scratch};

/// Only whole cache lines can be written so: scratch that starts within one must be stored to as usual.
fn check(cpu: Cpu, plan: NttPlan) {
    assert!(plan.is_past_caches(), "{plan:?}");
    let (Shape { an, bn, square }, plan) = (plan.shape, Plan::Ntt(plan));
    let (a, b) = (random(an, 1), random(bn, 2));
    let b = if square { &a } else { &b };
    let (operands, expected) = (Operands::new(&a, b), oracle::product(&a, b));
    for offset in [0, 3] {
        let context = Context::new(cpu);
        aligned(offset + plan_scratch(&context, &plan, operands.shape()), |scratch| {
            check_plan_in(&mut scratch[offset..], &context, &plan, operands, &expected);
        });
    }
}

#[test]
fn the_last_subtree_may_have_any_number_of_rows() {
    for (rows, cpu) in (41..=48).flat_map(|rows| vector_cpus().map(move |cpu| (rows, cpu))) {
        let shape = |n| if rows % 3 == 0 { Shape::square(n) } else { Shape::product(n, n) };
        let shapes = (420_000..600_000).step_by(1000).map(shape);
        let mut plans =
            shapes.flat_map(|shape| NttPlan::candidates(shape, cpu.isa(), 1 + rows % 2));
        check(cpu, plans.find(|plan| (plan.primes, plan.rows) == (4, rows)).unwrap());
    }
}

#[test]
fn a_last_block_may_fill_too_few_rows_for_a_pass() {
    let shape = Shape::product(1_000_000, 30_000);
    for cpu in vector_cpus() {
        let whole = NttPlan::candidates(shape, cpu.isa(), 1).find(|plan| plan.primes == 4).unwrap();
        check(cpu, NttPlan { block_limbs: shape.an - 30_000, ..whole });
    }
}
