//! Plans a product, finds its scratch, and hands it to an engine.

use crate::arch::Cpu;
use crate::host::{scratch, settings::Engine};
use crate::limb::{Operands, Shape};
use crate::plan::{Params, Plan};
use crate::toom::Toom;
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
}

impl Multiplier {
    /// With the CPU's built-in parameters, and a free choice of engine.
    pub fn new(cpu: Cpu) -> Self {
        Self { cpu, params: Params::built_in(cpu.isa()), engine: Engine::Auto }
    }

    /// The plan for a shape with lengths from 1 to [`MAX_LIMBS`].
    #[inline]
    pub fn plan(&self, shape: Shape) -> Plan {
        Plan::new(shape, self.cpu, &self.params, self.engine)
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
        let plan = self.plan(shape);
        scratch::with(plan.scratch_limbs(shape), |scratch| self.run(&plan, r, operands, scratch))
    }

    /// Follows a plan that was made for the operands' shape, in scratch as long as it asks.
    #[inline]
    pub fn run(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        match plan {
            Plan::Toom(method) => {
                let thresholds = [&self.params.mul.toom, &self.params.sqr.toom];
                Toom { cpu: self.cpu, thresholds }.run(*method, r, operands, scratch);
            }
            Plan::Ntt(plan) => plan.run(self.cpu, r, operands, scratch),
        }
    }
}
