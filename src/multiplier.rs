//! Plans a product, finds its scratch, and hands it to an engine.

use crate::arch::Cpu;
use crate::host::{scratch, settings::Engine};
use crate::limb::{Operands, Shape};
use crate::plan::{NEGACYCLIC, Params, Plan};
use crate::ssa::{Planner, Products, Ssa};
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
        scratch::with(self.scratch_limbs(&plan, shape), |scratch| {
            self.run(&plan, r, operands, scratch)
        })
    }

    /// Limbs of scratch for a plan that was made for this shape.
    #[inline]
    pub fn scratch_limbs(&self, plan: &Plan, shape: Shape) -> usize {
        match plan {
            Plan::Toom(method) => method.scratch_limbs(shape),
            Plan::Ssa(plan) => self.with_ssa(|ssa| ssa.scratch_limbs(plan)),
            Plan::Ntt(plan) => plan.scratch_limbs(),
        }
    }

    /// Follows a plan that was made for the operands' shape, in scratch as long as it asks.
    #[inline]
    pub fn run(&self, plan: &Plan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        match plan {
            Plan::Toom(method) => {
                let thresholds = [&self.params.mul.toom, &self.params.sqr.toom];
                Toom { cpu: self.cpu, thresholds }.run(*method, r, operands, scratch);
            }
            Plan::Ssa(plan) => self.with_ssa(|ssa| ssa.run(plan, r, operands, scratch)),
            Plan::Ntt(plan) => plan.run(self.cpu, r, operands, scratch),
        }
    }

    /// What Schönhage–Strassen's plans for squares, or for products, are made from.
    pub fn ssa_planner(&self, square: bool) -> Planner<'_> {
        self.params.tuning(square).ssa_planner(self.cpu)
    }

    /// Calls `work` with the Schönhage–Strassen engine, given its means to smaller products.
    pub fn with_ssa<R>(&self, work: impl FnOnce(Ssa) -> R) -> R {
        let [pointwise, smaller] =
            [false, true].map(|may_nest| SubProducts { multiplier: self, may_nest });
        work(Ssa {
            cpu: self.cpu,
            pointwise: &pointwise,
            smaller: &smaller,
            negacyclic: NEGACYCLIC,
        })
    }
}

/// Products inside another, which go by the crossovers whatever engine was asked for.
struct SubProducts<'a> {
    multiplier: &'a Multiplier,
    /// Whether they may take Schönhage–Strassen again.
    may_nest: bool,
}

impl SubProducts<'_> {
    fn plan(&self, shape: Shape) -> Plan {
        let Multiplier { cpu, params, .. } = self.multiplier;
        match Plan::fastest_engine(shape, *cpu, params) {
            Engine::Ssa if !self.may_nest => Plan::new(shape, *cpu, params, Engine::Toom),
            engine => Plan::new(shape, *cpu, params, engine),
        }
    }
}

impl Products for SubProducts<'_> {
    fn scratch_limbs(&self, shape: Shape) -> usize {
        self.multiplier.scratch_limbs(&self.plan(shape), shape)
    }

    fn mul(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        self.multiplier.run(&self.plan(operands.shape()), r, operands, scratch);
    }
}
