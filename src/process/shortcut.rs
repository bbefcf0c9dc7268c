//! Tables that take a small shape straight to its kernel, past the planner.
//!
//! They are the planner's answers, written down at the first call. An entry is empty, which sends
//! the call the long way, before then, while statistics are kept, and where the plan is another.

use super::Process;
use crate::MAX_LIMBS;
use crate::arch::{Cpu, DIVISION_KERNELS, DivideKernel, LowKernel, MulKernel, SqrKernel, TINY};
use crate::limb::{Operands, Shape};
use crate::mul::plan::product::is_unrolled;
use crate::mul::plan::product::schoolbook_for;
use crate::mul::toom::UNROLLED;
use crate::mul::{Context, low};
use crate::ops::div::basecase_limit;
use crate::ops::div::limb::directly_divided_limbs;
use crate::ops::div::short::is_division_on_limbs;
use std::mem::transmute;
use std::ptr::null_mut;
use std::slice::{from_raw_parts, from_raw_parts_mut};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicUsize, Ordering::Relaxed};

/// Past this many limbs in the short operand, planning is a small part of the time.
const SMALL: usize = 128;

/// For one length of the short operand, with a long one that is not tiny.
struct Long {
    /// The length of the long operand from which the last kernel applies.
    switch: AtomicUsize,
    /// The first is for equal lengths alone.
    kernels: [AtomicPtr<()>; 3],
}

const fn empty<const N: usize>() -> [AtomicPtr<()>; N] {
    [const { AtomicPtr::new(null_mut()) }; N]
}

static TINY_PRODUCTS: [[AtomicPtr<()>; TINY]; TINY] = [const { empty() }; _];
static LONG_PRODUCTS: [Long; SMALL] =
    [const { Long { switch: AtomicUsize::new(0), kernels: empty() } }; _];
static SQUARES: [AtomicPtr<()>; SMALL] = empty();
static LOWS: [AtomicPtr<()>; SMALL] = empty();
static DIVISIONS: [AtomicPtr<()>; DIVISION_KERNELS] = empty();
/// The length, of a divisor or of twice a quotient, from which a division goes in parts.
static BASECASE_LIMIT: AtomicUsize = AtomicUsize::new(0);
/// The lengths from which a product, and a square, modulo B^n − 1 need a plan.
static FOLD_LIMITS: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; _];

/// The most limbs that the CPU's own division takes by one limb, with a quotient and without.
static DIRECT_LIMBS: [AtomicUsize; 2] = [const { AtomicUsize::new(0) }; _];

static IS_WITHHELD: AtomicBool = AtomicBool::new(false);

/// Leaves the tables empty, so that even the shortest call can be handed to the host's GMP.
pub fn withhold() {
    IS_WITHHELD.store(true, Relaxed);
}

/// A thread that sees a half-filled table gets no kernel or a slower one, never a wrong one.
pub fn fill(context: &Context) {
    if IS_WITHHELD.load(Relaxed) {
        return;
    }
    let schoolbook = |shape| schoolbook_for(context, shape);
    let mul = |an, bn| {
        let shape = Shape::product(an, bn);
        let unrolled = || is_unrolled(context, shape).then_some(unrolled as MulKernel);
        let kernel = schoolbook(shape).map(|s| (s.mul)(an, bn)).or_else(unrolled);
        kernel.map_or(null_mut(), |kernel| kernel as *mut ())
    };
    for (entry, square) in FOLD_LIMITS.iter().zip([false, true]) {
        entry.store(context.params.tuning(square).modular.halves, Relaxed);
    }
    if let Some(kernels) = &context.cpu.kernels().rows.divide {
        for (dn, entry) in DIVISIONS.iter().enumerate().skip(2) {
            entry.store(kernels.get(dn) as *mut (), Relaxed);
        }
    }
    DIRECT_LIMBS
        .iter()
        .zip(directly_divided_limbs())
        .for_each(|(entry, limbs)| entry.store(limbs, Relaxed));
    BASECASE_LIMIT.store(basecase_limit(context), Relaxed);
    for n in 1..=SMALL {
        SQUARES[n - 1].store(
            schoolbook(Shape::square(n)).map_or(null_mut(), |s| (s.sqr)(n) as *mut ()),
            Relaxed,
        );
        LOWS[n - 1].store(
            low::low_kernel(context, n).map_or(null_mut(), |kernel| kernel as *mut ()),
            Relaxed,
        );
        for an in n..=TINY {
            TINY_PRODUCTS[an - 1][n - 1].store(mul(an, n), Relaxed);
        }
        let (mut below, mut switch) = (n.max(TINY) + 1, MAX_LIMBS);
        let kernels = [mul(n, n), mul(below, n), mul(switch, n)];
        while kernels[1] != kernels[2] && below + 1 < switch {
            let middle = below.midpoint(switch).min(2 * below);
            *(if mul(middle, n) == kernels[1] { &mut below } else { &mut switch }) = middle;
        }
        let long = &LONG_PRODUCTS[n - 1];
        long.switch.store(switch, Relaxed);
        long.kernels.iter().zip(kernels).for_each(|(entry, kernel)| entry.store(kernel, Relaxed));
    }
}

/// A `MulKernel` for lengths that take an unrolled step of Karatsuba's.
unsafe extern "C" fn unrolled(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    bn: usize,
) -> u64 {
    // SAFETY: the caller's contract.
    let (r, a, b) =
        unsafe { (from_raw_parts_mut(r, an + bn), from_raw_parts(a, an), from_raw_parts(b, bn)) };
    UNROLLED[an - TINY - 1](Process::get().context.cpu, r, a, b);
    r[an + bn - 1]
}

/// The kernel for these lengths, whatever they are, if they have one.
#[inline(always)]
pub fn mul_kernel(an: usize, bn: usize) -> Option<MulKernel> {
    tiny_kernel(an, bn).or_else(|| long_kernel(an, bn))
}

/// As `mul_kernel`, if both lengths are at most `TINY`.
#[inline(always)]
pub fn tiny_kernel(an: usize, bn: usize) -> Option<MulKernel> {
    let (i, j) = (an.wrapping_sub(1), bn.wrapping_sub(1));
    let entry = (i | j < TINY).then(|| &TINY_PRODUCTS[i][j])?;
    // SAFETY: the entry is null or a `MulKernel`.
    unsafe { transmute(entry.load(Relaxed)) }
}

/// As `mul_kernel`, if the first length is over `TINY`. It is slower than need be for a square.
#[inline(always)]
pub fn long_kernel(an: usize, bn: usize) -> Option<MulKernel> {
    let is_valid = (bn.max(TINY + 1)..=MAX_LIMBS).contains(&an);
    let long = LONG_PRODUCTS.get(bn.wrapping_sub(1)).filter(|_| is_valid)?;
    let index = usize::from(an > bn) + usize::from(an >= long.switch.load(Relaxed));
    // SAFETY: the entry is null or a `MulKernel`.
    unsafe { transmute(long.kernels[index].load(Relaxed)) }
}

/// The kernel for this length, whatever it is, if it has one.
#[inline(always)]
pub fn sqr_kernel(n: usize) -> Option<SqrKernel> {
    // SAFETY: the entry is null or a `SqrKernel`.
    unsafe { transmute(SQUARES.get(n.wrapping_sub(1))?.load(Relaxed)) }
}

/// The kernel for a low product of this length, whatever it is, if it has one.
#[inline(always)]
pub fn low_kernel(n: usize) -> Option<LowKernel> {
    // SAFETY: the entry is null or a `LowKernel`.
    unsafe { transmute(LOWS.get(n.wrapping_sub(1))?.load(Relaxed)) }
}

/// The kernel for a dividend and a divisor of these lengths, whatever they are, if they have one.
#[inline(always)]
pub fn division_kernel(nn: usize, dn: usize) -> Option<DivideKernel> {
    let is_valid = dn <= nn && nn <= MAX_LIMBS;
    if !is_valid || dn.min(2 * (nn - dn)) >= BASECASE_LIMIT.load(Relaxed) {
        return None;
    }
    // SAFETY: the entry is null or a `DivideKernel`.
    unsafe { transmute(DIVISIONS[dn.min(DIVISION_KERNELS - 1)].load(Relaxed)) }
}

/// Whether a number of this length, whatever it is, goes by the CPU's own division by one limb.
#[inline(always)]
pub fn divides_directly(n: usize, has_quotient: bool) -> bool {
    n.wrapping_sub(1) < DIRECT_LIMBS[usize::from(!has_quotient)].load(Relaxed)
}

/// Whether Hensel's division of a number of this length, whatever it is, by one limb is a single chain.
#[inline(always)]
pub fn divides_limb_by_limb(n: usize) -> bool {
    n.wrapping_sub(1) < 31 && DIRECT_LIMBS[0].load(Relaxed) > 0
}

/// The kernels, if `div_rem_on_limbs` takes a dividend and a divisor of these valid lengths.
#[inline(always)]
pub fn dividing_cpu(nn: usize, dn: usize, has_remainder: bool) -> Option<Cpu> {
    let limit = BASECASE_LIMIT.load(Relaxed);
    let is_taken = limit > 0 && is_division_on_limbs(nn, dn, limit, has_remainder);
    Process::peek().filter(|_| is_taken).map(|process| process.context.cpu)
}

/// The kernels, if a small product modulo B^n − 1 is best formed in full.
#[inline(always)]
pub fn folding_cpu(n: usize, square: bool) -> Option<Cpu> {
    let is_small = n < FOLD_LIMITS[usize::from(square)].load(Relaxed);
    Process::peek().filter(|_| is_small).map(|process| process.context.cpu)
}

/// Forms the product and returns true, if it has a kernel.
#[inline(always)]
pub fn mul(r: &mut [u64], operands: Operands) -> bool {
    let (Shape { an, bn, .. }, a) = (operands.shape(), operands.a.as_ptr());
    assert_eq!(r.len(), an + bn);
    let r = r.as_mut_ptr();
    // SAFETY: the kernel is this CPU's for these lengths, and `r` is apart from both operands.
    unsafe {
        match operands.b {
            Some(b) => mul_kernel(an, bn).map(|kernel| kernel(r, a, an, b.as_ptr(), bn)).is_some(),
            None => sqr_kernel(an).map(|kernel| kernel(r, a, an)).is_some(),
        }
    }
}
