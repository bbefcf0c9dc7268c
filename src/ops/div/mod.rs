//! Division: n = q·d + r with 0 ≤ r < d.
//!
//! `general` takes any divisor, `exact` one that divides, and `divisible` tells which. They come down to `limb` or to
//! `normalized`, which chooses among the `basecase`, its form on vectors of digits in `columns`,
//! parts, and `blocks` by `newton`'s reciprocal.

pub(super) mod basecase;
mod blocks;
pub(super) mod columns;
mod copy;
pub mod divisible;
mod divisor;
pub mod exact;
pub mod general;
pub mod limb;
pub(super) mod newton;
mod normalized;
mod plan;
pub mod short;

pub use basecase::reciprocal;
pub use divisor::{Divisor, DivisorPlan, Remainder};
pub use normalized::{basecase_limit, divide, division_scratch};
pub use plan::DivisionPlan;
