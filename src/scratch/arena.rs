//! One mapping of scratch, and what becomes of its pages between calls.

use crate::os::{pages, sanitizer};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The least page. Advice must start at a page, and none is longer than `LONGEST_PAGE`.
const PAGE: usize = 4096;
const LONGEST_PAGE: usize = if cfg!(target_arch = "x86_64") { PAGE } else { 1 << 16 };
/// After a call that used more than this, the host's limits are read again.
const MODEST_BYTES: usize = 1 << 20;
/// The most that one arena keeps from the system between calls, and that all of them do.
const KEPT_BY_ONE: usize = 48 << 20;
const KEPT_BY_ALL: usize = 60 << 20;
/// Under a limit on address space, arenas keep this fraction of it at most.
const SHARE_OF_LIMIT: usize = 256;

/// The host may be about to need what is left, so they keep this fraction of a refused request at most.
const SHARE_OF_REFUSED: usize = 16;

/// The bytes that the system last refused, unless it has granted as many since.
static REFUSED: AtomicUsize = AtomicUsize::new(usize::MAX);
/// The sum of every arena's `kept`.
static KEPT: AtomicUsize = AtomicUsize::new(0);

/// Signals must be held while its mapping changes: a jump would leave it out of step.
pub struct Arena {
    start: *mut c_void,
    bytes: usize,
    /// Its part of the budget. Between calls, the system may take back the pages past this.
    kept: usize,
}

/// The most limbs whose arena takes no more than `bytes`, or one page if that is more.
pub fn limbs_within(bytes: usize) -> usize {
    (bytes / PAGE).max(1) * PAGE / 8
}

fn bytes_for(limbs: usize) -> usize {
    (8 * limbs).next_multiple_of(PAGE)
}

/// The least limit that unused pages of ours count against.
fn address_space_limit() -> Option<usize> {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the call only fills in the struct.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur
    });
    limits.into_iter().filter(|&limit| limit != libc::RLIM_INFINITY).min().map(|it| it as usize)
}

impl Arena {
    pub const EMPTY: Self = Self { start: null_mut(), bytes: 0, kept: 0 };

    #[inline]
    pub fn len(&self) -> usize {
        self.bytes / 8
    }

    /// Its first limbs.
    #[inline]
    pub fn limbs(&mut self, len: usize) -> &mut [u64] {
        assert!(0 < len && len <= self.len());
        // SAFETY: they are mapped, and this is the only way to them.
        unsafe { std::slice::from_raw_parts_mut(self.start.cast(), len) }
    }

    /// Grows it, keeping the pages that have been touched. Returns whether the system agreed.
    pub fn reserve(&mut self, limbs: usize) -> bool {
        let (mut start, bytes) = (libc::MAP_FAILED, bytes_for(limbs));
        if bytes <= self.bytes {
            return true;
        }
        if self.bytes > 0 {
            // ThreadSanitizer does not see an arena move to addresses that another has left.
            sanitizer::releasing(&KEPT);
            // SAFETY: our own mapping, which nothing borrows.
            start = unsafe { libc::mremap(self.start, self.bytes, bytes, libc::MREMAP_MAYMOVE) };
            sanitizer::acquired(&KEPT);
        }
        if start == libc::MAP_FAILED {
            self.unmap();
            start = pages::map(bytes);
        }
        if start == libc::MAP_FAILED {
            REFUSED.store(bytes, Relaxed);
        } else {
            if bytes >= REFUSED.load(Relaxed) {
                REFUSED.store(usize::MAX, Relaxed);
            }
            pages::ask_for_huge_pages(start, bytes);
            (self.start, self.bytes) = (start, bytes);
        }
        start != libc::MAP_FAILED
    }

    pub fn unmap(&mut self) {
        if self.bytes > 0 {
            sanitizer::releasing(&KEPT);
            // SAFETY: our own mapping, which nothing borrows.
            unsafe { libc::munmap(self.start, self.bytes) };
            KEPT.fetch_sub(self.kept, Relaxed);
            *self = Self::EMPTY;
        }
    }

    /// Whether it can be left as it is, after a call that used so many limbs.
    #[inline]
    pub fn may_keep(&self, limbs: usize) -> bool {
        8 * limbs <= self.kept.min(MODEST_BYTES)
    }

    /// Takes what it can of the budget, and lets the system have the rest of the limbs that a call
    /// used. Returns whether the budget had room for all of them.
    pub fn trim(&mut self, limbs: usize) -> bool {
        let limit = address_space_limit();
        let budget = limit.map_or(KEPT_BY_ALL, |limit| {
            KEPT_BY_ALL.min(limit / SHARE_OF_LIMIT).min(REFUSED.load(Relaxed) / SHARE_OF_REFUSED)
        });
        let (before, wanted) = (self.kept, self.bytes.min(KEPT_BY_ONE));
        _ = KEPT.fetch_update(Relaxed, Relaxed, |total| {
            self.kept = wanted.min(budget.saturating_sub(total - before) / PAGE * PAGE);
            (self.kept != before).then_some(total - before + self.kept)
        });
        let used = if self.kept < before { self.bytes } else { bytes_for(limbs) };
        let is_trimmed = match limit {
            Some(_) => self.bytes <= self.kept,
            None => used <= self.kept || self.free_lazily(used),
        };
        let fits = used <= self.kept;
        if !is_trimmed {
            self.unmap();
        }
        fits
    }

    fn free_lazily(&mut self, end: usize) -> bool {
        let first = self.kept.next_multiple_of(LONGEST_PAGE);
        // SAFETY: the range is inside our mapping, and nothing borrows it.
        first >= end
            || unsafe {
                libc::madvise(self.start.byte_add(first), end - first, libc::MADV_FREE) == 0
            }
    }
}
