//! The last resort when the system refuses scratch: the allocator that the host gave to GMP.
//!
//! That is where GMP would have failed, so the host gets what it expects: its allocator may find
//! memory, or `longjmp`, or stop the program. Nothing here has a destructor for a jump to skip.

use std::ffi::{CStr, c_int, c_void};

type Allocate = unsafe extern "C" fn(usize) -> *mut u64;
type Free = unsafe extern "C" fn(*mut u64, usize);

/// The addresses of GMP's variables for the two functions, or nulls.
#[repr(C)]
#[derive(Clone, Copy)]
struct Variables(*const Allocate, *const Free);

// Weak references, which stable Rust cannot declare. They find a GMP that was linked in, even
// statically, and need none.
std::arch::global_asm!(
    ".pushsection .data.rel.ro.fastmpn_linked_gmp, \"aw\"",
    ".weak __gmp_allocate_func, __gmp_free_func",
    ".globl fastmpn_linked_gmp",
    ".hidden fastmpn_linked_gmp",
    ".p2align 3",
    "fastmpn_linked_gmp: .quad __gmp_allocate_func, __gmp_free_func",
    ".popsection",
);

unsafe extern "C" {
    safe static fastmpn_linked_gmp: Variables;
}

/// Finds a GMP that was loaded later, and privately, as Python's are.
fn loaded_gmp() -> Option<Variables> {
    unsafe extern "C" fn is_gmp(
        info: *mut libc::dl_phdr_info,
        _: usize,
        found: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a library's name, and `found` is the variable below.
        unsafe {
            let path = (*info).dlpi_name;
            let name = CStr::from_ptr(path)
                .to_bytes()
                .rsplit(|&byte| byte == b'/')
                .next()
                .unwrap_or_default();
            *found.cast() = path;
            (name.starts_with(b"libgmp.") || name.starts_with(b"libgmp-")).into()
        }
    }
    let mut path = std::ptr::null::<libc::c_char>();
    // SAFETY: only a library that is already loaded is opened, and it stays loaded.
    unsafe {
        let is_found = libc::dl_iterate_phdr(Some(is_gmp), (&raw mut path).cast()) != 0;
        let library = is_found
            .then(|| libc::dlopen(path, libc::RTLD_LAZY | libc::RTLD_NOLOAD))
            .filter(|handle| !handle.is_null())?;
        let variable = |name: &CStr| libc::dlsym(library, name.as_ptr());
        Some(Variables(
            variable(c"__gmp_allocate_func").cast(),
            variable(c"__gmp_free_func").cast(),
        ))
    }
}

/// Calls `work` with at least `bytes` of the host's memory. Returns whether there was any.
#[cold]
pub fn with(bytes: usize, work: impl FnOnce(&mut [u64])) -> bool {
    let is_whole = |variables: &Variables| !variables.0.is_null() && !variables.1.is_null();
    let Some(Variables(allocate, free)) =
        Some(fastmpn_linked_gmp).filter(is_whole).or_else(loaded_gmp).filter(is_whole)
    else {
        return false;
    };
    // SAFETY: GMP's contract for its memory functions, which give memory aligned for limbs.
    unsafe {
        let start = (*allocate)(bytes);
        if !start.is_null() {
            work(std::slice::from_raw_parts_mut(start, bytes / 8));
            (*free)(start, bytes);
        }
        !start.is_null()
    }
}
