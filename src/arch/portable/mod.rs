//! Limb kernels in plain Rust, for any CPU.

mod carry;
mod rows;
mod schoolbook;
#[cfg(feature = "portable-vectors")]
pub mod vectors;

pub use rows::ROWS;
pub use schoolbook::SCHOOLBOOK;

use super::kernels::ByLength;
use super::{Isa, Kernels};

pub static KERNELS: Kernels = SCALAR;

#[cfg(feature = "portable-vectors")]
pub static WITH_VECTORS: Kernels =
    Kernels { isa: Isa::Avx2, description: "four lanes of portable Rust", ..SCALAR };

pub const SCALAR: Kernels = Kernels {
    isa: Isa::Portable,
    description: "portable Rust",
    add: ByLength::all(carry::carry_chain::<false>),
    sub: ByLength::all(carry::carry_chain::<true>),
    butterfly: carry::butterfly,
    scalar: SCHOOLBOOK,
    vector: None,
    rows: ROWS,
    montgomery: None,
};
