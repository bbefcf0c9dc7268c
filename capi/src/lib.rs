//! The C symbols: GMP's names, and twins that name this library whatever the link order.
//!
//! cbindgen makes `include/fastmpn.h` from this file. No panic crosses the boundary: a release
//! build aborts on one, and so does any `extern "C"` function.

#![cfg(not(unoptimised))]
#![allow(
    non_camel_case_types,
    clippy::missing_safety_doc,
    reason = "the header states the contracts"
)]

mod binding;
mod call;
mod embedding;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod gmp;
mod modular;
#[cfg(all(target_env = "gnu", not(any(feature = "weak", feature = "rug"))))]
mod musl;

use call::Name;
use fastmpn::internals::Entry;
// This puts rug's GMP after ours on the linker's command line.
#[cfg(feature = "rug")]
use gmp_mpfr_sys as _;
use std::ffi::{c_long, c_ulong};

/// cbindgen:ignore
pub type mp_limb_t = c_ulong;
/// cbindgen:ignore
pub type mp_size_t = c_long;
/// cbindgen:ignore
pub type mp_bitcnt_t = c_ulong;

/// Writes the an + bn limbs of a times b to r, and returns the top one (0 if there is none).
/// The operands may overlap each other, but not r. Either may be the longer, or empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mul(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    an: mp_size_t,
    b: *const mp_limb_t,
    bn: mp_size_t,
) -> mp_limb_t {
    // SAFETY: the caller's contract.
    unsafe { call::mul(r, a, an, b, bn, Name { entry: Entry::Mul, is_gmps: false }) }
}

/// Writes the 2n limbs of a times b to r, which overlaps neither.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_mul_n(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    b: *const mp_limb_t,
    n: mp_size_t,
) {
    // SAFETY: the caller's contract.
    unsafe { call::mul(r, a, n, b, n, Name { entry: Entry::MulN, is_gmps: false }) };
}

/// Writes the 2n limbs of a squared to r, which does not overlap a.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_sqr(r: *mut mp_limb_t, a: *const mp_limb_t, n: mp_size_t) {
    // SAFETY: the caller's contract.
    unsafe { call::sqr(r, a, n, Name { entry: Entry::Sqr, is_gmps: false }) }
}

/// GMP's mpn_mul: the same as fastmpn_mul.
#[cfg(not(target_arch = "aarch64"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    an: mp_size_t,
    b: *const mp_limb_t,
    bn: mp_size_t,
) -> mp_limb_t {
    // SAFETY: the caller's contract.
    unsafe { call::mul(r, a, an, b, bn, Name { entry: Entry::Mul, is_gmps: true }) }
}

/// GMP's mpn_mul_n: the same as fastmpn_mul_n.
#[cfg(not(target_arch = "aarch64"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_mul_n(
    r: *mut mp_limb_t,
    a: *const mp_limb_t,
    b: *const mp_limb_t,
    n: mp_size_t,
) {
    // SAFETY: the caller's contract.
    unsafe { call::mul(r, a, n, b, n, Name { entry: Entry::MulN, is_gmps: true }) };
}

/// GMP's mpn_sqr: the same as fastmpn_sqr.
#[cfg(not(target_arch = "aarch64"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn __gmpn_sqr(r: *mut mp_limb_t, a: *const mp_limb_t, n: mp_size_t) {
    // SAFETY: the caller's contract.
    unsafe { call::sqr(r, a, n, Name { entry: Entry::Sqr, is_gmps: true }) }
}
