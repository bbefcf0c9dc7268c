//! Modular powers and factorials.

use super::memory::zeros;
use super::operation::{assign, divisor, first, operand, perform};
use crate::Error;
use crate::limb::trimmed;
use crate::ops::div::limb::remainder_directly;
use crate::ops::factorial::{FactorialPlan, factorial_limbs};
use crate::ops::powm::{Power, PowerPlan};
use crate::process::stats::Entry;

/// Sets `r` to base^exponent modulo `m`, odd or even. It needs as many limbs as `m`, and 0^0 is 1.
///
/// The time depends on the operands' values, so this is not for secrets that someone could time.
///
/// ```
/// let mut r = [0];
/// fastmpn::powm(&mut r, &[2], &[100], &[1000])?;
/// assert_eq!(r, [376]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// If `m` is zero, if `r` has too few limbs, or if memory runs out. It is then as it was.
pub fn powm(r: &mut [u64], base: &[u64], exponent: &[u64], m: &[u64]) -> Result<(), Error> {
    let m = divisor(m)?;
    Error::check_room(r, m.len())?;
    // Only Montgomery's form takes a single limb, so an even one gives way to a multiple.
    if let &[even] = m
        && even % 2 == 0
    {
        let mut longer = [0; 2];
        powm(&mut longer, base, exponent, &[0, even])?;
        assign(r, &[remainder_directly(&longer, even)]);
        return Ok(());
    }
    let power = Power::any(operand(base)?, operand(exponent)?, m);
    perform(
        (Entry::Powm, m.len()),
        |context| PowerPlan::new(context, &power),
        |plan| plan.size,
        |context, plan, scratch| {
            plan.run(context, first(r, m.len()), scratch);
        },
    )
}

/// n!, with no zero top limb.
///
/// # Errors
/// If it would be too long, or if memory runs out.
pub fn factorial(n: u64) -> Result<Vec<u64>, Error> {
    let mut r = zeros(factorial_limbs(n).ok_or(Error::TooLong {
        limbs: (n / 64).saturating_mul(n.max(2).ilog2().into()) as usize,
    })?)?;
    perform(
        (Entry::MpzFacUi, r.len()),
        |context| FactorialPlan::new(context, n),
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, &mut r, scratch),
    )?;
    r.truncate(trimmed(&r).len());
    Ok(r)
}
