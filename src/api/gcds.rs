//! The gcd family. Its time depends on the operands' values.

use super::operation::{assign, divisor, operand, perform};
use crate::Error;
use crate::arch::Cpu;
use crate::ops::gcd::{
    Extended, GcdPlan, KroneckerPlan, Signed, is_short_kronecker, short_kronecker,
};
use crate::process::serve;
use crate::process::stats::Entry;

/// Sets `g` to the greatest common divisor, which for two zeros is zero.
///
/// `g` needs as many limbs as the shorter operand, or as the other if that is zero.
///
/// # Errors
/// If `g` has too few limbs, or if memory runs out. It is then as it was.
pub fn gcd(g: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    let (a, b) = (operand(a)?, operand(b)?);
    let (a, b) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    if b.is_empty() {
        return Error::check_room(g, a.len()).map(|()| assign(g, a));
    }
    Error::check_room(g, b.len())?;
    perform(
        (Entry::Gcd, b.len()),
        |context| GcdPlan::new(context, a, b, false),
        |plan| plan.size,
        |context, plan, scratch| assign(g, plan.gcd(context, a, b, scratch)),
    )
}

/// Sets `g` to the gcd, and `s` to the size of a cofactor with g ≡ s·a modulo `b`. Returns whether the cofactor
/// is negative. Both results need as many limbs as `b`.
///
/// The cofactor is GMP's: 1, or less than b/2g in size, and 0 if `b` divides `a`.
///
/// ```
/// let (mut g, mut s) = ([0], [0]);
/// let is_negative = fastmpn::extended_gcd(&mut g, &mut s, &[240], &[46])?;
/// assert_eq!((g, s, is_negative), ([2], [9], true));
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// If `b` is zero, if a result has too few limbs, or if memory runs out. The results are then as they were.
pub fn extended_gcd(g: &mut [u64], s: &mut [u64], a: &[u64], b: &[u64]) -> Result<bool, Error> {
    let b = divisor(b)?;
    Error::check_room(g, b.len()).and(Error::check_room(s, b.len()))?;
    extend(a, b, |_, Extended { gcd, cofactor, is_negative }| {
        assign(g, gcd);
        assign(s, cofactor);
        is_negative
    })
}

/// Sets `r` to the least inverse of `a` modulo `m`, and returns true; or leaves it, if there is none. It needs
/// as many limbs as `m`.
///
/// # Errors
/// If `m` is zero, if `r` has too few limbs, or if memory runs out.
pub fn invert(r: &mut [u64], a: &[u64], m: &[u64]) -> Result<bool, Error> {
    let m = divisor(m)?;
    Error::check_room(r, m.len())?;
    extend(a, m, |cpu, Extended { gcd, cofactor, is_negative }| {
        if gcd == [1] {
            assign(r, cofactor);
            if is_negative {
                cpu.sub_from(&mut r[..m.len()], m);
            }
        }
        gcd == [1]
    })
}

fn extend(
    a: &[u64],
    b: &[u64],
    mut deliver: impl FnMut(Cpu, Extended) -> bool,
) -> Result<bool, Error> {
    let a = operand(a)?;
    perform(
        (Entry::Gcdext, b.len()),
        |context| GcdPlan::new(context, a, b, true),
        |plan| plan.size,
        |context, plan, scratch| deliver(context.cpu, plan.extended(context, a, b, scratch)),
    )
}

/// The Jacobi symbol (a/n): −1, 0 or 1.
///
/// # Errors
/// If `n` is even, or if memory runs out.
pub fn jacobi(a: &[u64], n: &[u64]) -> Result<i32, Error> {
    let operands = [operand(a)?, operand(n)?].map(|limbs| Signed { limbs, is_negative: false });
    let limbs = operands[0].limbs.len().min(operands[1].limbs.len());
    if n.first().is_none_or(|low| low % 2 == 0) {
        Err(Error::EvenDenominator)
    } else if is_short_kronecker(operands) {
        Ok(serve(Entry::Jacobi, limbs, false, |context| short_kronecker(context.cpu, operands)))
    } else {
        perform(
            (Entry::Jacobi, limbs),
            |context| KroneckerPlan::new(context, operands),
            |plan| plan.size,
            |context, plan, scratch| plan.run(context, scratch),
        )
    }
}
