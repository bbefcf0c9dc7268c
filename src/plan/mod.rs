//! From a shape to a plan, which is plain data: it can be printed and tested without running it.

mod params;

pub use params::{Params, Tuning};

use crate::arch::{Cpu, Isa, TINY};
use crate::host::settings::Engine;
use crate::limb::Shape;
use crate::ntt::NttPlan;
use crate::toom::Method;

/// How a product is formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plan {
    /// By splitting, starting with this step.
    Toom(Method),
    /// By the number-theoretic transform.
    Ntt(NttPlan),
}

impl Plan {
    #[inline]
    pub(crate) fn new(shape: Shape, cpu: Cpu, params: &Params, engine: Engine) -> Self {
        let tuning = params.tuning(shape);
        // Tiny operands may be secrets, and only the schoolbook kernels keep those.
        let can_transform = shape.an > TINY && cpu.isa() != Isa::Portable;
        let wants_transform = match engine {
            Engine::Toom => false,
            Engine::Ntt => true,
            Engine::Auto | Engine::Ssa | Engine::Fft => tuning.ntt.is_passed_by(shape),
        };
        if can_transform && wants_transform {
            Self::Ntt(NttPlan::new(shape))
        } else {
            Self::Toom(tuning.toom.choose(cpu, shape))
        }
    }

    /// The engine that runs it.
    pub fn engine(&self) -> Engine {
        match self {
            Self::Toom(_) => Engine::Toom,
            Self::Ntt(_) => Engine::Ntt,
        }
    }

    /// Limbs of scratch for the shape that the plan was made for.
    #[inline]
    pub fn scratch_limbs(&self, shape: Shape) -> usize {
        match self {
            Self::Toom(method) => method.scratch_limbs(shape),
            Self::Ntt(plan) => plan.scratch_limbs(),
        }
    }
}
