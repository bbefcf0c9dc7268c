//! Products modulo B^n ± 1, modulo 2^q ± 1 and modulo a fixed number.

mod differences;
mod fixed;
mod special;
mod weighted;
pub(super) mod wrapped;

pub use differences::DifferencePlan;
pub use fixed::FixedModulus;
pub use special::Special;
pub use wrapped::WrappedPlan;
