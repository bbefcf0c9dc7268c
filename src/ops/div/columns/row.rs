//! Takes a group's multiple of the divisor off the columns, at four operations for each product.
//!
//! A fused multiply-add puts a product into a sum so large that it is rounded to a multiple of 2^48.
//! The sum's step is the product's high half, and a second one gives the low half exactly. Both sums
//! stay in a range of doubles whose bits count their steps.

use super::GROUP;
use super::estimate::{Estimate, Reciprocal};
use crate::arch::{FloatVectors, Floats};

/// The zeros on either side of the divisor's digits, which whole vectors reach into.
pub const PADDING: usize = 16;

const TWO_TO_52: f64 = (1u64 << 52) as f64;
/// Where the high halves' sum starts. Four products take at most 2^99·(1 + 2^−28) from it.
const HIGH: f64 = 31.0 * (1u128 << 96) as f64;
/// Where the low halves' sum starts.
const LOW: f64 = 1.5 * TWO_TO_52;

/// The bits of a digit as a double.
#[inline(always)]
pub fn as_double(digit: u64) -> u64 {
    (f64::from_bits(digit | TWO_TO_52.to_bits()) - TWO_TO_52).to_bits()
}

/// A row in progress, from its top vector down.
pub struct Row<S: FloatVectors> {
    simd: S,
    /// The group's digits, negated.
    factors: [S::Floats; GROUP],
    /// The column at which the row starts.
    base: usize,
    /// The first column of the vector that waits for the high halves from below, and its two sums.
    at: usize,
    sums: [S::Integers; 2],
}

impl<S: FloatVectors> Row<S> {
    /// For a group whose lowest digit meets the divisor's at column `base`, in the columns below `end`.
    #[inline(always)]
    pub fn new(simd: S, group: [u64; GROUP], divisor: &[u64], base: usize, end: usize) -> Self {
        let mut factors = [simd.float(0.0); GROUP];
        for (factor, digit) in factors.iter_mut().zip(group) {
            *factor = simd.float(TWO_TO_52)
                - Floats::from_bits(simd.integer(digit | TWO_TO_52.to_bits()));
        }
        let at = end.next_multiple_of(S::LANES) - S::LANES;
        let mut row = Self { simd, factors, base, at, sums: [simd.integer(0); 2] };
        [row.sums] = row.products(&divisor[PADDING + at - base - (GROUP - 1)..]);
        row
    }

    /// The low and the high sums of N vectors, the lowest first, from the divisor's digits that reach
    /// them. They go in step, since each waits for 30 cycles on itself.
    #[inline(always)]
    fn products<const N: usize>(&self, digits: &[u64]) -> [[S::Integers; 2]; N] {
        let (simd, digits) = (self.simd, &digits[..N * S::LANES + GROUP - 1]);
        let mut sums = [[simd.float(0.0), simd.float(HIGH)]; N];
        for (k, &factor) in self.factors.iter().enumerate() {
            for (i, [low, high]) in sums.iter_mut().enumerate() {
                let digits =
                    S::Floats::from_bits(simd.integers(&digits[i * S::LANES + GROUP - 1 - k..]))
                        .pinned();
                let before = if k == 0 { simd.float(HIGH + LOW) } else { *high };
                *high = factor.mul_add(digits, *high);
                let half = factor.mul_add(digits, before - *high);
                *low = if k == 0 { half } else { *low + half }.pinned();
            }
        }
        let mut bits = [[simd.integer(0); 2]; N];
        for (bits, [low, high]) in bits.iter_mut().zip(sums) {
            *bits = [low.to_bits(), high.to_bits()];
        }
        bits
    }

    #[inline(always)]
    fn settle(&self, columns: &mut [u64], below: S::Integers) {
        let (simd, [low, high]) = (self.simd, self.sums);
        let origins = simd.integer(LOW.to_bits().wrapping_add(HIGH.to_bits()));
        let sum = (simd.integers(columns) - origins + low) + simd.shift_in(high, below);
        simd.write_integers(columns, sum);
    }

    /// Goes on until the columns from `first` up are done, and a vector below them is in hand.
    #[inline(always)]
    fn descend(&mut self, columns: &mut [u64], divisor: &[u64], first: usize) {
        let first = first - first % S::LANES;
        let mut columns = &mut columns[first..self.at + S::LANES];
        let digits = &divisor[PADDING + first - self.base - S::LANES - (GROUP - 1)..]
            [..columns.len() + GROUP - 1];
        if columns.len() / S::LANES % 2 == 1 {
            let (rest, vector) = columns.split_at_mut(columns.len() - S::LANES);
            let [sums] = self.products(&digits[rest.len()..]);
            self.settle(vector, sums[1]);
            (self.sums, columns) = (sums, rest);
        }
        for (i, pair) in columns.chunks_exact_mut(2 * S::LANES).enumerate().rev() {
            let [lower, upper] = self.products(&digits[2 * S::LANES * i..]);
            self.settle(&mut pair[S::LANES..], upper[1]);
            self.sums = upper;
            self.settle(pair, lower[1]);
            self.sums = lower;
        }
        self.at = first - S::LANES;
    }

    /// Goes down to the vector that holds column `first`; the products in lower ones are left out.
    /// Returns the next estimate, from the columns at `top`, which starts as soon as they are done.
    #[inline(always)]
    pub fn run(
        mut self,
        columns: &mut [u64],
        divisor: &[u64],
        first: usize,
        reciprocal: &Reciprocal,
        top: usize,
    ) -> Estimate {
        let (is_early, mut estimate) = (top >= first + S::LANES, Estimate::ZERO);
        if is_early {
            self.descend(columns, divisor, top);
            estimate = reciprocal.estimate(&columns[top..]);
        }
        self.descend(columns, divisor, first + S::LANES);
        self.settle(&mut columns[self.at..], self.simd.integer(HIGH.to_bits()));
        if is_early { estimate } else { reciprocal.estimate(&columns[top..]) }
    }
}
