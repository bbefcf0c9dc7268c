//! The end of a cyclic transform, whose factors are too short to be taken one at a time.
//!
//! They make one tree. Node 0 is x^(2L) − 1 on real digits, and a fold splits it into nodes 0 and 1.
//! Node 1 is a right angle. So each level has one real node, and the others share a pass.
//!
//! The last real node is a tile. It spreads into the spare points, one digit to each.

use super::butterflies::levels;
use super::complex::{Complex, Points};
use super::fold::{SPARE_POINTS, fold};
use super::leaves::{Leaves, at_leaves};
use super::level::Level;
use super::passes::{cached_points, pass};
use super::roots::{Room, Tree};
use crate::arch::{FloatVectors, for_each_lane, kernel};
use crate::transform::Strip;

/// Whether so many vectors, a power of two, are in the table and take only passes of radix `LANES`.
#[inline(always)]
pub fn takes<S: FloatVectors>(len: usize) -> bool {
    len * S::LANES <= cached_points(S::LANES) && len.ilog2().is_multiple_of(S::LANES.ilog2())
}

/// For the points after the spare ones.
#[inline(always)]
pub fn convolve<S: FloatVectors>(simd: S, all: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    descend(simd, all, leaves, 0, all.len() - SPARE_POINTS / S::LANES);
}

/// From the real node and so many others, with `len` vectors each.
fn descend<S: FloatVectors>(
    simd: S,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    count: usize,
    len: usize,
) {
    let (spare, level) = (SPARE_POINTS / S::LANES, Level::new(Tree::REAL, 1, count, len));
    if len == S::LANES {
        let (real, others) = all.split_at_mut(spare + len);
        if count > 0 {
            at_leaves(simd, others, leaves.skip(spare + len), level);
        }
        return last_tile(simd, &mut real[spare - len..], leaves.skip(spare - len));
    }
    passes::<S, false>(simd, &mut all[spare..], level);
    descend(simd, all, leaves, S::LANES * (count + 1) - 1, len / S::LANES);
    if leaves.come_back() {
        passes::<S, true>(simd, &mut all[spare..], level);
    }
}

/// Below the real node, and below the others.
#[inline(always)]
fn passes<S: FloatVectors, const INVERSE: bool>(simd: S, points: &mut [Points<S>], others: Level) {
    let ((real, rest), row) = (points.split_at_mut(others.len), others.len / S::LANES);
    real_node::<S, INVERSE>(simd, Strip::whole(real, row));
    if others.count > 0 {
        pass::<S, INVERSE>(simd, S::LANES, Strip::whole(rest, row), others);
    }
}

/// On `LANES` rows. Each fold's differences go on down to the level of the last.
#[inline(always)]
fn real_node<S: FloatVectors, const INVERSE: bool>(simd: S, mut strip: Strip<Points<S>>) {
    kernel!(simd, {
        let (mut rows, mut room): ([&mut [Points<S>]; 8], _) =
            (Default::default(), Room::<0>::EMPTY);
        for_each_lane!(row < S::LANES, { rows[row] = strip.take_row() });
        let w = room.nodes(simd, Tree::REAL, 1, 1).at::<S, false>(simd, 0);
        for i in 0..strip.width() {
            let mut x = [rows[0][i]; 8];
            for_each_lane!(row < S::LANES, { x[row] = rows[row][i] });
            for_each_lane!(step < S::LANES.ilog2() as usize, {
                let half = if INVERSE { 1 << step } else { S::LANES >> (step + 1) };
                let mut differences = x;
                for_each_lane!(row < half, { differences[row] = x[(half + row) % 8] });
                if INVERSE && half > 1 {
                    levels::<S, true>(half, &mut differences, w.afresh());
                }
                for_each_lane!(row < half, {
                    [x[row], differences[row]] = fold::<_, INVERSE>(x[row], differences[row]);
                });
                if !INVERSE && half > 1 {
                    levels::<S, false>(half, &mut differences, w.afresh());
                }
                for_each_lane!(row < half, { x[(half + row) % 8] = differences[row] });
            });
            for_each_lane!(row < S::LANES, { rows[row][i] = x[row] });
        }
    });
}

/// With a spare one before it.
#[inline(always)]
fn last_tile<S: FloatVectors>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    spread::<S, false>(simd, points);
    at_leaves(simd, points, leaves, Level::new(Tree::BINARY, 0, 2, S::LANES));
    if leaves.come_back() {
        spread::<S, true>(simd, points);
    }
}

/// From the second tile's digits to their residues modulo x^L − 1 and x^L + 1, as complex points; or
/// back, without the length's extra 2.
fn spread<S: FloatVectors, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    kernel!(simd, {
        let ((first, second), zero, half) =
            (points.split_at_mut(S::LANES), simd.float(0.0), simd.float(0.5));
        for (x, y) in first.iter_mut().zip(second) {
            if INVERSE {
                *y = Complex { re: x.re + y.re, im: x.re - y.re }.scaled(half);
            } else {
                (*x, *y) =
                    (Complex { re: y.re + y.im, im: zero }, Complex { re: y.re - y.im, im: zero });
            }
        }
    });
}
