//! The next group of a quotient, from the remainder's top six columns and a reciprocal of four limbs.
//!
//! The estimate is never above the true ratio, and less than 2^−29 below it. So the remainder stays
//! from 0 to (1 + 2^−29) times the divisor, and a group is at most that many times B³.

use super::{DIGIT_BITS, GROUP, GROUP_LIMBS, MASK};
use crate::arch::Cpu;
use crate::limb::{Dot, add_limb};
use crate::ops::div::reciprocal;

/// The columns that an estimate reads, from the one below the divisor's top.
pub const TOP_COLUMNS: usize = GROUP + 2;
/// The columns below those come to less than this, in units of the lowest one.
const MARGIN: u64 = 1 << 16;
const FRACTION_BITS: u32 = 54;

/// 2^254 over the divisor, where that is taken as a number from 1/2 to 2.
#[derive(Clone, Copy)]
pub struct Reciprocal([u64; 4]);

/// A group of the quotient in units of 2^−54.
#[derive(Clone, Copy)]
pub struct Estimate([u64; 4]);

impl Reciprocal {
    /// For d·2^doublings, where `d` has its top bit set and is taken as a fraction.
    #[inline(always)]
    pub fn new(cpu: Cpu, d: &[u64], doublings: u32) -> Self {
        let (top, mut limbs) = (&d[d.len() - 4..], [0; 4]);
        let mut power = [0, 0, 0, 0, 0, 0, 0, 1 << (62 - doublings)];
        cpu.divide_on_limbs(&mut limbs, &mut power, top, reciprocal(top));
        Self(limbs)
    }

    /// The remainder is below 2^194 times the divisor's top, so the columns above these cancel.
    #[inline(always)]
    pub fn estimate(&self, columns: &[u64]) -> Estimate {
        let columns: [u64; TOP_COLUMNS] = *columns.first_chunk().expect("the top columns");
        let mut carry = -(MARGIN as i64);
        let [a, b, c, d, e, f] = columns.map(|column| {
            let sum = column.wrapping_add_signed(carry);
            carry = sum as i64 >> DIGIT_BITS;
            sum & MASK
        });
        // The remainder in units of 2^−56, modulo B⁴.
        let top =
            [a << 8 | b << 56, b >> 8 | c << 40, c >> 24 | d << 24, d >> 40 | e << 8 | f << 56];
        if (top[3] as i64) < 0 {
            return Estimate::ZERO;
        }
        let (mut sum, mut high) = (Dot::default(), [0; 4]);
        // The products that are left out come to under 4 units.
        for k in 3..7 {
            for i in k - 3..4 {
                sum.add(top[i], self.0[k - i]);
            }
            let limb = sum.shift_out();
            if k > 3 {
                high[k - 4] = limb;
            }
        }
        high[3] = sum.shift_out();
        Estimate(high)
    }
}

impl Estimate {
    pub const ZERO: Self = Self([0; 4]);

    /// No less than the true ratio, but for one below 1.
    #[inline(always)]
    pub fn raised(mut self) -> Self {
        add_limb(&mut self.0, 1 << (FRACTION_BITS - 29));
        self
    }

    /// Rounded down to a multiple of B^limbs.
    #[inline(always)]
    pub fn without_low(mut self, limbs: usize) -> Self {
        for i in 0..GROUP_LIMBS {
            self.0[i] &= if i < limbs {
                0
            } else if i == limbs {
                !0 << FRACTION_BITS
            } else {
                !0
            };
        }
        self
    }

    /// The top one may pass 48 bits by a little.
    #[inline(always)]
    pub fn digits(self) -> [u64; GROUP] {
        let [a, b, c, d] = self.0;
        [(a >> 54 | b << 10) & MASK, (b >> 38 | c << 26) & MASK, (c >> 22 | d << 42) & MASK, d >> 6]
    }

    /// Sets as many of the group's limbs as `q` has, and adds its carry to those above. Returns
    /// whether all of it fitted.
    #[inline(always)]
    pub fn write(self, q: &mut [u64]) -> bool {
        let [a, b, c, d] = self.0;
        let (limbs, carry) = ([a >> 54 | b << 10, b >> 54 | c << 10, c >> 54 | d << 10], d >> 54);
        let Some((group, above)) = q.split_first_chunk_mut() else {
            q.iter_mut().zip(limbs).for_each(|(place, limb)| *place = limb);
            return carry == 0 && limbs[q.len()..].iter().all(|&limb| limb == 0);
        };
        *group = limbs;
        carry == 0 || !add_limb(above, carry)
    }
}
