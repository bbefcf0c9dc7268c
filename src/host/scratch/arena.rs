//! One mapping of scratch, and what becomes of its pages between calls.

use crate::host::{pages, signals};
use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;

const PAGE: usize = 4096;
/// An arena up to this size is kept without a system call.
const MODEST_BYTES: usize = 1 << 20;
/// Past this, the system may take the pages back between calls.
const KEPT_BYTES: usize = 48 << 20;

pub struct Arena {
    start: Cell<*mut c_void>,
    bytes: Cell<usize>,
    /// How far it may have been written since it was last trimmed.
    dirty_bytes: Cell<usize>,
}

/// The most limbs whose arena takes no more than `bytes`, or one page if that is more.
pub fn limbs_within(bytes: usize) -> usize {
    (bytes / PAGE).max(1) * PAGE / 8
}

fn bytes_for(limbs: usize) -> usize {
    (8 * limbs).next_multiple_of(PAGE)
}

/// Whether pages that we keep, even unused ones, count against a limit of the host's.
fn is_address_space_limited() -> bool {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].into_iter().any(|resource| {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call only fills in the struct.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur != libc::RLIM_INFINITY
    })
}

impl Arena {
    pub const fn new() -> Self {
        Self { start: Cell::new(null_mut()), bytes: Cell::new(0), dirty_bytes: Cell::new(0) }
    }

    #[inline]
    pub fn limbs(&self) -> usize {
        self.bytes.get() / 8
    }

    /// Grows it, keeping the pages that have been touched. Returns whether the system agreed.
    ///
    /// # Safety
    /// Its limbs must not be in use, and signals must be held.
    pub unsafe fn reserve(&self, limbs: usize) -> bool {
        let (old, bytes) = (self.bytes.get(), bytes_for(limbs));
        if bytes <= old {
            return true;
        }
        // SAFETY: only our own mapping is touched.
        unsafe {
            let mut start = libc::MAP_FAILED;
            if old > 0 {
                start = libc::mremap(self.start.get(), old, bytes, libc::MREMAP_MAYMOVE);
            }
            if start == libc::MAP_FAILED {
                self.unmap();
                start = pages::map(bytes);
            }
            if start == libc::MAP_FAILED {
                return false;
            }
            pages::ask_for_huge_pages(start, bytes);
            self.start.set(start);
        }
        self.bytes.set(bytes);
        true
    }

    /// # Safety
    /// As for `reserve`.
    pub unsafe fn unmap(&self) {
        self.dirty_bytes.set(0);
        if self.bytes.get() > 0 {
            // SAFETY: our own mapping, and the caller's promise.
            unsafe { libc::munmap(self.start.get(), self.bytes.take()) };
        }
    }

    /// # Safety
    /// It must have that many limbs, and they must not be in use.
    #[inline]
    pub unsafe fn lend<'a>(&self, limbs: usize) -> &'a mut [u64] {
        self.dirty_bytes.set(self.dirty_bytes.get().max(bytes_for(limbs)));
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.start.get().cast(), limbs) }
    }

    /// Lets the system have what should not be kept until the next call.
    ///
    /// # Safety
    /// Its limbs must not be in use.
    #[inline]
    pub unsafe fn trim(&self) {
        if self.dirty_bytes.get() <= MODEST_BYTES {
            return;
        }
        let spare = self.dirty_bytes.get().saturating_sub(KEPT_BYTES);
        // SAFETY: the range is inside our mapping, and the caller's promise makes it dead.
        unsafe {
            let is_given = || {
                libc::madvise(self.start.get().byte_add(KEPT_BYTES), spare, libc::MADV_FREE) == 0
            };
            if is_address_space_limited() || spare > 0 && !is_given() {
                let _held = signals::hold();
                self.unmap();
            }
        }
        self.dirty_bytes.set(0);
    }
}
