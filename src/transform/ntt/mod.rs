//! The number-theoretic transform, for large products.
//!
//! An operand is a polynomial whose coefficients have two digits each. The product polynomial is
//! found modulo three or four primes of up to 50 bits, whose product exceeds every coefficient
//! (`NttPlan::max_short_limbs`), so the result is exact.
//!
//! The coefficients lie in a grid, and each word of it passes through memory three times:
//!
//! 1. `split` cuts a strip of columns from the limbs, and transforms it down the rows, of which
//!    only as many are kept as the product needs (`truncated`). The long operand is cut once for all
//!    the primes, and the short one for each in turn, so that it needs room for only one transform;
//! 2. `rows` transforms each row, multiplies it, and transforms it back;
//! 3. a strip of every prime's grid goes back up the rows, and `crt` turns it into limbs.
//!
//! `driver` runs those phases, and the like ones of a `weighted` product.

mod butterflies;
mod crt;
mod digits;
mod driver;
mod family;
mod fetch;
mod grid;
mod leaf;
mod odd_leaf;
mod passes;
mod phases;
mod pipeline;
mod plan;
mod planner;
mod polynomial;
mod primes;
#[cfg(test)]
mod ranges;
mod roots;
mod rows;
mod split;
mod truncated;
mod weighted;
mod window;

pub use family::Family;
pub use plan::NttPlan;
pub use weighted::WeightedPlan;
