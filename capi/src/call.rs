//! From C arguments to the core: a jump to a kernel for small shapes, checks and slices for the rest.

use crate::binding::{Caller, Gmp, stubs};
use fastmpn::internals::{
    Context, Entry, Operands, Process, SMALL_LIMBS, ScratchSize, SmallScratch, fatal, long_kernel,
    mul_by_kernel, mul_in, multiply, serve, sqr_kernel, tiny_kernel, wipe,
};
use fastmpn::{Error, MAX_LIMBS};
use std::fmt::Arguments;
use std::mem::{transmute, transmute_copy};
use std::slice;

/// Up to this many limbs, an operand may be a key.
const SECRET_LIMBS: usize = 256;

/// Whether a call whose shorter operand has so many limbs must leave nothing in an arena.
#[inline(always)]
pub fn must_wipe(caller: Caller, limbs: usize) -> bool {
    limbs <= SECRET_LIMBS && caller.gmp().is_some_and(Gmp::has_own_allocator)
}

/// The process's context. This comes before any frame with scratch in it, to which the stack that the
/// first call takes would otherwise add.
#[inline(always)]
pub fn start_process() -> &'static Context {
    &Process::get().context
}

/// A call to one of GMP's names. It has no way to return an error, so one stops the program.
#[derive(Clone, Copy)]
pub struct Call(pub Entry, pub Caller);

/// The system has refused scratch, and the caller's own GMP is to have the call. It works in the
/// scratch that the caller has provided, and its products come here again.
pub struct HandBack(pub usize);

impl HandBack {
    /// # Safety
    /// `F` must be the type of a pointer to GMP's function.
    pub unsafe fn function<F>(self) -> F {
        const { assert!(size_of::<F>() == size_of::<usize>()) };
        // SAFETY: the caller's promise.
        unsafe { transmute_copy(&self.0) }
    }
}

impl Call {
    #[cold]
    pub fn fail(self, cause: Arguments) -> ! {
        fatal(format_args!("{}: {cause}", self.0.name()))
    }

    #[inline(always)]
    pub fn require(self, holds: bool, otherwise: &str) {
        if !holds {
            self.fail(format_args!("{otherwise}"));
        }
    }

    #[inline(always)]
    pub fn length(self, len: i64) -> usize {
        #[cold]
        fn refuse(call: Call, len: i64) -> ! {
            call.fail(format_args!("a length of {len} limbs is not from 1 to {}", 2 * MAX_LIMBS))
        }
        if (1..=2 * MAX_LIMBS as i64).contains(&len) { len as usize } else { refuse(self, len) }
    }

    /// # Safety
    /// A valid length must be that of the area.
    #[inline(always)]
    pub unsafe fn limbs<'a>(self, start: *const u64, len: i64) -> &'a [u64] {
        // SAFETY: the caller's promise.
        unsafe { slice::from_raw_parts(start, self.length(len)) }
    }

    /// # Safety
    /// As for `limbs`.
    #[inline(always)]
    pub unsafe fn limbs_or_zero<'a>(self, start: *const u64, len: i64) -> &'a [u64] {
        // SAFETY: the caller's promise.
        if len == 0 { &[0] } else { unsafe { self.limbs(start, len) } }
    }

    /// # Safety
    /// As for `limbs`, and the area must be apart from all others.
    #[inline(always)]
    pub unsafe fn limbs_mut<'a>(self, start: *mut u64, len: i64) -> &'a mut [u64] {
        // SAFETY: the caller's promise.
        unsafe { slice::from_raw_parts_mut(start, self.length(len)) }
    }

    /// Counts it under the shorter operand's limbs.
    #[inline(always)]
    pub fn run<R>(self, limbs: usize, work: impl FnOnce(&Context) -> R) -> R {
        serve(self.0, limbs, self.0.takes_keys() || must_wipe(self.1, limbs), work)
    }

    /// Calls `work` with scratch, for a shorter operand of so many limbs. `may_hand_back` says that
    /// the arguments are fit for GMP's own function.
    #[inline]
    pub fn with_scratch(
        self,
        context: &Context,
        (limbs, size): (usize, ScratchSize),
        may_hand_back: bool,
        mut work: impl FnMut(&mut [u64]),
    ) -> Result<(), HandBack> {
        let Err(error) = context.with_scratch(limbs, size, &mut work) else { return Ok(()) };
        if may_hand_back {
            self.leave_to_gmp()?;
        }
        if !self.borrow(context, error, &mut work) {
            self.fail(format_args!("{error}"));
        }
        Ok(())
    }

    /// Makes a plan and runs it in its scratch, for a shorter operand of so many limbs. The arguments
    /// are fit for GMP's own function until `run` is called.
    #[inline(always)]
    pub fn perform<P, R: Default>(
        self,
        limbs: usize,
        plan: impl FnOnce(&Context) -> P,
        size: impl FnOnce(&P) -> ScratchSize,
        mut run: impl FnMut(&Context, &P, &mut [u64]) -> R,
    ) -> Result<R, HandBack> {
        #[inline(never)]
        fn long(
            call: Call,
            (limbs, size): (usize, ScratchSize),
            run: &mut dyn FnMut(&Context, &mut [u64]),
        ) -> Result<(), HandBack> {
            let process = Process::get();
            let wipes = !size.fit_stack(limbs) && (call.0.takes_keys() || must_wipe(call.1, limbs));
            let context = if wipes { &process.wiping } else { &process.context };
            call.with_scratch(context, (limbs, size), true, |scratch| run(context, scratch))
        }
        serve(
            self.0,
            limbs,
            false,
            #[inline(always)]
            |context| {
                let plan = plan(context);
                let (size, mut result) = (size(&plan), R::default());
                if size.preferred <= SMALL_LIMBS {
                    return Ok(run(context, &plan, SmallScratch::uninit().limbs()));
                }
                long(self, (limbs, size), &mut |context, scratch| {
                    result = run(context, &plan, scratch)
                })?;
                Ok(result)
            },
        )
    }

    /// Hands the call back, if the caller's GMP is known to have its own function.
    #[inline(always)]
    pub fn leave_to_gmp(self) -> Result<(), HandBack> {
        let own = self.1.gmp().filter(|gmp| gmp.is_checked).and_then(|gmp| gmp.function(self.0));
        own.map_or(Ok(()), |function| Err(HandBack(function)))
    }

    /// As `leave_to_gmp`, where the process's context says that GMP is the faster.
    #[inline(always)]
    pub fn leave_to_gmp_if(self, is_faster: impl FnOnce(&Context) -> bool) -> Result<(), HandBack> {
        if is_faster(start_process()) { self.leave_to_gmp() } else { Ok(()) }
    }

    /// For arguments that the contract rules out: the caller's own function, or else the end of the program.
    #[cold]
    pub fn unfit(self, cause: &str) -> HandBack {
        let own = self.1.gmp().and_then(|gmp| gmp.function(self.0));
        HandBack(own.unwrap_or_else(|| self.fail(format_args!("{cause}"))))
    }

    /// The caller's own function, which fails as it always has; or else GMP's signal.
    #[cold]
    pub fn divides_by_zero(self) -> HandBack {
        self.leave_to_gmp().err().unwrap_or_else(|| self.raise_division_by_zero())
    }

    #[cold]
    pub fn raise_division_by_zero(self) -> ! {
        // SAFETY: it only sends a signal to this thread.
        unsafe { libc::raise(libc::SIGFPE) };
        self.fail(format_args!("division by zero"))
    }

    /// The last resort: what was refused, from the allocator that the host gave to GMP.
    #[cold]
    fn borrow(self, context: &Context, error: Error, work: &mut dyn FnMut(&mut [u64])) -> bool {
        let (Error::OutOfMemory { bytes }, Some(gmp)) = (error, self.1.lender()) else {
            return false;
        };
        gmp.lend(bytes, |scratch| {
            work(scratch);
            if context.wipes {
                wipe(scratch);
            }
        })
    }

    #[inline(always)]
    pub fn mul(self, context: &Context, r: &mut [u64], operands: Operands) {
        if !mul_by_kernel(r, operands) {
            self.plan_and_mul(context, r, operands.a, operands.second());
        }
    }

    #[inline(never)]
    fn plan_and_mul(self, context: &Context, r: &mut [u64], a: &[u64], b: &[u64]) {
        if let Err(error) = multiply(context, r, Operands::new(a, b))
            && !self.borrow(context, error, &mut |scratch| {
                mul_in(context, r, Operands::new(a, b), scratch)
            })
        {
            let (name, an, bn) = (self.0.name(), a.len(), b.len());
            fatal(format_args!("{name} of {an} by {bn} limbs: {error}"));
        }
    }
}

/// Makes the function that this is inlined into start a cache line. A jump to a kernel that straddles
/// two costs the shortest products an eighth of their time.
#[inline(always)]
fn start_a_line() {
    // SAFETY: it emits a one-byte no-op at most, but aligns the section, which holds that function alone.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::asm!(".p2align 6,,1", options(nomem, nostack, preserves_flags));
    }
}

/// The name that a full product was called by.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Name {
    pub entry: Entry,
    /// Whether it is GMP's, so that the call may be left to GMP.
    pub is_gmps: bool,
}

/// # Safety
/// Valid lengths must be those of the areas, and `r` must be apart from the operands.
#[inline(always)]
pub unsafe fn mul(r: *mut u64, a: *const u64, an: i64, b: *const u64, bn: i64, name: Name) -> u64 {
    // Apart, it leaves a tiny product no jump but the one to its kernel.
    #[inline(never)]
    unsafe extern "C" fn longer(
        r: *mut u64,
        a: *const u64,
        an: i64,
        b: *const u64,
        bn: i64,
        name: Name,
    ) -> u64 {
        start_a_line();
        // SAFETY: the caller's promise. A negative length wraps to one that has no kernel.
        unsafe {
            match long_kernel(an as usize, bn as usize).filter(|_| a != b) {
                Some(kernel) => kernel(r, a, an as usize, b, bn as usize),
                None => stubs::any_product(r, a, an, b, bn, name),
            }
        }
    }
    start_a_line();
    // SAFETY: the caller's promise. A negative length wraps to one that has no kernel.
    unsafe {
        match tiny_kernel(an as usize, bn as usize) {
            Some(kernel) => kernel(r, a, an as usize, b, bn as usize),
            None => longer(r, a, an, b, bn, name),
        }
    }
}

/// # Safety
/// As for `mul`.
#[inline(always)]
pub unsafe fn sqr(r: *mut u64, a: *const u64, n: i64, name: Name) {
    start_a_line();
    // SAFETY: as in `mul`.
    unsafe {
        match sqr_kernel(n as usize) {
            Some(kernel) => kernel(r, a, n as usize),
            None => _ = stubs::any_product(r, a, n, a, n, name),
        }
    }
}

/// # Safety
/// As for `mul`.
pub unsafe extern "C" fn any_product(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    Name { entry, is_gmps }: Name,
    caller: Caller,
) -> u64 {
    if an as usize > MAX_LIMBS || bn as usize > MAX_LIMBS {
        let name = entry.name();
        fatal(format_args!("{name} of {an} by {bn} limbs: a length must be from 0 to {MAX_LIMBS}"));
    }
    if is_gmps
        && an.min(bn) > 0
        && let Some(function) = caller.kept_function(entry)
    {
        // SAFETY: the caller's promise is GMP's contract, but for the order of the operands.
        return unsafe {
            gmps_product(
                function,
                entry,
                r,
                if an >= bn { [(a, an), (b, bn)] } else { [(b, bn), (a, an)] },
            )
        };
    }
    let (call, an, bn) = (Call(entry, caller), an as usize, bn as usize);
    // SAFETY: the caller's promise. The pointer to an empty area may be null, so it is not used.
    let (r, a, b) = unsafe {
        let operand =
            |start, len| if len == 0 { &[][..] } else { slice::from_raw_parts(start, len) };
        let r = if an + bn == 0 { &mut [][..] } else { slice::from_raw_parts_mut(r, an + bn) };
        (r, operand(a, an), operand(b, bn))
    };
    call.run(an.min(bn), |context| call.plan_and_mul(context, r, a, b));
    r.last().copied().unwrap_or(0)
}

/// # Safety
/// `function` must be GMP's for one of its three public products, and the rest must suit it.
#[cold]
unsafe fn gmps_product(
    function: usize,
    entry: Entry,
    r: *mut u64,
    [(a, an), (b, bn)]: [(*const u64, i64); 2],
) -> u64 {
    type Mul = unsafe extern "C" fn(*mut u64, *const u64, i64, *const u64, i64) -> u64;
    type MulN = unsafe extern "C" fn(*mut u64, *const u64, *const u64, i64);
    type Sqr = unsafe extern "C" fn(*mut u64, *const u64, i64);
    // SAFETY: the caller's promise.
    unsafe {
        match entry {
            Entry::MulN => transmute::<usize, MulN>(function)(r, a, b, an),
            Entry::Sqr => transmute::<usize, Sqr>(function)(r, a, an),
            _ => return transmute::<usize, Mul>(function)(r, a, an, b, bn),
        }
    }
    0
}
