//! Square roots.

use super::operation::{assign, first, operand, perform};
use crate::Error;
use crate::ops::sqrt::RootPlan;
use crate::process::stats::Entry;

/// Sets `s` to ⌊√a⌋, and returns whether that is exact. `s` needs half as many limbs as `a`, rounded up.
///
/// ```
/// let mut root = [0];
/// assert_eq!((fastmpn::sqrt(&mut root, &[0, 9])?, root), (true, [3 << 32]));
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// If `s` has too few limbs, or if memory runs out. It is then as it was.
pub fn sqrt(s: &mut [u64], a: &[u64]) -> Result<bool, Error> {
    root(s, None, a)
}

/// As [`sqrt`], and sets `r` to a − s². That needs a limb more than `s` does.
///
/// # Errors
/// If `s` or `r` has too few limbs, or if memory runs out. Both are then as they were.
pub fn sqrt_rem(s: &mut [u64], r: &mut [u64], a: &[u64]) -> Result<(), Error> {
    Error::check_room(r, operand(a)?.len().div_ceil(2) + 1)?;
    root(s, Some(r), a).map(drop)
}

fn root(s: &mut [u64], mut r: Option<&mut [u64]>, a: &[u64]) -> Result<bool, Error> {
    let (a, has_remainder) = (operand(a)?, r.is_some());
    let n = a.len().div_ceil(2);
    Error::check_room(s, n)?;
    if n == 0 {
        r.into_iter().chain([s]).for_each(|result| result.fill(0));
        return Ok(true);
    }
    perform(
        (Entry::Sqrtrem, n),
        |context| RootPlan::new(context, a.len(), has_remainder),
        |plan| plan.size,
        |context, plan, scratch| {
            let remainder = plan.run(context, first(s, n), a, scratch);
            r.iter_mut().for_each(|r| assign(r, remainder));
            remainder.is_empty()
        },
    )
}
