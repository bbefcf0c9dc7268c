//! Products modulo 2^Q ± 1 with no zero padding: Crandall and Fagin's irrational-base transform.
//!
//! Q bits go into N coefficients. Coefficient j starts at Qj/N, rounded up to a bit, and is weighted
//! by 2 to the power of what that rounding added, so that a cyclic or negacyclic convolution is the
//! product. The weights are powers of a root of 2 modulo each prime.
//!
//! A row's place and a column's are rounded apart, so every row of the grid has the same cuts.
//! `split` therefore finds a vector of columns once for eight rows, and `join` gives each lane a row
//! and shifts all lanes alike. Each takes the top levels too, while the values are in registers.
//!
//! Where Q has enough factors of two, a row is whole limbs. Otherwise the rows are ragged: each
//! starts at some bit, and has a weight of its own, which `rows` moves into the transform's roots.

mod cuts;
mod join;
mod phases;
mod plan;
mod ragged;
mod rows;
mod split;
mod sum;
mod weights;

pub use plan::WeightedPlan;

/// A coefficient is a digit of this many bits and one of no more.
const DIGIT_BITS: u32 = 48;
