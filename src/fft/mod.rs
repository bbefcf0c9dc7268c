//! The complex transform, for products from about a hundred limbs up, and for products modulo
//! 2^q ± 1 (Crandall and Fagin).
//!
//! A number is N = 2M balanced digits. Digits j and j + M make one complex point, so a convolution
//! modulo x^M − i, the right angle, is one modulo x^N + 1 on the digits. A full product is one
//! that does not reach x^N, or barely (`plan`). Modulo x^N − 1, `cyclic` splits off one such
//! factor after another. A `long` product takes one modulo x^N + 1 and one modulo x^N − 1.
//!
//! The result is rounded to integers, and is exact whenever the operands' norms pass `bound`.

mod bound;
mod butterflies;
mod complex;
mod convolve;
mod cost;
mod cyclic;
mod descent;
mod digits;
mod dwt;
mod factors;
mod halves;
mod leaves;
mod level;
mod long;
mod memo;
mod montgomery;
mod odd;
mod parallelism;
mod passes;
mod plan;
mod planner;
mod powers;
mod product;
mod real_tree;
mod roots;
mod steps;
#[cfg(test)]
mod traced;
mod wide;

pub use dwt::Dwt;
pub use factors::Second;
pub use leaves::Leaves;
pub use montgomery::{MontgomeryPlan, MontgomeryRing};
pub use parallelism::Parallelism;
pub use plan::FftPlan;
pub use product::Refusal;
pub use steps::Signal;
pub use {
    digits::Patched, digits::SIXTEENTHS, powers::power_of_two, roots::all_roots, roots::twiddles_of,
};
