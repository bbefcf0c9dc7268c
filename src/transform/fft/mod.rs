//! The complex transform, for products from about a hundred limbs up, and for products modulo
//! 2^q ± 1 (Crandall and Fagin).
//!
//! A number is N = 2M balanced digits. Digits j and j + M make one complex point, so a convolution
//! modulo x^M − i, the right angle, is one modulo x^N + 1 on the digits. A full product is one
//! that does not reach x^N, or barely (`plan`). Modulo x^N − 1, `cyclic` splits off one such
//! factor after another. A `long` product takes one modulo x^N + 1 and one modulo x^N − 1.
//!
//! The result is rounded to integers, and is exact whenever the operands' norms pass `bound`.
//!
//! Each part uses only those before it: `kernels`, `dwt`, `bound`, `digits`, `plan`, `product`,
//! `montgomery`.

mod bound;
mod digits;
mod dwt;
mod kernels;
mod montgomery;
mod plan;
mod product;
#[cfg(test)]
mod traced;

pub use digits::{Patched, SIXTEENTHS, powers::power_of_two};
pub use dwt::Dwt;
pub use kernels::roots::{all_roots, twiddles_of};
pub use kernels::{leaves::Leaves, parallelism::Parallelism};
pub use montgomery::{MontgomeryPlan, MontgomeryRing};
pub use plan::FftPlan;
pub use product::{long::Long, steps::Signal};
