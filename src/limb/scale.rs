//! Multiplication and exact division by small constants.

use super::add_limb;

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
