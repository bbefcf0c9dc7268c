//! Lets a child that was built for musl start, when it inherits LD_PRELOAD.
//!
//! musl's loader answers to `libc.so.6`, and has all that the library imports but for two names.
//! Defining these two functions here, hidden, keeps both out of the imports. A weak reference to
//! `__tls_get_addr`, which only a panic calls, keeps glibc's loader out of the libraries needed.

use std::ffi::{c_int, c_void};

type Handler = Option<unsafe extern "C" fn()>;
type Register = unsafe extern "C" fn(Handler, Handler, Handler, *mut c_void) -> c_int;

std::arch::global_asm!(
    ".globl pthread_atfork, _dl_find_object, fastmpn_register_atfork",
    ".hidden pthread_atfork, _dl_find_object, fastmpn_register_atfork",
    ".weak __tls_get_addr",
    ".set pthread_atfork, {at_fork}",
    ".set _dl_find_object, {find_object}",
    ".pushsection .data.rel.ro.fastmpn_register_atfork, \"aw\"",
    ".weak __register_atfork",
    ".p2align 3",
    "fastmpn_register_atfork: .quad __register_atfork",
    ".popsection",
    at_fork = sym at_fork,
    find_object = sym find_object,
);

unsafe extern "C" {
    safe static fastmpn_register_atfork: Option<Register>;
}

/// glibc's `pthread_atfork` is linked statically, and calls `__register_atfork`. musl exports its own.
unsafe extern "C" fn at_fork(before: Handler, in_parent: Handler, in_child: Handler) -> c_int {
    // SAFETY: both functions take these arguments. The last names the library, which is never unloaded.
    unsafe {
        let musls =
            || std::mem::transmute(libc::dlsym(libc::RTLD_DEFAULT, c"pthread_atfork".as_ptr()));
        let register: Option<Register> = fastmpn_register_atfork.or_else(musls);
        register.map_or(libc::ENOSYS, |it| it(before, in_parent, in_child, std::ptr::null_mut()))
    }
}

/// Only our own copy of the unwinder asks, and a panic aborts without unwinding.
extern "C" fn find_object() -> c_int {
    -1
}
