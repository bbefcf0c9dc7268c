//! The multiplier of this process, set up from the environment at the first call.
//!
//! No lock is involved, so neither a fork nor a jump out of a signal handler can leave one held.
//! Threads that race to be first each do the work, and one of them wins.

pub mod shortcut;

use crate::arch::{self, Cpu, Isa};
use crate::host::settings::Settings;
use crate::host::stats::{self, Entry};
use crate::host::{report, scratch, signals};
use crate::multiplier::Multiplier;
use crate::verify::Verifier;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering};

/// The settings in force, and the multiplier that follows them.
pub struct Process {
    /// What the environment asked for.
    pub settings: Settings,
    /// What that comes to on this machine.
    pub multiplier: Multiplier,
}

static PROCESS: AtomicPtr<Process> = AtomicPtr::new(null_mut());

impl Process {
    /// The one for this process.
    #[inline]
    pub fn get() -> &'static Self {
        Self::peek().unwrap_or_else(Self::start)
    }

    #[inline(always)]
    fn peek() -> Option<&'static Self> {
        // SAFETY: the pointer is null, or leaked and never written through.
        unsafe { PROCESS.load(Ordering::Acquire).as_ref() }
    }

    #[cold]
    fn start() -> &'static Self {
        arch::with_default_floats(Self::set_up);
        Self::get()
    }

    fn set_up() {
        // A handler that jumps out of `malloc` would leave its lock held.
        let _held = signals::hold();
        let mut complaints = Vec::new();
        let mut settings = Settings::from_environment(&mut complaints);
        let mut multiplier = Multiplier::new(Cpu::best_up_to(settings.isa.unwrap_or(Isa::Avx512)));
        (multiplier.engine, multiplier.threads) = (settings.engine, settings.threads);
        multiplier.max_scratch_limbs = settings.memory.map_or(usize::MAX, scratch::limbs_within);
        multiplier.verifier = settings.verify.then(Verifier::random);
        match settings.mparam.as_ref().map(|path| multiplier.params.with_file(path)) {
            Some(Ok(params)) => multiplier.params = params,
            Some(Err(complaint)) => {
                complaints.push(format!("{complaint}; using the built-in parameters"));
                settings.mparam = None;
            }
            None => {}
        }
        let ours = Box::into_raw(Box::new(Self { settings, multiplier }));
        let won =
            PROCESS.compare_exchange(null_mut(), ours, Ordering::AcqRel, Ordering::Acquire).is_ok();
        if won {
            complaints.iter().for_each(|complaint| report::line(format_args!("{complaint}")));
            Self::get().open_for_calls();
        } else {
            // SAFETY: it came from `into_raw`, and no one else has seen it.
            drop(unsafe { Box::from_raw(ours) });
        }
    }

    fn open_for_calls(&self) {
        if self.settings.stats { stats::start() } else { shortcut::fill(&self.multiplier) }
    }
}

/// Runs `work` on behalf of `entry`, whose shorter operand has so many limbs.
#[inline(always)]
pub fn serve<R>(entry: Entry, limbs: usize, work: impl FnOnce(&Multiplier) -> R) -> R {
    let process = Process::get();
    let timer = process.settings.stats.then(|| stats::Timer::start(entry, limbs));
    let result = work(&process.multiplier);
    if let Some(timer) = timer {
        timer.stop();
    }
    result
}
