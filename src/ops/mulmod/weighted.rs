//! The two weighted transforms: which one a modulus 2^q ± 1 takes.

use super::Special;
use crate::arch::Isa;
use crate::limb::Shape;
use crate::mul::plan::Plan;
use crate::mul::{Engine, Multiplier};
use crate::transform::fft::Dwt;
use crate::transform::ntt::{NttPlan, WeightedPlan};

/// From about here on, a DWT may not fit the ceiling on scratch.
const MIN_UNHALVED_LIMBS: usize = 300_000;

impl Multiplier {
    /// The complex transform for a modulus, if that has `least_limbs` and can take one.
    pub(crate) fn dwt_for(
        &self,
        Special { wrap, bits }: Special,
        least_limbs: usize,
        sums: usize,
    ) -> Option<Dwt> {
        let shape = Shape::square(bits.div_ceil(64));
        let is_wanted = match self.engine {
            Engine::Auto => shape.an >= least_limbs && Plan::threads_for(shape, self.threads) == 1,
            engine => engine == Engine::Fft,
        };
        (is_wanted && self.cpu.isa() != Isa::Portable && !self.verifies(shape)).then(|| {
            Dwt::quickest(wrap, bits, sums, self.cpu.isa(), self.scratch_limit(shape) / 2)
        })?
    }

    /// Whether the complex transform has yet to give way.
    pub(crate) fn prefers_dwt(&self, limbs: usize, square: bool) -> bool {
        self.engine == Engine::Fft || limbs < self.params.tuning(square).modular.dwt_end
    }

    /// The engine for a product that wraps round, if it takes no DWT. DWTs are one thread's, and
    /// hold both signals whole. Past that, only halving keeps to the complex transform.
    pub(crate) fn wrapping_engine(&self, shape: Shape, has_halves: bool) -> Engine {
        let is_long = || {
            Plan::threads_for(shape, self.threads) > 1
                || !has_halves && shape.bn >= MIN_UNHALVED_LIMBS
        };
        match self.engine_for(shape) {
            Engine::Fft if self.engine == Engine::Auto && is_long() => Engine::Ntt,
            engine => engine,
        }
    }

    /// The weighted number-theoretic transform, if a full product would take that engine, and longer.
    pub(crate) fn weighted_for(&self, special: Special, shape: Shape) -> Option<WeightedPlan> {
        let threads = Plan::threads_for(shape, self.threads);
        (self.wrapping_engine(shape, false) == Engine::Ntt && !self.verifies(shape))
            .then(|| WeightedPlan::new(special.wrap, special.bits, shape, self.cpu.isa(), threads))?
            .filter(|plan| {
                self.engine == Engine::Ntt
                    || plan.cost(self.cpu.isa()) < NttPlan::new(shape, threads).cost()
            })
    }
}
