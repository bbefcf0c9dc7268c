//! Puts off the host's signal handlers while we are somewhere that they must not jump out of.

use std::mem::zeroed;

/// While it lives, signals for this thread wait.
pub struct Held(libc::sigset_t);

pub fn hold() -> Held {
    // SAFETY: a signal set is plain bits, and both calls write only to the sets given.
    unsafe {
        let (mut all, mut before) = (zeroed(), zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        Held(before)
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        // SAFETY: it restores the mask that `hold` found.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, std::ptr::null_mut()) };
    }
}
