//! Rebinds an object's imports, as the loader would have if it had looked here first.

use super::elf::Object;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Release};

pub fn page_bytes() -> usize {
    // SAFETY: it reads a constant.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// # Safety
/// The pages must be mapped, and all that uses them must be able to bear the change.
pub unsafe fn protect(pages: &Range<usize>, protection: i32) -> io::Result<()> {
    // SAFETY: the caller's promise.
    let status = unsafe { libc::mprotect(pages.start as *mut _, pages.len(), protection) };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

/// Stores each address in its slot. A thread that calls meanwhile gets the old function or the new.
pub fn write(object: Object, slots: impl Iterator<Item = (usize, usize)>) -> io::Result<()> {
    let is_data = |slot: &usize| {
        let mut segments = object.segments(libc::PT_LOAD);
        segments.any(|(header, range)| header.p_flags & libc::PF_W != 0 && range.contains(slot))
    };
    let slots: Vec<_> = slots.filter(|(slot, _)| is_data(slot)).collect();
    // After relocating, the loader makes these whole pages read-only.
    let floor = |address: usize| address - address % page_bytes();
    let mut relro =
        object.segments(libc::PT_GNU_RELRO).map(|(_, it)| floor(it.start)..floor(it.end));
    let relro = relro.find(|pages| slots.iter().any(|(slot, _)| pages.contains(slot)));
    // SAFETY: each slot is an aligned word of data, and gets a function with the same contract.
    unsafe {
        relro.iter().try_for_each(|pages| protect(pages, libc::PROT_READ | libc::PROT_WRITE))?;
        for (slot, function) in slots {
            AtomicUsize::from_ptr(slot as *mut usize).store(function, Release);
        }
        relro.iter().try_for_each(|pages| protect(pages, libc::PROT_READ))
    }
}
