//! From a shape to a plan, which is plain data: it can be printed and tested without running it.
//!
//! Every choice of an engine is made in this folder.

pub mod engine;
pub mod lean;
pub mod pieces;
pub mod product;
pub mod stored;
pub mod weighted;
pub mod wrapped;

use super::{Engine, Pieces, Shares};
use crate::arch::{Cpu, Isa, TINY};
use crate::limb::Shape;
use crate::mul::ssa::SsaPlan;
use crate::mul::toom::Method;
use crate::transform::fft::FftPlan;
use crate::transform::ntt::NttPlan;
use crate::tuning::{Params, Tuning};
use pieces::PiecePlan;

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
    /// By the complex transform, if the operands' norms allow.
    Fft(FftPlan),
    /// In pieces, to save memory, which all follow one plan.
    Pieces(Pieces, PiecePlan),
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
        let threads = Self::threads_for(shape, threads);
        match (threads > 1).then(|| Shares::new(shape, threads)).flatten() {
            Some(shares) => Self::Shares(shares),
            None => {
                let engine = Self::engine_for_threads(shape, cpu, params, asked, threads);
                Self::by_engine(shape, cpu, params, engine, threads)
            }
        }
    }

    /// How many of `threads` the shape has work for.
    #[inline]
    pub(crate) fn threads_for(shape: Shape, threads: usize) -> usize {
        (shape.limbs() / LIMBS_FOR_A_THREAD).clamp(1, threads)
    }

    /// The engine asked for if that is valid for the shape, or else the one that the crossovers give.
    #[inline(always)]
    pub(crate) fn engine_for(shape: Shape, cpu: Cpu, params: &Params, asked: Engine) -> Engine {
        let tuning = params.tuning(shape.square);
        if asked != Engine::Auto && is_valid(asked, shape, cpu) {
            asked
        } else if tuning.fft.is_passed_by(shape)
            && tuning.allows_complex(shape.bn, shape, cpu)
            && is_valid(Engine::Fft, shape, cpu)
        {
            Engine::Fft
        } else {
            Self::engine_on_integers(shape, cpu, params)
        }
    }

    /// The one that the crossovers give, but for the complex transform.
    #[inline(always)]
    pub(crate) fn engine_on_integers(shape: Shape, cpu: Cpu, params: &Params) -> Engine {
        let tuning = params.tuning(shape.square);
        if tuning.ntt.is_passed_by(shape) && is_valid(Engine::Ntt, shape, cpu) {
            Engine::Ntt
        } else if tuning.ssa.applies_to(shape) && is_valid(Engine::Ssa, shape, cpu) {
            Engine::Ssa
        } else {
            Engine::Toom
        }
    }

    /// As `engine_for`, for so many threads.
    #[inline]
    pub(crate) fn engine_for_threads(
        shape: Shape,
        cpu: Cpu,
        params: &Params,
        asked: Engine,
        threads: usize,
    ) -> Engine {
        match Self::engine_for(shape, cpu, params, asked) {
            Engine::Fft
                if threads > 1
                    && asked != Engine::Fft
                    && !suits_threads(shape, cpu, params, threads) =>
            {
                Engine::Ntt
            }
            engine => engine,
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
        let by_primes = || Self::Ntt(NttPlan::new(shape, cpu.isa(), threads));
        match engine {
            Engine::Fft => FftPlan::new(shape, cpu, threads).map_or_else(by_primes, Self::Fft),
            Engine::Ntt => by_primes(),
            Engine::Ssa => Self::Ssa(SsaPlan::new(shape, &tuning.ssa, threads)),
            _ => Self::Toom(tuning.toom.choose(cpu, shape)),
        }
    }

    /// The complex transform's estimated cost, in thousandths of the number-theoretic one's. Each has
    /// its own units, and its own steps as the size grows: that is why their times keep crossing.
    #[inline(never)]
    pub fn complex_cost(shape: Shape, cpu: Cpu) -> Option<u32> {
        relative_cost(&FftPlan::new(shape, cpu, 1)?)
    }

    /// The engine that runs it, unless it is made of smaller products.
    pub fn engine(&self) -> Option<Engine> {
        match self {
            Self::Toom(_) => Some(Engine::Toom),
            Self::Ssa(_) => Some(Engine::Ssa),
            Self::Ntt(_) => Some(Engine::Ntt),
            Self::Fft(_) => Some(Engine::Fft),
            Self::Pieces(..) | Self::Shares(_) => None,
        }
    }

    /// How many threads share it.
    pub fn threads(&self) -> usize {
        match self {
            Self::Toom(_) => 1,
            Self::Fft(FftPlan { threads, .. })
            | Self::Ssa(SsaPlan { threads, .. })
            | Self::Ntt(NttPlan { threads, .. })
            | Self::Pieces(Pieces { threads, .. }, _)
            | Self::Shares(Shares { threads, .. }) => *threads,
        }
    }
}

impl Tuning {
    /// Whether the complex transform beats the number-theoretic one for a shape, where the caches
    /// serve it as they would a short operand of so many `limbs`.
    #[inline]
    pub(crate) fn allows_complex(&self, limbs: usize, shape: Shape, cpu: Cpu) -> bool {
        limbs < self.fft_end
            && cpu.isa() != Isa::Portable
            && self.allows_cost(limbs, || Plan::complex_cost(shape, cpu))
    }

    /// Whether the table of costs allows a plan that is not the ordinary one.
    pub(crate) fn allows_plan(&self, plan: &FftPlan) -> bool {
        self.allows_cost(plan.shape.bn, || relative_cost(plan))
    }

    #[inline]
    fn allows_cost(&self, limbs: usize, cost: impl FnOnce() -> Option<u32>) -> bool {
        let most = self.fft_cost_ratio.get(limbs);
        most == Self::ANY_COST || cost().is_some_and(|cost| cost <= most)
    }

    /// As `allows_complex` with a stored factor, which spares the complex transform a third of its time and the
    /// other only 27%, so it may cost a twentieth more. Its spectrum fills the caches as before.
    pub(crate) fn allows_stored_complex(&self, shape: Shape, cpu: Cpu) -> bool {
        let most = u64::from(self.fft_cost_ratio.get(shape.bn)) * 21 / 20;
        shape.bn < self.fft_end
            && Plan::complex_cost(shape, cpu).is_some_and(|cost| u64::from(cost) <= most)
    }
}

/// `Plan::complex_cost` for any plan.
fn relative_cost(plan: &FftPlan) -> Option<u32> {
    (1000 * plan.cost() / NttPlan::new(plan.shape, plan.dwt.isa, 1).cost()).try_into().ok()
}

/// A thread pool can share only a long complex transform. That moves more memory than a number-theoretic
/// one, and so gives way sooner with each thread.
#[inline(never)]
fn suits_threads(shape: Shape, cpu: Cpu, params: &Params, threads: usize) -> bool {
    params.tuning(shape.square).allows_complex(shape.bn.saturating_mul(threads), shape, cpu)
        && FftPlan::new(shape, cpu, threads).is_some_and(|plan| plan.threads > 1)
}

/// Tiny operands may be secrets, and only the schoolbook kernels keep those.
#[inline]
fn is_valid(engine: Engine, shape: Shape, cpu: Cpu) -> bool {
    match engine {
        Engine::Toom => true,
        Engine::Ssa => shape.an > TINY,
        Engine::Ntt => shape.an > TINY && cpu.isa() != Isa::Portable,
        Engine::Fft => is_valid(Engine::Ntt, shape, cpu) && FftPlan::exists(shape, cpu),
        Engine::Auto => false,
    }
}
