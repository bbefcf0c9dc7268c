//! Puts off the host's signal handlers while we are somewhere that they must not jump out of.

use std::mem::zeroed;
use std::ptr::null_mut;

/// While it lives, signals for this thread wait. When it ends, errno is put back too, so that the
/// system calls made meanwhile leave no trace.
pub struct Held {
    mask: libc::sigset_t,
    errno: i32,
}

/// Holds all but faults, which a host may handle and which would kill it if they were blocked.
pub fn hold() -> Held {
    hold_except(&[
        libc::SIGSEGV,
        libc::SIGBUS,
        libc::SIGFPE,
        libc::SIGILL,
        libc::SIGTRAP,
        libc::SIGSYS,
    ])
}

/// Holds all but these.
pub fn hold_except(signals: &[i32]) -> Held {
    // SAFETY: a signal set is plain bits, and the calls write only to the sets given.
    unsafe {
        let (mut held, mut before) = (zeroed(), zeroed());
        libc::sigfillset(&mut held);
        signals.iter().for_each(|&signal| _ = libc::sigdelset(&mut held, signal));
        libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut before);
        Held { mask: before, errno: *libc::__errno_location() }
    }
}

impl Held {
    /// Whether a signal is waiting that the host has not blocked itself.
    pub fn is_delaying(&self) -> bool {
        // SAFETY: as in `hold_except`.
        unsafe {
            let mut pending = zeroed();
            libc::sigpending(&mut pending);
            let is_delayed = |signal| {
                libc::sigismember(&pending, signal) == 1
                    && libc::sigismember(&self.mask, signal) == 0
            };
            (1..=libc::SIGRTMAX()).any(is_delayed)
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: it restores the thread's own errno and mask.
        unsafe {
            *libc::__errno_location() = self.errno;
            libc::pthread_sigmask(libc::SIG_SETMASK, &self.mask, null_mut());
        }
    }
}
