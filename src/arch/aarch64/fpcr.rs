//! Keeps the host's floating-point state and ours apart.

use std::arch::asm;

/// Runs `body` with an FPCR of 0, which rounds to nearest, keeps denormals and traps nothing. Then puts back
/// the host's, and the flags in FPSR. A write to either drains the pipeline, so only changes are written.
pub fn with_default<R>(body: impl FnOnce() -> R) -> R {
    // The compiler assumes that the state never changes, and would move arithmetic across the
    // switches if it could see both.
    #[inline(never)]
    fn apart<R>(body: impl FnOnce() -> R) -> R {
        body()
    }

    let (control, status): (u64, u64);
    // SAFETY: the state set is the one that Rust assumes.
    unsafe {
        asm!("mrs {0}, fpcr; mrs {1}, fpsr; cbz {0}, 2f; msr fpcr, xzr; 2:", out(reg) control, out(reg) status, options(nostack));
    }
    let result = apart(body);
    // SAFETY: it restores what the caller had; no floating-point work of ours follows.
    unsafe {
        asm!(
            "cbz {0}, 2f; msr fpcr, {0}",
            "2: mrs {2}, fpsr; cmp {2}, {1}; b.eq 3f; msr fpsr, {1}; 3:",
            in(reg) control, in(reg) status, out(reg) _,
            options(nostack),
        );
    }
    result
}
