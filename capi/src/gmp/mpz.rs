//! The functions on GMP's integers that allocate. Copy `K` of each serves the callers of one GMP.
//!
//! Each takes the plain cases, and leaves the rest to that GMP's own function: so white space, prefixes
//! and every error are treated as before. GMP's allocator may jump out, and so is called with nothing held.

use super::radix::{parse, print};
use crate::binding::{Caller, Gmp, owner};
use crate::call::{Call, HandBack};
use fastmpn::internals::{
    Alphabet, Base, Entry, FactorialPlan, Signed, bit_length, factorial_limbs, trimmed,
};
use std::ffi::{CStr, c_char};
use std::mem::transmute;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// GMP's `__mpz_struct`.
#[repr(C)]
pub struct Mpz {
    allocated: i32,
    /// The limbs in use, with the number's sign.
    size: i32,
    limbs: *mut u64,
}

impl Mpz {
    /// # Safety
    /// It must be initialised.
    #[inline(always)]
    pub unsafe fn signed(&self) -> Signed<'_> {
        let len = self.size.unsigned_abs() as usize;
        // SAFETY: the caller's promise.
        let limbs = if len == 0 { &[] } else { unsafe { from_raw_parts(self.limbs, len) } };
        Signed { limbs, is_negative: self.size < 0 }
    }

    /// So many of its limbs, for a new value.
    ///
    /// # Safety
    /// It must be initialised, and belong to `gmp`.
    #[inline(always)]
    unsafe fn reserve(&mut self, gmp: &Gmp, len: usize) -> &mut [u64] {
        type Realloc = unsafe extern "C" fn(&mut Mpz, i64) -> *mut u64;
        // SAFETY: the caller's promise, and the contract of `_mpz_realloc`.
        unsafe {
            if (self.allocated as usize) < len {
                transmute::<usize, Realloc>(gmp.allocators[0])(self, len as i64);
            }
            from_raw_parts_mut(self.limbs, len)
        }
    }
}

/// Copy `K` of the function for an entry.
pub fn function<const K: usize>(entry: Entry) -> Option<usize> {
    unsafe extern "C" fn get<const K: usize>(text: *mut u8, base: i32, x: &Mpz) -> *mut u8 {
        // SAFETY: the caller's contract.
        unsafe { get_str(text, base, x, owner::<K>()) }
    }
    unsafe extern "C" fn set<const K: usize>(x: &mut Mpz, text: *const c_char, base: i32) -> i32 {
        // SAFETY: the caller's contract.
        unsafe { set_str(x, text, base, owner::<K>()) }
    }
    unsafe extern "C" fn factorial<const K: usize>(x: &mut Mpz, n: u64) {
        // SAFETY: the caller's contract.
        unsafe { fac_ui(x, n, owner::<K>()) }
    }
    let function = match entry {
        Entry::MpzFacUi => factorial::<K> as *const (),
        Entry::MpzGetStr => get::<K> as *const (),
        Entry::MpzSetStr => set::<K> as *const (),
        _ => return None,
    };
    Some(function as usize)
}

/// A call that `gmp` makes of itself, and its own function.
#[inline(always)]
fn call(entry: Entry, gmp: &Gmp) -> (Call, HandBack) {
    let own = gmp.own[entry as usize];
    (Call(entry, Caller::at(own)), HandBack(own))
}

/// A negative base asks for capitals. With no `text`, the string is allocated to fit.
#[inline(never)]
unsafe fn get_str(mut text: *mut u8, radix: i32, x: &Mpz, gmp: &Gmp) -> *mut u8 {
    type Gmps = unsafe extern "C" fn(*mut u8, i32, &Mpz) -> *mut u8;
    type Allocate = Option<unsafe extern "C" fn(usize) -> *mut u8>;
    type Reallocate = Option<unsafe extern "C" fn(*mut u8, usize, usize) -> *mut u8>;
    type MemoryFunctions = unsafe extern "C" fn(&mut Allocate, &mut Reallocate, usize);
    let (call, own) = call(Entry::MpzGetStr, gmp);
    // SAFETY: the caller's contract, which gives `text` room for a sign, the digits and a null; and those
    // of GMP's memory functions.
    unsafe {
        let own = own.function::<Gmps>();
        let Some(base) =
            Base::new(radix.unsigned_abs() as usize).filter(|_| (-36..=62).contains(&radix))
        else {
            return own(text, radix, x);
        };
        let Signed { limbs, is_negative } = x.signed();
        let (alphabet, sign) = (
            if radix < 0 { Alphabet::Upper } else { Alphabet::of(base) },
            usize::from(is_negative),
        );
        let (mut allocate, mut reallocate, mut room) = (None, None, 0);
        if text.is_null() {
            transmute::<usize, MemoryFunctions>(gmp.allocators[1])(
                &mut allocate,
                &mut reallocate,
                0,
            );
            room = sign + base.most_digits(bit_length(limbs)) + 1;
            text = allocate.expect("GMP always has memory functions")(room);
        }
        *text = b'-';
        let len = match print(call, base, alphabet, text.add(sign), limbs) {
            Ok(digits) => sign + digits,
            Err(_) => CStr::from_ptr(own(text, radix, x).cast()).count_bytes(),
        };
        *text.add(len) = 0;
        reallocate
            .filter(|_| len + 1 != room)
            .map_or(text, |reallocate| reallocate(text, room, len + 1))
    }
}

#[inline(never)]
unsafe fn set_str(x: &mut Mpz, text: *const c_char, radix: i32, gmp: &Gmp) -> i32 {
    type Gmps = unsafe extern "C" fn(&mut Mpz, *const c_char, i32) -> i32;
    let (call, own) = call(Entry::MpzSetStr, gmp);
    // SAFETY: the caller's contract.
    unsafe {
        let bytes = CStr::from_ptr(text).to_bytes();
        let digits = bytes.strip_prefix(b"-").unwrap_or(bytes);
        // In base 0, a leading zero starts a prefix.
        if let Some(base) =
            Base::new(if radix == 0 { 10 } else { radix as usize }).filter(|_| radix <= 62)
            && let Some(zeros) = digits
                .iter()
                .position(|&byte| byte != b'0')
                .filter(|&zeros| radix != 0 || zeros == 0)
            && Alphabet::of(base).admits(base, digits)
            && let significant = &digits[zeros..]
            && let Ok(len) = parse(
                call,
                base,
                Alphabet::of(base),
                x.reserve(gmp, base.most_limbs(significant.len())),
                significant,
            )
        {
            x.size = if digits.len() < bytes.len() { -(len as i32) } else { len as i32 };
            return 0;
        }
        own.function::<Gmps>()(x, text, radix)
    }
}

/// Below this, GMP's tables and its simpler products are the faster.
const LEAST_FACTORIAL: u64 = 20_000;

#[inline(always)]
unsafe fn fac_ui(x: &mut Mpz, n: u64, gmp: &Gmp) {
    #[inline(never)]
    unsafe fn long(call: Call, x: &mut Mpz, n: u64, gmp: &Gmp) -> Option<()> {
        // SAFETY: the caller's contract.
        let r = unsafe {
            x.reserve(gmp, factorial_limbs(n).filter(|&limbs| i32::try_from(limbs).is_ok())?)
        };
        call.perform(
            r.len(),
            |context| FactorialPlan::new(context, n),
            |plan| plan.size,
            |context, plan, scratch| plan.run(context, r, scratch),
        )
        .ok()?;
        x.size = trimmed(r).len() as i32;
        Some(())
    }
    let (call, own) = call(Entry::MpzFacUi, gmp);
    // SAFETY: the caller's contract.
    unsafe {
        if n < LEAST_FACTORIAL || long(call, x, n, gmp).is_none() {
            own.function::<unsafe extern "C" fn(&mut Mpz, u64)>()(x, n);
        }
    }
}
