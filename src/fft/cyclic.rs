//! Transforms and convolutions modulo x^(2M) − 1, on real digits that are held as M points after some spare ones.
//!
//! Each step splits off factors whose residues are complex, and leaves a shorter problem of the same
//! kind. The last has nothing to split off, and spreads into the spare points, one digit to each.

use super::complex::{Complex, Points};
use super::convolve::at_angle;
use super::leaves::Leaves;
use super::odd::{RIGHT_ANGLE, real_pass, real_radix};
use super::ring::SPARE_POINTS;
use super::sharing::Sharing;
use super::{FftRing, digits};
use crate::arch::{Simd, kernel};
use crate::limb::Strip;

/// An odd factor goes once the power of two in the length is no more than this. A team can share
/// folds, but the last few would make many short transforms.
const LAST_RUN: usize = 1024;

/// For a ring's signal as splitting leaves it, or for the sums of its first `halvings`.
#[inline(always)]
pub fn cyclic<S: Simd>(
    simd: S,
    sharing: Sharing,
    ring: FftRing,
    halvings: u32,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    step(simd, sharing, points, leaves, digits::folds::<S>(true, ring.points) - halvings);
}

/// The first `folded` steps are folds, which the caller takes and undoes.
fn step<S: Simd>(
    simd: S,
    sharing: Sharing,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    folded: u32,
) {
    let len = all.len() - SPARE_POINTS / S::LANES;
    let may_stop = folded == 0 && S::LANES << len.trailing_zeros() <= LAST_RUN;
    match real_radix(len) {
        _ if len == S::LANES => by_spreading(simd, all, leaves),
        radix @ 3.. if may_stop => by_odd_factor(simd, radix, all, leaves),
        _ => by_folding(simd, sharing.within::<S>(len), all, leaves, folded),
    }
}

/// Splits off x^M + 1, which is a right angle of half the points.
#[inline(always)]
fn by_folding<S: Simd>(
    simd: S,
    sharing: Sharing,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    folded: u32,
) {
    let spare = SPARE_POINTS / S::LANES;
    let half = (all.len() - spare) / 2;
    if folded == 0 {
        sharing.across_halves::<S>(&mut all[spare..], |rows| fold::<S, false>(simd, rows));
    }
    let (sums, differences) = all.split_at_mut(spare + half);
    sharing.both::<S, _>(half, [differences, sums], |which, sharing, points| match which {
        0 => at_angle(simd, sharing, RIGHT_ANGLE, points, leaves.skip(spare + half)),
        _ => step(simd, sharing, points, leaves, folded.saturating_sub(1)),
    });
    if leaves.come_back() && folded == 0 {
        sharing.across_halves::<S>(&mut all[spare..], |rows| fold::<S, true>(simd, rows));
    }
}

/// Splits off all but the first of so many rows, two at a time.
#[inline(always)]
fn by_odd_factor<S: Simd>(simd: S, rows: usize, all: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    let spare = SPARE_POINTS / S::LANES;
    let row = (all.len() - spare) / rows;
    real_pass::<S, false>(simd, &mut all[spare..]);
    let (real, complex) = all.split_at_mut(spare + row);
    for (part, points) in complex.chunks_exact_mut(2 * row).enumerate() {
        at_angle(simd, Sharing::ALONE, 0, points, leaves.skip(real.len() + 2 * part * row));
    }
    step(simd, Sharing::ALONE, real, leaves, 0);
    if leaves.come_back() {
        real_pass::<S, true>(simd, &mut all[spare..]);
    }
}

/// Takes one tile as two.
#[inline(always)]
fn by_spreading<S: Simd>(simd: S, all: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    let unused = all.len() - 2 * S::LANES;
    let points = &mut all[unused..];
    spread::<S, false>(simd, points);
    at_angle(simd, Sharing::ALONE, 0, points, leaves.skip(unused));
    if leaves.come_back() {
        spread::<S, true>(simd, points);
    }
}

/// From the digits in two rows to their sums and differences, or back with a factor of 2.
fn fold<S: Simd, const INVERSE: bool>(simd: S, mut rows: Strip<Points<S>>) {
    kernel!(simd, {
        for (x, y) in rows.take_row().iter_mut().zip(rows.take_row()) {
            [*x, *y] = digits::fold::<_, INVERSE>(*x, *y);
        }
    });
}

/// From two digits to a point, in the second half, to one; or back, without the length's extra 2.
fn spread<S: Simd, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    kernel!(simd, {
        let ((first, second), zero, half) =
            (points.split_at_mut(points.len() / 2), simd.float(0.0), simd.float(0.5));
        for (x, y) in first.iter_mut().zip(second) {
            if INVERSE {
                *y = Complex { re: x.re * half, im: y.re * half };
            } else {
                (*x, *y) = (Complex { re: y.re, im: zero }, Complex { re: y.im, im: zero });
            }
        }
    });
}
