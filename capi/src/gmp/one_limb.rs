//! A long number by one limb. These need no scratch, and the shortest calls not even a frame.
//!
//! No call is handed back, since a fat GMP's own function leads here again.

use crate::binding::Caller;
use crate::call::Call;
use fastmpn::internals::{
    Entry, divide_by_limb, divide_directly, divide_exactly_by_limb, divide_limb_by_limb,
    divides_directly, divides_limb_by_limb, fraction_by_limb, hensel_remainder,
    hensel_remainder_limb_by_limb, remainder_by_limb, remainder_directly, serve,
};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// # Safety
/// A positive length must be that of the area.
#[inline(always)]
unsafe fn limbs<'a>(x: *const u64, n: i64) -> &'a [u64] {
    // SAFETY: the caller's promise.
    if n > 0 { unsafe { from_raw_parts(x, n as usize) } } else { &[] }
}

/// The quotient's limbs, and the dividend's unless the two overlap. The dividend is then in the quotient's place.
///
/// # Safety
/// A positive length must be that of both areas.
#[inline(always)]
unsafe fn places<'a>(q: *mut u64, x: *const u64, n: i64) -> (&'a mut [u64], Option<&'a [u64]>) {
    let Ok(n @ 1..) = usize::try_from(n) else { return (&mut [], None) };
    let is_apart = q.addr().abs_diff(x.addr()) >= 8 * n;
    // SAFETY: the caller's promise, and only areas that lie apart become two slices.
    unsafe {
        if !is_apart && q.cast_const() != x {
            q.copy_from(x, n);
        }
        (from_raw_parts_mut(q, n), is_apart.then(|| from_raw_parts(x, n)))
    }
}

/// Divides by the CPU's own division and returns the remainder, if that is plainly the way.
///
/// # Safety
/// A positive length must be that of both areas.
#[inline(always)]
pub unsafe fn directly(q: *mut u64, x: *const u64, n: i64, d: u64) -> Option<u64> {
    let (n, is_in_place) = (n as usize, q.cast_const() == x);
    let is_taken = divides_directly(n, true)
        && d != 0
        && (is_in_place || q.addr().abs_diff(x.addr()) >= 8 * n);
    // SAFETY: the caller's promise, and only areas that lie apart become two slices.
    is_taken.then(|| unsafe {
        divide_directly(from_raw_parts_mut(q, n), (!is_in_place).then(|| from_raw_parts(x, n)), d)
    })
}

/// The quotient has `fraction` more limbs below those of the dividend.
pub unsafe extern "C" fn divrem_1(
    q: *mut u64,
    fraction: i64,
    x: *const u64,
    n: i64,
    d: u64,
    caller: Caller,
) -> u64 {
    // SAFETY: the caller's contract.
    unsafe {
        let direct = if fraction == 0 { directly(q, x, n, d) } else { None };
        direct.unwrap_or_else(|| any_divrem_1(q, fraction, x, n, d, caller))
    }
}

#[inline(never)]
unsafe extern "C" fn any_divrem_1(
    q: *mut u64,
    fraction: i64,
    x: *const u64,
    n: i64,
    d: u64,
    caller: Caller,
) -> u64 {
    // SAFETY: the caller's contract.
    unsafe {
        if d == 0 {
            Call(Entry::Divrem1, caller).raise_division_by_zero();
        }
        serve(Entry::Divrem1, n as usize, false, |context| {
            let (whole, x) = places(q.wrapping_offset(fraction as isize), x, n);
            let r = divide_by_limb(context.cpu, whole, x, d);
            if fraction > 0 {
                fraction_by_limb(from_raw_parts_mut(q, fraction as usize), r, d)
            } else {
                r
            }
        })
    }
}

pub unsafe extern "C" fn mod_1(x: *const u64, n: i64, d: u64, caller: Caller) -> u64 {
    // SAFETY: the caller's contract.
    unsafe {
        match divides_directly(n as usize, false) && d != 0 {
            true => remainder_directly(from_raw_parts(x, n as usize), d),
            false => any_mod_1(x, n, d, caller),
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_mod_1(x: *const u64, n: i64, d: u64, caller: Caller) -> u64 {
    // SAFETY: the caller's contract.
    unsafe {
        if d == 0 {
            Call(Entry::Mod1, caller).raise_division_by_zero();
        }
        serve(Entry::Mod1, n as usize, false, |context| {
            remainder_by_limb(context.cpu, limbs(x, n), d)
        })
    }
}

pub unsafe extern "C" fn divexact_1(q: *mut u64, x: *const u64, n: i64, d: u64, caller: Caller) {
    let len = n as usize;
    // SAFETY: the caller's contract, and only areas that lie apart become two slices.
    unsafe {
        match divides_limb_by_limb(len) && d != 0 {
            true if q.cast_const() == x => divide_limb_by_limb(from_raw_parts_mut(q, len), None, d),
            true if q.addr().abs_diff(x.addr()) >= 8 * len => {
                divide_limb_by_limb(from_raw_parts_mut(q, len), Some(from_raw_parts(x, len)), d)
            }
            _ => any_divexact_1(q, x, n, d, caller),
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_divexact_1(q: *mut u64, x: *const u64, n: i64, d: u64, caller: Caller) {
    // SAFETY: the caller's contract.
    unsafe {
        if d == 0 {
            Call(Entry::Divexact1, caller).raise_division_by_zero();
        }
        let (q, x) = places(q, x, n);
        serve(Entry::Divexact1, q.len(), false, |context| {
            divide_exactly_by_limb(context.cpu, q, x, d)
        });
    }
}

/// An even `d` is against the contract, and gives a remainder that means nothing.
#[inline(always)]
fn modexact(entry: Entry, x: &[u64], d: u64, c: u64) -> u64 {
    #[inline(never)]
    fn any(entry: Entry, x: &[u64], d: u64, c: u64) -> u64 {
        serve(entry, x.len(), false, |context| hensel_remainder(context.cpu, x, d, c))
    }
    if divides_limb_by_limb(x.len()) {
        hensel_remainder_limb_by_limb(x, d, c)
    } else {
        any(entry, x, d, c)
    }
}

pub unsafe extern "C" fn modexact_1_odd(x: *const u64, n: i64, d: u64, _: Caller) -> u64 {
    // SAFETY: the caller's contract.
    modexact(Entry::Modexact1Odd, unsafe { limbs(x, n) }, d, 0)
}

pub unsafe extern "C" fn modexact_1c_odd(x: *const u64, n: i64, d: u64, c: u64, _: Caller) -> u64 {
    // SAFETY: the caller's contract.
    modexact(Entry::Modexact1cOdd, unsafe { limbs(x, n) }, d, c)
}
