//! Products modulo B^n ± 1, modulo 2^q ± 1 and modulo a fixed number.

pub mod differences;
pub mod fixed;
pub mod special;
pub mod wrapped;
