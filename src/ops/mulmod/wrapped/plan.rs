//! How a product that wraps round is formed, and the scratch that it needs.

use crate::limb::{Shape, Wrap};
use crate::mul::plan::Plan;
use crate::mul::ssa::ModularPlan;
use crate::mul::{Engine, MINIMUM_SCRATCH, Multiplier, ScratchSize};
use crate::ops::mulmod::Special;
use crate::scratch::padded;
use crate::transform::fft::Dwt;
use crate::transform::ntt::WeightedPlan;

/// Up to this many limbs, a product by factors needs no plan.
const SMALL_LIMBS: usize = 192;

/// How a product of operands no longer than the modulus is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrappedPlan {
    /// In full, and then reduced.
    Folded,
    /// From its residues modulo two factors, of which one has so many times fewer limbs: 2 for
    /// B^n − 1, and 3 or 5 for B^n + 1.
    Factors(usize),
    /// By the weighted complex transform, if the operands' norms allow.
    Dwt(Dwt),
    /// By the weighted number-theoretic transform.
    Weighted(WeightedPlan),
    /// By Schönhage–Strassen, on so many threads.
    Ssa(ModularPlan, usize),
}

/// For operands of at most n limbs. Factors take up to 3.4n, and halves hold n beside what half
/// the length takes.
pub(in crate::ops) fn minimum_scratch(n: usize) -> ScratchSize {
    ScratchSize::new(4 * n + 32 * n.ilog2() as usize + 8 + MINIMUM_SCRATCH, 0)
}

impl Multiplier {
    /// A length from n up, at which products that wrap round are at their fastest.
    pub fn wrapped_limbs(n: usize) -> usize {
        n.next_multiple_of((n.next_power_of_two() / 64).max(8))
    }

    /// For operands of at most n limbs.
    pub fn wrapped_plan(&self, wrap: Wrap, n: usize, shape: Shape) -> WrappedPlan {
        // Only a full product can be checked modulo a prime.
        if shape.limbs() <= n || self.verifies(shape) {
            return WrappedPlan::Folded;
        }
        if let Some(dwt) = self.wrapped_dwt(wrap, n, shape) {
            return WrappedPlan::Dwt(dwt);
        }
        let plain = self.factors(wrap, n, shape).map_or(WrappedPlan::Folded, WrappedPlan::Factors);
        match self.wrapping_engine(shape, plain == WrappedPlan::Factors(2)) {
            Engine::Toom
                if self.engine == Engine::Toom || n < self.params.mul.ssa.modular_threshold =>
            {
                plain
            }
            // A third saves a transform nothing, but halves end in Karatsuba's range.
            Engine::Fft if wrap == Wrap::Mersenne => plain,
            Engine::Fft => WrappedPlan::Folded,
            engine => self.transform_plan(wrap, n, shape, engine).unwrap_or(plain),
        }
    }

    /// Whether it is plain that no transform pays.
    #[inline(always)]
    pub(super) fn is_small(&self, wrap: Wrap, n: usize, shape: Shape) -> bool {
        n <= SMALL_LIMBS && n < self.dwt_threshold(wrap, shape.square)
    }

    /// The limbs from which the weighted complex transform pays. Modulo B^n + 1 it has no halves to
    /// beat, and so follows a full product's threshold, though not into the halves of a small one.
    #[inline(always)]
    pub(in crate::ops) fn dwt_threshold(&self, wrap: Wrap, square: bool) -> usize {
        let tuning = self.params.tuning(square);
        match wrap {
            Wrap::Mersenne => tuning.modular.dwt,
            Wrap::Fermat => tuning.modular.dwt.min(tuning.fft.balanced.max(SMALL_LIMBS / 2 + 1)),
        }
    }

    /// The complex transform, if it beats both a full product and the number-theoretic one.
    fn wrapped_dwt(&self, wrap: Wrap, n: usize, shape: Shape) -> Option<Dwt> {
        let least = self.dwt_threshold(wrap, shape.square);
        let pays = 4 * shape.limbs() >= 5 * n && 2 * shape.bn >= least;
        (self.engine == Engine::Fft || pays && self.prefers_dwt(n, shape.square))
            .then(|| self.dwt_for(Special { wrap, bits: 64 * n }, least, 1))?
    }

    /// The factors, if they beat a full product where no transform does.
    #[inline(always)]
    pub(super) fn factors(&self, wrap: Wrap, n: usize, shape: Shape) -> Option<usize> {
        let tuning = &self.params.tuning(shape.square).modular;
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
        &self,
        wrap: Wrap,
        n: usize,
        shape: Shape,
        engine: Engine,
    ) -> Option<WrappedPlan> {
        let threads = Plan::threads_for(shape, self.threads);
        if engine != Engine::Ntt {
            let pays = 4 * shape.limbs() >= 5 * n && (engine == Engine::Ssa || 2 * shape.bn >= n);
            let plan = ModularPlan::for_modulus(wrap, n, self.ssa_tuning(shape.square));
            return Some(WrappedPlan::Ssa(plan.filter(|_| pays)?, threads));
        }
        let plan = self.weighted_for(Special { wrap, bits: 64 * n }, shape);
        plan.map(WrappedPlan::Weighted).or_else(|| {
            // The factors' products are as long in all, so a transform gains nothing by them.
            let len = if wrap == Wrap::Mersenne { n / 2 } else { n - n / 3 };
            let part = Shape { an: shape.an.min(len), bn: shape.bn.min(len), ..shape };
            let is_long =
                Plan::engine_for(part, self.cpu, &self.params, self.engine) == Engine::Ntt;
            is_long.then_some(WrappedPlan::Folded)
        })
    }

    /// For operands of any lengths.
    #[inline]
    pub fn wrapped_scratch(&self, wrap: Wrap, n: usize, shape: Shape) -> ScratchSize {
        if self.is_small(wrap, n, shape) && wrap == Wrap::Mersenne {
            // Each operand reduced, and then a full product by Toom–Cook; halves take less.
            let reduced = if shape.an > n { 2 * padded(n) } else { 0 };
            minimum_scratch(n).max(ScratchSize::new(0, padded(2 * n) + 7 * n + 256)).beside(reduced)
        } else {
            self.large_wrapped_scratch(wrap, n, shape)
        }
    }

    fn large_wrapped_scratch(&self, wrap: Wrap, n: usize, shape: Shape) -> ScratchSize {
        let room = |len| if len > n { padded(n) } else { 0 };
        let reduced = room(shape.an) + if shape.square { 0 } else { room(shape.bn) };
        let shape = Shape { an: shape.an.min(n), bn: shape.bn.min(n), ..shape };
        let wanted = match self.wrapped_plan(wrap, n, shape) {
            WrappedPlan::Folded => padded(shape.limbs()) + self.scratch_size(shape).preferred,
            WrappedPlan::Factors(2) => {
                let half = |wrap| self.wrapped_scratch(wrap, n / 2, shape).preferred;
                half(Wrap::Mersenne).max(half(Wrap::Fermat))
            }
            WrappedPlan::Factors(k) => {
                4 * n
                    + 32
                    + self.scratch_size(Shape { an: n - n / k, bn: n - n / k, ..shape }).preferred
            }
            WrappedPlan::Dwt(dwt) => dwt.scratch_limbs(shape.square),
            WrappedPlan::Weighted(plan) => plan.scratch_limbs(),
            WrappedPlan::Ssa(plan, threads) => {
                self.with_ssa(threads, |ssa| ssa.modular_scratch(plan.levels(), shape))
            }
        };
        minimum_scratch(n).max(ScratchSize::new(0, wanted)).beside(reduced)
    }
}
