//! The recursive multiplication that an engine is handed for its smaller products.

use super::plan::Plan;
use super::ssa::{Pointwise, Ssa};
use super::{Engine, Multiplier, Pieces};
use crate::limb::{Operands, Products, Shape, Workers, Wrap};
use crate::scratch::aligned;
use crate::transform::fft::{Dwt, FftPlan, Second};
use crate::transform::ntt::NttPlan;
use crate::tuning::SsaTuning;

/// Products inside another, each by one engine.
pub struct SubProducts<'a> {
    multiplier: &'a Multiplier,
    engine: Engine,
    threads: usize,
    /// The scratch that they should keep within, if a choice of layout can.
    limit: Option<usize>,
    /// Whether they may take Schönhage–Strassen.
    may_nest: bool,
    /// Whether they may take the complex transform.
    may_round: bool,
}

impl SubProducts<'_> {
    pub fn plan(&self, shape: Shape) -> Plan {
        let Multiplier { cpu, params, .. } = self.multiplier;
        let threads = Plan::threads_for(shape, self.threads);
        let engine = match Plan::engine_for_threads(shape, *cpu, params, self.engine, threads) {
            Engine::Ssa if !self.may_nest => Engine::Toom,
            Engine::Fft if !self.may_round => Plan::engine_on_integers(shape, *cpu, params),
            engine => engine,
        };
        let lean = self.limit.and_then(|limit| match engine {
            Engine::Ntt => Some(Plan::Ntt(NttPlan::within(shape, threads, limit))),
            Engine::Fft => FftPlan::within(shape, *cpu, threads, limit).map(Plan::Fft),
            _ => None,
        });
        lean.unwrap_or_else(|| Plan::by_engine(shape, *cpu, params, engine, threads))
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

impl Pointwise for SubProducts<'_> {
    fn mul_wrapped(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> Option<bool> {
        let dwt = self.multiplier.pointwise_dwt(operands.shape())?;
        let second = operands.b.map_or(Second::Same, Second::Limbs);
        let carry = dwt.multiply(self.multiplier.cpu, r, operands.a, second, aligned(scratch))?;
        Some(Wrap::Fermat.settle(r, carry))
    }
}

impl Multiplier {
    /// For products that stand in for the top-level one.
    pub fn parts(&self, threads: usize) -> SubProducts<'_> {
        let engine = self.engine;
        SubProducts {
            multiplier: self,
            engine,
            threads,
            limit: None,
            may_nest: true,
            may_round: true,
        }
    }

    /// Recursive products by the integer engines, within a limit if they can.
    pub(super) fn lean_parts(&self, threads: usize, limit: usize) -> SubProducts<'_> {
        SubProducts { limit: Some(limit), may_round: false, ..self.parts(threads) }
    }

    /// For each piece of a product. The complex transform needs up to twice as many, and wins that
    /// back if even the whole product would take it.
    pub fn piece_plan(&self, shape: Shape, pieces: &Pieces) -> Plan {
        let may_round = self.engine_for(shape) == Engine::Fft;
        SubProducts { may_round, ..self.lean_parts(pieces.threads, pieces.spare_limbs) }
            .plan(pieces.piece_shape(shape))
    }

    /// What Schönhage–Strassen's plans for squares, or for products, are made from.
    pub fn ssa_tuning(&self, square: bool) -> &SsaTuning {
        &self.params.tuning(square).ssa
    }

    /// The weighted transform for its pointwise products, where full ones would take the complex.
    pub fn pointwise_dwt(&self, shape: Shape) -> Option<Dwt> {
        (Plan::engine_for(shape, self.cpu, &self.params, Engine::Auto) == Engine::Fft)
            .then(|| Dwt::quickest(Wrap::Fermat, 64 * shape.an, 1, self.cpu.isa(), usize::MAX))?
    }

    /// Calls `work` with the Schönhage–Strassen engine, whose own products go by the crossovers.
    pub fn with_ssa<R>(&self, threads: usize, work: impl FnOnce(Ssa) -> R) -> R {
        let smaller = SubProducts { engine: Engine::Auto, ..self.parts(threads) };
        let pointwise = SubProducts { threads: 1, may_nest: false, ..smaller };
        work(Ssa {
            workers: Workers { cpu: self.cpu, threads },
            pointwise: &pointwise,
            smaller: &smaller,
        })
    }
}
