//! The points as `LANES` rows, and a tile of them: the same vector of each row.
//!
//! Modulo x^N − 1, a transform starts with folds (`convolve::cyclic`). The first few pair whole
//! rows, so they are done on a tile while it is in registers, and digits are stored folded.

use super::complex::{Complex, Points, transpose};
use crate::arch::{Floats, Simd, for_each_lane};

/// From two points to the sums and the differences of their parts, or back with a factor of 2.
#[inline(always)]
pub fn fold<F: Floats, const INVERSE: bool>(x: Complex<F>, y: Complex<F>) -> [Complex<F>; 2] {
    match INVERSE {
        false => [
            Complex { re: x.re + x.im, im: y.re + y.im },
            Complex { re: x.re - x.im, im: y.re - y.im },
        ],
        true => [
            Complex { re: x.re + y.re, im: x.re - y.re },
            Complex { re: x.im + y.im, im: x.im - y.im },
        ],
    }
}

pub struct Tile<S: Simd>(pub [Points<S>; 8]);

impl<S: Simd> Tile<S> {
    #[inline(always)]
    pub fn read(simd: S, points: &[Points<S>], column: usize) -> Self {
        let (mut tile, row_len) = ([points[column]; 8], points.len() / S::LANES);
        assert!(column < row_len);
        for_each_lane!(row < S::LANES, {
            // SAFETY: `column` is inside a row, and there are `LANES` rows.
            let point = unsafe { points.get_unchecked(row * row_len + column) };
            // The hardware loses track of so many streams that are a power of two apart.
            let ahead = std::ptr::from_ref(point).wrapping_add(32 / S::LANES).cast::<u64>();
            simd.prefetch_words(ahead, 2 * S::LANES);
            tile[row] = *point;
        });
        Self(tile)
    }

    #[inline(always)]
    pub fn write(&self, points: &mut [Points<S>], column: usize) {
        let row_len = points.len() / S::LANES;
        assert!(column < row_len);
        for_each_lane!(row < S::LANES, {
            // SAFETY: as in `read`.
            let point = unsafe { points.get_unchecked_mut(row * row_len + column) };
            *point = self.0[row];
        });
    }

    /// Takes or undoes the first `count` folds.
    #[inline(always)]
    pub fn fold<const INVERSE: bool>(&mut self, count: u32) {
        for_each_lane!(step < S::LANES.ilog2() as usize, {
            let level = if INVERSE { S::LANES.ilog2() as usize - 1 - step } else { step };
            if level < count as usize {
                let half = S::LANES >> (level + 1);
                for_each_lane!(row < half, {
                    [self.0[row], self.0[(row + half) % 8]] =
                        fold::<_, INVERSE>(self.0[row], self.0[(row + half) % 8])
                });
            }
        });
    }

    /// Undoes the folds on digits. Each doubles only the rows that it pairs, which in a convolution
    /// makes up for their shorter transform, and here has to be taken off first.
    #[inline(always)]
    pub fn unfold_digits(&mut self, simd: S, count: u32) {
        for_each_lane!(row < S::LANES, {
            let doublings = count.min((S::LANES / (row + 1).next_power_of_two()).ilog2() + 1);
            let scale = simd.float(1.0 / f64::from(1 << doublings));
            self.0[row] = Complex { re: self.0[row].re * scale, im: self.0[row].im * scale };
        });
        self.fold::<true>(count);
    }

    /// Between a vector for each row, and a lane for each.
    #[inline(always)]
    pub fn transpose(&mut self, simd: S) {
        transpose(simd, &mut self.0);
    }
}
