//! Quotients and remainders.

use super::operation::{assign, divisor, first, operand, perform};
use crate::Error;
use crate::ops::div::exact::ExactPlan;
use crate::ops::div::general::QuotientPlan;
use crate::process::stats::Entry;

/// The operands without their zero top limbs, and the limbs of their quotient, for which `q` has room.
#[inline]
fn checked<'a>(
    q: &[u64],
    n: &'a [u64],
    d: &'a [u64],
) -> Result<(&'a [u64], &'a [u64], usize), Error> {
    let (n, d) = (operand(n)?, divisor(d)?);
    let qn = (n.len() + 1).saturating_sub(d.len());
    Error::check_room(q, qn).map(|()| (n, d, qn))
}

/// Sets `q` to ⌊n/d⌋, and `r` to the remainder.
///
/// `q` needs one limb more than `n` has beyond `d`, so as many as `n` always do. `r` needs as many as `d`.
///
/// # Errors
/// If `d` is zero, if a result has too few limbs, or if memory runs out. The results are then as they were.
pub fn div_rem(q: &mut [u64], r: &mut [u64], n: &[u64], d: &[u64]) -> Result<(), Error> {
    let (n, d, qn) = checked(q, n, d)?;
    Error::check_room(r, d.len())?;
    if qn == 0 {
        q.fill(0);
        assign(r, n);
        return Ok(());
    }
    perform(
        (Entry::TdivQr, d.len()),
        |context| QuotientPlan::new(context, n, d, true),
        |plan| plan.size,
        |context, plan, scratch| {
            plan.div_rem(context, first(q, qn), n, d, scratch).write(first(r, d.len()))
        },
    )
}

/// As [`div_rem`] with no remainder, which is faster.
///
/// # Errors
/// If `d` is zero, if `q` has too few limbs, or if memory runs out. `q` is then as it was.
pub fn div(q: &mut [u64], n: &[u64], d: &[u64]) -> Result<(), Error> {
    let (n, d, qn @ 1..) = checked(q, n, d)? else {
        q.fill(0);
        return Ok(());
    };
    perform(
        (Entry::DivQ, d.len()),
        |context| QuotientPlan::new(context, n, d, false),
        |plan| plan.size,
        |context, plan, scratch| plan.quotient(context, first(q, qn), n, d, scratch),
    )
}

/// As [`div`] for a `d` that divides `n`, which is faster still. For any other, `q` means nothing.
///
/// # Errors
/// If `d` is zero, if `q` has too few limbs, or if memory runs out. `q` is then as it was.
pub fn div_exact(q: &mut [u64], n: &[u64], d: &[u64]) -> Result<(), Error> {
    let (n, d, qn @ 1..) = checked(q, n, d)? else {
        q.fill(0);
        return Ok(());
    };
    perform(
        (Entry::Divexact, d.len()),
        |context| ExactPlan::new(context, n, d),
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, first(q, qn), n, d, scratch),
    )
}
