//! The Schönhage–Strassen butterfly, written once over a block of limbs: a rotation, an addition
//! and a subtraction in one sweep.

use super::intrinsic_methods;
use crate::arch::opaque::opaque_word;

/// `LANES` consecutive limbs. Every method needs the CPU to have the block's instructions.
pub trait LimbBlock: Copy {
    const LANES: usize;

    /// Reads `LANES` limbs.
    unsafe fn load(from: *const u64) -> Self;
    /// Writes `LANES` limbs.
    unsafe fn store(self, to: *mut u64);
    unsafe fn splat(limb: u64) -> Self;
    unsafe fn complement(self) -> Self;
    /// Shifts left by 0 < `bits` < 64, taking the bits that come in from the block `below`.
    unsafe fn shift_left(self, below: Self, bits: u32) -> Self;
    unsafe fn add(self, other: Self, carry: &mut u64) -> Self;
    unsafe fn sub(self, other: Self, borrow: &mut u64) -> Self;

    /// The complements of the `count` limbs before `end`, then the first limbs from `start`.
    #[inline(always)]
    unsafe fn load_round(end: *const u64, count: usize, start: *const u64) -> Self {
        let mut limbs = [0; 8];
        // SAFETY: the caller's promise; no block has more than eight limbs.
        unsafe {
            for (i, limb) in limbs[..Self::LANES].iter_mut().enumerate() {
                *limb = if i < count { !*end.sub(count - i) } else { *start.add(i - count) };
            }
            Self::load(limbs.as_ptr())
        }
    }
}

/// The lanes that receive a carry, given those that make one and those that would pass one on.
/// An integer addition ripples them all at once; `carry` goes from one vector to the next.
#[inline(always)]
pub fn ripple<const LANES: usize>(generate: u64, propagate: u64, carry: &mut u64) -> u64 {
    // Otherwise the mask is fetched twice, at two widths.
    let propagate = opaque_word(propagate);
    let sum = 2 * generate + propagate + *carry;
    *carry = sum >> LANES;
    sum ^ propagate
}

/// A `ButterflyKernel`.
///
/// # Safety
/// The kernel's contract, on a CPU with the block's instructions.
#[inline(always)]
pub unsafe fn butterfly<B: LimbBlock>(
    x: *mut u64,
    diff: *mut u64,
    y: *const u64,
    len: usize,
    shift: usize,
) -> [u64; 2] {
    let mut sweep = Sweep {
        x,
        diff,
        y,
        len,
        limbs: shift / 64,
        bits: shift as u32 % 64,
        done: 0,
        carries: [1; 2],
    };
    // SAFETY: the caller's promise.
    unsafe {
        // The upper levels of a transform shift by whole limbs.
        if sweep.bits == 0 {
            sweep.blocks::<B, false>();
            sweep.blocks::<u64, false>();
        } else {
            sweep.blocks::<B, true>();
            sweep.blocks::<u64, true>();
        }
    }
    sweep.carries
}

struct Sweep {
    x: *mut u64,
    diff: *mut u64,
    y: *const u64,
    len: usize,
    limbs: usize,
    bits: u32,
    done: usize,
    carries: [u64; 2],
}

impl Sweep {
    /// Goes on while a whole block is left.
    #[inline(always)]
    unsafe fn blocks<B: LimbBlock, const SHIFT: bool>(&mut self) {
        let Self { y, len, limbs, .. } = *self;
        // SAFETY: place i takes limb i − limbs of y, or limb len + i − limbs if that is negative,
        // and each loop stops before its block would pass the end of its part.
        unsafe {
            let before = if self.done > limbs {
                *y.add(self.done - limbs - 1)
            } else {
                !*y.add(len + self.done - limbs - 1)
            };
            let mut below = B::splat(before);
            while self.done + B::LANES <= limbs {
                self.step::<B, SHIFT>(
                    B::load(y.add(len - limbs + self.done)).complement(),
                    &mut below,
                );
            }
            if self.done < limbs && self.done + B::LANES <= len {
                self.step::<B, SHIFT>(B::load_round(y.add(len), limbs - self.done, y), &mut below);
            }
            while self.done + B::LANES <= len {
                self.step::<B, SHIFT>(B::load(y.add(self.done - limbs)), &mut below);
            }
        }
    }

    #[inline(always)]
    unsafe fn step<B: LimbBlock, const SHIFT: bool>(&mut self, block: B, below: &mut B) {
        // SAFETY: `blocks` has checked that a whole block is left.
        unsafe {
            let u = if SHIFT {
                block.shift_left(std::mem::replace(below, block), self.bits)
            } else {
                block
            };
            let x = B::load(self.x.add(self.done));
            x.add(u, &mut self.carries[0]).store(self.x.add(self.done));
            x.sub(u, &mut self.carries[1]).store(self.diff.add(self.done));
        }
        self.done += B::LANES;
    }
}

/// One limb, for what is left after the vectors.
impl LimbBlock for u64 {
    const LANES: usize = 1;

    intrinsic_methods! {
        unsafe fn load(from: *const u64) -> Self {
            *from
        }

        unsafe fn store(self, to: *mut u64) {
            *to = self;
        }

        unsafe fn splat(limb: u64) -> Self {
            limb
        }

        unsafe fn complement(self) -> Self {
            !self
        }

        unsafe fn shift_left(self, below: Self, bits: u32) -> Self {
            self << bits | below >> (64 - bits)
        }

        unsafe fn add(self, other: Self, carry: &mut u64) -> Self {
            let (sum, overflow) = self.carrying_add(other, *carry != 0);
            *carry = overflow.into();
            sum
        }

        unsafe fn sub(self, other: Self, borrow: &mut u64) -> Self {
            let (difference, underflow) = self.borrowing_sub(other, *borrow != 0);
            *borrow = underflow.into();
            difference
        }
    }
}
