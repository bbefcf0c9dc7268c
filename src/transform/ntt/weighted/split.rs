//! From limbs to weighted residues, fused with the first three levels down the columns.

use super::cuts::Cuts;
use super::rows::Signs;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Integers, Root, Simd, kernel};
use crate::transform::ntt::butterflies;
use crate::transform::ntt::digits::{Digits, NextRun};
use crate::transform::ntt::grid::{Grid, RUN};
use crate::transform::ntt::primes::Prime;
use crate::transform::ntt::roots::Direction;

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
    /// Each one's bytes from the first's, and then bits.
    offsets: S::Integers,
    shifts: S::Integers,
    high_mask: S::Integers,
    /// 1 in the lane of a row's last coefficient, if that is among them.
    last: S::Integers,
}

impl<S: Simd> Columns<S> {
    #[inline(always)]
    fn zero(simd: S) -> Self {
        let zero = simd.integer(0);
        Self { offsets: zero, shifts: zero, high_mask: zero, last: zero }
    }

    /// From the bits at which they start, and the one at which the last ends.
    #[inline(always)]
    fn new(simd: S, bits: &[u64], row_bits: u64) -> Self {
        let (starts, ends, one) = (simd.integers(bits), simd.integers(&bits[1..]), simd.integer(1));
        Self {
            offsets: (starts >> 3) - simd.integer(bits[0] / 8),
            shifts: starts & simd.low_bits(3),
            high_mask: one.shl_each(ends - starts - simd.integer(DIGIT_BITS.into())) - one,
            last: one.shr_each(simd.integer(row_bits) - ends),
        }
    }

    /// Both digits, from a row's bytes.
    #[inline(always)]
    fn digits(&self, simd: S, bytes: &[u8; 128], row: Row) -> [S::Vector; 2] {
        let shifts = self.shifts + simd.integer(row.shift);
        let high_offsets = self.offsets + simd.integer((DIGIT_BITS / 8).into());
        let low = simd.gather(bytes, self.offsets).shr_each(shifts) & simd.low_bits(DIGIT_BITS);
        let high_mask = self.high_mask.shr_each(self.last & simd.integer(row.shortfall));
        let high = simd.gather(bytes, high_offsets).shr_each(shifts) & high_mask;
        [simd.to_residues(low), simd.to_residues(high)]
    }
}

/// A vector of each row, times its weights. Those of the upper half are the top level's steps.
#[inline(always)]
fn weighted<S: Simd, const LIVE: usize>(
    prime: Prime<S>,
    (digits, column): (&Digits<LIVE>, usize),
    signs: &Signs<RADIX>,
    of_halves: [Root<S::Vector>; 2],
) -> [S::Vector; RADIX] {
    let (simd, f) = (prime.simd, prime.field());
    let radix = simd.splat_root(prime.constants.power_of_two(DIGIT_BITS as i32));
    let mut x = [simd.splat(0); RADIX];
    for k in 0..LIVE {
        x[k] = f.join_digits(digits.get(simd, k, column), DIGIT_BITS, radix);
    }
    signs.for_each(
        simd,
        of_halves,
        #[inline(always)]
        |k, weight| {
            if k < RADIX / 2 {
                x[k] = f.mul_forward(x[k], weight);
            } else if k < LIVE {
                x[k] = f.mul_centered(x[k], weight);
            }
        },
    );
    x
}

/// Cuts the strip from column `start` on into a grid for each of the primes from number `first` on.
/// Only `LIVE` eighths of the rows are not zero.
pub fn split<S: Simd, const LIVE: usize>(
    simd: S,
    (plan, weights): (&WeightedPlan, &Weights),
    bytes: &[u8],
    [start, first]: [usize; 2],
    to: &[Grid],
) {
    kernel!(simd, {
        let (first_cuts, mut bits) = (Cuts::at(plan, start), [0; RUN + 1]);
        let end_bit = Cuts::at(plan, start + plan.strip_len).bit as u64;
        let (height, row_bits) = (plan.rows / RADIX, plan.row_start(1));
        let mut digits = Digits::<LIVE>::new();
        let mut columns = [Columns::zero(simd); RUN / 4];
        let rows_at = |place: usize| -> [_; LIVE] {
            std::array::from_fn(|k| Row::new(plan, weights.rows.order.row(place + k * height)))
        };
        let mut later = rows_at(0);
        for place in 0..height {
            let (rows, signs) = (later, weights.rows.signs::<S, RADIX>(place));
            // The next place follows, or after the last the first of the next strip.
            let (after, later_bit) =
                if place + 1 < height { (place + 1, first_cuts.bit as u64) } else { (0, end_bit) };
            let mut cuts = first_cuts;
            later = rows_at(after);
            for run in (0..plan.strip_len).step_by(RUN) {
                bits[0] = cuts.bit as u64;
                for bit in &mut bits[1..] {
                    cuts.advance();
                    *bit = cuts.bit as u64;
                }
                for column in 0..RUN / S::LANES {
                    columns[column] =
                        Columns::new(simd, &bits[column * S::LANES..], row_bits as u64);
                }
                let starts = rows.map(|row| row.byte + bits[0] as usize / 8);
                for k in 0..LIVE {
                    digits.cut(
                        simd,
                        k,
                        (bytes, starts[k]),
                        |column| (bits[column * S::LANES] / 8 - bits[0] / 8) as usize,
                        #[inline(always)]
                        |column, bytes| columns[column].digits(simd, bytes, rows[k]),
                    );
                }
                let (next, bit) = if run + RUN == plan.strip_len {
                    (&later, later_bit)
                } else {
                    (&rows, bits[RUN])
                };
                let mut next =
                    NextRun::new(bytes, next.map(|row| row.byte + bit as usize / 8), to.len());
                let first_weights = weights.columns_from(start + run);
                for (&grid, index) in to.iter().zip(first..4) {
                    let (prime, mut of_columns) =
                        (Prime::of(simd, plan.family, index), first_weights);
                    let roots = weights.rows.top(prime, Direction::Forward, index).heap(simd);
                    for column in 0..RUN / S::LANES {
                        next.fetch(simd, column);
                        let of_column =
                            of_columns.advance(S::LANES).get(simd, Direction::Forward, index);
                        let mut x = weighted(prime, (&digits, column), &signs, of_column);
                        match LIVE {
                            RADIX => butterflies::forward_from_steps(prime.field(), &mut x, &roots),
                            _ => butterflies::forward_from_half(prime.field(), &mut x, &roots),
                        }
                        grid.set_down(simd, [place, run / S::LANES + column], x);
                    }
                }
            }
        }
    });
}
