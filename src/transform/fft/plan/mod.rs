//! A full product's layout.
//!
//! Lengths are up to a fifth apart. So a product that is a little too long for one is taken in it
//! all the same, modulo B^n ± 1, and its low limbs then tell what has wrapped round (Granlund).

pub mod cost;
mod memo;
mod planner;

use super::Dwt;
use super::dwt::MAX_DIGIT_BITS;
use crate::limb::{Shape, Wrap};
use crate::transform::Wraparound;

/// How a product is laid out for the complex transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FftPlan {
    /// The product's shape.
    pub shape: Shape,
    /// One with digits of one width. A product in several blocks never wraps round in it. A long
    /// one is modulo 2^q − 1, and is taken by its factors.
    pub dwt: Dwt,
    /// The long operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
    /// How many threads share it. Only a long one can have more than one.
    pub threads: usize,
    /// Whether the short operand is split once for each half of a long DWT, to save memory.
    pub splits_twice: bool,
}

/// Rounding up at the top may take one more.
pub(crate) fn digits(limbs: usize, width: usize) -> usize {
    64 * limbs / width + 1
}

impl Dwt {
    /// Whether a full product of so many ordinary digits is exact in it, with a `margin` as a factor of the bound.
    pub(crate) fn holds(self, long: usize, short: usize, margin: usize) -> bool {
        // A long one's operands are reduced to half its digits.
        let most = if self.wrap == Wrap::Mersenne { self.points } else { usize::MAX };
        self.admits_ordinary(long.min(most) * margin, short.min(most) * margin)
    }
}

impl FftPlan {
    /// What wraps round, when the first operand has `an` limbs.
    #[inline]
    pub fn wraparound(&self, an: usize) -> Wraparound {
        let Dwt { wrap, bits, .. } = self.dwt;
        Wraparound { wrap, ring_limbs: bits / 64, low_limbs: self.low_limbs(an) }
    }

    /// The limbs of the low product that undoes the `wraparound`.
    #[inline]
    pub fn low_limbs(&self, an: usize) -> usize {
        let (limbs, dwt) = (an.min(self.block_limbs) + self.shape.bn, self.dwt);
        // Rounding up at the top gives each operand up to a digit more.
        let may_wrap = 64 * limbs + MAX_DIGIT_BITS > dwt.bits && {
            let width = dwt.width();
            digits(limbs - self.shape.bn, width) + digits(self.shape.bn, width) > dwt.digits() + 1
        };
        if may_wrap { limbs.saturating_sub(dwt.bits / 64) + 1 } else { 0 }
    }

    /// How many blocks the long operand goes through in.
    pub fn blocks(&self) -> usize {
        if self.block_limbs == self.shape.an { 1 } else { self.shape.an.div_ceil(self.block_limbs) }
    }
}
