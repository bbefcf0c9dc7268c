//! Scratch memory: one mapping for each thread, kept between calls because fresh pages cost as
//! much as a transform, and unmapped when the thread ends.

use crate::Error;
use std::cell::Cell;
use std::ptr::null_mut;

#[derive(Default)]
struct Arena {
    start: Cell<*mut u64>,
    limbs: Cell<usize>,
}

impl Arena {
    fn reserve(&self, limbs: usize) -> Result<*mut u64, Error> {
        if limbs > self.limbs.get() {
            self.release();
            let (protection, flags) =
                (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            // SAFETY: a new mapping, at an address of the system's choice.
            let start = unsafe { libc::mmap(null_mut(), 8 * limbs, protection, flags, -1, 0) };
            if start == libc::MAP_FAILED {
                return Err(Error::OutOfMemory { bytes: 8 * limbs });
            }
            self.start.set(start.cast());
            self.limbs.set(limbs);
        }
        Ok(self.start.get())
    }

    fn release(&self) {
        if self.limbs.get() > 0 {
            // SAFETY: our own mapping, which no call is using.
            unsafe { libc::munmap(self.start.get().cast(), 8 * self.limbs.take()) };
        }
    }
}

impl Drop for Arena {
    fn drop(&mut self) {
        self.release();
    }
}

/// Calls `work` with so many limbs, aligned to a page. `work` must not ask for more.
#[inline]
pub fn with(limbs: usize, work: impl FnOnce(&mut [u64])) -> Result<(), Error> {
    thread_local!(static ARENA: Arena = Arena::default());
    // A thread's last destructors run after its arena's, and get one for the call.
    let spare = Arena::default();
    let scratch = if limbs == 0 {
        &mut []
    } else {
        let start = ARENA
            .try_with(|arena| arena.reserve(limbs))
            .unwrap_or_else(|_| spare.reserve(limbs))?;
        // SAFETY: the mapping is this thread's alone, and is at least that long.
        unsafe { std::slice::from_raw_parts_mut(start, limbs) }
    };
    work(scratch);
    Ok(())
}
