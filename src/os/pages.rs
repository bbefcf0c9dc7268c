//! Memory straight from the system.

use std::ffi::c_void;
use std::ptr::{NonNull, null_mut};

/// From here on, huge pages are faulted in sooner and spare the TLB.
pub const HUGE_BYTES: usize = 4 << 20;

/// So many zeros, or `MAP_FAILED`.
pub fn map(bytes: usize) -> *mut c_void {
    let (protection, flags) =
        (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new mapping takes no other's place.
    unsafe { libc::mmap(null_mut(), bytes, protection, flags, -1, 0) }
}

/// For a whole mapping of our own.
pub fn ask_for_huge_pages(start: *mut c_void, bytes: usize) {
    if bytes >= HUGE_BYTES {
        // SAFETY: the advice changes no contents.
        unsafe { libc::madvise(start, bytes, libc::MADV_HUGEPAGE) };
    }
}

/// Whether an address, which need not be mapped, holds a value; or `None` if the system will not say.
///
/// A futex call compares the word, and answers EFAULT where a load would fault. This one is asked
/// to wake no waiter and to move none.
pub fn holds_word(address: usize, value: u32) -> Option<bool> {
    let operation = libc::FUTEX_CMP_REQUEUE | libc::FUTEX_PRIVATE_FLAG;
    // SAFETY: the call writes no memory but errno.
    if unsafe { libc::syscall(libc::SYS_futex, address, operation, 0, 0, address, value) } >= 0 {
        return Some(true);
    }
    let error = std::io::Error::last_os_error().raw_os_error();
    matches!(error, Some(libc::EAGAIN | libc::EFAULT)).then_some(false)
}

/// Limbs with a mapping of their own, so that the host's heap is given no advice.
pub struct Pages(NonNull<[u64]>);

// SAFETY: like a `Box`, it is the only way to its limbs.
unsafe impl Send for Pages {}
// SAFETY: shared references only read the limbs.
unsafe impl Sync for Pages {}

impl Pages {
    /// Zeros, if the system agrees.
    pub fn new(limbs: usize) -> Option<Self> {
        let bytes = limbs.checked_mul(8)?;
        let start = NonNull::new(map(bytes)).filter(|start| start.as_ptr() != libc::MAP_FAILED)?;
        ask_for_huge_pages(start.as_ptr(), bytes);
        Some(Self(NonNull::slice_from_raw_parts(start.cast(), limbs)))
    }

    pub fn limbs(&self) -> &[u64] {
        // SAFETY: they are mapped until it is dropped.
        unsafe { self.0.as_ref() }
    }

    pub fn limbs_mut(&mut self) -> &mut [u64] {
        // SAFETY: they are mapped until it is dropped, and it is borrowed exclusively.
        unsafe { self.0.as_mut() }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: our own mapping, which nothing borrows.
        unsafe { libc::munmap(self.0.as_ptr().cast(), 8 * self.0.len()) };
    }
}
