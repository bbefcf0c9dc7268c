//! Limbs that lie against a page which faults.

use std::ops::{Deref, DerefMut};

#[derive(Clone, Copy)]
pub enum Side {
    Start,
    End,
}

pub struct Guarded {
    mapping: *mut u8,
    bytes: usize,
    limbs: *mut [u64],
}

impl Guarded {
    pub fn new(contents: &[u64], side: Side) -> Self {
        // SAFETY: the mapping is new; `limbs` lies between its first and its last page.
        unsafe {
            let (page, size) = (libc::sysconf(libc::_SC_PAGESIZE) as usize, size_of_val(contents));
            let (inner, flags) =
                (size.next_multiple_of(page), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            let mapping =
                libc::mmap(std::ptr::null_mut(), inner + 2 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            let first = mapping.cast::<u8>().add(page);
            assert_eq!(libc::mprotect(first.cast(), inner, libc::PROT_READ | libc::PROT_WRITE), 0);
            let start = if let Side::Start = side { first } else { first.add(inner - size) };
            let limbs = std::slice::from_raw_parts_mut(start.cast(), contents.len());
            limbs.copy_from_slice(contents);
            Self { mapping: mapping.cast(), bytes: inner + 2 * page, limbs }
        }
    }
}

impl Deref for Guarded {
    type Target = [u64];
    fn deref(&self) -> &[u64] {
        // SAFETY: `self` owns the mapping.
        unsafe { &*self.limbs }
    }
}

impl DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u64] {
        // SAFETY: `self` owns the mapping.
        unsafe { &mut *self.limbs }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: `self` owns the mapping.
        unsafe { libc::munmap(self.mapping.cast(), self.bytes) };
    }
}
