//! The context of this process, set up from the environment at the first call.
//!
//! No lock is involved, so neither a fork nor a jump out of a signal handler can leave one held.
//! Threads that race to be first each do the work, and one of them wins. With no variable set, that
//! takes no system call and no allocation.

pub mod settings;
pub mod shortcut;
pub mod stats;

use crate::arch::{self, Cpu, Isa};
use crate::mul::Context;
use crate::mul::verify::Verifier;
use crate::os::{report, sanitizer, signals};
use crate::scratch;
use crate::tuning::{Params, mparam::BuiltIn};
use settings::Settings;
use stats::Entry;
use std::cell::UnsafeCell;
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

/// The settings in force, and the context that follows them.
pub struct Process {
    /// What the environment asked for.
    pub settings: Settings,
    /// What that comes to on this machine.
    pub context: Context,
    /// A twin of `context` for operands that may be secrets.
    pub wiping: Context,
}

static PROCESS: AtomicPtr<Process> = AtomicPtr::new(null_mut());

impl Process {
    /// The one for this process.
    #[inline]
    pub fn get() -> &'static Self {
        let process = Self::peek().unwrap_or_else(Self::start);
        sanitizer::acquired(&PROCESS);
        process
    }

    #[inline(always)]
    fn peek() -> Option<&'static Self> {
        // SAFETY: the pointer is null, or leaked and never written through.
        unsafe { PROCESS.load(Ordering::Acquire).as_ref() }
    }

    #[cold]
    fn start() -> &'static Self {
        arch::with_default_floats(|| {
            // Only variables allocate, and a handler that jumps out of `malloc` leaves its lock held.
            let _held = Settings::are_in_environment().then(signals::hold);
            let mut complaints = Vec::new();
            if Self::publish(&mut complaints) {
                complaints.iter().for_each(|complaint| report::line(format_args!("{complaint}")));
                Self::get().open_for_calls();
            }
        });
        Self::get()
    }

    /// Returns whether this thread was the first to. The contexts are made where they stay, which keeps
    /// copies of the parameters off a small stack.
    #[inline(never)]
    fn publish(complaints: &mut Vec<String>) -> bool {
        let mut settings = Settings::from_environment(complaints);
        settings.stats |= stats::is_wanted();
        let ours = Self::leak(settings, |settings, context| {
            context.cpu = Cpu::best_up_to(settings.isa.unwrap_or(Isa::Avx512));
            BuiltIn::of(context.cpu).set(&mut context.params);
            (context.engine, context.threads) = (settings.engine, settings.threads);
            context.max_scratch_limbs = settings.memory.map_or(usize::MAX, scratch::limbs_within);
            context.verifier = settings.verify.then(Verifier::random);
            if let Some(path) = &settings.mparam
                && let Err(complaint) = context.params.load(path)
            {
                complaints.push(format!("{complaint}; using the built-in parameters"));
                settings.mparam = None;
            }
            if settings.names_our_code() {
                let Params { mul, sqr } = &mut context.params;
                (mul.host, mul.host_operations, sqr.host) = (0, 0, 0);
            }
        });
        PROCESS.compare_exchange(null_mut(), ours, Ordering::AcqRel, Ordering::Acquire).is_ok()
    }

    /// `prepare` completes a blank context.
    #[inline(always)]
    fn leak(settings: Settings, prepare: impl FnOnce(&mut Settings, &mut Context)) -> *mut Self {
        #[inline(never)]
        fn blank(settings: Settings) -> &'static mut Process {
            let process = Process::place().as_mut_ptr();
            // SAFETY: the place is this call's, and every field is written before any is read.
            unsafe {
                (&raw mut (*process).settings).write(settings);
                (&raw mut (*process).context).write(Context::blank());
                (&raw mut (*process).wiping).write(Context::blank());
                &mut *process
            }
        }
        #[inline(never)]
        fn make_twin(process: &mut Process) {
            process.wiping.clone_from(&process.context);
            process.wiping.wipes = true;
        }
        let process = blank(settings);
        prepare(&mut process.settings, &mut process.context);
        make_twin(process);
        sanitizer::releasing(&PROCESS);
        process
    }

    /// Static memory, unless more threads than it has room for are in the same few instructions.
    fn place() -> &'static mut MaybeUninit<Self> {
        struct Place(UnsafeCell<MaybeUninit<Process>>);
        // SAFETY: each place is handed out once.
        unsafe impl Sync for Place {}
        static PLACES: [Place; 8] = [const { Place(UnsafeCell::new(MaybeUninit::uninit())) }; _];
        static TAKEN: AtomicUsize = AtomicUsize::new(0);
        match PLACES.get(TAKEN.fetch_add(1, Ordering::Relaxed)) {
            // SAFETY: no other call draws this number.
            Some(place) => unsafe { &mut *place.0.get() },
            None => Box::leak(Box::new_uninit()),
        }
    }

    #[inline(never)]
    fn open_for_calls(&self) {
        if !self.settings.stats {
            shortcut::fill(&self.context);
        }
    }

    /// Replaces this process's context by one with so many threads. Calls in progress keep the old.
    pub(crate) fn set_threads(threads: usize) {
        let (_held, old) = (signals::hold(), Self::get());
        if old.settings.threads != threads {
            let settings = Settings { threads, ..old.settings.clone() };
            PROCESS.store(
                Self::leak(settings, |_, context| {
                    *context = Context { threads, ..old.context.clone() }
                }),
                Ordering::Release,
            );
            arch::with_default_floats(|| Self::get().open_for_calls());
        }
    }
}

/// Runs `work` on behalf of `entry`, whose shorter operand has so many limbs. With `wipes`, it
/// leaves nothing in an arena.
#[inline(always)]
pub fn serve<R>(entry: Entry, limbs: usize, wipes: bool, work: impl FnOnce(&Context) -> R) -> R {
    let process = Process::get();
    tally(
        entry,
        limbs,
        #[inline(always)]
        || work(if wipes { &process.wiping } else { &process.context }),
    )
}

/// As `serve`, for `work` that needs no context.
#[inline(always)]
pub fn tally<R>(entry: Entry, limbs: usize, work: impl FnOnce() -> R) -> R {
    let timer = stats::Timer::start(entry, limbs);
    let result = work();
    if let Some(timer) = timer {
        timer.stop();
    }
    result
}
