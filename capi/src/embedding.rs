//! For a host that opens the library while it is running, as the Python package does.

use crate::binding::{Finding, reach_all};
use crate::modular::{FASTMPN_BAD_ARGUMENT, FASTMPN_OK};
use fastmpn::internals::{Entry, stats};
use std::ffi::{CString, c_char, c_int, c_ulong, c_void};

/// Is told of one GMP: its file ("" inside the program), its name and version ("GMP 6.2.1"), whether
/// it is reached, and a sentence that says how, or why not. The strings last until it returns.
pub type fastmpn_gmp_callback = Option<
    unsafe extern "C" fn(
        path: *const c_char,
        name: *const c_char,
        is_reached: c_int,
        detail: *const c_char,
        data: *mut c_void,
    ),
>;

/// Takes over the calls of every GMP that is loaded, however they are bound already, and of those
/// loaded later if this library was opened with RTLD_GLOBAL. Calls each, unless that is NULL, for
/// every GMP, and returns how many are reached. From then on, calls are counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_reach(each: fastmpn_gmp_callback, data: *mut c_void) -> c_int {
    let findings = reach_all();
    stats::count_calls();
    for Finding { path, name, reach } in &findings {
        let texts = [path.clone(), name.clone(), format!("{name} {reach}")];
        let [path, name, detail] = texts.map(|text| CString::new(text).unwrap_or_default());
        if let Some(each) = each {
            // SAFETY: the caller's contract.
            unsafe {
                each(path.as_ptr(), name.as_ptr(), reach.is_any().into(), detail.as_ptr(), data)
            };
        }
    }
    findings.iter().filter(|finding| finding.reach.is_any()).count() as c_int
}

/// Returns the symbol of function number index, from 0, or NULL past the last, and sets *calls to
/// its count. Short operands go straight to a kernel, uncounted, unless FASTMPN_STATS is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fastmpn_calls(index: c_int, calls: *mut c_ulong) -> *const c_char {
    let Some(&entry) = Entry::ALL.get(index as usize) else { return std::ptr::null() };
    // SAFETY: the caller's contract.
    if let Some(calls) = unsafe { calls.as_mut() } {
        *calls = stats::calls(entry);
    }
    entry.symbol().as_ptr()
}

/// Sets the most threads for one call, from 1 to 1024, in place of FASTMPN_THREADS.
#[unsafe(no_mangle)]
pub extern "C" fn fastmpn_set_threads(threads: c_int) -> c_int {
    fastmpn::set_threads(threads as usize).map_or(FASTMPN_BAD_ARGUMENT, |()| FASTMPN_OK)
}
