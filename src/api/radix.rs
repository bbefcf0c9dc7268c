//! Numbers as text, in GMP's digits: 0 to 9 and a to z up to base 36, and 0 to 9, A to Z and a to z beyond.

use super::memory::zeros;
use super::operation::{operand, perform};
use crate::limb::{bit_length, trimmed};
use crate::ops::radix::{Alphabet, Base, ParsePlan, PrintPlan};
use crate::process::stats::Entry;
use crate::{Error, MAX_LIMBS};

fn checked(base: u32) -> Result<&'static Base, Error> {
    Base::new(base as usize).filter(|_| base <= 62).ok_or(Error::Base { base })
}

/// The digits of `x` in a base from 2 to 62, with no leading zero unless it is zero.
///
/// # Errors
/// If the base is another, or if memory runs out.
pub fn to_radix(x: &[u64], base: u32) -> Result<String, Error> {
    let (x, base) = (operand(x)?, checked(base)?);
    let mut text = zeros(base.most_digits(bit_length(x)))?;
    let len = perform(
        (Entry::GetStr, x.len()),
        |context| PrintPlan::new(context, base, x),
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, Alphabet::of(base), &mut text, x, scratch),
    )?;
    text.truncate(len);
    Ok(String::from_utf8(text).expect("digits are ASCII"))
}

/// The value of digits in a base from 2 to 62, with no zero top limb. Up to base 36, letters may be of either case.
///
/// # Errors
/// If the base is another; if the text is empty or has anything but digits, such as a sign or a space; or
/// if memory runs out.
pub fn from_radix(text: &str, base: u32) -> Result<Vec<u64>, Error> {
    let (text, base) = (text.as_bytes(), checked(base)?);
    let (alphabet, limbs) = (Alphabet::of(base), base.most_limbs(text.len()));
    if text.is_empty() || !alphabet.admits(base, text) {
        return Err(Error::Digit {
            position: text.chunks(1).position(|byte| !alphabet.admits(base, byte)).unwrap_or(0),
        });
    }
    let mut x =
        if limbs <= MAX_LIMBS { zeros(limbs)? } else { return Err(Error::TooLong { limbs }) };
    perform(
        (Entry::SetStr, limbs),
        |context| ParsePlan::new(context, base, text.len()),
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, alphabet, &mut x, text, scratch),
    )?;
    x.truncate(trimmed(&x).len());
    Ok(x)
}
