//! Between limbs and the values of digits.

use crate::binding::Caller;
use crate::call::{Call, HandBack};
use fastmpn::internals::{
    Alphabet, Base, Entry, ParsePlan, PrintPlan, bit_length, parse_directly, print_directly, serve,
    trimmed,
};
use std::slice::{from_raw_parts, from_raw_parts_mut};

const BAD_BASE: &str = "the base must be from 2 to 256";

/// Writes the digits of `x`, which has no zero top limb, and returns how many there are.
///
/// # Safety
/// `text` must hold one more than that.
#[inline(always)]
pub unsafe fn print(
    call: Call,
    base: &'static Base,
    alphabet: Alphabet,
    text: *mut u8,
    x: &[u64],
) -> Result<usize, HandBack> {
    // SAFETY: the caller's promise.
    let text = unsafe { from_raw_parts_mut(text, base.most_digits(bit_length(x))) };
    if PrintPlan::is_direct(base, x) {
        return Ok(serve(call.0, x.len(), false, |context| {
            print_directly(context.cpu, base, alphabet, text, x)
        }));
    }
    long_print(call, base, alphabet, text, x)
}

#[inline(never)]
fn long_print(
    call: Call,
    base: &'static Base,
    alphabet: Alphabet,
    text: &mut [u8],
    x: &[u64],
) -> Result<usize, HandBack> {
    let plan = |context: &_| PrintPlan::new(context, base, x);
    call.perform(
        x.len(),
        plan,
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, alphabet, text, x, scratch),
    )
}

/// Sets `x`, which holds any number of so many digits, and returns its limbs without zero top ones.
#[inline(always)]
pub fn parse(
    call: Call,
    base: &'static Base,
    alphabet: Alphabet,
    x: &mut [u64],
    text: &[u8],
) -> Result<usize, HandBack> {
    match ParsePlan::is_direct(base, text.len()) {
        true => serve(call.0, x.len(), false, |context| {
            parse_directly(context.cpu, base, alphabet, x, text)
        }),
        false => long_parse(call, base, alphabet, x, text)?,
    }
    Ok(trimmed(x).len())
}

#[inline(never)]
fn long_parse(
    call: Call,
    base: &'static Base,
    alphabet: Alphabet,
    x: &mut [u64],
    text: &[u8],
) -> Result<(), HandBack> {
    let plan = |context: &_| ParsePlan::new(context, base, text.len());
    call.perform(
        x.len(),
        plan,
        |plan| plan.size,
        |context, plan, scratch| plan.run(context, alphabet, x, text, scratch),
    )
}

pub unsafe extern "C" fn get_str(
    text: *mut u8,
    base: i32,
    x: *mut u64,
    n: i64,
    caller: Caller,
) -> usize {
    type Gmps = unsafe extern "C" fn(*mut u8, i32, *mut u64, i64) -> usize;
    let call = Call(Entry::GetStr, caller);
    // SAFETY: the caller's contract.
    unsafe {
        (Base::new(base as usize).ok_or_else(|| call.unfit(BAD_BASE)))
            .and_then(|base| {
                print(call, base, Alphabet::Values, text, trimmed(call.limbs_or_zero(x, n)))
            })
            .unwrap_or_else(|back| back.function::<Gmps>()(text, base, x, n))
    }
}

pub unsafe extern "C" fn set_str(
    x: *mut u64,
    text: *const u8,
    len: usize,
    base: i32,
    caller: Caller,
) -> i64 {
    type Gmps = unsafe extern "C" fn(*mut u64, *const u8, usize, i32) -> i64;
    let call = Call(Entry::SetStr, caller);
    if len == 0 {
        return 0;
    }
    // SAFETY: the caller's contract, which gives `x` a limb more than so many digits can fill.
    unsafe {
        // With no characters to convert, GMP is the faster on a few limbs, and in a base with no kernel of ours until a tree pays.
        let is_gmps = |_: &_| len <= 40 || len < 1000 && base != 10 && base.count_ones() != 1;
        (call.leave_to_gmp_if(is_gmps))
            .and_then(|()| Base::new(base as usize).ok_or_else(|| call.unfit(BAD_BASE)))
            .and_then(|base| {
                parse(
                    call,
                    base,
                    Alphabet::Values,
                    from_raw_parts_mut(x, base.most_limbs(len)),
                    from_raw_parts(text, len),
                )
            })
            .map_or_else(|back| back.function::<Gmps>()(x, text, len, base), |limbs| limbs as i64)
    }
}
