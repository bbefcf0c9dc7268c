//! Between limbs and digits, in any base from 2 to 256.
//!
//! A power of two only moves `bits`. Any other base goes up or down a tree of its `powers`, whose leaves
//! are the `basecase`.

mod base;
mod basecase;
mod bits;
mod decimal;
mod parse;
mod powers;
mod print;

pub use base::{Alphabet, Base};
pub use parse::{ParsePlan, parse_directly};
pub use print::{PrintPlan, print_directly};
