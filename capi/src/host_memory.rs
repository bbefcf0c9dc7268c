//! The last resort when the system refuses scratch: the allocator that the host gave to GMP.
//!
//! That is where GMP would have failed, so the host gets what it expects: its allocator may find
//! memory, or `longjmp`, or stop the program. Nothing here has a destructor for a jump to skip.

use crate::host_gmp::Gmp;
use fastmpn::Error;

/// Calls `work` with as much of the host's memory as `error` says was refused, aligned to 64
/// bytes. Returns whether there was any.
#[cold]
pub fn after(error: Error, work: impl FnOnce(&mut [u64])) -> bool {
    let Error::OutOfMemory { bytes } = error else { return false };
    let Some((allocate, free)) = Gmp::all().find_map(Gmp::allocator) else { return false };
    // SAFETY: GMP's contract for its memory functions, which give memory aligned for limbs.
    unsafe {
        let start = allocate(bytes + 56);
        if !start.is_null() {
            work(std::slice::from_raw_parts_mut(start.add(start.align_offset(64)), bytes / 8));
            free(start, bytes + 56);
        }
        !start.is_null()
    }
}
