//! What the operations on numbers of any length have in common.

use crate::limb::trimmed;
use crate::mul::{Context, ScratchSize};
use crate::process::serve;
use crate::process::stats::Entry;
use crate::{Error, MAX_LIMBS};

/// An operand without its zero top limbs, unless it is too long.
#[inline]
pub fn operand(x: &[u64]) -> Result<&[u64], Error> {
    Some(trimmed(x)).filter(|x| x.len() <= MAX_LIMBS).ok_or(Error::TooLong { limbs: x.len() })
}

/// As `operand`, unless it is zero.
#[inline]
pub fn divisor(d: &[u64]) -> Result<&[u64], Error> {
    Some(operand(d)?).filter(|d| !d.is_empty()).ok_or(Error::DivisionByZero)
}

/// The first `len` limbs of a result, whose others become zero.
#[inline]
pub fn first(r: &mut [u64], len: usize) -> &mut [u64] {
    let (r, zeros) = r.split_at_mut(len);
    zeros.fill(0);
    r
}

/// r = x, followed by zeros.
#[inline]
pub fn assign(r: &mut [u64], x: &[u64]) {
    first(r, x.len()).copy_from_slice(x);
}

/// Makes a plan and runs it in its scratch, for a shorter operand of so many limbs.
#[inline(always)]
pub fn perform<P, R: Default>(
    (entry, limbs): (Entry, usize),
    plan: impl FnOnce(&Context) -> P,
    size: impl FnOnce(&P) -> ScratchSize,
    mut run: impl FnMut(&Context, &P, &mut [u64]) -> R,
) -> Result<R, Error> {
    serve(entry, limbs, entry.takes_keys(), |context| {
        let (plan, mut result) = (plan(context), R::default());
        context
            .with_scratch(limbs, size(&plan), |scratch| result = run(context, &plan, scratch))?;
        Ok(result)
    })
}
