//! The means to smaller products, for the engines that need them.

use super::Multiplier;
use crate::host::settings::Engine;
use crate::limb::{Crew, Operands, Products, Shape};
use crate::ntt::NttPlan;
use crate::plan::{NEGACYCLIC, Plan};
use crate::ssa::{Planner, Ssa};

/// Products inside another, each by one engine.
pub struct SubProducts<'a> {
    multiplier: &'a Multiplier,
    engine: Engine,
    threads: usize,
    /// The scratch that they should keep within, if a choice of layout can.
    limit: usize,
    /// Whether they may take Schönhage–Strassen.
    may_nest: bool,
}

impl SubProducts<'_> {
    pub fn plan(&self, shape: Shape) -> Plan {
        let Multiplier { cpu, params, .. } = self.multiplier;
        let engine = match Plan::engine_for(shape, *cpu, params, self.engine) {
            Engine::Ssa if !self.may_nest => Engine::Toom,
            engine => engine,
        };
        let threads = Plan::team_for(shape, self.threads);
        match engine {
            Engine::Ntt if self.limit < usize::MAX => {
                Plan::Ntt(NttPlan::within(shape, threads, self.limit))
            }
            _ => Plan::by_engine(shape, *cpu, params, engine, threads),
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

impl Multiplier {
    /// For pieces and shares, which stand in for the top-level product.
    pub fn parts(&self, threads: usize, limit: usize) -> SubProducts<'_> {
        SubProducts { multiplier: self, engine: self.engine, threads, limit, may_nest: true }
    }

    /// What Schönhage–Strassen's plans for squares, or for products, are made from.
    pub fn ssa_planner(&self, square: bool) -> Planner<'_> {
        self.params.tuning(square).ssa_planner(self.cpu)
    }

    /// Calls `work` with the Schönhage–Strassen engine, whose own products go by the crossovers.
    pub fn with_ssa<R>(&self, threads: usize, work: impl FnOnce(Ssa) -> R) -> R {
        let smaller = SubProducts { engine: Engine::Auto, ..self.parts(threads, usize::MAX) };
        let pointwise = SubProducts { threads: 1, may_nest: false, ..smaller };
        work(Ssa {
            crew: Crew { cpu: self.cpu, threads },
            pointwise: &pointwise,
            smaller: &smaller,
            negacyclic: NEGACYCLIC,
        })
    }
}
