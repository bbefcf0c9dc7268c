//! `FASTMPN_STATS`: calls and time for each entry point and size class, and what became of each GMP.
//!
//! A process prints its own at exit. Under `fastmpn run --stats` it adds to the command's ledger
//! instead, so that nothing depends on how it ends.

mod entry;
mod ledger;

pub use entry::Entry;
pub use ledger::Ledger;

use super::settings;
use crate::os::report;
use std::ffi::{CStr, OsStr};
use std::fmt::Arguments;
use std::os::unix::ffi::OsStrExt;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr};
use std::time::Instant;

/// The variable by which `fastmpn run --stats` names its ledger's file.
pub const LEDGER_VARIABLE: &CStr = c"FASTMPN_LEDGER";

static OWN: Ledger = Ledger::new();
static SHARED: AtomicPtr<Ledger> = AtomicPtr::new(null_mut());
static IS_WANTED: AtomicBool = AtomicBool::new(false);
static IS_COUNTING: AtomicBool = AtomicBool::new(false);

fn shared() -> Option<&'static Ledger> {
    // SAFETY: the pointer is null, or mapped for good.
    unsafe { SHARED.load(Acquire).as_ref() }
}

fn ledger() -> &'static Ledger {
    shared().unwrap_or(&OWN)
}

/// Whether statistics are asked for, or were when this was called before: the host may clear its
/// environment.
pub fn is_wanted() -> bool {
    if !IS_WANTED.load(Relaxed)
        && settings::Settings::wants_stats()
        && !IS_WANTED.swap(true, Relaxed)
    {
        let open = |path: Vec<u8>| {
            Ledger::map(
                &std::fs::File::options().read(true).write(true).open(OsStr::from_bytes(&path))?,
            )
        };
        if let Some(Ok(ledger)) = settings::environment(LEDGER_VARIABLE).map(open) {
            SHARED.store(std::ptr::from_ref(ledger).cast_mut(), Release);
        }
        count_calls();
    }
    IS_WANTED.load(Relaxed)
}

/// Starts counting the calls that are planned. A forked child counts its own from zero.
pub fn count_calls() {
    extern "C" fn forget() {
        OWN.forget_calls();
    }
    if !IS_COUNTING.swap(true, Relaxed) {
        // SAFETY: the handler only stores to atomics, which a child may do.
        unsafe { libc::pthread_atfork(None, None, Some(forget)) };
    }
}

/// How many calls of an entry have been counted.
pub fn calls(entry: Entry) -> u64 {
    ledger().calls(entry)
}

/// Says what became of a GMP. A process on its own mentions only those with which all is not well.
pub fn note(line: Arguments, is_well: bool) {
    if IS_WANTED.load(Relaxed) && (shared().is_some() || !is_well) {
        ledger().note(&line.to_string());
    }
}

/// Times one call.
pub struct Timer(&'static ledger::Tally, Instant);

impl Timer {
    /// Counts a call if calls are counted, and times it if statistics are wanted.
    #[inline(always)]
    pub(crate) fn start(entry: Entry, short_limbs: usize) -> Option<Self> {
        #[cold]
        fn count(entry: Entry, short_limbs: usize) -> Option<Timer> {
            let tally = ledger().tally(entry, short_limbs);
            tally.calls.fetch_add(1, Relaxed);
            IS_WANTED.load(Relaxed).then(|| Timer(tally, Instant::now()))
        }
        IS_COUNTING.load(Relaxed).then(|| count(entry, short_limbs))?
    }

    #[cold]
    pub(crate) fn stop(self) {
        self.0.nanoseconds.fetch_add(self.1.elapsed().as_nanos() as u64, Relaxed);
    }
}

// A destructor, not `atexit`, so that a process in which no call ever arrives is told so too.
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_EXIT: extern "C" fn() = print;

extern "C" fn print() {
    if !is_wanted() || shared().is_some() {
        return;
    }
    let notes = OWN.notes();
    notes.iter().for_each(|note| report::line(format_args!("{note}")));
    if OWN.has_calls() {
        OWN.tabulate(report::line);
    } else if notes.is_empty() {
        report::line(format_args!(
            "no call arrived: this process multiplies nothing with GMP, or its GMP is linked statically"
        ));
    }
}
