//! Waiting for a word to change. Unlike a condition variable, it has no state for a fork to spoil.

use std::sync::atomic::{AtomicU32, Ordering::Acquire};
use std::time::{Duration, Instant};

/// The gaps between a product's phases are shorter than this, and so is waking a sleeping core.
const SPIN: Duration = Duration::from_micros(200);

/// Waits until `word` is not `seen`, for about a second at most. Returns whether it changed.
pub fn wait(word: &AtomicU32, seen: u32) -> bool {
    let start = Instant::now();
    while word.load(Acquire) == seen {
        match start.elapsed() {
            // Yielding lets the thread that we wait for run, if the two share a core.
            waited if waited < SPIN => std::thread::yield_now(),
            waited if waited.as_secs() == 0 => {
                let second = libc::timespec { tv_sec: 1, tv_nsec: 0 };
                let operation = libc::FUTEX_WAIT | libc::FUTEX_PRIVATE_FLAG;
                // SAFETY: the kernel only reads the word and the time.
                unsafe { libc::syscall(libc::SYS_futex, word.as_ptr(), operation, seen, &second) };
            }
            _ => return false,
        }
    }
    true
}

pub fn wake(word: &AtomicU32, count: usize) {
    // SAFETY: the kernel uses the address only as a name.
    unsafe {
        libc::syscall(
            libc::SYS_futex,
            word.as_ptr(),
            libc::FUTEX_WAKE | libc::FUTEX_PRIVATE_FLAG,
            count,
        )
    };
}
