//! From limbs to weighted residues, fused with the first three levels down the columns.

use super::cuts::Cuts;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Integers, Root, Simd, for_each_lane, kernel, opaque_reference};
use crate::limb::window;
use crate::ntt::butterflies;
use crate::ntt::grid::{Grid, RUN};
use crate::ntt::planner::MAX_STRIP_LEN;
use crate::ntt::primes::Prime;
use crate::ntt::roots::Direction;

pub const RADIX: usize = 8;
/// The most cache lines' worth that a run of coefficients fills.
const RUN_LINES: usize = RUN * 2 * DIGIT_BITS as usize / 512;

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

    /// Both digits, in a row. Zeros follow the last byte.
    #[inline(always)]
    fn digits(self, simd: S, bytes: &[u8], row: Row) -> [S::Vector; 2] {
        let mut room = None;
        let window =
            window(simd, bytes, (row.byte + self.byte, None), &mut room).unwrap_or(&[0; _]);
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

/// The low and the high digits of a run of columns, in the rows that the top levels take together.
/// Each prime goes through all of them before the next does, with its constants in registers.
#[repr(align(64))]
struct Digits([[[u64; RUN]; 2]; RADIX]);

impl Digits {
    /// From the bits at which the columns start, in rows of so many.
    #[inline(always)]
    fn cut<S: Simd, const LIVE: usize>(
        &mut self,
        simd: S,
        bytes: &[u8],
        rows: &[Row; LIVE],
        (bits, row_bits): (&[u64], u64),
    ) {
        for at in (0..RUN).step_by(S::LANES) {
            let columns = Columns::new(simd, &bits[at..], row_bits);
            for_each_lane!(k < LIVE, {
                let [low, high] = columns.digits(simd, bytes, rows[k % LIVE]);
                simd.write(&mut self.0[k][0][at..], low);
                simd.write(&mut self.0[k][1][at..], high);
            });
        }
    }

    /// A vector of each row, times its weights. Those of the upper half are the top level's steps.
    #[inline(always)]
    fn weighted<S: Simd, const LIVE: usize>(
        &self,
        prime: Prime<S>,
        column: usize,
        of_rows: Option<&[[u64; 2]; RADIX]>,
        of_column: Root<S::Vector>,
    ) -> [S::Vector; RADIX] {
        let (simd, f, at) = (prime.simd, prime.field(), column * S::LANES);
        let radix = simd.splat_root(prime.constants.power_of_two(DIGIT_BITS as i32));
        let mut x = [simd.splat(0); RADIX];
        for k in 0..LIVE {
            let [low, high] = &self.0[k];
            x[k] = f.mul_plus(simd.read(&high[at..]), radix, simd.read(&low[at..]));
        }
        if let Some(of_rows) = of_rows.map(opaque_reference) {
            for k in 0..LIVE {
                x[k] = f.mul(x[k], simd.splat_root(of_rows[k]));
            }
        }
        for k in 0..LIVE {
            x[k] = match k < RADIX / 2 {
                true => f.mul_forward(x[k], of_column),
                false => f.mul_centered(x[k], of_column),
            };
        }
        x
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
        let (height, row_bits) = (plan.rows / RADIX, plan.row_start(1));
        let (mut digits, lines) = (Digits([[[0; RUN]; 2]; RADIX]), RUN_LINES / to.len());
        for row in 0..height {
            let rows: [_; LIVE] = std::array::from_fn(|k| Row::new(plan, row + k * height));
            // From a row to the next, or from the last to the first of the next strip.
            let after_row = match row + 1 < height {
                true => (bits[0] as usize + row_bits) / 8,
                false => (bits[plan.strip_len] as usize / 8).wrapping_sub(row * row_bits / 8),
            };
            for run in (0..plan.strip_len).step_by(RUN) {
                digits.cut(simd, bytes, &rows, (&bits[run..], row_bits as u64));
                let is_last = run + RUN == plan.strip_len;
                let next = if is_last { after_row } else { bits[run + RUN] as usize / 8 };
                let of_columns = weights.columns_from(start + run);
                for (share, (&grid, index)) in to.iter().zip(first..4).enumerate() {
                    let prime = Prime::of(simd, plan.family, index);
                    let of_rows = weights.of_rows(Direction::Forward, index, row);
                    let roots = prime.top(Direction::Forward).beside(plan.top_node()).heap(simd);
                    let (mut of_columns, next) = (
                        of_columns,
                        bytes.as_ptr().wrapping_add(next).wrapping_add(64 * lines * share),
                    );
                    for column in 0..RUN / S::LANES {
                        // Cutting is too brief to hide the wait for its bytes.
                        if let Some(row) = rows.get(column) {
                            for line in 0..lines {
                                simd.prefetch_near(next.wrapping_add(row.byte + 64 * line).cast());
                            }
                        }
                        let of_column =
                            of_columns.advance(S::LANES).get(simd, Direction::Forward, index);
                        let mut x = digits.weighted::<S, LIVE>(prime, column, of_rows, of_column);
                        match LIVE {
                            RADIX => butterflies::forward_from_steps(prime.field(), &mut x, &roots),
                            _ => butterflies::forward_from_half(prime.field(), &mut x, &roots),
                        }
                        grid.set_down(simd, [row, run / S::LANES + column], x);
                    }
                }
            }
        }
    });
}
