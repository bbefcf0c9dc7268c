//! From a shape to a plan, which is plain data: it can be printed and tested without running it.

mod params;

pub use params::{Params, Tuning};

use crate::arch::{Cpu, Isa, TINY};
use crate::host::settings::Engine;
use crate::limb::Shape;
use crate::ntt::NttPlan;
use crate::ssa::{Negacyclic, Planner, SsaPlan};
use crate::toom::Method;

/// How a product is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "making a plan must not allocate")]
pub enum Plan {
    /// By splitting, starting with this step.
    Toom(Method),
    /// By Schönhage–Strassen.
    Ssa(SsaPlan),
    /// By the number-theoretic transform.
    Ntt(NttPlan),
}

impl Plan {
    /// By `engine` if that is valid for the shape, or else by the fastest.
    #[inline]
    pub(crate) fn new(shape: Shape, cpu: Cpu, params: &Params, engine: Engine) -> Self {
        let tuning = params.tuning(shape.square);
        match if is_valid(engine, shape, cpu) {
            engine
        } else {
            Self::fastest_engine(shape, cpu, params)
        } {
            Engine::Ntt => Self::Ntt(NttPlan::new(shape)),
            Engine::Ssa => Self::Ssa(SsaPlan::new(shape, tuning.ssa_planner(cpu))),
            _ => Self::Toom(tuning.toom.choose(cpu, shape)),
        }
    }

    /// The engine that the crossovers give.
    #[inline]
    pub(crate) fn fastest_engine(shape: Shape, cpu: Cpu, params: &Params) -> Engine {
        let tuning = params.tuning(shape.square);
        if is_valid(Engine::Ntt, shape, cpu) && tuning.ntt.is_passed_by(shape) {
            Engine::Ntt
        } else if is_valid(Engine::Ssa, shape, cpu) && tuning.ssa.applies_to(shape) {
            Engine::Ssa
        } else {
            Engine::Toom
        }
    }

    /// The engine that runs it.
    pub fn engine(&self) -> Engine {
        match self {
            Self::Toom(_) => Engine::Toom,
            Self::Ssa(_) => Engine::Ssa,
            Self::Ntt(_) => Engine::Ntt,
        }
    }
}

/// The number-theoretic transform, as Schönhage–Strassen's means to multiply in its rings.
pub const NEGACYCLIC: Negacyclic = Negacyclic {
    limbs: |limbs| NttPlan::negacyclic(limbs, false).shape.an,
    scratch_limbs: |shape| {
        let plan = NttPlan::negacyclic(shape.an, shape.square);
        plan.result_limbs().next_multiple_of(8) + plan.scratch_limbs()
    },
    mul: |cpu, operands, scratch| {
        let plan = NttPlan::negacyclic(operands.a.len(), operands.b.is_none());
        let (r, scratch) = scratch.split_at_mut(plan.result_limbs().next_multiple_of(8));
        plan.run(cpu, &mut r[..plan.result_limbs()], operands, scratch);
        &r[..plan.result_limbs()]
    },
};

impl Tuning {
    pub(crate) fn ssa_planner(&self, cpu: Cpu) -> Planner<'_> {
        Planner {
            tuning: &self.ssa,
            negacyclic_limbs: (cpu.isa() != Isa::Portable).then_some(NEGACYCLIC.limbs),
        }
    }
}

/// Tiny operands may be secrets, and only the schoolbook kernels keep those.
#[inline]
fn is_valid(engine: Engine, shape: Shape, cpu: Cpu) -> bool {
    match engine {
        Engine::Toom => true,
        Engine::Ssa => shape.an > TINY,
        Engine::Ntt => shape.an > TINY && cpu.isa() != Isa::Portable,
        Engine::Auto | Engine::Fft => false,
    }
}
