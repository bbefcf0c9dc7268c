//! The multiplier of this process, set up from the environment at the first call.
//!
//! No lock is involved, so neither a fork nor a jump out of a signal handler can leave one held.
//! Threads that race to be first each do the work, and one of them wins.

use crate::Error;
use crate::arch::{Cpu, Isa, MulKernel, SqrKernel, TINY};
use crate::host::settings::Settings;
use crate::host::stats::{self, Entry};
use crate::host::{report, signals};
use crate::limb::{Operands, Shape};
use crate::multiplier::Multiplier;
use std::mem::transmute;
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

// The kernel for each tiny shape. An entry is null, which sends the call the long way, until the
// first call, while statistics are kept, and for an < bn.
static TINY_MUL: [[AtomicPtr<()>; TINY]; TINY] =
    [const { [const { AtomicPtr::new(null_mut()) }; _] }; _];
static TINY_SQR: [AtomicPtr<()>; TINY] = [const { AtomicPtr::new(null_mut()) }; _];

impl Process {
    /// The one for this process.
    #[inline]
    pub fn get() -> &'static Self {
        // SAFETY: the pointer is null, or leaked and never written through.
        unsafe { PROCESS.load(Ordering::Acquire).as_ref() }.unwrap_or_else(Self::start)
    }

    #[cold]
    fn start() -> &'static Self {
        // A handler that jumps out of `malloc` would leave its lock held.
        let _held = signals::hold();
        let mut complaints = Vec::new();
        let settings = Settings::from_environment(&mut complaints);
        let multiplier = Multiplier {
            engine: settings.engine,
            ..Multiplier::new(Cpu::best_up_to(settings.isa.unwrap_or(Isa::Avx512)))
        };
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
        Self::get()
    }

    fn open_for_calls(&self) {
        if self.settings.stats {
            return stats::start();
        }
        let Multiplier { cpu, params, .. } = &self.multiplier;
        let schoolbook =
            |shape| cpu.schoolbook(params.tuning(shape).toom.vector.is_passed_by(shape));
        for an in 1..=TINY {
            for bn in 1..=an {
                let kernel = (schoolbook(Shape::product(an, bn)).mul)(an, bn);
                TINY_MUL[an - 1][bn - 1].store(kernel as *mut (), Ordering::Relaxed);
            }
            let kernel = (schoolbook(Shape::square(an)).sqr)(an);
            TINY_SQR[an - 1].store(kernel as *mut (), Ordering::Relaxed);
        }
    }
}

/// The kernel to jump to, if the lengths, whatever they are, make a tiny shape that has one.
#[inline(always)]
pub fn tiny_mul_kernel(an: usize, bn: usize) -> Option<MulKernel> {
    let (i, j) = (an.wrapping_sub(1), bn.wrapping_sub(1));
    if i | j >= TINY {
        return None;
    }
    // SAFETY: the entry is null or a `MulKernel`.
    unsafe { transmute(TINY_MUL[i][j].load(Ordering::Relaxed)) }
}

/// The kernel to jump to, if the length, whatever it is, is a tiny one that has one.
#[inline(always)]
pub fn tiny_sqr_kernel(n: usize) -> Option<SqrKernel> {
    // SAFETY: the entry is null or a `SqrKernel`.
    unsafe { transmute(TINY_SQR.get(n.wrapping_sub(1))?.load(Ordering::Relaxed)) }
}

/// Forms the product and returns true, if it has a tiny kernel.
#[inline(always)]
pub fn mul_tiny(r: &mut [u64], operands: Operands) -> bool {
    let (Shape { an, bn, .. }, a) = (operands.shape(), operands.a.as_ptr());
    assert_eq!(r.len(), an + bn);
    // SAFETY: the kernel is this CPU's for these lengths, and `r` is apart from both operands.
    unsafe {
        match operands.b {
            Some(b) => tiny_mul_kernel(an, bn)
                .map(|kernel| kernel(r.as_mut_ptr(), a, an, b.as_ptr(), bn))
                .is_some(),
            None => tiny_sqr_kernel(an).map(|kernel| kernel(r.as_mut_ptr(), a, an)).is_some(),
        }
    }
}

/// Forms any product, on behalf of `entry`.
#[inline]
pub fn mul(entry: Entry, r: &mut [u64], operands: Operands) -> Result<(), Error> {
    let process = Process::get();
    let timer = process.settings.stats.then(|| stats::Timer::start(entry, operands.second().len()));
    let result = process.multiplier.mul(r, operands);
    if let Some(timer) = timer {
        timer.stop();
    }
    result
}
