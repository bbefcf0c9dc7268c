//! The calls that GMP lacks. Each checks its arguments, and writes nothing unless it succeeds.

use crate::binding::Caller;
use crate::call::must_wipe;
use crate::{mp_bitcnt_t, mp_limb_t, mp_size_t};
use fastmpn::internals::{
    Job, SmallScratch, Special, Wrap, difference_product, hold_signals, modular_product, perform,
    perform_into, prepared_product, short_modular_product, special_product,
};
use fastmpn::{Differences, Error, MAX_LIMBS, Modulus, Prepared};
use std::alloc::{Layout, alloc};
use std::ffi::c_int;
use std::slice;

/// The call has written its result.
pub const FASTMPN_OK: c_int = 0;
/// A null pointer, a length or an index out of range, or an operand that is not a least residue.
pub const FASTMPN_BAD_ARGUMENT: c_int = 1;
/// The system refused memory.
pub const FASTMPN_OUT_OF_MEMORY: c_int = 2;

/// A factor, with its transform.
pub struct fastmpn_prepared(Prepared);
/// A modulus, with the transforms that reduce by it.
pub struct fastmpn_modulus(Modulus);
/// Residues modulo 2^q - 1 or 2^q + 1, with their transforms.
pub struct fastmpn_differences(Differences);

/// Writes a times b modulo 2^q - 1 to r, for q of 2 or more. Each has ceil(q/64) limbs, and is less
/// than the modulus. r may be a or b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mulmod_mersenne(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    b: *const mp_limb_t,
    q: mp_bitcnt_t,
) -> c_int {
    // SAFETY: the caller's contract.
    unsafe { mulmod_special(Wrap::Mersenne, r, [a, b], q) }
}

/// Writes a times b modulo 2^q + 1 to r, for q of 2 or more. Each has q/64 + 1 limbs, and is less
/// than the modulus. r may be a or b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mulmod_fermat(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    b: *const mp_limb_t,
    q: mp_bitcnt_t,
) -> c_int {
    // SAFETY: the caller's contract.
    unsafe { mulmod_special(Wrap::Fermat, r, [a, b], q) }
}

/// Copies b, for products by numbers of 1 to max_an limbs. They are fastest near that length.
/// Returns NULL, and sets errno to EINVAL or ENOMEM, if it cannot; so do the other handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_prepare(
    b: *const mp_limb_t,
    bn: mp_size_t,
    max_an: mp_size_t,
) -> *mut fastmpn_prepared {
    // SAFETY: the caller's contract.
    handle(
        unsafe { limbs(b, bn as usize) }
            .map(|b| Prepared::new(b, max_an as usize).map(fastmpn_prepared)),
    )
}

/// Writes the an + bn limbs of a times the prepared factor to r, which does not overlap a.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mul_prepared(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    an: mp_size_t,
    b: *const fastmpn_prepared,
) -> c_int {
    // SAFETY: the caller's contract. The two areas are checked to be apart.
    code(|| unsafe {
        let (a, fastmpn_prepared(b)) = (limbs(a, an as usize)?, b.as_ref()?);
        let len = a.len() + b.limbs().len();
        let is_apart = are_apart((r, len), (a.as_ptr(), a.len()));
        let job = prepared_product(b, a).ok().filter(|_| !r.is_null() && is_apart)?;
        let wipes = must_wipe(Caller::UNKNOWN, job.entry().1);
        Some(perform_into(slice::from_raw_parts_mut(r, len), &job, wipes))
    })
}

/// Frees a prepared factor. NULL is ignored, as it is for the other handles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_prepared_free(b: *mut fastmpn_prepared) {
    // SAFETY: the caller's contract.
    unsafe { free(b) }
}

/// Copies the modulus m, odd or even, of n limbs of which the top one is not zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_modulus_new(
    m: *const mp_limb_t,
    n: mp_size_t,
) -> *mut fastmpn_modulus {
    // SAFETY: the caller's contract.
    handle(unsafe { limbs(m, n as usize) }.map(|m| Modulus::new(m).map(fastmpn_modulus)))
}

/// Writes a times b modulo m to r. Each has as many limbs as m, and is less than it. r may be a or b.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mulmod(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    b: *const mp_limb_t,
    m: *const fastmpn_modulus,
) -> c_int {
    // SAFETY: the caller's contract.
    code(|| unsafe {
        let fastmpn_modulus(m) = m.as_ref()?;
        let (x, y) = (limbs(a, m.limbs().len())?, limbs(b, m.limbs().len())?);
        let (job, mut scratch) = (modular_product(m, x, y), SmallScratch::uninit());
        match (job.is_ok() && !r.is_null())
            .then(|| short_modular_product(m, x, y, scratch.limbs()))
            .flatten()
        {
            Some(remainder) => remainder.write(slice::from_raw_parts_mut(r, m.limbs().len())),
            None => return deliver(r, &[a, b], &job),
        }
        Some(Ok(()))
    })
}

/// Frees a modulus.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_modulus_free(m: *mut fastmpn_modulus) {
    // SAFETY: the caller's contract.
    unsafe { free(m) }
}

/// Copies count residues modulo 2^q - 1, of ceil(q/64) limbs each, that lie one after another at x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_differences_mersenne(
    x: *const mp_limb_t,
    count: mp_size_t,
    q: mp_bitcnt_t,
) -> *mut fastmpn_differences {
    // SAFETY: the caller's contract.
    handle(
        unsafe { residues(Wrap::Mersenne, x, count, q) }
            .map(|x| Differences::mersenne(x, q as usize).map(fastmpn_differences)),
    )
}

/// Copies count residues modulo 2^q + 1, of q/64 + 1 limbs each, that lie one after another at x.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_differences_fermat(
    x: *const mp_limb_t,
    count: mp_size_t,
    q: mp_bitcnt_t,
) -> *mut fastmpn_differences {
    // SAFETY: the caller's contract.
    handle(
        unsafe { residues(Wrap::Fermat, x, count, q) }
            .map(|x| Differences::fermat(x, q as usize).map(fastmpn_differences)),
    )
}

/// Writes a times the difference of residues i and j of x, counted from 0, to r. Both are least
/// residues as those are. r may be a.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mul_difference(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    x: *const fastmpn_differences,
    i: mp_size_t,
    j: mp_size_t,
) -> c_int {
    // SAFETY: the caller's contract.
    code(|| unsafe {
        let fastmpn_differences(x) = x.as_ref()?;
        deliver(
            r,
            &[a],
            &difference_product(x, limbs(a, x.residue_limbs())?, [i as usize, j as usize]),
        )
    })
}

/// Frees stored residues.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_differences_free(x: *mut fastmpn_differences) {
    // SAFETY: the caller's contract.
    unsafe { free(x) }
}

unsafe fn mulmod_special(
    wrap: Wrap,
    r: *mut u64,
    [a, b]: [*const u64; 2],
    q: mp_bitcnt_t,
) -> c_int {
    // SAFETY: the caller's contract.
    code(|| unsafe {
        let special = Special::new(wrap, q as usize).ok()?;
        deliver(
            r,
            &[a, b],
            &special_product(special, limbs(a, special.limbs())?, limbs(b, special.limbs())?),
        )
    })
}

/// `None` for a null pointer, or a length that was negative or is out of range.
unsafe fn limbs<'a>(start: *const u64, len: usize) -> Option<&'a [u64]> {
    // SAFETY: the caller's contract.
    (!start.is_null() && (1..=MAX_LIMBS).contains(&len))
        .then(|| unsafe { slice::from_raw_parts(start, len) })
}

unsafe fn residues<'a>(
    wrap: Wrap,
    x: *const u64,
    count: mp_size_t,
    q: mp_bitcnt_t,
) -> Option<&'a [u64]> {
    // SAFETY: the caller's contract.
    unsafe { limbs(x, Special::new(wrap, q as usize).ok()?.limbs().checked_mul(count as usize)?) }
}

fn are_apart((r, len): (*mut u64, usize), (a, an): (*const u64, usize)) -> bool {
    a.wrapping_add(an) <= r.cast_const() || r.wrapping_add(len).cast_const() <= a
}

/// The operands are as long as the result.
unsafe fn deliver(
    r: *mut u64,
    operands: &[*const u64],
    job: &Result<impl Job, Error>,
) -> Option<Result<(), Error>> {
    let job = job.as_ref().ok().filter(|_| !r.is_null())?;
    let len = job.result_limbs();
    let wipes = must_wipe(Caller::UNKNOWN, len);
    // SAFETY: the caller's contract. The result is apart from the operands, or they are done with.
    Some(unsafe {
        match operands.iter().all(|&a| are_apart((r, len), (a, len))) {
            true => perform_into(slice::from_raw_parts_mut(r, len), job, wipes),
            false => perform(job, wipes, |result| r.copy_from_nonoverlapping(result.as_ptr(), len)),
        }
    })
}

/// `None` stands for a bad argument, here and in `handle`.
fn code(call: impl FnOnce() -> Option<Result<(), Error>>) -> c_int {
    match call() {
        Some(Ok(())) => FASTMPN_OK,
        Some(Err(Error::OutOfMemory { .. })) => FASTMPN_OUT_OF_MEMORY,
        _ => FASTMPN_BAD_ARGUMENT,
    }
}

/// A `Box`, but for returning null where that would abort.
fn handle<T>(made: Option<Result<T, Error>>) -> *mut T {
    // A handler that jumps out of `malloc` would leave its lock held.
    let held = hold_signals();
    let (place, errno) = match made {
        // SAFETY: no handle is empty, and the place is new.
        Some(Ok(value)) => unsafe {
            let place = alloc(Layout::new::<T>()).cast::<T>();
            if !place.is_null() {
                place.write(value);
            }
            (place, libc::ENOMEM)
        },
        Some(Err(Error::OutOfMemory { .. })) => (std::ptr::null_mut(), libc::ENOMEM),
        _ => (std::ptr::null_mut(), libc::EINVAL),
    };
    drop(held);
    if place.is_null() {
        // SAFETY: the thread's own variable.
        unsafe { *libc::__errno_location() = errno };
    }
    place
}

unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        let _held = hold_signals();
        // SAFETY: it came from `handle`, with a box's layout.
        drop(unsafe { Box::from_raw(handle) });
    }
}
