//! The two weighted transforms: which one a modulus 2^q ± 1 takes.

use super::Plan;
use super::product::chosen_engine;
use super::wrapped::dwt_threshold;
use crate::arch::Isa;
use crate::limb::{Shape, Special};
use crate::mul::{Context, Engine};
use crate::transform::TransformPlan;
use crate::transform::fft::{Dwt, Long};
use crate::transform::ntt::{NttPlan, WeightedPlan};

/// From about here on, a DWT may not fit the ceiling on scratch.
const MIN_UNHALVED_LIMBS: usize = 300_000;

/// The complex transform for a modulus, if that has `least_limbs` and can take one.
pub(crate) fn dwt_for(
    context: &Context,
    Special { wrap, bits }: Special,
    least_limbs: usize,
    sums: usize,
) -> Option<TransformPlan> {
    let shape = Shape::square(bits.div_ceil(64));
    let is_wanted = match context.engine {
        Engine::Auto => shape.an >= least_limbs && Plan::threads_for(shape, context.threads) == 1,
        engine => engine == Engine::Fft,
    };
    (is_wanted && context.cpu.isa() != Isa::Portable && !context.verifies(shape)).then(|| {
        Dwt::quickest(wrap, bits, sums, context.cpu.isa(), context.scratch_limit(shape) / 2)
            .map(TransformPlan::Dwt)
    })?
}

/// The least modulus B^k − 1 with k ≥ n whose complex transform a thread pool shares, unless that engine
/// has given way. Returns k too.
pub(crate) fn shared_dwt(
    context: &Context,
    n: usize,
    shape: Shape,
) -> Option<(usize, TransformPlan)> {
    let (threads, full) =
        (Plan::threads_for(shape, context.threads), Shape::product(shape.an, shape.bn));
    let is_complex = || wraps_in_complex(context, chosen_engine(context, full), n * threads);
    let long = (threads > 1 && is_complex() && !context.verifies(full))
        .then(|| Long::at_least(n, shape, context.cpu.isa()))??;
    (long.work_limbs(2) <= context.scratch_limit(full))
        .then_some((long.limbs(), TransformPlan::Long(long, threads)))
}

/// The transform for a modulus that is not whole limbs. Those that are have more ways.
pub fn special_transform(
    context: &Context,
    special: Special,
    square: bool,
) -> Option<TransformPlan> {
    let (n, least) = (special.limbs(), dwt_threshold(context, special.wrap, square));
    let dwt = prefers_dwt(context, n, square).then(|| dwt_for(context, special, least, 1));
    dwt.flatten().or_else(|| weighted_for(context, special, Shape { an: n, bn: n, square }))
}

/// Whether the complex transform has yet to give way.
pub(crate) fn prefers_dwt(context: &Context, limbs: usize, square: bool) -> bool {
    context.engine == Engine::Fft || limbs < context.params.tuning(square).modular.dwt_end
}

/// Whether a product that wraps round takes the complex transform, where a full one takes this `engine` and
/// the caches serve it as they would so many `limbs`. The weighted NTT may be slower than a full product's, and
/// so takes over later.
pub(crate) fn wraps_in_complex(context: &Context, engine: Engine, limbs: usize) -> bool {
    match engine {
        Engine::Ntt => context.engine == Engine::Auto && prefers_dwt(context, limbs, false),
        _ => engine == Engine::Fft,
    }
}

/// The engine for a product that wraps round, if it takes no DWT. DWTs are one thread's, and
/// hold both signals whole. Past that, only halving keeps to the complex transform.
pub(crate) fn wrapping_engine(context: &Context, shape: Shape, has_halves: bool) -> Engine {
    let is_long = || {
        Plan::threads_for(shape, context.threads) > 1
            || !has_halves && shape.bn >= MIN_UNHALVED_LIMBS
    };
    match chosen_engine(context, shape) {
        Engine::Fft if context.engine == Engine::Auto && is_long() => Engine::Ntt,
        engine => engine,
    }
}

/// The weighted number-theoretic transform, if a full product would take that engine, and longer.
pub(crate) fn weighted_for(
    context: &Context,
    special: Special,
    shape: Shape,
) -> Option<TransformPlan> {
    let threads = Plan::threads_for(shape, context.threads);
    (wrapping_engine(context, shape, false) == Engine::Ntt && !context.verifies(shape))
        .then(|| WeightedPlan::new(special.wrap, special.bits, shape, context.cpu.isa(), threads))?
        .filter(|plan| {
            context.engine == Engine::Ntt
                || plan.cost(context.cpu.isa())
                    < NttPlan::new(shape, context.cpu.isa(), threads).cost()
        })
        .map(TransformPlan::Weighted)
}
