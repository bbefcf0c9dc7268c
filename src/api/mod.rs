//! The Rust interface: checks the arguments, and hands the work to this process's context.

mod differences;
mod division;
mod gcds;
mod job;
mod memory;
mod modulus;
mod operation;
mod powers;
mod prepared;
mod products;
mod radix;
mod roots;
mod special;
mod threads;

pub use differences::{Differences, difference_product};
pub use division::{div, div_exact, div_rem};
pub use gcds::{extended_gcd, gcd, invert, jacobi};
pub use job::{Job, perform, perform_into};
pub use memory::Memory;
pub use modulus::{Modulus, modular_product, short_modular_product};
pub use powers::{factorial, powm};
pub use prepared::{Prepared, prepared_product};
pub use products::{mul, sqr, try_mul, try_sqr};
pub use radix::{from_radix, to_radix};
pub use roots::{sqrt, sqrt_rem};
pub use special::{mulmod_fermat, mulmod_mersenne, special_product};
pub use threads::set_threads;
