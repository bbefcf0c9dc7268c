//! The points as `LANES` rows, a block of those rows, and a tile: the same vector of each row.
//!
//! Modulo x^N − 1, a transform starts with folds (`cyclic`). The first few pair whole
//! rows, so they are done on a tile while it is in registers, and digits are stored folded.

use super::rows::BLOCK;
use crate::arch::{FloatVectors, for_each_lane};
use crate::transform::Strip;
use crate::transform::fft::kernels::complex::{
    Complex, Points, read_transposed, rotated, transpose,
};
use crate::transform::fft::kernels::fold::{fold, folds};
use std::marker::PhantomData;
use std::ops::Range;

const FETCHED_POINTS: usize = 1 << 14;

/// The butterfly between x^M − i and its factors x^(M/2) ∓ √i. Digits of one width have exact sums, so going
/// forward rounds once.
#[inline(always)]
fn halve<S: FloatVectors, const INVERSE: bool>(
    simd: S,
    x: Points<S>,
    y: Points<S>,
) -> [Points<S>; 2] {
    if INVERSE {
        return [x + y, rotated(simd, x - y, 7)];
    }
    let (step, scale) = (y + y.turned(1), simd.float(std::f64::consts::FRAC_1_SQRT_2));
    [step.scaled_plus(scale, x), (-step).scaled_plus(scale, x)]
}

/// The tiles of one block.
pub struct Tiles<'a, S: FloatVectors> {
    start: *mut Points<S>,
    stride: usize,
    len: usize,
    /// How many tiles on to fetch, within the rows.
    ahead: usize,
    points: PhantomData<&'a mut Points<S>>,
}

impl<'a, S: FloatVectors> Tiles<'a, S> {
    /// How many blocks a row has.
    #[inline(always)]
    pub fn blocks(points: &[Points<S>]) -> usize {
        points.len().div_ceil(BLOCK)
    }

    #[inline(always)]
    pub fn of(points: &'a mut [Points<S>], block: usize) -> Self {
        let stride = points.len() / S::LANES;
        Self::within((points.as_mut_ptr(), stride, stride), block)
    }

    #[inline(always)]
    pub fn of_strip(strip: &'a mut Strip<Points<S>>, block: usize) -> Self {
        Self::within(strip.whole_rows(S::LANES), block)
    }

    #[inline(always)]
    fn within((start, stride, width): (*mut Points<S>, usize, usize), block: usize) -> Self {
        let first = (block * (BLOCK / S::LANES)).min(width);
        let len = (BLOCK / S::LANES).min(width - first);
        let ahead = (32 / S::LANES).min(width - first - len);
        Self { start: start.wrapping_add(first), stride, len, ahead, points: PhantomData }
    }

    #[inline(always)]
    pub fn all(&self) -> Range<usize> {
        // The `min` spares the checks on tables of columns.
        0..self.len.min(BLOCK / S::LANES)
    }

    #[inline(always)]
    pub fn folds(&self, cyclic: bool) -> u32 {
        folds::<S>(cyclic, self.stride * S::LANES * S::LANES)
    }

    #[inline(always)]
    fn place(&self, tile: usize, row: usize) -> *mut Points<S> {
        assert!(tile < self.len && row < S::LANES);
        self.start.wrapping_add(row * self.stride + tile)
    }

    #[inline(always)]
    pub fn get(&self, tile: usize, row: usize) -> &Points<S> {
        // SAFETY: the block's tiles end inside a row, and there are `LANES` rows.
        unsafe { &*self.place(tile, row) }
    }

    #[inline(always)]
    pub fn set(&mut self, tile: usize, row: usize, point: Points<S>) {
        // SAFETY: as in `get`.
        unsafe { *self.place(tile, row) = point }
    }

    /// The hardware loses track of so many streams that are a power of two apart.
    #[inline(always)]
    pub fn prefetch_past(&self, simd: S, tile: usize) {
        // Four are few enough, until two signals outgrow the second-level cache.
        if S::LANES == 4 && self.stride * S::LANES * S::LANES < FETCHED_POINTS {
            return;
        }
        for_each_lane!(row < S::LANES, {
            let ahead = std::ptr::from_ref(self.get(tile, row)).wrapping_add(self.ahead);
            simd.prefetch_words(ahead.cast(), 2 * S::LANES);
        });
    }

    #[inline(always)]
    pub fn read(&self, simd: S, tile: usize) -> Tile<S> {
        let mut points = [*self.get(tile, 0); 8];
        self.prefetch_past(simd, tile);
        for_each_lane!(row < S::LANES, { points[row] = *self.get(tile, row) });
        Tile(points)
    }

    /// Reads a tile with a lane for each row.
    #[inline(always)]
    pub fn read_transposed(&self, simd: S, tile: usize) -> Tile<S> {
        self.prefetch_past(simd, tile);
        Tile(read_transposed(
            simd,
            #[inline(always)]
            |row| self.get(tile, row),
        ))
    }

    #[inline(always)]
    pub fn write(&mut self, tile: usize, from: &Tile<S>) {
        for_each_lane!(row < S::LANES, { self.set(tile, row, from.0[row]) });
    }
}

pub struct Tile<S: FloatVectors>(pub [Points<S>; 8]);

impl<S: FloatVectors> Tile<S> {
    /// Takes or undoes some of the folds.
    #[inline(always)]
    pub fn fold<const INVERSE: bool>(&mut self, levels: Range<u32>) {
        for_each_lane!(step < S::LANES.ilog2() as usize, {
            let level = if INVERSE { S::LANES.ilog2() as usize - 1 - step } else { step };
            if levels.contains(&(level as u32)) {
                let half = S::LANES >> (level + 1);
                for_each_lane!(row < half, {
                    [self.0[row], self.0[(row + half) % 8]] =
                        fold::<_, INVERSE>(self.0[row], self.0[(row + half) % 8])
                });
            }
        });
    }

    /// Takes or undoes a DWT's first level, and any folds that follow it.
    #[inline(always)]
    pub fn halve<const INVERSE: bool>(&mut self, simd: S, cyclic: bool) {
        if cyclic {
            return self.fold::<INVERSE>(0..S::LANES.ilog2());
        }
        for_each_lane!(row < S::LANES / 2, {
            let other = (row + S::LANES / 2) % 8;
            [self.0[row], self.0[other]] = halve::<S, INVERSE>(simd, self.0[row], self.0[other]);
        });
    }

    /// Scales digits so that undoing their folds leaves `factor` times them. Each doubles only the
    /// rows that it pairs, which in a convolution makes up for their shorter transform.
    #[inline(always)]
    pub fn scale_digits(&mut self, simd: S, folds: u32, factor: f64) {
        for_each_lane!(row < S::LANES, {
            let doublings = folds.min((S::LANES / (row + 1).next_power_of_two()).ilog2() + 1);
            let scale = simd.float(factor / f64::from(1 << doublings));
            self.0[row] = Complex { re: self.0[row].re * scale, im: self.0[row].im * scale };
        });
    }

    /// Between a vector for each row, and a lane for each.
    #[inline(always)]
    pub fn transpose(&mut self, simd: S) {
        transpose(simd, &mut self.0);
    }
}
