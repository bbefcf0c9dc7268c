//! The transform for an operand that is used more than once: a stored factor, a stored residue
//! whose differences are factors, or an entry of a matrix.

use super::Plan;
use super::weighted::{dwt_for, prefers_dwt, shared_dwt, wraps_in_complex};
use super::wrapped::{WrappedMethod, dwt_threshold, wrapped_limbs, wrapped_method};
use crate::limb::{Shape, Special, Wrap};
use crate::mul::convolution::Convolution;
use crate::mul::{Context, Engine};
use crate::transform::fft::{Dwt, FftPlan};
use crate::transform::ntt::{NttPlan, WeightedPlan};
use crate::transform::{MontgomeryPlan, TransformPlan};

/// Past this ratio, a product goes through the stored factor in blocks faster than whole.
const MAX_STORED_OVER_OTHER: usize = 6;

/// For full products by a stored second operand, which may be the longer.
pub(crate) fn stored_transform(context: &Context, shape: Shape) -> Option<TransformPlan> {
    let ordinary = Shape::product(shape.an, shape.bn);
    let threads = Plan::threads_for(ordinary, context.threads);
    match stored_engine(context, ordinary, threads) {
        _ if shape.bn / MAX_STORED_OVER_OTHER > shape.an => None,
        Engine::Fft => FftPlan::stored(shape, context.cpu, threads).map(TransformPlan::Fft),
        Engine::Ntt => Some(TransformPlan::Ntt(NttPlan::stored(shape, context.cpu.isa(), threads))),
        _ => None,
    }
}

/// For the low product of `len` limbs that undoes the wraparound of a `stored_transform`.
pub(crate) fn low_transform(
    context: &Context,
    plan: &TransformPlan,
    len: usize,
) -> Option<TransformPlan> {
    match plan {
        _ if len == 0 => None,
        TransformPlan::Fft(plan) => plan.stored_low(context.cpu).map(TransformPlan::Fft),
        _ => stored_transform(context, Shape::product(len, len)),
    }
}

/// The complex transform gains most from a stored factor, and so pays over a wider range.
fn stored_engine(context: &Context, shape: Shape, threads: usize) -> Engine {
    let engine = |shape| {
        Plan::engine_for_threads(shape, context.cpu, &context.params, context.engine, threads)
    };
    let is_near_complex = || {
        context.params.mul.fft.is_passed_by(shape)
            && shape.an <= 2 * shape.bn
            && context.params.mul.allows_stored_complex(shape, context.cpu)
    };
    match engine(shape) {
        Engine::Toom if engine(Shape::product(2 * shape.an, 2 * shape.bn)) == Engine::Fft => {
            Engine::Fft
        }
        Engine::Ntt if context.engine == Engine::Auto && threads == 1 && is_near_complex() => {
            Engine::Fft
        }
        engine => engine,
    }
}

/// Whether a spectrum of `bn` limbs that was planned for more than `an` beats an ordinary product.
pub(crate) fn spectrum_pays(context: &Context, plan: &TransformPlan, an: usize, bn: usize) -> bool {
    let is_filled = match plan {
        TransformPlan::Fft(plan) => 3 * (an + bn) >= 2 * (plan.block_limbs + bn),
        _ => true,
    };
    is_filled
        && stored_engine(context, Shape::product(an, bn), 1) != Engine::Toom
        && bn / MAX_STORED_OVER_OTHER <= an
}

/// Whichever modulus B^k ± 1 with k ≥ n suits a stored factor, and its transform.
pub(crate) fn stored_wrapped_transform(
    context: &Context,
    n: usize,
    shape: Shape,
) -> ((Wrap, usize), Option<TransformPlan>) {
    if let Some((k, transform)) = shared_dwt(context, n, shape) {
        return ((Wrap::Mersenne, k), Some(transform));
    }
    let is_complex = (Plan::threads_for(shape, context.threads) == 1
        || context.engine == Engine::Fft)
        && wraps_in_complex(context, stored_engine(context, shape, 1), n);
    if is_complex && let Some(dwt) = Dwt::at_least(64 * n, context.cpu.isa()) {
        return ((Wrap::Fermat, dwt.bits / 64), Some(TransformPlan::Dwt(dwt)));
    }
    let k = wrapped_limbs(n);
    let transform = match wrapped_method(context, Wrap::Mersenne, k, shape) {
        WrappedMethod::Convolution(Convolution::Transform(plan)) => Some(match plan {
            TransformPlan::Weighted(plan) => {
                TransformPlan::Weighted(WeightedPlan { is_stored: true, ..plan })
            }
            plan => plan,
        }),
        _ => None,
    };
    ((Wrap::Mersenne, k), transform)
}

/// For products by differences of spectra. A third less work makes the complex transform pay from
/// smaller sizes, and up to larger ones.
pub(crate) fn difference_transform(context: &Context, special: Special) -> Option<TransformPlan> {
    let least = dwt_threshold(context, special.wrap, false).min(context.params.mul.modular.dwt / 2);
    let pays = prefers_dwt(context, special.limbs() * 2 / 3, false);
    dwt_for(context, special, least, 2).filter(|_| pays)
}

/// For sums of so many products of spectra, which fit a product of this shape, if one `fits` the
/// scratch. The NTT's spectra take less than half as much as the FFT's.
pub(crate) fn sum_transform(
    context: &Context,
    shape: Shape,
    terms: usize,
    threads: usize,
    fits: impl Fn(&TransformPlan) -> bool,
) -> Option<TransformPlan> {
    let threads = Plan::threads_for(shape, threads);
    let by_primes = || {
        NttPlan::for_sums(shape, terms, context.cpu.isa(), threads)
            .map(TransformPlan::Ntt)
            .filter(&fits)
    };
    match stored_engine(context, shape, threads) {
        _ if context.verifies(shape) => None,
        // A sum's DWT is one thread's.
        Engine::Fft if threads == 1 || context.engine == Engine::Fft => {
            FftPlan::for_sums(shape, terms, context.cpu)
                .map(TransformPlan::Fft)
                .filter(&fits)
                .or_else(by_primes)
        }
        Engine::Fft | Engine::Ntt => by_primes(),
        _ => None,
    }
}

/// For Montgomery's products that stay in a transform's digits, by a modulus of so many bits.
pub(crate) fn montgomery_transform(context: &Context, bits: usize) -> Option<MontgomeryPlan> {
    let is_long = bits.div_ceil(64) >= context.params.mul.modular.power_complex;
    is_long.then(|| MontgomeryPlan::new(bits, context.cpu))?
}
