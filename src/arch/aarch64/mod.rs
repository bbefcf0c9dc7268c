//! Arm's 64-bit cores, all of which have NEON. The transforms run in doubles, as on AVX2: a vector of four
//! is two registers, so that 32 of those hold as many vectors as AVX2's 16. Limbs take the portable kernels.

pub mod fpcr;
mod lanes;
mod simd;

use super::{Isa, Kernels, portable};

pub static NEON: Kernels = Kernels { isa: Isa::Neon, description: "NEON", ..portable::SCALAR };

/// The token, which needs no proof.
#[derive(Clone, Copy)]
pub struct Neon;
