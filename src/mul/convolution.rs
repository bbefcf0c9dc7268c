//! Products modulo B^n ± 1 that are an engine's own convolution.
//!
//! r = a·b mod B^n ± 1, for operands of at most n limbs. Scratch: the engine's.

use super::Context;
use super::recursive::with_ssa;
use super::ssa::ModularPlan;
use crate::limb::{Operands, Shape, Wrap};
use crate::transform::{Factor, Refusal, TransformPlan};

/// The engine, and its plan for one modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convolution {
    /// A weighted transform, which may refuse the operands.
    Transform(TransformPlan),
    /// Schönhage–Strassen, on so many threads.
    Ssa(ModularPlan, usize),
}

impl Convolution {
    /// Limbs of scratch for `multiply`.
    #[inline]
    pub fn scratch_limbs(&self, context: &Context, shape: Shape) -> usize {
        match self {
            Self::Transform(plan) => plan.scratch_limbs(shape.square),
            Self::Ssa(plan, threads) => {
                with_ssa(context, *threads, |ssa| ssa.modular_scratch(plan.levels(), shape))
            }
        }
    }

    /// Returns whether the product is B^n, as [`Wrap`] has it.
    #[inline]
    pub fn multiply(
        &self,
        context: &Context,
        wrap: Wrap,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) -> Result<bool, Refusal> {
        match self {
            Self::Transform(plan) => {
                let second = Factor::second_of(operands);
                let carry = plan.multiply(context.cpu, r, operands.a, second, scratch)?;
                Ok(wrap.settle(r, carry))
            }
            Self::Ssa(plan, threads) => with_ssa(context, *threads, |ssa| {
                let residue = ssa.mul_modular(plan.levels(), operands, scratch);
                ssa.workers.copy(r, &residue[..r.len()]);
                Ok(residue[r.len()] != 0)
            }),
        }
    }
}
