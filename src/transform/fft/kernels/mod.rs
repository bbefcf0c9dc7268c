//! The transforms themselves, on points that are already digits. They need only vectors of doubles,
//! and know nothing of moduli, limbs or bounds.

pub mod butterflies;
pub mod complex;
pub mod convolve;
pub mod cyclic;
mod descent;
pub mod fold;
pub mod leaves;
pub mod level;
pub mod odd;
pub mod parallelism;
pub mod passes;
mod real_tree;
pub mod roots;
mod wide;
