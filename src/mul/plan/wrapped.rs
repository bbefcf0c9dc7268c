//! How a product that wraps round is formed.

use super::Plan;
use super::weighted::{dwt_for, prefers_dwt, shared_dwt, weighted_for, wrapping_engine};
use crate::limb::{Shape, Special, Wrap};
use crate::mul::convolution::Convolution;
use crate::mul::ssa::ModularPlan;
use crate::mul::{Context, Engine};
use crate::transform::TransformPlan;

/// Up to this many limbs, a product by factors needs no plan.
const SMALL_LIMBS: usize = 192;

/// How a product of operands no longer than the modulus is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrappedMethod {
    /// In full, and then reduced.
    Folded,
    /// From its residues modulo two factors, of which one has so many times fewer limbs: 2 for
    /// B^n − 1, and 3 or 5 for B^n + 1.
    Factors(usize),
    /// By an engine that works modulo B^n ± 1.
    Convolution(Convolution),
}

/// A length from n up, at which products that wrap round are at their fastest.
pub fn wrapped_limbs(n: usize) -> usize {
    n.next_multiple_of((n.next_power_of_two() / 64).max(8))
}

/// For operands of at most n limbs.
pub fn wrapped_method(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> WrappedMethod {
    // Only a full product can be checked modulo a prime.
    if shape.limbs() <= n || context.verifies(shape) {
        return WrappedMethod::Folded;
    }
    let shared = || {
        (wrap == Wrap::Mersenne).then(|| shared_dwt(context, n, shape))?.filter(|&(k, _)| k == n)
    };
    if let Some(dwt) =
        shared().map(|(_, plan)| plan).or_else(|| wrapped_dwt(context, wrap, n, shape))
    {
        return WrappedMethod::Convolution(Convolution::Transform(dwt));
    }
    let plain =
        crt_factors(context, wrap, n, shape).map_or(WrappedMethod::Folded, WrappedMethod::Factors);
    match wrapping_engine(context, shape, plain == WrappedMethod::Factors(2)) {
        Engine::Toom
            if context.engine == Engine::Toom || n < context.params.mul.ssa.modular_threshold =>
        {
            plain
        }
        // A third saves a transform nothing, but halves end in Karatsuba's range.
        Engine::Fft if wrap == Wrap::Mersenne => plain,
        Engine::Fft => WrappedMethod::Folded,
        engine => transform_plan(context, wrap, n, shape, engine).unwrap_or(plain),
    }
}

/// Whether it is plain that no transform pays.
#[inline(always)]
pub(crate) fn is_small_wrapped(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> bool {
    n <= SMALL_LIMBS && n < dwt_threshold(context, wrap, shape.square)
}

/// The limbs from which the weighted complex transform pays. Modulo B^n + 1 it has no halves to
/// beat, and so follows a full product's threshold, though not into the halves of a small one.
#[inline(always)]
pub(crate) fn dwt_threshold(context: &Context, wrap: Wrap, square: bool) -> usize {
    let tuning = context.params.tuning(square);
    match wrap {
        Wrap::Mersenne => tuning.modular.dwt,
        Wrap::Fermat => tuning.modular.dwt.min(tuning.fft.balanced.max(SMALL_LIMBS / 2 + 1)),
    }
}

/// The complex transform, if it beats both a full product and the number-theoretic one.
fn wrapped_dwt(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> Option<TransformPlan> {
    let least = dwt_threshold(context, wrap, shape.square);
    let pays = 4 * shape.limbs() >= 5 * n && 2 * shape.bn >= least;
    (context.engine == Engine::Fft || pays && prefers_dwt(context, n, shape.square))
        .then(|| dwt_for(context, Special { wrap, bits: 64 * n }, least, 1))?
}

/// The factors, if they beat a full product where no transform does.
#[inline(always)]
pub(crate) fn crt_factors(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> Option<usize> {
    let tuning = &context.params.tuning(shape.square).modular;
    match wrap {
        Wrap::Mersenne => {
            // Halving saves nothing until it cuts the short operand too, and each step until
            // then has to be won back.
            let (mut len, mut least) = (n, tuning.halves);
            while len.is_multiple_of(2) && 5 * shape.bn < 3 * len {
                (len, least) = (len / 2, least.saturating_mul(4));
            }
            let pays = len >= least && 4 * shape.limbs() >= 5 * n;
            (pays && len.is_multiple_of(2)).then_some(2)
        }
        // A fifth saves less than a third, for as much work.
        Wrap::Fermat if n < tuning.thirds || 8 * shape.bn < 7 * n => None,
        Wrap::Fermat if n.is_multiple_of(3) => Some(3),
        Wrap::Fermat => (n.is_multiple_of(5) && n / 3 * 2 >= tuning.thirds).then_some(5),
    }
}

#[inline(never)]
fn transform_plan(
    context: &Context,
    wrap: Wrap,
    n: usize,
    shape: Shape,
    engine: Engine,
) -> Option<WrappedMethod> {
    let threads = Plan::threads_for(shape, context.threads);
    if engine != Engine::Ntt {
        let pays = 4 * shape.limbs() >= 5 * n && (engine == Engine::Ssa || 2 * shape.bn >= n);
        let plan = ModularPlan::for_modulus(wrap, n, context.ssa_tuning(shape.square));
        return Some(WrappedMethod::Convolution(Convolution::Ssa(plan.filter(|_| pays)?, threads)));
    }
    let plan = weighted_for(context, Special { wrap, bits: 64 * n }, shape);
    plan.map(Convolution::Transform).map(WrappedMethod::Convolution).or_else(|| {
        // The factors' products are as long in all, so a transform gains nothing by them.
        let len = if wrap == Wrap::Mersenne { n / 2 } else { n - n / 3 };
        let part = Shape { an: shape.an.min(len), bn: shape.bn.min(len), ..shape };
        let is_long =
            Plan::engine_for(part, context.cpu, &context.params, context.engine) == Engine::Ntt;
        is_long.then_some(WrappedMethod::Folded)
    })
}
