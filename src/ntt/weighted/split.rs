//! From limbs to weighted residues, fused with the first three levels down the columns.

use super::cuts::Cuts;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Integers, Simd, for_each_lane, kernel, opaque_reference};
use crate::limb::window;
use crate::ntt::butterflies;
use crate::ntt::grid::Grid;
use crate::ntt::planner::MAX_STRIP_LEN;
use crate::ntt::primes::Prime;
use crate::ntt::roots::Direction;

pub const RADIX: usize = 8;

/// Where a row of the operand lies.
#[derive(Clone, Copy)]
struct Row {
    byte: usize,
    shift: u64,
    /// 1 if it has a bit fewer than the first row, and so than the cuts.
    shortfall: u64,
}

impl Row {
    #[inline(always)]
    fn new(plan: &WeightedPlan, row: usize) -> Self {
        let start = plan.row_start(row);
        let shortfall = start + plan.row_start(1) - plan.row_start(row + 1);
        Self { byte: start / 8, shift: start as u64 % 8, shortfall: shortfall as u64 }
    }
}

/// Where a vector of coefficients lies in any row.
#[derive(Clone, Copy)]
struct Columns<S: Simd> {
    byte: usize,
    /// Each one's bytes from there, and then bits.
    offsets: S::Integers,
    shifts: S::Integers,
    high_mask: S::Integers,
    /// 1 in the lane of a row's last coefficient, if that is among them.
    last: Option<S::Integers>,
}

impl<S: Simd> Columns<S> {
    /// From the bits at which they start, and the one at which the last ends.
    #[inline(always)]
    fn new(simd: S, bits: &[u64], row_bits: u64) -> Self {
        let (starts, ends, one) = (simd.integers(bits), simd.integers(&bits[1..]), simd.integer(1));
        Self {
            byte: bits[0] as usize / 8,
            offsets: (starts >> 3) - simd.integer(bits[0] / 8),
            shifts: starts & simd.low_bits(3),
            high_mask: one.shl_each(ends - starts - simd.integer(DIGIT_BITS.into())) - one,
            last: match bits[S::LANES] == row_bits {
                true => Some(one.shr_each(simd.integer(row_bits) - ends)),
                false => None,
            },
        }
    }

    /// Both digits, in a row. Zeros follow the last byte. What lies so far `ahead` is fetched.
    #[inline(always)]
    fn digits(self, simd: S, bytes: &[u8], row: Row, ahead: usize) -> [S::Vector; 2] {
        let mut room = None;
        let window =
            window(simd, bytes, [row.byte + self.byte, ahead], &mut room).unwrap_or(&[0; _]);
        let shifts = self.shifts + simd.integer(row.shift);
        let high_offsets = self.offsets + simd.integer((DIGIT_BITS / 8).into());
        let low = simd.gather(window, self.offsets).shr_each(shifts) & simd.low_bits(DIGIT_BITS);
        let high_mask = match self.last {
            Some(last) => self.high_mask.shr_each(last & simd.integer(row.shortfall)),
            None => self.high_mask,
        };
        let high = simd.gather(window, high_offsets).shr_each(shifts) & high_mask;
        [simd.to_residues(low), simd.to_residues(high)]
    }
}

/// Cuts the strip from column `start` on into a grid for each of the primes from number `first` on.
/// Only `LIVE` eighths of the rows are not zero.
pub fn split<S: Simd, const LIVE: usize>(
    simd: S,
    (plan, weights): (&WeightedPlan, Weights),
    bytes: &[u8],
    [start, first]: [usize; 2],
    to: &[Grid],
) {
    kernel!(simd, {
        let (mut cuts, mut bits) = (Cuts::at(plan, start), [0; MAX_STRIP_LEN + 1]);
        for bit in &mut bits[..=plan.strip_len] {
            *bit = cuts.bit as u64;
            cuts.advance();
        }
        let (zero, height, row_bits) = (simd.splat(0), plan.rows / RADIX, plan.row_start(1));
        for row in 0..height {
            let rows: [_; LIVE] = std::array::from_fn(|k| Row::new(plan, row + k * height));
            let mut column_weights = weights.columns_from(start);
            for column in 0..plan.strip_len / S::LANES {
                let columns = Columns::new(simd, &bits[column * S::LANES..], row_bits as u64);
                let mut digits = [[zero; 2]; RADIX];
                for_each_lane!(k < LIVE, {
                    digits[k] = columns.digits(simd, bytes, rows[k % LIVE], row_bits / 8);
                });
                let of_columns = column_weights.advance(S::LANES);
                for (&grid, index) in to.iter().zip(first..4) {
                    let (prime, mut x) = (Prime::of(simd, plan.family, index), [zero; RADIX]);
                    let (f, digits) = (prime.field(), opaque_reference(&digits));
                    let radix = simd.splat_root(prime.constants.power_of_two(DIGIT_BITS as i32));
                    for k in 0..LIVE {
                        x[k] = f.mul_plus(digits[k][1], radix, digits[k][0]);
                    }
                    if let Some(of_rows) = weights.of_rows::<RADIX>(Direction::Forward, index, row)
                    {
                        for k in 0..LIVE {
                            x[k] = f.mul(x[k], simd.splat_root(of_rows[k]));
                        }
                    }
                    let weight = of_columns.get(simd, Direction::Forward, index);
                    for k in 0..LIVE {
                        x[k] = if k < RADIX / 2 {
                            f.mul_forward(x[k], weight)
                        } else {
                            f.mul_centered(x[k], weight)
                        };
                    }
                    let roots = prime.top(Direction::Forward).beside(plan.top_node()).heap(simd);
                    match LIVE {
                        RADIX => butterflies::forward_from_steps(f, &mut x, &roots),
                        _ => butterflies::forward_from_half(f, &mut x, &roots),
                    }
                    grid.set_down(simd, [row, column], x);
                }
            }
        }
    });
}
