//! Decides who serves GMP's internal functions, whose contracts may change with its version.
//!
//! Each name is a jump through a slot, so a call that is handed back arrives untouched, whatever
//! its arguments have become. The first call of each fills its slot.

use crate::host_gmp::Gmp;
use fastmpn::internals::{hold_signals, report};
use std::ffi::CStr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The versions whose contracts were checked.
const CHECKED: [&CStr; 4] = [c"6.1.2", c"6.2.0", c"6.2.1", c"6.3.0"];

/// Stands for any function of up to ten words.
pub type Function = unsafe extern "C" fn(u64, u64, u64, u64, u64, u64, u64, u64, u64, u64) -> u64;

/// A GMP that may call us, and whose version is not among those.
fn unchecked_gmp() -> Option<(Gmp, &'static CStr)> {
    for (gmp, version) in Gmp::all().filter_map(|gmp| Some((gmp, gmp.version()?))) {
        if !CHECKED.contains(&version) {
            return Some((gmp, version));
        }
        if gmp.is_linked() {
            break;
        }
    }
    None
}

/// The host's own function, if calls to this name are to go back to it.
#[cold]
pub fn handed_back(name: &CStr) -> Option<*mut ()> {
    static SAID: AtomicBool = AtomicBool::new(false);
    // A handler that jumps out of the loader would leave its lock held.
    let _held = hold_signals();
    let (gmp, version) = unchecked_gmp()?;
    let function = gmp.function(name);
    if !SAID.swap(true, Relaxed) {
        let outcome = match function {
            Some(_) => "so only mpn_mul, mpn_mul_n and mpn_sqr are replaced",
            None => "but its internal functions cannot be found, so they are replaced all the same",
        };
        let version = version.to_str().unwrap_or("of unknown version").escape_debug();
        report(format_args!(
            "GMP {version} is not one of those checked (6.1.2 to 6.3.0), {outcome}"
        ));
    }
    function
}

#[cfg(target_arch = "x86_64")]
macro_rules! jump_through_slot {
    () => {
        "jmp qword ptr [rip + {slot}]"
    };
}

#[cfg(target_arch = "aarch64")]
macro_rules! jump_through_slot {
    () => {
        "adrp x16, {slot}; ldr x16, [x16, :lo12:{slot}]; br x16"
    };
}

/// Exports each name, for the function after it.
///
/// In the archive the symbols are weak. GMP's own keeps some of them in one member with the
/// functions that choose sizes, and a static link would otherwise stop at the second definition.
macro_rules! replace {
    ($($name:ident => $ours:expr,)+) => {$(
        mod $name {
            use super::*;
            use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
            use $crate::binding::{Function, handed_back, jump_through_slot};

            static SLOT: AtomicPtr<()> = AtomicPtr::new(first_call as *mut ());

            unsafe extern "C" fn first_call(a: u64, b: u64, c: u64, d: u64, e: u64, f: u64, g: u64, h: u64, i: u64, j: u64) -> u64 {
                let name = std::ffi::CStr::from_bytes_until_nul(concat!(stringify!($name), "\0").as_bytes());
                let target = name.ok().and_then(handed_back).unwrap_or($ours as *mut ());
                SLOT.store(target, Relaxed);
                // SAFETY: the caller's contract. Words past a function's arguments are ignored.
                unsafe { std::mem::transmute::<*mut (), Function>(target)(a, b, c, d, e, f, g, h, i, j) }
            }

            #[cfg(not(feature = "weak"))]
            #[unsafe(no_mangle)]
            #[unsafe(naked)]
            unsafe extern "C" fn $name() {
                std::arch::naked_asm!(jump_through_slot!(), slot = sym SLOT);
            }

            #[cfg(feature = "weak")]
            std::arch::global_asm!(
                concat!(".weak ", stringify!($name), "; .type ", stringify!($name), ", %function"),
                concat!(".p2align 2; ", stringify!($name), ":"),
                jump_through_slot!(),
                slot = sym SLOT,
            );
        }
    )+};
}
pub(crate) use {jump_through_slot, replace};
