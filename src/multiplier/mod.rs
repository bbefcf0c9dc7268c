//! Plans a product, finds its scratch, and hands it to an engine.

mod lean;
mod means;

use crate::arch::Cpu;
use crate::host::{report, scratch, settings::Engine};
use crate::limb::{Crew, Operands, Shape};
use crate::plan::{Params, Plan};
use crate::toom::Toom;
use crate::verify::{self, Verifier};
use crate::{Error, MAX_LIMBS};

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
    /// The most scratch for one product.
    pub max_scratch_limbs: usize,
    /// What checks large products, if anything.
    pub verifier: Option<Verifier>,
}

impl Multiplier {
    /// With the CPU's built-in parameters, and every setting at its default.
    pub fn new(cpu: Cpu) -> Self {
        let params = Params::built_in(cpu.isa());
        Self {
            cpu,
            params,
            engine: Engine::Auto,
            threads: 1,
            max_scratch_limbs: usize::MAX,
            verifier: None,
        }
    }

    /// The plan for a shape with lengths from 1 to [`MAX_LIMBS`], if the system grants its scratch.
    #[inline]
    pub fn plan(&self, shape: Shape) -> Plan {
        self.plan_within(shape, self.max_scratch_limbs).0
    }

    /// Sets `r`, which is as long as both operands together, to their product.
    #[inline]
    pub fn mul(&self, r: &mut [u64], operands: Operands) -> Result<(), Error> {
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
            scratch::with(limbs, |scratch| self.run_checked(&plan, r, operands, scratch))
        {
            (plan, limbs) = self.plan_after_refusal(shape, limbs).ok_or(refusal)?;
        }
        Ok(())
    }

    /// The same in memory of the caller's, such as the amount that `mul` was last refused.
    pub fn mul_in(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let (plan, limbs) = self.plan_within(operands.shape(), scratch.len());
        self.run_checked(&plan, r, operands, &mut scratch[..limbs]);
    }

    #[inline]
    fn run_checked(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let Shape { an, bn, .. } = operands.shape();
        let Some(verifier) = self.verifier.filter(|_| bn >= verify::MIN_LIMBS) else {
            return self.run(plan, r, operands, scratch);
        };
        let residue = |limbs: &[u64]| {
            verifier.residue(Crew { cpu: self.cpu, threads: plan.threads() }, limbs)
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
            Plan::Pieces(pieces) => {
                pieces.scratch_limbs(shape, &self.parts(pieces.threads, pieces.spare_limbs))
            }
            Plan::Shares(shares) => shares.scratch_limbs(shape, &self.parts(1, usize::MAX)),
        }
    }

    /// Follows a plan that was made for the operands' shape, in scratch as long as it asks.
    #[inline]
    pub fn run(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let crew = |threads| Crew { cpu: self.cpu, threads };
        match plan {
            Plan::Toom(method) => {
                let thresholds = [&self.params.mul.toom, &self.params.sqr.toom];
                Toom { cpu: self.cpu, thresholds }.run(*method, r, operands, scratch);
            }
            Plan::Ssa(plan) => {
                self.with_ssa(plan.threads, |ssa| ssa.run(plan, r, operands, scratch))
            }
            Plan::Ntt(plan) => plan.run(self.cpu, r, operands, scratch),
            Plan::Pieces(pieces) => pieces.run(
                crew(pieces.threads),
                &self.parts(pieces.threads, pieces.spare_limbs),
                r,
                operands,
                scratch,
            ),
            Plan::Shares(shares) => {
                shares.run(crew(shares.threads), &self.parts(1, usize::MAX), r, operands, scratch)
            }
        }
    }
}
