//! On aarch64, leaves each call to the caller's GMP below the length from which our code is the faster.
//!
//! No replaced function has more than eight arguments, and all are integers. So they pass through here in
//! their registers, whatever they mean to an unchecked GMP.

use super::caller::Caller;
use super::stubs;
use fastmpn::internals::{Entry, Params, Process};

type Function = unsafe extern "C" fn(u64, u64, u64, u64, u64, u64, u64, u64, Caller) -> u64;

/// Whether a call has a shorter operand than its `HOST` threshold.
///
/// # Safety
/// The arguments must be those of the entry, in a checked GMP.
#[inline(always)]
unsafe fn is_short(entry: Entry, x: [u64; 8], Params { mul, sqr }: &Params) -> bool {
    let division = |nn: u64, dn: u64| (nn.wrapping_sub(dn).min(dn), mul.host_operations);
    // SAFETY: the caller's promise. An integer's size is its second `int`.
    let size = |integer: u64| u64::from(unsafe { *(integer as *const i32).add(1) }.unsigned_abs());
    let (limbs, threshold) = match entry {
        // Our contract has more than GMP's: an empty operand, or the shorter one first.
        Entry::Mul if !(1..=x[2] as i64).contains(&(x[4] as i64)) => return false,
        Entry::MulN if x[3] == 0 => return false,
        Entry::Sqr if x[2] == 0 => return false,
        Entry::Mul | Entry::NussbaumerMul => (x[4], mul.host),
        Entry::MulN | Entry::MulloN => (x[3], mul.host),
        Entry::Sqr => (x[2], sqr.host),
        Entry::MulmodBnm1 | Entry::MulFft => (x[3].min(x[5]), mul.host),
        Entry::SqrmodBnm1 => (x[3], sqr.host),
        Entry::Powm => (x[6], sqr.host),
        Entry::Sbpi1DivQr
        | Entry::Dcpi1DivQr
        | Entry::Dcpi1DivapprQ
        | Entry::MuDivapprQ
        | Entry::DivQ
        | Entry::Divexact => division(x[2], x[4]),
        Entry::MuDivQr => division(x[3], x[5]),
        Entry::TdivQr => division(x[4], x[6]),
        Entry::DivisibleP => division(x[1], x[3]),
        Entry::Sqrtrem => (x[3] / 2, mul.host_operations),
        Entry::Gcd => (x[4], mul.host_operations),
        Entry::Gcdext => (x[6], mul.host_operations),
        Entry::Jacobi => (size(x[0]).min(size(x[1])), mul.host_operations),
        Entry::GetStr => (x[3], mul.host_operations),
        // A limb holds 19 decimal digits.
        Entry::SetStr => (x[2] / 19, mul.host_operations),
        _ => (1, mul.host_operations),
    };
    limbs < threshold as u64
}

/// Jumps to GMP's function for entry number `ENTRY`, or else to ours.
///
/// # Safety
/// The arguments must be that entry's.
#[allow(clippy::too_many_arguments, reason = "one for each register")]
pub unsafe extern "C" fn route<const ENTRY: usize>(
    x0: u64,
    x1: u64,
    x2: u64,
    x3: u64,
    x4: u64,
    x5: u64,
    x6: u64,
    x7: u64,
    caller: Caller,
) -> u64 {
    let (entry, params) = (Entry::ALL[ENTRY], &Process::get().context.params);
    let own = caller.gmp().and_then(|gmp| {
        // SAFETY: the caller's promise, since a GMP keeps the functions whose contracts were not checked.
        let is_short = || unsafe { is_short(entry, [x0, x1, x2, x3, x4, x5, x6, x7], params) };
        gmp.kept_function(entry).or_else(|| gmp.function(entry).filter(|_| is_short()))
    });
    let mut function = own.unwrap_or_else(|| stubs::unrouted(entry));
    // SAFETY: a function ignores the registers that it has no arguments in. The empty assembly hides its
    // own type from the compiler.
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) function, options(pure, nomem, nostack, preserves_flags));
        std::mem::transmute::<usize, Function>(function)(x0, x1, x2, x3, x4, x5, x6, x7, caller)
    }
}
