//! The least invasive way to bring an object's calls here, and what to tell the user of it.

use super::elf::Object;
use super::gmp::{Gmp, Keeps};
use super::{got, owners, stubs};
use fastmpn::internals::Entry;
use std::{fmt, io};

/// What this library may do to the host, by how it was loaded.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// It was opened privately.
    Private,
    /// It comes after another definition of its names, and is there for the `fastmpn_` ones.
    Shadowed,
    /// It comes first, so the loader binds calls to it, unless an object asks otherwise.
    Interposition,
    /// It was asked to take the calls of a process that is already running.
    Rebinding,
}

/// How far a GMP's calls come here.
pub enum Reach {
    Symbols,
    CallSites,
    Linked,
    LinkedUnchecked,
    PublicOnly,
    Unchecked,
    NoVectors,
    Shadowed,
    SwitchedOff,
    Refused(io::Error),
}

/// One GMP of the process.
pub struct Finding {
    /// As "GMP 6.2.1".
    pub name: String,
    /// Empty for the program itself.
    pub path: String,
    pub reach: Reach,
}

impl Object {
    /// Whether it is a GMP that binds its own calls when it is linked, as with `-Bsymbolic-functions`.
    pub fn is_symbolic(self) -> bool {
        self.is_gmp() && !self.gmp_imports().any(|import| Entry::of(import.name).is_some())
    }
}

impl Mode {
    /// Sees to it that `object`, whose calls `gmp` would serve, calls us instead. `is_late` says that
    /// it came by `dlopen`, perhaps with RTLD_DEEPBIND, which its lazy slots do not show.
    pub fn reach(self, object: Object, gmp: &Gmp, is_late: bool, may_write: bool) -> Option<Reach> {
        if self == Self::Private || object.is_ours() && object.is_gmp() {
            return None;
        }
        if self == Self::Shadowed {
            return Some(Reach::Shadowed);
        }
        let (may_write, is_symbolic) = (may_write && gmp.is_checked, object.is_symbolic());
        let all_slots = || {
            object.gmp_imports().filter_map(|import| {
                let entry = Entry::of(import.name)?;
                let (own, value) = (gmp.function(entry)?, import.value());
                let is_lazy = import.may_be_lazy && value != own && object.holds(value);
                Some((import.slot, entry, own, value == own, is_lazy))
            })
        };
        let slots = || all_slots().filter(|(_, entry, ..)| entry.is_exported());
        if gmp.keeps == Keeps::Everything {
            // The stubs hand calls back in any case. Without them, GMP loses no time at all.
            let detours = slots().filter(|&(.., is_own, _)| may_write && !is_own);
            _ = got::write(object, detours.map(|(slot, _, own, ..)| (slot, own)));
            return Some(Reach::NoVectors);
        }
        if !may_write {
            let is_bypassed = is_symbolic || slots().any(|(.., is_own, _)| is_own);
            return Some(match (gmp.is_checked, is_bypassed) {
                (true, false) => Reach::Symbols,
                (true, true) => Reach::SwitchedOff,
                (false, false) => Reach::PublicOnly,
                (false, true) => Reach::Unchecked,
            });
        }
        // If this is refused, GMP's own functions serve, and call ours for the arithmetic.
        let allocating = all_slots()
            .filter(|&(_, entry, _, is_own, is_lazy)| !entry.is_exported() && (is_own || is_lazy));
        _ = got::write(
            object,
            allocating.filter_map(|(slot, entry, ..)| Some((slot, owners::address(entry, gmp)?))),
        );
        let doubts_lazy = is_late || self == Self::Rebinding;
        let bypasses = slots().filter(|&(.., is_own, is_lazy)| is_own || is_lazy && doubts_lazy);
        let outcome = match is_symbolic {
            true => redirect_calls(object, gmp).map(|()| Reach::CallSites),
            false => got::write(
                object,
                bypasses.filter_map(|(slot, entry, ..)| Some((slot, stubs::address(entry)?))),
            )
            .map(|()| Reach::Symbols),
        };
        #[cfg(target_arch = "x86_64")]
        if outcome.is_ok() {
            super::fat::rebind_table(object, gmp);
        }
        Some(outcome.unwrap_or_else(Reach::Refused))
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use super::call_sites::redirect_calls;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
fn redirect_calls(_: Object, _: &Gmp) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

impl Reach {
    /// Whether all the calls that we replace come here, as they should.
    pub fn is_whole(&self) -> bool {
        matches!(self, Self::Symbols | Self::CallSites | Self::Linked)
    }

    /// Whether any do.
    pub fn is_any(&self) -> bool {
        self.is_whole() || matches!(self, Self::PublicOnly | Self::LinkedUnchecked)
    }
}

impl fmt::Display for Reach {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const UNCHECKED: &str = "is not one of those checked (6.1.0 to 6.3.0)";
        match self {
            Self::Symbols => f.write_str("is reached through its symbols"),
            Self::CallSites => f.write_str("is reached by redirecting its calls in memory, since it was linked with -Bsymbolic"),
            Self::Linked => f.write_str("is reached by static linking"),
            Self::LinkedUnchecked => write!(f, "{UNCHECKED}, but its internal functions cannot be found, so they are replaced all the same"),
            Self::PublicOnly => write!(f, "{UNCHECKED}, so only mpn_mul, mpn_mul_n and mpn_sqr are replaced"),
            Self::Unchecked => write!(f, "{UNCHECKED} and binds its own calls, so it is not reached; use a checked version"),
            Self::NoVectors => f.write_str("is not reached, because it is the faster on a CPU with no vector unit; FASTMPN_ISA=portable overrides that"),
            Self::Shadowed => f.write_str("is not reached, because another definition of its functions comes first; put -lfastmpn before -lgmp"),
            Self::SwitchedOff => f.write_str("is not reached, because it binds its own calls and FASTMPN_REWRITE is 0; unset that"),
            Self::Refused(error) => write!(f, "is not reached, because it binds its own calls and they could not be redirected ({error}); lift that restriction, or use a GMP linked without -Bsymbolic"),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let place = if self.path.is_empty() { "in the program" } else { &self.path };
        write!(f, "{}: {} {}", place.replace(char::is_control, "?"), self.name, self.reach)
    }
}
