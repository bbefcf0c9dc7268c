//! From C arguments to the core: a jump to a kernel for small shapes, checks and slices for the rest.

use crate::host_memory;
use fastmpn::internals::{self, Entry, Operands, Process, fatal, mul_kernel, sqr_kernel};
use fastmpn::{Error, MAX_LIMBS};
use std::slice;

/// # Safety
/// Valid lengths must be those of the areas, and `r` must be apart from the operands.
#[inline(always)]
pub unsafe fn mul(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    entry: Entry,
) -> u64 {
    // SAFETY: the caller's promise. A negative length wraps to one that has no kernel.
    unsafe {
        match mul_kernel(an as usize, bn as usize, a == b) {
            Some(kernel) => kernel(r, a, an as usize, b, bn as usize),
            None => any_product(r, a, an, b, bn, entry),
        }
    }
}

/// # Safety
/// As for `mul`.
#[inline(always)]
pub unsafe fn sqr(r: *mut u64, a: *const u64, n: i64) {
    // SAFETY: as in `mul`.
    unsafe {
        match sqr_kernel(n as usize) {
            Some(kernel) => kernel(r, a, n as usize),
            None => _ = any_product(r, a, n, a, n, Entry::Sqr),
        }
    }
}

/// # Safety
/// As for `mul`.
#[inline(never)]
unsafe fn any_product(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    entry: Entry,
) -> u64 {
    let fail = |cause: std::fmt::Arguments| {
        fatal(format_args!("{} of {an} by {bn} limbs: {cause}", entry.name()))
    };
    let (an, bn) = (an as usize, bn as usize);
    if an > MAX_LIMBS || bn > MAX_LIMBS {
        fail(format_args!("a length must be from 0 to {MAX_LIMBS}"));
    }
    // SAFETY: the caller's promise. The pointer to an empty area may be null, so it is not used.
    let (r, a, b) = unsafe {
        let operand =
            |start, len| if len == 0 { &[][..] } else { slice::from_raw_parts(start, len) };
        let r = if an + bn == 0 { &mut [][..] } else { slice::from_raw_parts_mut(r, an + bn) };
        (r, operand(a, an), operand(b, bn))
    };
    let operands = Operands::new(a, b);
    if let Err(error) = internals::mul(entry, r, operands) {
        let in_host_memory =
            |scratch: &mut [u64]| Process::get().multiplier.mul_in(r, operands, scratch);
        if !matches!(error, Error::OutOfMemory { bytes } if host_memory::with(bytes, in_host_memory))
        {
            fail(format_args!("{error}"));
        }
    }
    r.last().copied().unwrap_or(0)
}
