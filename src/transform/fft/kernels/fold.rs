//! The fold: from x^(2M) − 1 on real digits to its factors x^M − 1 and x^M + 1.

use super::complex::Complex;
use super::leaves::tile_points;
use crate::arch::{FloatVectors, Floats};

/// The power of two in a length is at least this: a tile of the widest vectors.
pub const RUN: usize = tile_points(8);
/// Modulo 2^q − 1, so many points come before a signal's digits, for `cyclic`.
pub const SPARE_POINTS: usize = RUN;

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

/// How many folds so many points are stored with, if they are `cyclic`. Each must leave whole tiles.
#[inline(always)]
pub fn folds<S: FloatVectors>(cyclic: bool, points: usize) -> u32 {
    // The `max` changes nothing, but shows the compiler that four lanes always take two.
    let (twos, most) = (points.trailing_zeros().max(RUN.ilog2()), S::LANES.ilog2());
    if cyclic { (twos - 2 * most).min(most) } else { 0 }
}
