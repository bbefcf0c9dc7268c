//! Plans for when the fastest would take too much memory.

mod choice;
mod pieces;

pub use pieces::Pieces;

use super::plan::Plan;
use super::ssa::SsaPlan;
use super::{Engine, MINIMUM_SCRATCH, Multiplier};
use crate::limb::{Operands, Shape};
use crate::scratch;
use crate::transform::fft::FftPlan;

/// With more pieces than this in the short operand, a product would crawl.
const MAX_PIECES_UNASKED: usize = 32;
/// The longest short operand that the stack alone serves, in about as many pieces.
const MAX_LIMBS_ON_STACK: usize = 4096;

impl Multiplier {
    /// The most scratch that a product of this shape may take.
    pub(crate) fn scratch_limit(&self, shape: Shape) -> usize {
        self.max_scratch_limbs.min(shape.scratch_ceiling())
    }

    /// The fastest plan that takes no more than `limit`, and its limbs of scratch.
    #[inline]
    pub(crate) fn plan_within(&self, shape: Shape, limit: usize) -> (Plan, usize) {
        let plan = Plan::new(shape, self.cpu, &self.params, self.engine, self.threads);
        let (limbs, limit) = (self.scratch_limbs(&plan, shape), limit.min(shape.scratch_ceiling()));
        if limbs <= limit { (plan, limbs) } else { self.lean_plan(shape, limit) }
    }

    /// A plan that takes a good deal less than was refused, or at last the smallest worth running.
    #[cold]
    pub(crate) fn plan_after_refusal(&self, shape: Shape, refused: usize) -> Option<(Plan, usize)> {
        // The integer engines set the floor, since the complex transform's pieces take more.
        let last = Pieces::new(shape, 1, MAX_PIECES_UNASKED, 0);
        let piece = self.lean_parts(1, last.spare_limbs).plan(last.piece_shape(shape));
        let floor = self.limbs_in_pieces(shape, &last, &piece);
        let next = self.lean_plan(shape, (refused * 3 / 4).max(floor));
        Some(next).filter(|&(_, limbs)| limbs < refused)
    }

    /// The last resort, for the lengths at which GMP needs no memory but its stack either.
    #[cold]
    pub(crate) fn mul_on_stack(&self, r: &mut [u64], operands: Operands) -> Option<()> {
        (operands.shape().bn <= MAX_LIMBS_ON_STACK).then(|| {
            scratch::on_stack(2 * MINIMUM_SCRATCH, |scratch| self.mul_in(r, operands, scratch))
        })
    }

    fn measured(&self, plan: Plan, shape: Shape) -> (Plan, usize) {
        (plan, self.scratch_limbs(&plan, shape))
    }

    #[cold]
    fn lean_plan(&self, shape: Shape, limit: usize) -> (Plan, usize) {
        let threads = Plan::threads_for(shape, self.threads);
        let complex = (self.engine_for(shape) == Engine::Fft)
            .then(|| FftPlan::within(shape, self.cpu, threads, limit));
        let measured = complex.flatten().map(|plan| self.measured(Plan::Fft(plan), shape));
        measured
            .filter(|&(_, limbs)| limbs <= limit)
            .unwrap_or_else(|| self.lean_plan_on_integers(shape, limit))
    }

    /// In turn: another layout, Schönhage–Strassen at its leanest, and more and more pieces. Only
    /// those may round, and each has its own way out.
    #[cold]
    fn lean_plan_on_integers(&self, shape: Shape, limit: usize) -> (Plan, usize) {
        let fitting = |plan| Some(self.measured(plan, shape)).filter(|&(_, limbs)| limbs <= limit);
        let thread_counts =
            std::iter::successors(Some(Plan::threads_for(shape, self.threads)), |&threads| {
                (threads > 1).then_some(threads / 2)
            });
        let engine = Plan::engine_for(shape, self.cpu, &self.params, self.engine);
        let may_take_ssa =
            engine == Engine::Ssa || engine != Engine::Toom && self.engine == Engine::Auto;

        let layouts =
            thread_counts.clone().map(|threads| self.lean_parts(threads, limit).plan(shape));
        let tuning = self.ssa_tuning(shape.square);
        let is_large = may_take_ssa && tuning.applies_to(shape);
        let leanest = thread_counts
            .clone()
            .take(usize::from(is_large))
            .map(|threads| Plan::Ssa(SsaPlan::leanest(shape, tuning, threads)));
        layouts
            .chain(leanest)
            .find_map(fitting)
            .unwrap_or_else(|| self.pieces_within(shape, limit, thread_counts))
    }
}
