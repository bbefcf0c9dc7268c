//! The process's one set of workers.
//!
//! One caller has them at a time, and the others work alone meanwhile, so their number does not
//! grow with the host's threads. A caller waits only for workers that have joined it. Workers that
//! could not be made, or did not survive a fork, therefore cost speed and nothing else.

use super::futex;
use crate::arch;
use crate::os::{sanitizer, signals};
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize};

const STACK_BYTES: usize = 512 << 10;
/// In `JOINED`: workers may still join.
const OPEN: u32 = 1 << 31;

type Job<'a> = &'a (dyn Fn() + Sync);

static IS_TAKEN: AtomicBool = AtomicBool::new(false);
static WORKERS: AtomicUsize = AtomicUsize::new(0);
/// Counts the jobs. Idle workers wait for it to change.
static ROUND: AtomicU32 = AtomicU32::new(0);
/// The workers inside the job, and `OPEN`.
static JOINED: AtomicU32 = AtomicU32::new(0);
static JOB: AtomicPtr<Job> = AtomicPtr::new(null_mut());

/// Runs `own`, while workers that come in time each run `job`, and returns when all have left.
/// There are at least `helpers` workers, if they can be had. Signals must be held.
pub fn with_helpers(helpers: usize, job: Job, own: impl FnOnce()) {
    /// Waits on the way out, unwinding included: the job lives in the caller's frame.
    struct Closer;
    impl Drop for Closer {
        fn drop(&mut self) {
            JOINED.fetch_and(!OPEN, AcqRel);
            while let joined @ 1.. = JOINED.load(Acquire) {
                futex::wait(&JOINED, joined);
            }
            sanitizer::acquired(&JOINED);
            IS_TAKEN.store(false, Release);
        }
    }

    if IS_TAKEN.swap(true, Acquire) {
        return own();
    }
    let _closer = Closer;
    JOB.store((&raw const job).cast_mut().cast(), Relaxed);
    sanitizer::releasing(&JOB);
    JOINED.store(OPEN, Release);
    ROUND.fetch_add(1, Release);
    futex::wake(&ROUND, helpers);
    while WORKERS.load(Relaxed) < helpers && spawn() {}
    own();
}

/// A worker ends after an idle second, so that it never keeps a process alive.
extern "C" fn work(_: *mut c_void) -> *mut c_void {
    arch::with_default_floats(|| {
        loop {
            let round = ROUND.load(Acquire);
            if JOINED
                .fetch_update(Acquire, Relaxed, |joined| (joined & OPEN != 0).then_some(joined + 1))
                .is_ok()
            {
                sanitizer::acquired(&JOB);
                // SAFETY: the job was stored before it opened, and its caller now waits for us.
                unsafe { (*JOB.load(Relaxed))() };
                sanitizer::releasing(&JOINED);
                if JOINED.fetch_sub(1, Release) == 1 {
                    futex::wake(&JOINED, 1);
                }
            }
            if !futex::wait(&ROUND, round) {
                break;
            }
        }
    });
    WORKERS.fetch_sub(1, Relaxed);
    null_mut()
}

extern "C" fn forget_workers() {
    WORKERS.store(0, Relaxed);
    JOINED.store(0, Relaxed);
    IS_TAKEN.store(false, Relaxed);
}

/// Not by `std::thread`, which allocates on the new thread.
fn spawn() -> bool {
    static WATCHES_FORKS: AtomicBool = AtomicBool::new(false);
    // A thread starts with its maker's mask.
    let _held = signals::hold_except(&[]);
    WORKERS.fetch_add(1, Relaxed);
    // SAFETY: the attributes are set up before use, and the fork handler only stores to atomics.
    let is_running = unsafe {
        if !WATCHES_FORKS.swap(true, Relaxed) {
            libc::pthread_atfork(None, None, Some(forget_workers));
        }
        let (mut thread, mut attributes) = std::mem::zeroed();
        libc::pthread_attr_init(&mut attributes);
        libc::pthread_attr_setstacksize(&mut attributes, STACK_BYTES);
        libc::pthread_attr_setdetachstate(&mut attributes, libc::PTHREAD_CREATE_DETACHED);
        let error = libc::pthread_create(&mut thread, &attributes, work, null_mut());
        libc::pthread_attr_destroy(&mut attributes);
        error == 0
    };
    if !is_running {
        WORKERS.fetch_sub(1, Relaxed);
    }
    is_running
}
