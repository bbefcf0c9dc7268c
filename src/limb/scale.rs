//! Products by single limbs, and exact division by small constants.

use super::add_limb;
use crate::arch::add_product_with_carry;

/// A sum of products of limbs, in three limbs.
#[derive(Clone, Copy, Default)]
pub struct Dot {
    /// The low two.
    pub low: u128,
    /// The third.
    pub top: u64,
}

impl Dot {
    /// Adds x·y.
    #[inline(always)]
    pub fn add(&mut self, x: u64, y: u64) {
        (self.low, self.top) = add_product_with_carry(self.low, self.top, x, y);
    }

    /// Divides the sum by B, and returns the remainder.
    #[inline(always)]
    pub fn shift_out(&mut self) -> u64 {
        let limb = self.low as u64;
        *self = Self { low: self.low >> 64 | u128::from(self.top) << 64, top: 0 };
        limb
    }
}

/// r = B^n − 1 − r, for n its length.
#[inline]
pub fn complement(r: &mut [u64]) {
    r.iter_mut().for_each(|limb| *limb = !*limb);
}

/// r = factor·r + addend. Returns the limb that carries out.
#[inline]
pub fn scale(r: &mut [u64], factor: u64, addend: u64) -> u64 {
    r.iter_mut().fold(addend, |carry, place| {
        let high;
        (*place, high) = place.carrying_mul(factor, carry);
        high
    })
}

/// r += factor·a, where `a` is no longer than `r`. Returns whether that overflowed.
pub fn add_multiple(r: &mut [u64], a: &[u64], factor: u64) -> bool {
    let (low, high) = r.split_at_mut(a.len());
    let mut carry = 0;
    for (place, limb) in low.iter_mut().zip(a) {
        (*place, carry) = limb.carrying_mul_add(factor, *place, carry);
    }
    add_limb(high, carry)
}

/// r /= `DIVISOR`, which must divide both r and B − 1, for B = 2^64.
///
/// The quotient q has q·(B − 1) = r·m with m = (B − 1)/`DIVISOR`. So q = q·B − r·m, which gives
/// each limb from the one below with no multiplication on the critical path.
pub fn divide_exactly<const DIVISOR: u64>(r: &mut [u64]) {
    const { assert!(u64::MAX % DIVISOR == 0) };
    let mut pending = 0u64;
    for place in r {
        let (low, high) = place.carrying_mul(u64::MAX / DIVISOR, 0);
        let borrow;
        (*place, borrow) = pending.overflowing_sub(low);
        pending = place.borrowing_sub(high, borrow).0;
    }
}
