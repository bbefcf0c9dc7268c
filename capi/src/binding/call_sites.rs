//! Redirects the direct calls inside a GMP that was linked with `-Bsymbolic-functions`.
//!
//! Only the displacements of calls and jumps change, so every instruction starts where it
//! did, and GMP's own functions stay whole for the calls that are handed back to them. The change is
//! made in a private mapping of the file, which becomes executable and read-only before one `mremap`
//! puts it in place of the old. No thread can see an instruction half written.

use super::branches::{self, JUMP, NEAR};
use super::elf::Object;
use super::gmp::Gmp;
use super::got::{page_bytes, protect};
use super::stubs;
use fastmpn::internals::Entry;
use libc::{PROT_EXEC, PROT_READ, PROT_WRITE};
use std::ffi::OsStr;
use std::ops::Range;
use std::os::{fd::AsRawFd, unix::ffi::OsStrExt};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{fs::File, io, slice};

const JUMP_BYTES: usize = 16;
/// The steps in which room for the page of jumps is sought.
const STEP: usize = NEAR / 128;

/// Private pages, which are unmapped unless they are kept.
struct Mapping(Range<usize>);

impl Mapping {
    /// Writable, and at `hint` if that is free.
    fn new(hint: usize, bytes: usize, file: Option<(&File, usize)>) -> io::Result<Self> {
        let (flags, descriptor, offset) = match file {
            Some((file, offset)) => (libc::MAP_PRIVATE, file.as_raw_fd(), offset as i64),
            None => (libc::MAP_PRIVATE | libc::MAP_ANONYMOUS, -1, 0),
        };
        // SAFETY: without MAP_FIXED, a new mapping takes no other's place.
        match unsafe {
            libc::mmap(hint as *mut _, bytes, PROT_READ | PROT_WRITE, flags, descriptor, offset)
        } {
            libc::MAP_FAILED => Err(io::Error::last_os_error()),
            start => Ok(Self(start as usize..start as usize + bytes)),
        }
    }

    fn bytes(&mut self) -> &mut [u8] {
        // SAFETY: they are ours, and writable until `into_code` takes them.
        unsafe { slice::from_raw_parts_mut(self.0.start as *mut u8, self.0.len()) }
    }

    /// Makes them executable for good, and moves them to `place`.
    ///
    /// # Safety
    /// Any thread that is running the code at `place` must be able to go on in this.
    unsafe fn into_code(self, place: usize) -> io::Result<()> {
        let (start, len, flags) =
            (self.0.start, self.0.len(), libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED);
        branches::synchronize(&self.0);
        // SAFETY: our own pages, and the caller's promise.
        unsafe {
            protect(&self.0, PROT_READ | PROT_EXEC)?;
            if place != start
                && libc::mremap(start as *mut _, len, len, flags, place) == libc::MAP_FAILED
            {
                return Err(io::Error::last_os_error());
            }
        }
        std::mem::forget(self);
        Ok(())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: our own pages, which nothing has been pointed at.
        unsafe { libc::munmap(self.0.start as *mut _, self.0.len()) };
    }
}

/// A page with a jump to each of our entries, within a displacement of the code at `address`.
fn jumps_near(address: usize) -> io::Result<usize> {
    static LAST: AtomicUsize = AtomicUsize::new(0);
    let (last, is_near) = (LAST.load(Relaxed), |page: usize| page.abs_diff(address) < NEAR);
    if last != 0 && is_near(last) {
        return Ok(last);
    }
    let distances = (STEP..NEAR).step_by(STEP);
    let hints = distances.flat_map(|by| [address.saturating_sub(by), address + by]);
    let mut pages = [0].into_iter().chain(hints).map(|hint| Mapping::new(hint, page_bytes(), None));
    let found = pages.find(|page| page.as_ref().map_or(true, |page| is_near(page.0.start)));
    let mut page = found.ok_or_else(|| io::Error::other("no free page lies near it"))??;
    let functions = Entry::REPLACED.into_iter().map_while(stubs::address);
    for (jump, function) in page.bytes().chunks_mut(JUMP_BYTES).zip(functions) {
        jump.copy_from_slice([JUMP, function.to_le_bytes()].as_flattened());
    }
    let start = page.0.start;
    // SAFETY: nothing runs there yet.
    unsafe { page.into_code(start)? };
    LAST.store(start, Relaxed);
    Ok(start)
}

/// Each function's addresses, in order, from the unwinder's index.
fn functions(object: Object) -> io::Result<Vec<Range<usize>>> {
    /// Version 1, and the encodings that every linker uses: the table is of offsets from this header.
    const HEADER: i32 = i32::from_le_bytes([1, 0x1b, 0x03, 0x3b]);
    let index = object.segments(libc::PT_GNU_EH_FRAME).next().map(|(_, range)| {
        // SAFETY: the segment is mapped, and aligned to 4.
        (range.start, unsafe { slice::from_raw_parts(range.start as *const i32, range.len() / 4) })
    });
    let Some((start, [HEADER, _, _, table @ ..])) = index else {
        return Err(io::Error::other("it has no .eh_frame_hdr"));
    };
    let function = |&[first, description]: &[i32; 2]| {
        let [first, description] =
            [first, description].map(|offset| start.wrapping_add_signed(offset as isize));
        // SAFETY: the index points to a description, whose fourth word is the function's length.
        first..first + unsafe { *(description as *const u32).add(3) } as usize
    };
    Ok(table.as_chunks().0.iter().map(function).collect())
}

pub fn redirect_calls(object: Object, gmp: &Gmp) -> io::Result<()> {
    let (functions, page) = (functions(object)?, page_bytes());
    let index_of =
        |target| gmp.own[..Entry::REPLACED.len()].iter().position(|&own| own == target && own != 0);
    let segments = object.segments(libc::PT_LOAD);
    for (header, range) in segments.filter(|(header, _)| header.p_flags == libc::PF_R | libc::PF_X)
    {
        let lead = range.start % page;
        let (start, len) = (range.start - lead, range.len() + lead);
        // SAFETY: the segment is mapped from the start of its first page, and is readable.
        let code = unsafe { slice::from_raw_parts(start as *const u8, len) };
        let sites = branches::find(code, &functions, index_of);
        if sites.is_empty() {
            continue;
        }
        let (jumps, file) =
            (jumps_near(start)?, File::open(OsStr::from_bytes(object.path.to_bytes()))?);
        let offset = header.p_offset as usize - lead;
        let mut copy = Mapping::new(0, len, Some((&file, offset)))?;
        if file.metadata()?.len() < (offset + len) as u64 || copy.bytes() != code {
            return Err(io::Error::other("its code differs from its file"));
        }
        for (end, index) in sites {
            let last = copy.bytes()[..end].last_chunk_mut().expect("a branch ends there");
            *last = branches::retargeted(*last, start + end, jumps + JUMP_BYTES * index)
                .ok_or_else(|| io::Error::other("its code is too long"))?;
        }
        // SAFETY: it is the same code, but for calls to functions with the same contracts.
        unsafe { copy.into_code(start)? };
    }
    Ok(())
}
