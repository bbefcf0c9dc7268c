//! Between limbs and the transform's points: balanced digits, with the weights of the irrational
//! base unless they all have one width.

mod carry;
mod join;
mod output;
pub mod powers;
mod rows;
mod split;
mod sums;
mod tile;
mod unweighting;
mod weights;
mod windows;

pub use carry::Carrying;
pub use join::{digits_as_convolution, join, join_halves};
pub use rows::SIXTEENTHS;
pub use split::{Patched, split, split_halves};
pub use weights::Weights;
