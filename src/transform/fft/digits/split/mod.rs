//! From limbs to balanced digits, and the sum of their squares.
//!
//! A digit is the number rounded at its own first bit, less the number rounded at the next digit's.
//! Halves round up, so that depends on one bit below the digit and no carry runs along. Each lane
//! reads six bytes around its digit, and the rounding is that of doubles.

mod halves;
mod uniform;
mod weighted;

use super::rows::Rows;
use super::tile::{Tile, Tiles};
use super::weights::Weights;
use super::windows::Padded;
use crate::arch::{Floats, Simd, for_each_lane, kernel, opaque_reference};
use crate::limb::Wrap;
use crate::transform::fft::Dwt;
use crate::transform::fft::kernels::complex::{Complex, Points};
use crate::transform::fft::kernels::fold::{fold, folds};
use std::ops::Range;

pub use halves::{Patched, split_halves};

/// points = the digits, each times its weight. Returns the sum of their squares, unless there are
/// weights and no need: it would be a sixth of their products.
pub fn split<S: Simd>(
    simd: S,
    dwt: Dwt,
    weights: Option<&Weights>,
    bytes: &[u8],
    points: &mut [Points<S>],
    must_measure: bool,
) -> Option<f64> {
    kernel!(simd, {
        let is_folded = folds::<S>(dwt.wrap == Wrap::Mersenne, dwt.points) > 0;
        let (rows, squared_norm) = (Rows::of::<S>(dwt), [simd.float(0.0); 2]);
        let (mut to, mut number) =
            (Destination { simd, points, is_folded, squared_norm }, Padded::ZERO);
        number.set(bytes);
        match weights {
            None => uniform::split(&mut to, rows, &number),
            Some(weights) => weighted::split(&mut to, rows, weights, &number, must_measure),
        }
        let squared_norm =
            simd.to_array(to.squared_norm[0] + to.squared_norm[1])[..S::LANES].iter().sum();
        (must_measure || weights.is_none()).then_some(squared_norm)
    })
}

/// How a block is cut.
trait Cuts<S: Simd> {
    /// What the rows of a tile share.
    type Tile: Copy;
    fn tile(&self, simd: S, tile: usize) -> Self::Tile;
    fn digits(&self, simd: S, tile: Self::Tile, row: usize) -> S::Floats;
}

/// The points, and the sums of their digits' squares so far.
struct Destination<'a, S: Simd> {
    simd: S,
    points: &'a mut [Points<S>],
    is_folded: bool,
    squared_norm: [S::Floats; 2],
}

impl<S: Simd> Destination<'_, S> {
    #[inline(always)]
    fn take<const MEASURED: bool>(
        &mut self,
        cuts: &impl Cuts<S>,
        block: usize,
        range: Range<usize>,
    ) {
        if self.is_folded {
            self.take_parts::<4, true, MEASURED>(cuts, block, range);
        } else {
            self.take_parts::<4, false, MEASURED>(cuts, block, range);
        }
    }

    /// The imaginary parts are zero after so many `QUARTERS` of their rows. Points are stored as soon
    /// as they are known, since four lanes have no registers to keep them in.
    #[inline(never)]
    fn take_parts<const QUARTERS: usize, const FOLDED: bool, const MEASURED: bool>(
        &mut self,
        cuts: &impl Cuts<S>,
        block: usize,
        range: Range<usize>,
    ) {
        let simd = self.simd;
        kernel!(simd, {
            let (mut tiles, mut squared_norm) =
                (Tiles::<S>::of(self.points, block), self.squared_norm);
            let (folds, half, zero) = (tiles.folds(FOLDED), S::LANES / 2, simd.float(0.0));
            for i in range.start..range.end.min(tiles.all().end) {
                // The rows' constants are better read where they are used than kept and spilt.
                let cuts = opaque_reference(cuts);
                let mut tile = Tile::<S>([Complex { re: zero, im: zero }; 8]);
                tiles.prefetch_past(simd, i);
                let shared = cuts.tile(simd, i);
                // Rows go in the pairs of the first fold.
                for_each_lane!(k < S::LANES, {
                    let (row, mut parts) = (k / 2 + k % 2 * half, [zero; 2]);
                    let count = if 4 * row < QUARTERS * S::LANES { 2 } else { 1 };
                    for part in 0..count {
                        parts[part] = cuts.digits(simd, shared, part * S::LANES + row);
                        if MEASURED {
                            let sum = &mut squared_norm[(k * count + part) % 2];
                            *sum = parts[part].mul_add(parts[part], *sum).pinned();
                        }
                    }
                    [tile.0[row].re, tile.0[row].im] = parts;
                    if FOLDED && k % 2 == 1 {
                        [tile.0[k / 2], tile.0[row]] = fold::<_, false>(tile.0[k / 2], tile.0[row]);
                    }
                    if !FOLDED || k % 2 == 1 {
                        tiles.set(i, row, tile.0[row]);
                    }
                });
                if FOLDED {
                    tile.fold::<false>(1..folds);
                    for_each_lane!(row < half, { tiles.set(i, row, tile.0[row]) });
                }
            }
            self.squared_norm = squared_norm;
        });
    }
}
