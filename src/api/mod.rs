//! The Rust interface: checks the arguments, and hands the work to this process's context.

mod differences;
mod job;
mod memory;
mod modulus;
mod prepared;
mod products;
mod special;
mod threads;

pub use differences::{Differences, difference_product};
pub use job::{Job, perform, perform_into};
pub use memory::Memory;
pub use modulus::{Modulus, modular_product};
pub use prepared::{Prepared, prepared_product};
pub use products::{mul, sqr, try_mul, try_sqr};
pub use special::{mulmod_fermat, mulmod_mersenne, special_product};
pub use threads::set_threads;
