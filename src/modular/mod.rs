//! Arithmetic built on products: those that wrap round, inverses, stored factors, division and
//! powers.
//!
//! Each operation says what scratch it needs, and its products make do with anything from their
//! minimum to their preferred scratch. Scratch is aligned to 64 bytes, and cut so that it stays so.

mod differences;
mod division;
mod fixed;
mod inverse;
mod power;
mod special;
mod stored;
mod weighted;
mod wrapped;

pub use differences::DifferencePlan;
pub use division::reciprocal;
pub use fixed::FixedModulus;
pub use power::{Power, PowerMethod};
pub use special::Special;
pub use stored::{Stored, Transformed};
pub use wrapped::WrappedPlan;
