//! The last resort when memory is short: how many pieces, and the one plan that they all follow.

use super::Plan;
use super::product::plan_scratch;
use crate::limb::Shape;
use crate::mul::recursive::piece_plan;
use crate::mul::ssa::SsaPlan;
use crate::mul::toom::Method;
use crate::mul::{Context, Pieces};
use crate::transform::{fft::FftPlan, ntt::NttPlan};

/// A [`Plan`] that is one engine's, as each piece's is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "making a plan must not allocate")]
pub enum PiecePlan {
    Toom(Method),
    Ssa(SsaPlan),
    Ntt(NttPlan),
    Fft(FftPlan),
}

impl PiecePlan {
    fn new(plan: Plan) -> Option<Self> {
        match plan {
            Plan::Toom(method) => Some(Self::Toom(method)),
            Plan::Ssa(plan) => Some(Self::Ssa(plan)),
            Plan::Ntt(plan) => Some(Self::Ntt(plan)),
            Plan::Fft(plan) => Some(Self::Fft(plan)),
            Plan::Pieces(..) | Plan::Shares(_) => None,
        }
    }
}

impl From<PiecePlan> for Plan {
    fn from(piece: PiecePlan) -> Self {
        match piece {
            PiecePlan::Toom(method) => Self::Toom(method),
            PiecePlan::Ssa(plan) => Self::Ssa(plan),
            PiecePlan::Ntt(plan) => Self::Ntt(plan),
            PiecePlan::Fft(plan) => Self::Fft(plan),
        }
    }
}

/// Pieces that fit a limit.
#[derive(Clone, Copy)]
struct Fitting {
    pieces: Pieces,
    piece: PiecePlan,
    limbs: usize,
    /// Of all their products, if those take a short complex transform.
    cost: Option<usize>,
}

/// The fewest that fit, with the largest of `thread_counts`; and their limbs of scratch. A short complex
/// transform may fit those only in blocks, or in a length that they fill badly, so one and two
/// more are weighed against them.
pub(crate) fn pieces_within(
    context: &Context,
    shape: Shape,
    limit: usize,
    thread_counts: impl Iterator<Item = usize> + Clone,
) -> (Plan, usize) {
    let fitting =
        |count, threads| fit_pieces(context, shape, Pieces::new(shape, threads, count, limit));
    let (count, fewest) = std::iter::successors(Some(1), |&count| Some(count + 1 + count / 64))
        .take_while(|&count| count <= shape.bn)
        .find_map(|count| {
            Some((count, thread_counts.clone().find_map(|threads| fitting(count, threads))?))
        })
        .expect("tiny pieces fit a page");
    let more = (count + 1..=shape.bn).take(2);
    let best = std::iter::once(fewest)
        .chain(more.filter_map(|count| fitting(count, fewest.pieces.threads)))
        .take_while(|fitting| fitting.cost.is_some())
        .min_by_key(|fitting| fitting.cost)
        .unwrap_or(fewest);
    (Plan::Pieces(best.pieces, best.piece), best.limbs)
}

fn fit_pieces(context: &Context, shape: Shape, pieces: Pieces) -> Option<Fitting> {
    let plan = (pieces.spare_limbs > 0).then(|| piece_plan(context, shape, &pieces))?;
    let limbs = limbs_in_pieces(context, shape, &pieces, &plan);
    let cost = match plan {
        Plan::Fft(plan) if plan.is_short() => {
            Some(plan.cost().saturating_mul(pieces.products(shape)))
        }
        _ => None,
    };
    (limbs <= pieces.buffer_limbs(shape) + pieces.spare_limbs).then_some(Fitting {
        pieces,
        piece: PiecePlan::new(plan)?,
        limbs,
        cost,
    })
}

/// Limbs of scratch, if each piece follows `plan`.
pub(crate) fn limbs_in_pieces(
    context: &Context,
    shape: Shape,
    pieces: &Pieces,
    plan: &Plan,
) -> usize {
    plan_scratch(context, plan, pieces.piece_shape(shape)) + pieces.buffer_limbs(shape)
}
