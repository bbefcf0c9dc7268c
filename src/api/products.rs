//! Full products.

use crate::limb::Operands;
use crate::mul::product::multiply;
use crate::process::stats::Entry;
use crate::{Error, process};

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
/// If `r` is not as long as `a` and `b` together, if an operand has more than [`MAX_LIMBS`](crate::MAX_LIMBS)
/// limbs, or if memory runs out.
#[inline]
pub fn try_mul(r: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    let operands = Operands::new(a, b);
    Error::check_result(r, a.len() + b.len())?;
    if process::shortcut::mul(r, operands) {
        return Ok(());
    }
    let entry = if operands.b.is_some() { Entry::Mul } else { Entry::Sqr };
    process::serve(entry, operands.second().len(), false, |context| multiply(context, r, operands))
}

/// Sets `r` to the square of `a`, or leaves it alone and says why not.
///
/// # Errors
/// As for [`try_mul`].
#[inline]
pub fn try_sqr(r: &mut [u64], a: &[u64]) -> Result<(), Error> {
    try_mul(r, a, a)
}
