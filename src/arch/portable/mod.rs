//! Limb kernels in plain Rust, for any CPU.

mod carry;
mod rows;
mod schoolbook;

pub use rows::ROWS;
pub use schoolbook::SCHOOLBOOK;

use super::kernels::ByLength;
use super::{Isa, Kernels};

pub static KERNELS: Kernels = Kernels {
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
