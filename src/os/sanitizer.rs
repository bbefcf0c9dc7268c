//! Tells ThreadSanitizer, if the host has it, of the order that our atomics impose.
//!
//! It sees this library's calls to `memcpy` and `memset` but none of its atomic instructions, and
//! would take every change of hands for a race.

use std::ffi::c_void;

std::arch::global_asm!(
    ".pushsection .data.rel.ro.fastmpn_sanitizer, \"aw\"",
    ".weak fastmpn_sanitizer, __tsan_acquire, __tsan_release",
    ".hidden fastmpn_sanitizer",
    ".p2align 3",
    "fastmpn_sanitizer: .quad __tsan_acquire, __tsan_release",
    ".popsection",
);

unsafe extern "C" {
    safe static fastmpn_sanitizer: [Option<extern "C" fn(*const c_void)>; 2];
}

/// Follows an acquiring load of `atomic`.
#[inline(always)]
pub fn acquired<T>(atomic: &T) {
    fastmpn_sanitizer[0].inspect(|hook| hook(std::ptr::from_ref(atomic).cast()));
}

/// Precedes a releasing store to `atomic`.
#[inline(always)]
pub fn releasing<T>(atomic: &T) {
    fastmpn_sanitizer[1].inspect(|hook| hook(std::ptr::from_ref(atomic).cast()));
}
