//! Keeps the host's floating-point state and ours apart.

use std::arch::asm;

/// Round to nearest, denormals kept, every trap masked.
const DEFAULT: u32 = 0x1f80;

/// Runs `body` in the default state, then puts the host's back, flags included.
pub fn with_default<R>(body: impl FnOnce() -> R) -> R {
    // The compiler assumes that the state never changes, and would move arithmetic across the
    // switches if it could see both.
    #[inline(never)]
    fn apart<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    let mut host = 0u32;
    // SAFETY: both addresses hold four bytes, and the state set is the one that Rust assumes.
    unsafe {
        asm!("stmxcsr [{}]", "ldmxcsr [{}]", in(reg) &mut host, in(reg) &DEFAULT, options(nostack))
    };
    let result = apart(body);
    // SAFETY: it restores what the caller had; no floating-point work of ours follows.
    unsafe { asm!("ldmxcsr [{}]", in(reg) &host, options(nostack)) };
    result
}
