//! A full product's plan under a context, and its scratch.

use super::Plan;
use super::lean::lean_plan;
use super::pieces::limbs_in_pieces;
use crate::arch::{Schoolbook, TINY};
use crate::limb::Shape;
use crate::mul::low::unwrapping_limbs;
use crate::mul::recursive::{sub_products, with_ssa};
use crate::mul::toom::{Method, Toom};
use crate::mul::{Context, Engine, MINIMUM_SCRATCH, ScratchSize};

/// Up to this many limbs, Toom–Cook's scratch is far below the ceiling, and no thread could help.
const MODEST_LIMBS: usize = 256;

/// The plan for a shape with lengths from 1 to [`MAX_LIMBS`], if the system grants its scratch.
#[inline]
pub fn plan_product(context: &Context, shape: Shape) -> Plan {
    plan_within(context, shape, context.max_scratch_limbs).0
}

/// The fastest plan that takes no more than `limit`, and its limbs of scratch.
#[inline]
pub(crate) fn plan_within(context: &Context, shape: Shape, limit: usize) -> (Plan, usize) {
    let plan = Plan::new(shape, context.cpu, &context.params, context.engine, context.threads);
    let (limbs, limit) = (plan_scratch(context, &plan, shape), limit.min(shape.scratch_ceiling()));
    if limbs <= limit { (plan, limbs) } else { lean_plan(context, shape, limit) }
}

/// The engine for a shape, with the threads that it would have.
#[inline]
pub(crate) fn chosen_engine(context: &Context, shape: Shape) -> Engine {
    let threads = Plan::threads_for(shape, context.threads);
    Plan::engine_for_threads(shape, context.cpu, &context.params, context.engine, threads)
}

/// What `plan_within` would say of a product so small that the asking would show.
#[inline(always)]
pub(crate) fn modest_method(context: &Context, shape: Shape, limit: usize) -> Option<Method> {
    let is_toom =
        || Plan::engine_for(shape, context.cpu, &context.params, context.engine) == Engine::Toom;
    if shape.an > MODEST_LIMBS || shape.bn == 0 || shape.an > TINY && !is_toom() {
        return None;
    }
    let method = context.params.tuning(shape.square).toom.choose(context.cpu, shape);
    (method.scratch_limbs(shape) <= limit).then_some(method)
}

/// The schoolbook kernels, if it is plain that the plan is to take them.
pub(crate) fn schoolbook_for(context: &Context, shape: Shape) -> Option<&'static Schoolbook> {
    let is_alone = Plan::threads_for(shape, context.threads) == 1 && !context.verifies(shape);
    let is_toom =
        Plan::engine_for(shape, context.cpu, &context.params, context.engine) == Engine::Toom;
    match context.params.tuning(shape.square).toom.choose(context.cpu, shape) {
        Method::Schoolbook { vector } if is_alone && is_toom => {
            Some(context.cpu.schoolbook(vector))
        }
        _ => None,
    }
}

/// Whether the plan is one unrolled step of Karatsuba's.
pub(crate) fn is_unrolled(context: &Context, shape: Shape) -> bool {
    toom_cook(context).unrolled(shape).is_some()
        && modest_method(context, shape, context.max_scratch_limbs) == Some(Method::Karatsuba)
}

#[inline(always)]
pub(crate) fn toom_cook(context: &Context) -> Toom<'_> {
    Toom { cpu: context.cpu, thresholds: [&context.params.mul.toom, &context.params.sqr.toom] }
}

/// Limbs of scratch for a plan that was made for this shape.
#[inline]
pub fn plan_scratch(context: &Context, plan: &Plan, shape: Shape) -> usize {
    match plan {
        Plan::Toom(method) => method.scratch_limbs(shape),
        Plan::Ssa(plan) => with_ssa(context, plan.threads, |ssa| ssa.scratch_limbs(plan)),
        Plan::Ntt(plan) => plan.scratch_limbs(),
        Plan::Fft(plan) => plan.scratch_limbs().max(unwrapping_limbs(plan.low_limbs(shape.an))),
        Plan::Pieces(pieces, piece) => limbs_in_pieces(context, shape, pieces, &(*piece).into()),
        Plan::Shares(shares) => shares.scratch_limbs(shape, &sub_products(context, 1)),
    }
}

/// For `mul_in`.
#[inline]
pub(crate) fn product_scratch(context: &Context, shape: Shape) -> ScratchSize {
    let modest = modest_method(context, shape, context.max_scratch_limbs)
        .map(|method| method.scratch_limbs(shape));
    ScratchSize::new(
        MINIMUM_SCRATCH,
        modest.unwrap_or_else(|| plan_within(context, shape, context.max_scratch_limbs).1),
    )
}
