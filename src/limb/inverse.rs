//! The two inverses of a limb: its reciprocal, after Möller and Granlund, "Improved division by
//! invariant integers" (2011), and its inverse modulo B.

use crate::arch::{add_product, divide_wide, divides_quickly, seldom};
use std::hint::select_unpredictable;

/// ⌊(B² − 1)/d⌋ − B, for a `d` whose top bit is set.
#[inline(always)]
pub fn limb_reciprocal(d: u64) -> u64 {
    if divides_quickly() { divide_wide(!d, !0, d).0 } else { reciprocal_by_newton(d) }
}

/// The paper's Algorithm 2: 11 bits from a table, and then 21, 34 and 64.
const fn reciprocal_by_newton(d: u64) -> u64 {
    static FIRST: [u16; 256] = {
        let (mut table, mut i) = ([0; 256], 0);
        while i < 256 {
            table[i] = (((1 << 19) - (3 << 8)) / (256 + i)) as u16;
            i += 1;
        }
        table
    };
    let (v0, d40) = (FIRST[(d >> 55) as u8 as usize] as u64, (d >> 24) + 1);
    let v1 = (v0 << 11) - ((v0 * v0 * d40) >> 40) - 1;
    let v2 = (v1 << 13) + ((v1 * ((1 << 60) - v1 * d40)) >> 47);
    let error = (v2 / 2 * (d % 2)).wrapping_sub(v2.wrapping_mul(d.div_ceil(2)));
    let v3 = (v2 << 31).wrapping_add(((v2 as u128 * error as u128) >> 65) as u64);
    v3.wrapping_sub((((v3 as u128 + 1) * d as u128) >> 64) as u64).wrapping_sub(d)
}

/// A divisor of one limb, with its reciprocal.
#[derive(Clone, Copy, Debug)]
pub struct LimbDivisor {
    /// The divisor, moved up until its top bit is set.
    pub normalized: u64,
    /// By how many bits.
    pub shift: u32,
    reciprocal: u64,
}

impl LimbDivisor {
    /// For d > 0.
    #[inline(always)]
    pub fn new(d: u64) -> Self {
        let (normalized, shift) = (d << d.leading_zeros(), d.leading_zeros());
        Self { normalized, shift, reciprocal: limb_reciprocal(normalized) }
    }

    /// As `new`, at compile time.
    pub const fn constant(d: u64) -> Self {
        let (normalized, shift) = (d << d.leading_zeros(), d.leading_zeros());
        Self { normalized, shift, reciprocal: reciprocal_by_newton(normalized) }
    }

    /// The quotient and the remainder of high·B + low by the normalized divisor, which is over `high`.
    #[inline(always)]
    pub fn step(self, high: u64, low: u64) -> (u64, u64) {
        let d = self.normalized;
        let sum = add_product(
            u128::from(high.wrapping_add(1)) << 64 | u128::from(low),
            high,
            self.reciprocal,
        );
        let (fraction, q) = (sum as u64, (sum >> 64) as u64);
        let r = low.wrapping_sub(q.wrapping_mul(d));
        let is_over = r > fraction;
        let (q, r) =
            (q.wrapping_sub(is_over.into()), select_unpredictable(is_over, r.wrapping_add(d), r));
        if r >= d {
            seldom();
            return (q + 1, r - d);
        }
        (q, r)
    }
}

/// 1/m modulo B, for an odd m. 3m XOR 2 is right to five bits, and each step doubles them.
#[inline]
pub fn limb_inverse(m: u64) -> u64 {
    let mut inverse = m.wrapping_mul(3) ^ 2;
    let mut error = 1u64.wrapping_sub(m.wrapping_mul(inverse));
    for _ in 0..4 {
        (inverse, error) = (inverse.wrapping_mul(error.wrapping_add(1)), error.wrapping_mul(error));
    }
    inverse
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn newtons_reciprocal_is_the_quotient_across_every_entry_of_its_table() {
        let offsets =
            (0..55).flat_map(|bits| [1 << bits, (2 << bits) - 1, 0x55_5555_5555_5555 >> bits]);
        for d in (256..512)
            .flat_map(|top| offsets.clone().chain([0]).map(move |low: u64| top << 55 | low))
        {
            assert_eq!(reciprocal_by_newton(d), (u128::MAX / u128::from(d)) as u64, "{d:#x}");
        }
    }
}
