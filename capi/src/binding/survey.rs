//! Finds the GMPs of the process, and the objects that call them, whenever the loader brings any in.
//!
//! The moment comes from `__gmon_start__`. The C library's start files make every shared object call
//! that function, if anything defines it, after it is relocated and before its constructors run.

use super::caller::{self, Caller};
use super::elf::{self, Object};
use super::gmp::Gmp;
use super::reach::{Finding, Mode, Reach};
use fastmpn::internals::{Entry, Settings, hold_signals, stats};
use std::sync::Mutex;

/// What has been found so far.
struct Survey {
    /// The objects that have been examined, which come first in the loader's list.
    examined: usize,
    /// The objects that there were at the first survey.
    at_start: Option<usize>,
    /// The loader's count of objects unloaded. When it changes, all are examined again.
    unloads: u64,
    gmps: Vec<Object>,
    mode: Mode,
}

// SAFETY: the objects are read only while the loader is stopped, on whichever thread.
unsafe impl Send for Object {}

static SURVEY: Mutex<Survey> = Mutex::new(Survey {
    examined: 0,
    at_start: None,
    unloads: 0,
    gmps: Vec::new(),
    mode: Mode::Private,
});

// The definition of a name of ours that comes first in the loader's order, and so gets its calls.
std::arch::global_asm!(
    ".pushsection .data.rel.ro.fastmpn_first_sqr, \"aw\"",
    ".globl fastmpn_first_sqr",
    ".hidden fastmpn_first_sqr",
    ".p2align 3",
    "fastmpn_first_sqr: .quad __gmpn_sqr",
    ".popsection",
);

unsafe extern "C" {
    safe static fastmpn_first_sqr: usize;
}

#[used]
#[unsafe(link_section = ".init_array")]
static AT_LOAD: extern "C" fn() = {
    extern "C" fn at_load() {
        on_load(Caller::UNKNOWN);
    }
    at_load
};

/// `__gmon_start__`. A call from another object shows that this library is in the global scope.
/// One that was opened privately, to be compared with GMP, changes nothing of the host's.
pub extern "C" fn on_load(caller: Caller) {
    stats::is_wanted();
    let mode = |ours: Object| match caller.address() == 0 || ours.holds(caller.address()) {
        true => Mode::Private,
        false if ours.holds(fastmpn_first_sqr) => Mode::Interposition,
        false => Mode::Shadowed,
    };
    survey(mode, false, &mut |_| {});
}

/// Brings here the calls of every GMP that is loaded or will be, however it is bound already.
pub fn reach_all() -> Vec<Finding> {
    let (_held, mut findings) = (hold_signals(), Vec::new());
    survey(|_| Mode::Rebinding, true, &mut |finding| findings.push(finding));
    findings
}

fn survey(mode: impl Fn(Object) -> Mode, afresh: bool, tell: &mut dyn FnMut(Finding)) {
    // SAFETY: the thread's own variable.
    let errno = unsafe { *libc::__errno_location() };
    elf::with_loader_stopped(|unloads| {
        // The loader's lock keeps other threads out, so this fails only in a handler or a child.
        let Ok(mut survey) = SURVEY.try_lock() else { return };
        let mut wanted = survey.mode;
        if afresh || wanted == Mode::Private {
            elf::for_each_object(0, |_, object| {
                wanted = if object.is_ours() { mode(object) } else { wanted };
            });
        }
        if afresh || (unloads, wanted) != (survey.unloads, survey.mode) {
            (survey.examined, survey.unloads, survey.mode) = (0, unloads, wanted);
            survey.gmps.clear();
        }
        survey.examine(&mut |finding| {
            stats::note(format_args!("{finding}"), finding.reach.is_whole());
            tell(finding);
        });
    });
    // SAFETY: the thread's own variable.
    unsafe { *libc::__errno_location() = errno };
}

impl Survey {
    /// Records and reaches the objects that are new.
    fn examine(&mut self, tell: &mut dyn FnMut(Finding)) {
        let (skipped, is_first) = (self.examined, self.at_start.is_none());
        self.examined = elf::for_each_object(skipped, |_, object| {
            self.gmps.extend(object.is_gmp().then_some(object));
        });
        let at_start = *self.at_start.get_or_insert(self.examined);
        if is_first && !self.gmps.iter().any(|gmp| gmp.is_linked_gmp()) {
            record_static_gmp(tell);
        }
        let mut found = Vec::new();
        elf::for_each_object(skipped, |index, object| {
            found.extend(self.provider(object).map(|gmp| (object, gmp, index >= at_start)));
        });
        // GMPs make most of the calls, so their records come first.
        found.sort_by_key(|(object, ..)| !object.is_gmp());

        let settings = std::cell::LazyCell::new(Settings::quietly);
        let records: Vec<_> = found
            .iter()
            .map(|&(object, gmp, _)| (object.span(), Gmp::of(gmp, &settings)))
            .collect();
        if skipped == 0 {
            caller::retain(&records);
        }
        for ((object, _, is_late), (code, gmp)) in found.into_iter().zip(records) {
            if object.is_linked_gmp() {
                caller::record_linked(gmp.clone());
            }
            caller::record(code, gmp.clone());
            let reach = self.mode.reach(object, &gmp, is_late, settings.rewrite);
            if let Some(reach) = reach.filter(|_| object.is_gmp()) {
                let path = object.path.to_string_lossy().into();
                tell(Finding { name: gmp.name, path, reach });
            }
        }
    }

    /// The GMP that would serve an object's calls if this library were not there. With two GMPs, that
    /// need not be the one that it was linked with, nor even itself.
    fn provider(&self, object: Object) -> Option<Object> {
        let own = self.gmps.iter().find(|gmp| gmp.span() == object.span());
        let &needed = own.or_else(|| self.gmps.iter().find(|&&gmp| object.needs(gmp)))?;
        if own.is_some() && object.is_symbolic() {
            return Some(object);
        }
        let bound = |object: Object| {
            let imports = object.gmp_imports().filter(|import| Entry::of(import.name).is_none());
            let mut filled = imports.filter(|it| !(it.may_be_lazy && object.holds(it.value())));
            filled.find_map(|import| self.gmps.iter().find(|gmp| gmp.holds(import.value())))
        };
        // GMP's references to its own data are never lazy, and show the scope that it was loaded in.
        Some(bound(object).or_else(|| bound(needed)).copied().unwrap_or(needed))
    }
}

/// A GMP that is linked in with the archive has lost the functions that we replace.
fn record_static_gmp(tell: &mut dyn FnMut(Finding)) {
    let Some(gmp) = Gmp::beside_us(Settings::quietly) else { return };
    let reach =
        if gmp.is_checked || !gmp.has_version() { Reach::Linked } else { Reach::LinkedUnchecked };
    tell(Finding { name: gmp.name.clone(), path: String::new(), reach });
    caller::record_linked(gmp);
}
