//! Limb kernels in plain Rust, for any CPU.

mod carry;
mod schoolbook;

pub use schoolbook::SCHOOLBOOK;

use super::{Isa, Kernels};

pub static KERNELS: Kernels = Kernels {
    isa: Isa::Portable,
    description: "portable Rust",
    add: carry::carry_chain::<false>,
    sub: carry::carry_chain::<true>,
    butterfly: carry::butterfly,
    scalar: SCHOOLBOOK,
    vector: None,
};
