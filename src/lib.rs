//! Exact multiplication of big integers, held as little-endian slices of 64-bit limbs.
//!
//! ```
//! let mut product = [0; 3];
//! fastmpn::mul(&mut product, &[u64::MAX, 1], &[10]);
//! assert_eq!(product, [u64::MAX - 9, 19, 0]);
//! ```
//!
//! The instruction set and the algorithm are chosen at run time. The `FASTMPN_*` environment
//! variables, read once at the first call, can steer both.

#![cfg_attr(not(feature = "internals"), allow(dead_code, unused_imports))]

#[cfg(not(all(target_os = "linux", target_pointer_width = "64", target_endian = "little")))]
compile_error!("fastmpn needs 64-bit little-endian Linux");

mod arch;
mod divide;
mod error;
mod host;
mod limb;
mod mparam;
mod multiplier;
mod ntt;
mod plan;
mod process;
mod ssa;
mod toom;
mod verify;

pub use error::Error;

use host::stats::Entry;
use limb::Operands;

/// The most limbs that an operand may have.
pub const MAX_LIMBS: usize = 1 << 32;

/// Sets `r` to `a` times `b`. Either may be the longer, or empty.
///
/// With both operands of at most 16 limbs, no branch and no address depends on their values.
///
/// # Panics
/// Where [`try_mul`] would return an error.
#[inline]
#[track_caller]
pub fn mul(r: &mut [u64], a: &[u64], b: &[u64]) {
    if let Err(error) = try_mul(r, a, b) {
        panic!("fastmpn: {error}");
    }
}

/// Sets `r` to the square of `a`, which is faster than a product of two numbers.
///
/// ```
/// let mut square = [0; 2];
/// fastmpn::sqr(&mut square, &[1 << 40]);
/// assert_eq!(square, [0, 1 << 16]);
/// ```
///
/// # Panics
/// Where [`try_sqr`] would return an error.
#[inline]
#[track_caller]
pub fn sqr(r: &mut [u64], a: &[u64]) {
    mul(r, a, a);
}

/// Sets `r` to `a` times `b`, or leaves it alone and says why not.
///
/// # Errors
/// If `r` is not as long as `a` and `b` together, if an operand has more than [`MAX_LIMBS`]
/// limbs, or if memory runs out.
#[inline]
pub fn try_mul(r: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    let operands = Operands::new(a, b);
    if r.len() != a.len() + b.len() {
        return Err(Error::ResultLength { expected: a.len() + b.len(), found: r.len() });
    }
    if process::shortcut::mul(r, operands) {
        return Ok(());
    }
    process::mul(if operands.b.is_some() { Entry::Mul } else { Entry::Sqr }, r, operands)
}

/// Sets `r` to the square of `a`, or leaves it alone and says why not.
///
/// # Errors
/// As for [`try_mul`].
#[inline]
pub fn try_sqr(r: &mut [u64], a: &[u64]) -> Result<(), Error> {
    try_mul(r, a, a)
}

/// What the C library, the command and the tests are built from. No part of it is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::arch::{Cpu, Isa, TINY};
    pub use crate::divide::{Pieces, Shares};
    pub use crate::host::report::fatal;
    pub use crate::host::settings::{Engine, Settings};
    pub use crate::host::stats::Entry;
    pub use crate::limb::{Crew, Crossover, Operands, Shape};
    pub use crate::mparam::Fault;
    pub use crate::multiplier::Multiplier;
    pub use crate::ntt::NttPlan;
    pub use crate::plan::{Params, Plan, Tuning};
    pub use crate::process::shortcut::{mul_kernel, sqr_kernel};
    pub use crate::process::{Process, mul};
    pub use crate::ssa::{
        ModularPlan, Planner, Ring, Spare, SsaPlan, SsaTuning, Table, Transform, Wrap,
    };
    pub use crate::toom::{Method, Thresholds};
    pub use crate::verify::Verifier;
}
