//! From C arguments to the core: a jump to a kernel for small shapes, checks and slices for the rest.

use crate::host_memory;
use fastmpn::MAX_LIMBS;
use fastmpn::internals::{
    Entry, Multiplier, Needs, Operands, fatal, long_kernel, mul_by_kernel, serve, sqr_kernel,
    tiny_kernel,
};
use std::fmt::Arguments;
use std::slice;

/// A call to one of GMP's names. It has no way to return an error, so one stops the program.
#[derive(Clone, Copy)]
pub struct Call(pub Entry);

impl Call {
    #[cold]
    pub fn fail(self, cause: Arguments) -> ! {
        fatal(format_args!("{}: {cause}", self.0.name()))
    }

    #[inline(always)]
    pub fn require(self, holds: bool, otherwise: &str) {
        if !holds {
            self.fail(format_args!("{otherwise}"));
        }
    }

    #[inline(always)]
    pub fn length(self, len: i64) -> usize {
        #[cold]
        fn refuse(call: Call, len: i64) -> ! {
            call.fail(format_args!("a length of {len} limbs is not from 1 to {}", 2 * MAX_LIMBS))
        }
        if (1..=2 * MAX_LIMBS as i64).contains(&len) { len as usize } else { refuse(self, len) }
    }

    /// # Safety
    /// A valid length must be that of the area.
    #[inline(always)]
    pub unsafe fn limbs<'a>(self, start: *const u64, len: i64) -> &'a [u64] {
        // SAFETY: the caller's promise.
        unsafe { slice::from_raw_parts(start, self.length(len)) }
    }

    /// # Safety
    /// As for `limbs`.
    #[inline(always)]
    pub unsafe fn limbs_or_zero<'a>(self, start: *const u64, len: i64) -> &'a [u64] {
        // SAFETY: the caller's promise.
        if len == 0 { &[0] } else { unsafe { self.limbs(start, len) } }
    }

    /// # Safety
    /// As for `limbs`, and the area must be apart from all others.
    #[inline(always)]
    pub unsafe fn limbs_mut<'a>(self, start: *mut u64, len: i64) -> &'a mut [u64] {
        // SAFETY: the caller's promise.
        unsafe { slice::from_raw_parts_mut(start, self.length(len)) }
    }

    /// Counts it under the shorter operand's limbs.
    #[inline(always)]
    pub fn run<R>(self, limbs: usize, work: impl FnOnce(&Multiplier) -> R) -> R {
        serve(self.0, limbs, work)
    }

    #[inline]
    pub fn with_scratch(
        self,
        multiplier: &Multiplier,
        needs: Needs,
        mut work: impl FnMut(&mut [u64]),
    ) {
        if let Err(error) = multiplier.with_scratch(needs, &mut work)
            && !host_memory::after(error, work)
        {
            self.fail(format_args!("{error}"));
        }
    }

    #[inline(always)]
    pub fn mul(self, multiplier: &Multiplier, r: &mut [u64], operands: Operands) {
        if !mul_by_kernel(r, operands) {
            self.plan_and_mul(multiplier, r, operands.a, operands.second());
        }
    }

    #[inline(never)]
    fn plan_and_mul(self, multiplier: &Multiplier, r: &mut [u64], a: &[u64], b: &[u64]) {
        if let Err(error) = multiplier.mul(r, Operands::new(a, b))
            && !host_memory::after(error, |scratch| {
                multiplier.mul_in(r, Operands::new(a, b), scratch)
            })
        {
            let (name, an, bn) = (self.0.name(), a.len(), b.len());
            fatal(format_args!("{name} of {an} by {bn} limbs: {error}"));
        }
    }
}

/// Makes the function that this is inlined into start a cache line. A jump to a kernel that straddles
/// two costs the shortest products an eighth of their time.
#[inline(always)]
fn start_a_line() {
    // SAFETY: it emits a one-byte no-op at most, but aligns the section, which holds that function alone.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(".p2align 6,,1", options(nomem, nostack, preserves_flags));
    }
}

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
    // Apart, it leaves a tiny product no jump but the one to its kernel.
    #[inline(never)]
    unsafe fn longer(
        r: *mut u64,
        a: *const u64,
        an: i64,
        b: *const u64,
        bn: i64,
        entry: Entry,
    ) -> u64 {
        start_a_line();
        // SAFETY: as below.
        unsafe {
            match long_kernel(an as usize, bn as usize).filter(|_| a != b) {
                Some(kernel) => kernel(r, a, an as usize, b, bn as usize),
                None => any_product(r, a, an, b, bn, entry),
            }
        }
    }
    start_a_line();
    // SAFETY: the caller's promise. A negative length wraps to one that has no kernel.
    unsafe {
        match tiny_kernel(an as usize, bn as usize) {
            Some(kernel) => kernel(r, a, an as usize, b, bn as usize),
            None => longer(r, a, an, b, bn, entry),
        }
    }
}

/// # Safety
/// As for `mul`.
#[inline(always)]
pub unsafe fn sqr(r: *mut u64, a: *const u64, n: i64) {
    start_a_line();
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
    if an as usize > MAX_LIMBS || bn as usize > MAX_LIMBS {
        let name = entry.name();
        fatal(format_args!("{name} of {an} by {bn} limbs: a length must be from 0 to {MAX_LIMBS}"));
    }
    let (call, an, bn) = (Call(entry), an as usize, bn as usize);
    // SAFETY: the caller's promise. The pointer to an empty area may be null, so it is not used.
    let (r, a, b) = unsafe {
        let operand =
            |start, len| if len == 0 { &[][..] } else { slice::from_raw_parts(start, len) };
        let r = if an + bn == 0 { &mut [][..] } else { slice::from_raw_parts_mut(r, an + bn) };
        (r, operand(a, an), operand(b, bn))
    };
    call.run(an.min(bn), |multiplier| call.plan_and_mul(multiplier, r, a, b));
    r.last().copied().unwrap_or(0)
}
