//! Puts off the host's signal handlers while we are somewhere that they must not jump out of.

use std::mem::zeroed;
use std::ptr::{null, null_mut};

/// While it lives, signals for this thread wait.
pub struct Held(libc::sigset_t);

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

pub fn hold_except(signals: &[i32]) -> Held {
    // SAFETY: a signal set is plain bits, and the calls write only to the sets given.
    unsafe {
        let (mut held, mut before) = (zeroed(), zeroed());
        libc::sigfillset(&mut held);
        signals.iter().for_each(|&signal| _ = libc::sigdelset(&mut held, signal));
        libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut before);
        Held(before)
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
                libc::sigismember(&pending, signal) == 1 && libc::sigismember(&self.0, signal) == 0
            };
            (1..=libc::SIGRTMAX()).any(is_delayed)
        }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: it restores the mask that was found.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, null_mut()) };
    }
}

/// Whether this thread is in a handler on its alternate stack.
pub fn is_on_alternate_stack() -> bool {
    // SAFETY: the call only fills in the plain struct.
    unsafe {
        let mut stack: libc::stack_t = zeroed();
        libc::sigaltstack(null(), &mut stack) == 0 && stack.ss_flags & libc::SS_ONSTACK != 0
    }
}
