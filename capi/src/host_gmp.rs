//! Finds the GMP of the host, which may have none.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::null;

pub type Allocate = unsafe extern "C" fn(usize) -> *mut u64;
pub type Free = unsafe extern "C" fn(*mut u64, usize);

/// The addresses of a GMP's variables, and the handle that finds its functions.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Gmp {
    allocate: *const Allocate,
    free: *const Free,
    version: *const *const c_char,
    handle: *mut c_void,
}

// Weak references, which stable Rust cannot declare. They find a GMP that was linked in, even
// statically, and need none. The handle is RTLD_NEXT.
std::arch::global_asm!(
    ".pushsection .data.rel.ro.fastmpn_linked_gmp, \"aw\"",
    ".weak __gmp_allocate_func, __gmp_free_func, __gmp_version",
    ".globl fastmpn_linked_gmp",
    ".hidden fastmpn_linked_gmp",
    ".p2align 3",
    "fastmpn_linked_gmp: .quad __gmp_allocate_func, __gmp_free_func, __gmp_version, -1",
    ".popsection",
);

unsafe extern "C" {
    safe static fastmpn_linked_gmp: Gmp;
}

/// The path of the loaded library that is number `index` of those named as GMP is.
fn loaded_path(index: usize) -> Option<*const c_char> {
    unsafe extern "C" fn visit(
        info: *mut libc::dl_phdr_info,
        _: usize,
        search: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a library's name, and `search` is the variable below.
        let (path, (left, found)) = unsafe {
            (CStr::from_ptr((*info).dlpi_name), &mut *search.cast::<(usize, *const c_char)>())
        };
        let name = path.to_bytes().rsplit(|&byte| byte == b'/').next().unwrap_or_default();
        if name.starts_with(b"libgmp.") || name.starts_with(b"libgmp-") {
            (*left, *found) = (*left - 1, path.as_ptr());
        }
        (*left == 0).into()
    }
    let mut search = (index + 1, null());
    // SAFETY: `visit` takes this type.
    (unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut search).cast()) } != 0)
        .then_some(search.1)
}

impl Gmp {
    /// The one that was linked in, and then those loaded by name, even privately as Python's are.
    pub fn all() -> impl Iterator<Item = Self> {
        let loaded = (0..).map_while(loaded_path).filter_map(|path| {
            // SAFETY: only a library that is already loaded is opened, and it stays loaded.
            unsafe {
                let handle = libc::dlopen(path, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
                let variable = |name: &CStr| libc::dlsym(handle, name.as_ptr());
                (!handle.is_null()).then(|| Self {
                    allocate: variable(c"__gmp_allocate_func").cast(),
                    free: variable(c"__gmp_free_func").cast(),
                    version: variable(c"__gmp_version").cast(),
                    handle,
                })
            }
        });
        [fastmpn_linked_gmp].into_iter().chain(loaded)
    }

    /// Whether it is the one that was linked in, whose symbols come before any other's.
    pub fn is_linked(self) -> bool {
        self.handle == libc::RTLD_NEXT
    }

    /// The memory functions that are in force.
    pub fn allocator(self) -> Option<(Allocate, Free)> {
        // SAFETY: each address is null, or that of GMP's variable.
        unsafe { Some((*self.allocate.as_ref()?, *self.free.as_ref()?)) }
    }

    pub fn version(self) -> Option<&'static CStr> {
        // SAFETY: the address is null, or that of GMP's pointer to a constant string.
        unsafe { Some(CStr::from_ptr(*self.version.as_ref()?)) }
    }

    /// Its own definition of a function, unless that is inside the program.
    pub fn function(self, name: &CStr) -> Option<*mut ()> {
        // SAFETY: the handle is open.
        Some(unsafe { libc::dlsym(self.handle, name.as_ptr()) }.cast::<()>())
            .filter(|found| !found.is_null())
    }
}
