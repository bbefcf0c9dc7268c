//! The recursive multiplication that an engine is handed for its smaller products.

use super::ssa::{Pointwise, Ssa};
use super::{Context, Engine, Pieces};
use crate::limb::{Operands, Products, Shape, Workers, Wrap};
use crate::mul::plan::Plan;
use crate::mul::plan::product::{chosen_engine, plan_scratch};
use crate::mul::product::run_plan;
use crate::scratch::aligned;
use crate::transform::Factor;
use crate::transform::fft::{Dwt, FftPlan};
use crate::transform::ntt::NttPlan;

/// Products inside another, each by one engine.
pub struct SubProducts<'a> {
    context: &'a Context,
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
        let Context { cpu, params, .. } = self.context;
        let threads = Plan::threads_for(shape, self.threads);
        let engine = match Plan::engine_for_threads(shape, *cpu, params, self.engine, threads) {
            Engine::Ssa if !self.may_nest => Engine::Toom,
            Engine::Fft if !self.may_round => Plan::engine_on_integers(shape, *cpu, params),
            engine => engine,
        };
        let lean = self.limit.and_then(|limit| match engine {
            Engine::Ntt => Some(Plan::Ntt(NttPlan::within(shape, cpu.isa(), threads, limit))),
            Engine::Fft => FftPlan::within(shape, *cpu, threads, limit).map(Plan::Fft),
            _ => None,
        });
        lean.unwrap_or_else(|| Plan::by_engine(shape, *cpu, params, engine, threads))
    }
}

impl Products for SubProducts<'_> {
    fn scratch_limbs(&self, shape: Shape) -> usize {
        plan_scratch(self.context, &self.plan(shape), shape)
    }

    fn mul(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        run_plan(self.context, &self.plan(operands.shape()), r, operands, scratch);
    }
}

impl Pointwise for SubProducts<'_> {
    fn mul_wrapped(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> Option<bool> {
        let dwt = pointwise_dwt(self.context, operands.shape())?;
        let second = Factor::second_of(operands);
        let carry = dwt.multiply(self.context.cpu, r, operands.a, second, aligned(scratch))?;
        Some(Wrap::Fermat.settle(r, carry))
    }
}

/// For products that stand in for the top-level one.
pub fn sub_products(context: &Context, threads: usize) -> SubProducts<'_> {
    let engine = context.engine;
    SubProducts { context, engine, threads, limit: None, may_nest: true, may_round: true }
}

/// Recursive products by the integer engines, within a limit if they can.
pub(crate) fn lean_parts(context: &Context, threads: usize, limit: usize) -> SubProducts<'_> {
    SubProducts { limit: Some(limit), may_round: false, ..sub_products(context, threads) }
}

/// For each piece of a product. The complex transform needs up to twice as many, and wins that
/// back if even the whole product would take it.
pub(crate) fn piece_plan(context: &Context, shape: Shape, pieces: &Pieces) -> Plan {
    let may_round = chosen_engine(context, shape) == Engine::Fft;
    SubProducts { may_round, ..lean_parts(context, pieces.threads, pieces.spare_limbs) }
        .plan(pieces.piece_shape(shape))
}

/// The weighted transform for its pointwise products, where full ones would take the complex.
pub fn pointwise_dwt(context: &Context, shape: Shape) -> Option<Dwt> {
    (Plan::engine_for(shape, context.cpu, &context.params, Engine::Auto) == Engine::Fft)
        .then(|| Dwt::quickest(Wrap::Fermat, 64 * shape.an, 1, context.cpu.isa(), usize::MAX))?
}

/// Calls `work` with the Schönhage–Strassen engine, whose own products go by the crossovers.
pub fn with_ssa<R>(context: &Context, threads: usize, work: impl FnOnce(Ssa) -> R) -> R {
    let smaller = SubProducts { engine: Engine::Auto, ..sub_products(context, threads) };
    let pointwise = SubProducts { threads: 1, may_nest: false, ..smaller };
    work(Ssa {
        workers: Workers { cpu: context.cpu, threads },
        pointwise: &pointwise,
        smaller: &smaller,
    })
}
