//! From the column sums of a strip's coefficients to rows of limbs, and what spills out of each.

use crate::arch::{Simd, kernel};
use crate::limb::{add_limb, as_bytes_mut};
use crate::transform::Strip;
use crate::transform::ntt::grid::{Grid, RUN};
use std::cell::Cell;

/// The three columns that reach past the coefficients joined so far.
pub type Spill = [u64; 3];

/// A run of residues modulo each prime, which fills whole limbs at any width.
pub struct Run<'a, S: Simd, const N: usize> {
    pub residues: [&'a [Cell<S::Words>]; N],
    /// Where the next strip has the same run, and the next row its limbs. Rows are too short and too
    /// far apart for the hardware to follow.
    pub next: ([*const u64; N], *const u8),
}

/// Two for each coefficient of a run.
#[repr(align(64))]
pub struct Columns(pub [u64; 2 * RUN]);

/// What the last coefficients add to the next ones' columns. It stays in registers: added to the
/// columns in memory, it would make their loads wait for every store before them.
pub struct Overlap<S: Simd>([S::Integers; 3]);

impl<S: Simd> Overlap<S> {
    /// Sets the columns of vector `i` of a run, from its five sums and those before.
    #[inline(always)]
    pub fn write(&mut self, simd: S, sums: [S::Integers; 5], columns: &mut Columns, i: usize) {
        let third = sums[2] + simd.shift_in(sums[4], self.0[2]);
        let even = sums[0] + simd.shift_in(third, self.0[0]);
        let odd = sums[1] + simd.shift_in(sums[3], self.0[1]);
        self.0 = [third, sums[3], sums[4]];
        simd.interleave(even, odd, &mut columns.0[2 * S::LANES * i..]);
    }
}

/// A form of the theorem, for `N` primes.
pub trait Recombination<S: Simd, const N: usize> {
    /// Gives `overlap` the sums of each vector in turn, and fetches what is next. May clobber the residues.
    fn sum_run(&self, run: Run<S, N>, overlap: &mut Overlap<S>, columns: &mut Columns);
}

/// Writes each of the first rows of coefficients to its row of `limbs`, and sets its spill. The
/// residues came from the strips of `values`, and the next strips are fetched meanwhile.
pub fn join_rows<S: Simd, const N: usize>(
    (simd, digit_bits): (S, u32),
    crt: &impl Recombination<S, N>,
    [residues, values]: [&[Grid; N]; 2],
    limbs: &mut Strip,
    spills: &mut [Spill],
) {
    kernel!(simd, {
        let (residues, values, zero) = (*residues, *values, simd.integer(0));
        let (mut columns, row_bytes) = (Columns([0; _]), 8 * limbs.stride());
        'rows: for (row, spill) in spills.iter_mut().enumerate() {
            let (places, bytes) =
                (residues.map(|grid| grid.row::<S>(row)), as_bytes_mut(limbs.row(row)));
            let (mut overlap, mut carry) = (Overlap([zero; 3]), 0);
            for first in (0..places[0].len() * S::LANES).step_by(RUN) {
                let Some(bytes @ [_, ..]) = bytes.get_mut(first / 4 * digit_bits as usize..) else {
                    // The coefficients past the product's end are zero.
                    *spill = [0; _];
                    continue 'rows;
                };
                let run = Run {
                    residues: places.map(|places| &places[first / S::LANES..][..RUN / S::LANES]),
                    next: (
                        values.map(|grid| grid.beside(row).wrapping_add(first)),
                        bytes.as_ptr().wrapping_add(row_bytes),
                    ),
                };
                crt.sum_run(run, &mut overlap, &mut columns);
                carry = simd.pack(&columns.0, digit_bits, carry, bytes);
            }
            overlap.write(simd, [zero; 5], &mut columns, 0);
            *spill = [columns.0[0].wrapping_add_signed(carry), columns.0[1], columns.0[2]];
        }
    });
}

/// Adds a spill at `offset`, as far as that falls in `part`, and returns what carries out. Its
/// columns may be negative, but their sum is not.
pub fn add_spill(part: &mut [u64], offset: isize, spill: Spill, digit_bits: u32) -> u64 {
    let [first, second, third] = spill.map(|column| i128::from(column as i64));
    let low = first + (second << digit_bits);
    let high = (low >> 64) + (third << (2 * digit_bits - 64));
    let add = |(limb, at): (u64, isize)| match part.get_mut(at as usize..) {
        Some(above @ [_, ..]) => add_limb(above, limb).into(),
        _ => 0,
    };
    [low as u64, high as u64, (high >> 64) as u64].into_iter().zip(offset..).map(add).sum()
}
