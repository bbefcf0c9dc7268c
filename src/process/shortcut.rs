//! Tables that take a small shape straight to its schoolbook kernel, past the planner.
//!
//! They are the planner's answers, written down at the first call. An entry is empty, which sends
//! the call the long way, before then, while statistics are kept, and where the plan is another.

use crate::MAX_LIMBS;
use crate::arch::{MulKernel, Schoolbook, SqrKernel, TINY};
use crate::limb::{Operands, Shape};
use crate::multiplier::Multiplier;
use crate::plan::Plan;
use crate::toom::Method;
use std::mem::transmute;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};

/// Past this many limbs in the short operand, planning is a small part of the time.
const SMALL: usize = 64;

/// For one length of the short operand, with a long one that is not tiny.
struct Long {
    /// The length of the long operand from which the second kernel applies.
    switch: AtomicUsize,
    kernels: [AtomicPtr<()>; 2],
}

const fn empty<const N: usize>() -> [AtomicPtr<()>; N] {
    [const { AtomicPtr::new(null_mut()) }; N]
}

static TINY_PRODUCTS: [[AtomicPtr<()>; TINY]; TINY] = [const { empty() }; _];
static LONG_PRODUCTS: [Long; SMALL] =
    [const { Long { switch: AtomicUsize::new(0), kernels: empty() } }; _];
static SQUARES: [AtomicPtr<()>; SMALL] = empty();

/// A thread that sees a half-filled table gets no kernel or a slower one, never a wrong one.
pub fn fill(multiplier: &Multiplier) {
    let schoolbook = |shape| -> Option<&Schoolbook> {
        let Plan::Toom(Method::Schoolbook { vector }) = multiplier.plan(shape) else { return None };
        Some(multiplier.cpu.schoolbook(vector))
    };
    let mul = |an, bn| {
        schoolbook(Shape::product(an, bn)).map_or(null_mut(), |s| (s.mul)(an, bn) as *mut ())
    };
    for n in 1..=SMALL {
        SQUARES[n - 1].store(
            schoolbook(Shape::square(n)).map_or(null_mut(), |s| (s.sqr)(n) as *mut ()),
            Relaxed,
        );
        for an in n..=TINY {
            TINY_PRODUCTS[an - 1][n - 1].store(mul(an, n), Relaxed);
        }
        let (mut below, mut switch) = (n.max(TINY + 1), MAX_LIMBS);
        let kernels = [mul(below, n), mul(switch, n)];
        while kernels[0] != kernels[1] && below + 1 < switch {
            let middle = below.midpoint(switch).min(2 * below);
            *(if mul(middle, n) == kernels[0] { &mut below } else { &mut switch }) = middle;
        }
        let long = &LONG_PRODUCTS[n - 1];
        long.switch.store(switch, Relaxed);
        long.kernels.iter().zip(kernels).for_each(|(entry, kernel)| entry.store(kernel, Relaxed));
    }
}

/// The kernel for these lengths, whatever they are, if they have one. `is_same` tells whether the
/// operands start at one address, and so may be a square.
#[inline(always)]
pub fn mul_kernel(an: usize, bn: usize, is_same: bool) -> Option<MulKernel> {
    let (i, j) = (an.wrapping_sub(1), bn.wrapping_sub(1));
    let entry = if i | j < TINY {
        &TINY_PRODUCTS[i][j]
    } else if j < SMALL && j <= i && i < MAX_LIMBS && !is_same {
        let long = &LONG_PRODUCTS[j];
        &long.kernels[usize::from(an >= long.switch.load(Relaxed))]
    } else {
        return None;
    };
    // SAFETY: the entry is null or a `MulKernel`.
    unsafe { transmute(entry.load(Relaxed)) }
}

/// The kernel for this length, whatever it is, if it has one.
#[inline(always)]
pub fn sqr_kernel(n: usize) -> Option<SqrKernel> {
    // SAFETY: the entry is null or a `SqrKernel`.
    unsafe { transmute(SQUARES.get(n.wrapping_sub(1))?.load(Relaxed)) }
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
            Some(b) => {
                mul_kernel(an, bn, false).map(|kernel| kernel(r, a, an, b.as_ptr(), bn)).is_some()
            }
            None => sqr_kernel(an).map(|kernel| kernel(r, a, an)).is_some(),
        }
    }
}
