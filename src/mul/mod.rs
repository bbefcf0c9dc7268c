//! Plans a product, finds its scratch, and hands it to an engine.

mod engine;
mod low;
mod low_memory;
pub mod plan;
mod recursive;
mod refusal;
mod scratch_size;
pub mod ssa;
pub mod toom;
mod unbalanced;
pub mod verify;

pub use engine::Engine;
pub use low_memory::Pieces;
pub use scratch_size::{MINIMUM_SCRATCH, ScratchSize};
pub use unbalanced::Shares;

use crate::arch::{Cpu, Schoolbook, TINY};
use crate::limb::{Operands, Shape, Workers};
use crate::os::report;
use crate::tuning::Params;
use crate::tuning::mparam::BuiltIn;
use crate::{Error, MAX_LIMBS};
use plan::Plan;
use toom::{Method, Toom};
use verify::Verifier;

/// Up to this many limbs, Toom–Cook's scratch is far below the ceiling, and no thread could help.
const MODEST_LIMBS: usize = 256;

/// Everything that decides how products are formed.
#[derive(Clone, Debug)]
pub struct Multiplier {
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
}

impl Multiplier {
    /// With the CPU's built-in parameters, and every setting at its default.
    #[inline(never)]
    pub fn new(cpu: Cpu) -> Self {
        let params = BuiltIn::of(cpu).params();
        Self {
            cpu,
            params,
            engine: Engine::Auto,
            threads: 1,
            max_scratch_limbs: usize::MAX,
            verifier: None,
            wipes: false,
        }
    }

    /// The plan for a shape with lengths from 1 to [`MAX_LIMBS`], if the system grants its scratch.
    #[inline]
    pub fn plan(&self, shape: Shape) -> Plan {
        self.plan_within(shape, self.max_scratch_limbs).0
    }

    /// The engine for a shape, with the threads that it would have.
    #[inline]
    pub(crate) fn engine_for(&self, shape: Shape) -> Engine {
        let threads = Plan::threads_for(shape, self.threads);
        Plan::engine_for_threads(shape, self.cpu, &self.params, self.engine, threads)
    }

    /// Sets `r`, which is as long as both operands together, to their product.
    #[inline(always)]
    pub fn mul(&self, r: &mut [u64], operands: Operands) -> Result<(), Error> {
        let shape = operands.shape();
        if let Some(method) = self.modest_method(shape, self.max_scratch_limbs) {
            let size = ScratchSize::new(method.scratch_limbs(shape), 0);
            let run = |scratch: &mut [u64]| self.toom().run(method, r, operands, scratch);
            if self.with_scratch(shape.bn, size, run).is_ok() {
                return Ok(());
            }
        }
        self.plan_and_mul(r, operands.a, operands.second())
    }

    #[inline(never)]
    fn plan_and_mul(&self, r: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        let operands = Operands::new(a, b);
        let shape = operands.shape();
        if shape.an > MAX_LIMBS {
            return Err(Error::TooLong { limbs: shape.an });
        }
        if shape.bn == 0 {
            r.fill(0);
            return Ok(());
        }
        let (mut plan, mut limbs) = self.plan_within(shape, self.max_scratch_limbs);
        while let Err(refusal) =
            self.in_arena(limbs, |scratch| self.run_checked(&plan, r, operands, scratch))
        {
            match self.plan_after_refusal(shape, limbs) {
                Some(next) => (plan, limbs) = next,
                None => return self.mul_on_stack(r, operands).ok_or(refusal),
            }
        }
        Ok(())
    }

    /// As `mul`, for operands that are not empty, in memory of the caller's: [`MINIMUM_SCRATCH`] or more.
    #[inline(always)]
    pub fn mul_in(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        match self.modest_method(operands.shape(), scratch.len()) {
            Some(method) => self.toom().run(method, r, operands, scratch),
            None => self.plan_and_mul_in(r, operands.a, operands.second(), scratch),
        }
    }

    #[inline(never)]
    fn plan_and_mul_in(&self, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let operands = Operands::new(a, b);
        let (plan, limbs) = self.plan_within(operands.shape(), scratch.len());
        self.run_checked(&plan, r, operands, &mut scratch[..limbs]);
    }

    /// What `plan_within` would say of a product so small that the asking would show.
    #[inline(always)]
    fn modest_method(&self, shape: Shape, limit: usize) -> Option<Method> {
        let is_toom =
            || Plan::engine_for(shape, self.cpu, &self.params, self.engine) == Engine::Toom;
        if shape.an > MODEST_LIMBS || shape.bn == 0 || shape.an > TINY && !is_toom() {
            return None;
        }
        let method = self.params.tuning(shape.square).toom.choose(self.cpu, shape);
        (method.scratch_limbs(shape) <= limit).then_some(method)
    }

    /// The schoolbook kernels, if it is plain that the plan is to take them.
    pub(crate) fn schoolbook_for(&self, shape: Shape) -> Option<&'static Schoolbook> {
        let is_alone = Plan::threads_for(shape, self.threads) == 1 && !self.verifies(shape);
        let is_toom = Plan::engine_for(shape, self.cpu, &self.params, self.engine) == Engine::Toom;
        match self.params.tuning(shape.square).toom.choose(self.cpu, shape) {
            Method::Schoolbook { vector } if is_alone && is_toom => {
                Some(self.cpu.schoolbook(vector))
            }
            _ => None,
        }
    }

    /// Whether the plan is one unrolled step of Karatsuba's.
    pub(crate) fn is_unrolled(&self, shape: Shape) -> bool {
        self.toom().unrolled(shape).is_some()
            && self.modest_method(shape, self.max_scratch_limbs) == Some(Method::Karatsuba)
    }

    #[inline(always)]
    fn toom(&self) -> Toom<'_> {
        Toom { cpu: self.cpu, thresholds: [&self.params.mul.toom, &self.params.sqr.toom] }
    }

    /// For linear operations on so many limbs.
    #[inline]
    pub fn workers_for(&self, limbs: usize) -> Workers {
        Workers { cpu: self.cpu, threads: Plan::threads_for(Shape::square(limbs), self.threads) }
    }

    /// Whether a product of this shape is checked.
    #[inline]
    pub(crate) fn verifies(&self, shape: Shape) -> bool {
        shape.bn >= verify::MIN_LIMBS && self.verifier.is_some()
    }

    #[inline]
    fn run_checked(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let Shape { an, bn, .. } = operands.shape();
        let Some(verifier) = self.verifier.as_ref().filter(|_| self.verifies(operands.shape()))
        else {
            return self.run(plan, r, operands, scratch);
        };
        let residue = |limbs: &[u64]| {
            verifier.residue(Workers { cpu: self.cpu, threads: plan.threads() }, limbs)
        };
        let first = residue(operands.a);
        let expected = verifier.product(first, operands.b.map_or(first, residue));
        self.run(plan, r, operands, scratch);
        if residue(r) != expected {
            report::fatal(format_args!(
                "FASTMPN_VERIFY: a product of {an} by {bn} limbs is wrong modulo {}; \
                 suspect the memory or the CPU, or an operand that changed during the call",
                verifier.prime()
            ));
        }
    }

    /// Limbs of scratch for a plan that was made for this shape.
    #[inline]
    pub fn scratch_limbs(&self, plan: &Plan, shape: Shape) -> usize {
        match plan {
            Plan::Toom(method) => method.scratch_limbs(shape),
            Plan::Ssa(plan) => self.with_ssa(plan.threads, |ssa| ssa.scratch_limbs(plan)),
            Plan::Ntt(plan) => plan.scratch_limbs(),
            Plan::Fft(plan) => {
                plan.scratch_limbs().max(Self::unwrapping_limbs(plan.wraparound(shape.an)))
            }
            Plan::Pieces(pieces) => {
                self.limbs_in_pieces(shape, pieces, &self.piece_plan(shape, pieces))
            }
            Plan::Shares(shares) => shares.scratch_limbs(shape, &self.parts(1)),
        }
    }

    /// Follows a plan that was made for the operands' shape, in scratch as long as it asks.
    #[inline]
    pub fn run(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let workers = |threads| Workers { cpu: self.cpu, threads };
        let (an, factors) = (operands.a.len(), [operands.a, operands.second()]);
        match plan {
            Plan::Toom(method) => self.toom().run(*method, r, operands, scratch),
            Plan::Ssa(plan) => {
                self.with_ssa(plan.threads, |ssa| ssa.run(plan, r, operands, scratch))
            }
            Plan::Ntt(plan) => {
                plan.run(self.cpu, r, operands, scratch);
                self.unwrap_product(plan.wraparound(an), r, factors, scratch);
            }
            Plan::Fft(plan) => match plan.run(self.cpu, r, operands, scratch) {
                Ok(()) => self.unwrap_product(plan.wraparound(an), r, factors, scratch),
                Err(refusal) => self.finish_on_integers(plan.threads, refusal, r, factors, scratch),
            },
            Plan::Pieces(pieces) => self.run_in_pieces(pieces, r, operands, scratch),
            Plan::Shares(shares) => {
                shares.run(workers(shares.threads), &self.parts(1), r, operands, scratch)
            }
        }
    }
}
