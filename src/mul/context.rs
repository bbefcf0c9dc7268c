//! What every operation is handed: the kernels, the tables and the limits.

use super::{Engine, ScratchSize, verify};
use crate::arch::Cpu;
use crate::limb::{Shape, Workers};
use crate::mul::plan::Plan;
use crate::mul::verify::Verifier;
use crate::tuning::mparam::BuiltIn;
use crate::tuning::{Params, SsaTuning};
use crate::{Error, scratch};

/// Why a call, at any depth of an operation, left its plan for a slower way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fallback {
    /// The scratch was less than the plan prefers.
    ShortScratch,
    /// The operands' norms were over the FFT's bound, and it took them in narrower digits.
    NarrowerDigits,
    /// The operands' norms were over the FFT's bound, and they went another way.
    Refusal,
}

/// Everything that decides how products are formed.
#[derive(Clone, Debug)]
pub struct Context {
    /// The kernels.
    pub cpu: Cpu,
    /// The crossovers.
    pub params: Params,
    /// The engine that takes every top-level product that it can.
    pub engine: Engine,
    /// The most threads for one product.
    pub threads: usize,
    /// The most scratch for one call, down to its floor.
    pub max_scratch_limbs: usize,
    /// What checks large products, if anything.
    pub verifier: Option<Verifier>,
    /// Whether scratch from an arena is zeroed after use.
    pub wipes: bool,
    /// What is told of each fallback, if anything.
    pub observer: Option<fn(Fallback)>,
}

impl Context {
    /// With the CPU's built-in parameters, and every setting at its default.
    #[inline(never)]
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, params: BuiltIn::of(cpu).params(), ..Self::blank() }
    }

    /// With portable kernels, and parameters of zero.
    #[inline(always)]
    pub(crate) fn blank() -> Self {
        Self {
            cpu: Cpu::PORTABLE,
            params: Params::default(),
            engine: Engine::Auto,
            threads: 1,
            max_scratch_limbs: usize::MAX,
            verifier: None,
            wipes: false,
            observer: None,
        }
    }

    /// Tells the observer.
    #[cold]
    pub(crate) fn falls_back(&self, reason: Fallback) {
        if let Some(observer) = self.observer {
            observer(reason);
        }
    }

    /// Whether `scratch` has so many limbs. If not, the caller falls back.
    #[inline(always)]
    pub(crate) fn has_room(&self, scratch: &[u64], limbs: usize) -> bool {
        if scratch.len() < limbs {
            self.falls_back(Fallback::ShortScratch);
        }
        scratch.len() >= limbs
    }

    /// Whether a product of this shape is checked.
    #[inline]
    pub(crate) fn verifies(&self, shape: Shape) -> bool {
        shape.bn >= verify::MIN_LIMBS && self.verifier.is_some()
    }

    /// For linear operations on so many limbs.
    #[inline]
    pub fn workers_for(&self, limbs: usize) -> Workers {
        Workers { cpu: self.cpu, threads: Plan::threads_for(Shape::square(limbs), self.threads) }
    }

    /// Calls `work` with a context for the products of each of so many threads that work side by side.
    #[inline(always)]
    pub(crate) fn for_each_of<R>(&self, threads: usize, work: impl FnOnce(&Self) -> R) -> R {
        #[inline(never)]
        fn alone<R>(context: &Context, work: impl FnOnce(&Context) -> R) -> R {
            work(&Context { threads: 1, ..context.clone() })
        }
        if threads > 1 { alone(self, work) } else { work(self) }
    }

    /// What Schönhage–Strassen's plans for squares, or for products, are made from.
    pub fn ssa_tuning(&self, square: bool) -> &SsaTuning {
        &self.params.tuning(square).ssa
    }

    /// The most scratch that a product of this shape may take.
    pub(crate) fn scratch_limit(&self, shape: Shape) -> usize {
        self.max_scratch_limbs.min(shape.scratch_ceiling())
    }

    /// Calls `work` with what it wants, or with less if the cap or the system says so, but never less
    /// than the floor. `limbs` is the length of the call's shorter operand.
    #[inline]
    pub fn with_scratch(
        &self,
        limbs: usize,
        size: ScratchSize,
        mut work: impl FnMut(&mut [u64]),
    ) -> Result<(), Error> {
        if size.fit_stack(limbs) {
            scratch::on_stack(size.preferred, |scratch| work(&mut scratch[..size.preferred]));
            return Ok(());
        }
        let mut granted = size.preferred.min(self.max_scratch_limbs).max(size.floor());
        // Only a cap, which the user chose, may leave long products so little that they crawl.
        let floor = size.floor().max(size.minimum + (granted - size.minimum) / 32);
        loop {
            match self.in_arena(granted, &mut work) {
                Err(_) if granted > floor => granted = floor.max(granted * 3 / 4),
                result => return result,
            }
        }
    }

    #[inline]
    pub(crate) fn in_arena<R>(
        &self,
        limbs: usize,
        work: impl FnOnce(&mut [u64]) -> R,
    ) -> Result<R, Error> {
        scratch::with(limbs, |scratch| {
            let result = work(scratch);
            if self.wipes {
                scratch::wipe(scratch);
            }
            result
        })
    }
}
