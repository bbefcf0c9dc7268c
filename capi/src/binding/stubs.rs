//! The few instructions that each replaced function starts with.
//!
//! A stub passes the return address on as a `Caller`. If that caller's GMP keeps the function, the
//! stub jumps to it with every register and the stack as they were, whatever the arguments of
//! that version are.

#[cfg(target_arch = "x86_64")]
use super::caller::Caller;
#[cfg(target_arch = "aarch64")]
use super::crossover::route;
use crate::{fastmpn_mul, fastmpn_mul_n, fastmpn_sqr};
use fastmpn::internals::Entry;

#[cfg(target_arch = "x86_64")]
#[macro_use]
mod assembly {
    macro_rules! with_caller {
        () => {
            "movq xmm0, [rsp]; jmp {ours}"
        };
    }

    macro_rules! unless_kept {
        () => {
            "movq xmm0, [rsp]; cmp byte ptr [rip + {some_are_kept}], 0; je {ours}
             mov eax, {entry}; lea r11, [rip + {ours}]; jmp {route}"
        };
    }

    macro_rules! route {
        () => {
            "push rdi; push rsi; push rdx; push rcx; push r8; push r9; push r11
             mov edi, eax; call {kept_function}
             pop r11; pop r9; pop r8; pop rcx; pop rdx; pop rsi; pop rdi
             test rax, rax; cmovnz r11, rax; movq xmm0, [rsp]; jmp r11"
        };
    }
}

#[cfg(target_arch = "aarch64")]
#[macro_use]
mod assembly {
    macro_rules! with_caller {
        () => {
            "fmov d0, x30; b {ours}"
        };
    }
}

/// Exports a name for some assembly.
///
/// In the archive the symbols are weak. GMP's own keeps some of them in one member with the
/// functions that choose sizes, and a static link would otherwise stop at the second definition.
macro_rules! export {
    ($name:ident, $code:expr, $($operands:tt)+) => {
        #[cfg(not(feature = "weak"))]
        #[unsafe(no_mangle)]
        #[unsafe(naked)]
        unsafe extern "C" fn $name() {
            std::arch::naked_asm!($code, $($operands)+);
        }

        #[cfg(feature = "weak")]
        std::arch::global_asm!(
            concat!(".weak ", stringify!($name), "; .type ", stringify!($name), ", %function"),
            concat!(".p2align 4; ", stringify!($name), ":"),
            $code,
            $($operands)+
        );
    };
}

macro_rules! stub {
    ($ours:path) => {{
        #[unsafe(naked)]
        unsafe extern "C" fn stub() {
            std::arch::naked_asm!(with_caller!(), ours = sym $ours);
        }
        stub as *const ()
    }};
}

#[cfg(target_arch = "x86_64")]
macro_rules! replace {
    ($($entry:ident: $name:ident => $ours:path,)+) => {
        $(export!(
            $name, unless_kept!(), ours = sym $ours, entry = const Entry::$entry as u8,
            some_are_kept = sym super::caller::SOME_ARE_KEPT, route = sym route
        );)+

        /// Our function for a replaced entry, by a name that no GMP defines.
        pub fn address(entry: Entry) -> Option<usize> {
            let function = match entry {
                Entry::Mul => fastmpn_mul as *const (),
                Entry::MulN => fastmpn_mul_n as *const (),
                Entry::Sqr => fastmpn_sqr as *const (),
                $(Entry::$entry => stub!($ours),)+
                _ => return None,
            };
            Some(function as usize)
        }
    };
}

/// Every call is routed, the products' too, since GMP keeps the short ones.
#[cfg(target_arch = "aarch64")]
macro_rules! replace {
    ($($entry:ident: $name:ident => $ours:path,)+) => {
        replace!(@ Mul: __gmpn_mul => fastmpn_mul, MulN: __gmpn_mul_n => fastmpn_mul_n,
            Sqr: __gmpn_sqr => fastmpn_sqr, $($entry: $name => $ours,)+);
    };
    (@ $($entry:ident: $name:ident => $ours:path,)+) => {
        $(export!($name, with_caller!(), ours = sym route::<{ Entry::$entry as usize }>);)+

        /// Our function for a replaced entry, by a name that no GMP defines.
        pub fn address(entry: Entry) -> Option<usize> {
            match entry {
                $(Entry::$entry => Some(stub!(route::<{ Entry::$entry as usize }>) as usize),)+
                _ => None,
            }
        }

        /// Where a call goes that GMP does not keep.
        #[inline(always)]
        pub(super) fn unrouted(entry: Entry) -> usize {
            match entry {
                $(Entry::$entry => $ours as *const () as usize,)+
                _ => unreachable!("only replaced entries are routed"),
            }
        }
    };
}

replace! {
    MulmodBnm1: __gmpn_mulmod_bnm1 => crate::gmp::products::mulmod_bnm1,
    SqrmodBnm1: __gmpn_sqrmod_bnm1 => crate::gmp::products::sqrmod_bnm1,
    MulFft: __gmpn_mul_fft => crate::gmp::products::mul_fft,
    MulloN: __gmpn_mullo_n => crate::gmp::products::mullo_n,
    NussbaumerMul: __gmpn_nussbaumer_mul => crate::gmp::products::nussbaumer_mul,
    Powm: __gmpn_powm => crate::gmp::products::powm,
    Sbpi1DivQr: __gmpn_sbpi1_div_qr => crate::gmp::normalized::sbpi1_div_qr,
    Dcpi1DivQr: __gmpn_dcpi1_div_qr => crate::gmp::normalized::dcpi1_div_qr,
    Dcpi1DivapprQ: __gmpn_dcpi1_divappr_q => crate::gmp::normalized::dcpi1_divappr_q,
    MuDivQr: __gmpn_mu_div_qr => crate::gmp::normalized::mu_div_qr,
    MuDivapprQ: __gmpn_mu_divappr_q => crate::gmp::normalized::mu_divappr_q,
    TdivQr: __gmpn_tdiv_qr => crate::gmp::quotients::tdiv_qr,
    DivQ: __gmpn_div_q => crate::gmp::quotients::div_q,
    Divexact: __gmpn_divexact => crate::gmp::quotients::divexact,
    DivisibleP: __gmpn_divisible_p => crate::gmp::quotients::divisible_p,
    Divrem1: __gmpn_divrem_1 => crate::gmp::one_limb::divrem_1,
    Mod1: __gmpn_mod_1 => crate::gmp::one_limb::mod_1,
    Divexact1: __gmpn_divexact_1 => crate::gmp::one_limb::divexact_1,
    Modexact1Odd: __gmpn_modexact_1_odd => crate::gmp::one_limb::modexact_1_odd,
    Modexact1cOdd: __gmpn_modexact_1c_odd => crate::gmp::one_limb::modexact_1c_odd,
    Sqrtrem: __gmpn_sqrtrem => crate::gmp::roots::sqrtrem,
    Gcd: __gmpn_gcd => crate::gmp::gcds::gcd,
    Gcdext: __gmpn_gcdext => crate::gmp::gcds::gcdext,
    Jacobi: __gmpz_jacobi => crate::gmp::gcds::jacobi,
    GetStr: __gmpn_get_str => crate::gmp::radix::get_str,
    SetStr: __gmpn_set_str => crate::gmp::radix::set_str,
}

export!(__gmon_start__, with_caller!(), ours = sym super::survey::on_load);

/// Jumps to the caller's own function for an entry, if it keeps that, or else to ours.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
unsafe extern "C" fn route() {
    extern "C" fn kept_function(entry: Entry, caller: Caller) -> usize {
        caller.kept_function(entry).unwrap_or(0)
    }
    std::arch::naked_asm!(route!(), kept_function = sym kept_function);
}

/// `call::any_product`. The public products jump here last, so the return address is still the host's.
#[unsafe(naked)]
pub unsafe extern "C" fn any_product(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    name: crate::call::Name,
) -> u64 {
    std::arch::naked_asm!(with_caller!(), ours = sym crate::call::any_product);
}
