//! From a shape to a plan, which is plain data: it can be printed and tested without running it.

mod params;

pub use params::{Params, Tuning};

use crate::arch::{Cpu, Isa, TINY};
use crate::divide::{Pieces, Shares};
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
    /// In pieces, to save memory.
    Pieces(Pieces),
    /// In shares of the long operand, one thread to each.
    Shares(Shares),
}

/// A thread joins a product only for this many limbs of it, which take several times as long as
/// waking the thread does.
const LIMBS_FOR_A_THREAD: usize = 1 << 14;

impl Plan {
    /// The fastest plan, whatever memory it takes.
    #[inline]
    pub(crate) fn new(
        shape: Shape,
        cpu: Cpu,
        params: &Params,
        asked: Engine,
        threads: usize,
    ) -> Self {
        let threads = Self::team_for(shape, threads);
        match (threads > 1).then(|| Shares::new(shape, threads)).flatten() {
            Some(shares) => Self::Shares(shares),
            None => Self::by_engine(
                shape,
                cpu,
                params,
                Self::engine_for(shape, cpu, params, asked),
                threads,
            ),
        }
    }

    /// How many of `threads` the shape has work for.
    #[inline]
    pub(crate) fn team_for(shape: Shape, threads: usize) -> usize {
        (shape.limbs() / LIMBS_FOR_A_THREAD).clamp(1, threads)
    }

    /// The engine asked for if that is valid for the shape, or else the one that the crossovers give.
    #[inline]
    pub(crate) fn engine_for(shape: Shape, cpu: Cpu, params: &Params, asked: Engine) -> Engine {
        let tuning = params.tuning(shape.square);
        if is_valid(asked, shape, cpu) {
            asked
        } else if is_valid(Engine::Ntt, shape, cpu) && tuning.ntt.is_passed_by(shape) {
            Engine::Ntt
        } else if is_valid(Engine::Ssa, shape, cpu) && tuning.ssa.applies_to(shape) {
            Engine::Ssa
        } else {
            Engine::Toom
        }
    }

    /// For an engine from `engine_for`.
    #[inline]
    pub(crate) fn by_engine(
        shape: Shape,
        cpu: Cpu,
        params: &Params,
        engine: Engine,
        threads: usize,
    ) -> Self {
        let tuning = params.tuning(shape.square);
        match engine {
            Engine::Ntt => Self::Ntt(NttPlan::new(shape, threads)),
            Engine::Ssa => Self::Ssa(SsaPlan::new(shape, tuning.ssa_planner(cpu), threads)),
            _ => Self::Toom(tuning.toom.choose(cpu, shape)),
        }
    }

    /// The engine that runs it, unless it is made of smaller products.
    pub fn engine(&self) -> Option<Engine> {
        match self {
            Self::Toom(_) => Some(Engine::Toom),
            Self::Ssa(_) => Some(Engine::Ssa),
            Self::Ntt(_) => Some(Engine::Ntt),
            Self::Pieces(_) | Self::Shares(_) => None,
        }
    }

    /// How many threads share it.
    pub fn threads(&self) -> usize {
        match self {
            Self::Toom(_) => 1,
            Self::Ssa(SsaPlan { threads, .. })
            | Self::Ntt(NttPlan { threads, .. })
            | Self::Pieces(Pieces { threads, .. })
            | Self::Shares(Shares { threads, .. }) => *threads,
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
