//! Schönhage–Strassen, after Gaudry, Kruppa and Zimmermann: all-integer, and lean on memory.
//!
//! A product modulo 2^N ± 1 is a convolution of K = 2^k pieces of M = N/K bits, carried out
//! modulo 2^n + 1, where √2 is a root of unity of order 4n and so multiplying by a root is a shift.
//! With n ≥ 2M + k every coefficient is determined, so the result is exact. A full product joins
//! one of each kind.

mod convolve;
mod full;
mod harley;
mod layout;
mod plan;
mod recompose;
mod ring;
mod transform;

pub use plan::{ModularPlan, SsaPlan, Transform};
pub use ring::{Ring, Spare};

use crate::limb::{Operands, Products, Workers};

/// The recursive multiplication for pointwise products, in a ring of any length.
pub trait Pointwise: Products {
    /// r = the product modulo B^n + 1, for n the length of all three, if there is a quicker way than
    /// a full product, in the scratch of one. Returns whether it is B^n.
    fn mul_wrapped(&self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> Option<bool>;
}

/// The engine.
#[derive(Clone, Copy)]
pub struct Ssa<'a> {
    /// The kernels and the threads.
    pub workers: Workers,
    /// For products that may be as large as the one at hand, so it must not lead back here.
    pub pointwise: &'a dyn Pointwise,
    /// For products that are a small part of the one at hand.
    pub smaller: &'a dyn Products,
}
