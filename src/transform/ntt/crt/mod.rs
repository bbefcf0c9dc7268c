//! From residues back to limbs, by the Chinese remainder theorem.
//!
//! A coefficient becomes five column sums, of which the next two coefficients overlap three: by `garner`
//! for any primes, or by the `explicit` formula for Proth's. `Simd::pack` then settles the carries.

mod explicit;
mod garner;
mod rows;
mod scaling;

pub use explicit::Explicit;
pub use garner::Garner;
pub use rows::{Recombination, Spill, add_spill, join_rows};
pub use scaling::Convolution;
