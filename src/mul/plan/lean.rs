//! Plans for when the fastest would take too much memory.

use super::Plan;
use super::pieces::{limbs_in_pieces, pieces_within};
use super::product::{chosen_engine, plan_scratch};
use crate::limb::Shape;
use crate::mul::recursive::lean_parts;
use crate::mul::ssa::SsaPlan;
use crate::mul::{Context, Engine, Pieces};
use crate::transform::fft::FftPlan;

/// With more pieces than this in the short operand, a product would crawl.
const MAX_PIECES_UNASKED: usize = 32;

/// A plan that takes a good deal less than was refused, or at last the smallest worth running.
#[cold]
pub(crate) fn plan_after_refusal(
    context: &Context,
    shape: Shape,
    refused: usize,
) -> Option<(Plan, usize)> {
    // The integer engines set the floor, since the complex transform's pieces take more.
    let last = Pieces::new(shape, 1, MAX_PIECES_UNASKED, 0);
    let piece = lean_parts(context, 1, last.spare_limbs).plan(last.piece_shape(shape));
    let floor = limbs_in_pieces(context, shape, &last, &piece);
    let next = lean_plan(context, shape, (refused * 3 / 4).max(floor));
    Some(next).filter(|&(_, limbs)| limbs < refused)
}

fn measured(context: &Context, plan: Plan, shape: Shape) -> (Plan, usize) {
    (plan, plan_scratch(context, &plan, shape))
}

#[cold]
pub(super) fn lean_plan(context: &Context, shape: Shape, limit: usize) -> (Plan, usize) {
    let threads = Plan::threads_for(shape, context.threads);
    let complex = (chosen_engine(context, shape) == Engine::Fft)
        .then(|| FftPlan::within(shape, context.cpu, threads, limit));
    let measured = complex.flatten().map(|plan| measured(context, Plan::Fft(plan), shape));
    measured
        .filter(|&(_, limbs)| limbs <= limit)
        .unwrap_or_else(|| lean_plan_on_integers(context, shape, limit))
}

/// The first plan that fits `limit`: another layout of the NTT, Schönhage–Strassen at its leanest, or
/// more and more pieces. Only a piece may take the FFT, and each piece handles its own refusal.
#[cold]
fn lean_plan_on_integers(context: &Context, shape: Shape, limit: usize) -> (Plan, usize) {
    let fitting = |plan| Some(measured(context, plan, shape)).filter(|&(_, limbs)| limbs <= limit);
    let thread_counts =
        std::iter::successors(Some(Plan::threads_for(shape, context.threads)), |&threads| {
            (threads > 1).then_some(threads / 2)
        });
    let engine = Plan::engine_for(shape, context.cpu, &context.params, context.engine);
    let may_take_ssa =
        engine == Engine::Ssa || engine != Engine::Toom && context.engine == Engine::Auto;

    let layouts =
        thread_counts.clone().map(|threads| lean_parts(context, threads, limit).plan(shape));
    let tuning = context.ssa_tuning(shape.square);
    let is_large = may_take_ssa && tuning.applies_to(shape);
    let leanest = thread_counts
        .clone()
        .take(usize::from(is_large))
        .map(|threads| Plan::Ssa(SsaPlan::leanest(shape, tuning, threads)));
    layouts
        .chain(leanest)
        .find_map(fitting)
        .unwrap_or_else(|| pieces_within(context, shape, limit, thread_counts))
}
