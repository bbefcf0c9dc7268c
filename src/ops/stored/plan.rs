//! Which transform a factor stores, when a product takes it, and the scratch that this needs.

use super::{Stored, Transformed};
use crate::limb::{Shape, Wrap};
use crate::mul::plan::Plan;
use crate::mul::{Engine, Multiplier, ScratchSize};
use crate::ops::mulmod::{WrappedPlan, wrapped};
use crate::scratch::padded;
use crate::transform::fft::{Dwt, FftPlan};
use crate::transform::ntt::{NttPlan, WeightedPlan};

/// Past this ratio, a product goes through the stored factor in blocks faster than whole.
const MAX_STORED_OVER_OTHER: usize = 6;

impl Stored {
    /// With no transform, if that would not fit the cap.
    fn within(self, multiplier: &Multiplier) -> Self {
        let ordinary = Shape::product(self.shape.an, self.shape.bn);
        let fits = self.scratch_limbs() <= multiplier.scratch_limit(ordinary)
            && !multiplier.verifies(ordinary);
        if fits { self } else { self.without_transform() }
    }
}

impl Multiplier {
    /// For full products.
    pub fn stored_plan(&self, an: usize, bn: usize) -> Stored {
        let shape = Shape { an, bn, square: false };
        let stored = Stored::new(shape, None, self.transform_for(shape));
        let low = match (stored.transformed, stored.low_limbs()) {
            (_, 0) => Transformed::No,
            (Transformed::Fft(plan), _) => {
                plan.stored_low(self.cpu).map_or(Transformed::No, Transformed::Fft)
            }
            (_, len) => self.transform_for(Shape::product(len, len)),
        };
        Stored { low, ..stored }.within(self)
    }

    /// For full products by a stored second operand, which may be the longer.
    fn transform_for(&self, shape: Shape) -> Transformed {
        let ordinary = Shape::product(shape.an, shape.bn);
        let threads = Plan::threads_for(ordinary, self.threads);
        match self.stored_engine(ordinary, threads) {
            _ if shape.bn / MAX_STORED_OVER_OTHER > shape.an => Transformed::No,
            Engine::Fft => {
                FftPlan::stored(shape, self.cpu, threads).map_or(Transformed::No, Transformed::Fft)
            }
            Engine::Ntt => Transformed::Ntt(NttPlan::stored(shape, threads)),
            _ => Transformed::No,
        }
    }

    /// The complex transform gains most from a stored factor, and so pays over a wider range.
    fn stored_engine(&self, shape: Shape, threads: usize) -> Engine {
        let engine =
            |shape| Plan::engine_for_threads(shape, self.cpu, &self.params, self.engine, threads);
        let is_near_complex = || {
            self.params.mul.fft.is_passed_by(shape)
                && shape.an <= 2 * shape.bn
                && self.params.mul.allows_stored_complex(shape, self.cpu)
        };
        match engine(shape) {
            Engine::Toom if engine(Shape::product(2 * shape.an, 2 * shape.bn)) == Engine::Fft => {
                Engine::Fft
            }
            Engine::Ntt if self.engine == Engine::Auto && threads == 1 && is_near_complex() => {
                Engine::Fft
            }
            engine => engine,
        }
    }

    /// For products modulo whichever B^k ± 1 with k ≥ n suits. Neither length is over n.
    pub(in crate::ops) fn stored_wrapped_plan(&self, n: usize, an: usize, bn: usize) -> Stored {
        let (shape, k) = (Shape::product(an, bn), Self::wrapped_limbs(n));
        let is_complex = (Plan::threads_for(shape, self.threads) == 1
            || self.engine == Engine::Fft)
            && self.stored_engine(shape, 1) == Engine::Fft;
        let (modulus, transformed) =
            match is_complex.then(|| Dwt::at_least(64 * n, self.cpu.isa())).flatten() {
                Some(dwt) => ((Wrap::Fermat, dwt.bits / 64), Transformed::Dwt(dwt)),
                None => match self.wrapped_plan(Wrap::Mersenne, k, shape) {
                    WrappedPlan::Weighted(plan) => (
                        (Wrap::Mersenne, k),
                        Transformed::Weighted(WeightedPlan { is_stored: true, ..plan }),
                    ),
                    WrappedPlan::Dwt(dwt) => ((Wrap::Mersenne, k), Transformed::Dwt(dwt)),
                    _ => ((Wrap::Mersenne, k), Transformed::No),
                },
            };
        let shape = Shape { an, bn, square: false };
        Stored::new(shape, Some(modulus), transformed).within(self)
    }

    /// For `store`, and for `mul_stored` by `an` limbs.
    pub fn stored_scratch(&self, stored: &Stored, an: usize) -> ScratchSize {
        let shape = Shape::product(an, stored.shape.bn);
        let plain = match stored.modulus {
            Some((_, n)) if stored.transformed != Transformed::No => wrapped::minimum_scratch(n),
            Some((wrap, n)) => self.wrapped_scratch(wrap, n, shape),
            None if self.takes_transform(stored, an) => ScratchSize::ANY_PRODUCT,
            None => self.scratch_size(shape),
        };
        plain.max(ScratchSize::new(0, stored.scratch_limbs()))
    }

    /// For `remainder`, when the other factor has `an` limbs.
    pub(in crate::ops) fn remainder_scratch(&self, stored: &Stored, an: usize) -> ScratchSize {
        let len = padded(stored.wrapping().1);
        self.stored_scratch(stored, an).max(ScratchSize::new(len, 0)).beside(len)
    }

    /// Whether two transforms of the stored length beat an ordinary product by `an` limbs.
    pub(super) fn takes_transform(&self, stored: &Stored, an: usize) -> bool {
        let (bn, most) = (stored.shape.bn, stored.shape.an);
        let is_long = || {
            self.stored_engine(Shape::product(an, bn), 1) != Engine::Toom
                && bn / MAX_STORED_OVER_OTHER <= an
        };
        match stored.transformed {
            Transformed::No => false,
            _ if an == most => true,
            Transformed::Fft(plan) => 3 * (an + bn) >= 2 * (plan.block_limbs + bn) && is_long(),
            _ => is_long(),
        }
    }
}
