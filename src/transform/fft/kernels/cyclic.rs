//! Transforms and convolutions modulo x^(2M) − 1, on real digits that are held as M points after some spare ones.
//!
//! Each step splits off factors whose residues are complex, and leaves a shorter problem of the same
//! kind. A short power of two goes to `real_tree`.

use super::complex::Points;
use super::convolve::{at_angle, each_at_angle};
use super::descent::descend;
use super::fold::{SPARE_POINTS, fold, folds};
use super::leaves::Leaves;
use super::level::Level;
use super::odd::{RIGHT_ANGLE, is_short, outer_factor, real_pass, real_radix};
use super::parallelism::Parallelism;
use super::real_tree;
use super::roots::Tree;
use crate::arch::{FloatVectors, kernel};
use crate::transform::Strip;

/// For a signal of `len` points as splitting leaves it, or for the sums of its first `halvings`.
#[inline(always)]
pub fn cyclic<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    len: usize,
    halvings: u32,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    step(simd, parallelism, points, leaves, folds::<S>(true, len) - halvings);
}

/// The first `folded` steps are folds, which the caller takes and undoes.
fn step<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    folded: u32,
) {
    let len = all.len() - SPARE_POINTS / S::LANES;
    match real_radix(len) {
        1 if folded == 0 && real_tree::takes::<S>(len) => real_tree::convolve(simd, all, leaves),
        radix @ 3..
            if folded == 0 && is_short(2 * len / outer_factor(len) * S::LANES, S::LANES) =>
        {
            by_odd_factor(simd, radix, all, leaves)
        }
        _ => by_folding(simd, parallelism.within::<S>(len), all, leaves, folded),
    }
}

/// Splits off x^M + 1, which is a right angle of half the points.
#[inline(always)]
fn by_folding<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    folded: u32,
) {
    let spare = SPARE_POINTS / S::LANES;
    let half = (all.len() - spare) / 2;
    if folded == 0 {
        parallelism.across_halves::<S>(&mut all[spare..], |rows| fold_rows::<S, false>(simd, rows));
    }
    let (sums, differences) = all.split_at_mut(spare + half);
    parallelism.both(
        half * S::LANES,
        [differences, sums],
        |which, parallelism, points| match which {
            0 => at_angle(simd, parallelism, RIGHT_ANGLE, points, leaves.skip(spare + half)),
            _ => step(simd, parallelism, points, leaves, folded.saturating_sub(1)),
        },
    );
    if leaves.come_back() && folded == 0 {
        parallelism.across_halves::<S>(&mut all[spare..], |rows| fold_rows::<S, true>(simd, rows));
    }
}

/// Splits off all but the first of so many rows, two at a time.
#[inline(always)]
fn by_odd_factor<S: FloatVectors>(
    simd: S,
    rows: usize,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    let spare = SPARE_POINTS / S::LANES;
    let row = (all.len() - spare) / rows;
    real_pass::<S, false>(simd, &mut all[spare..]);
    let (real, complex) = all.split_at_mut(spare + row);
    if row.is_power_of_two() {
        let level = Level::new(Tree::odd(rows, 0), rows + 1, rows / 2, 2 * row);
        descend(simd, complex, leaves.skip(real.len()), level);
    } else {
        each_at_angle(simd, Parallelism::ALONE, (0, 2 * row), complex, leaves.skip(real.len()));
    }
    step(simd, Parallelism::ALONE, real, leaves, 0);
    if leaves.come_back() {
        real_pass::<S, true>(simd, &mut all[spare..]);
    }
}

/// From the digits in two rows to their sums and differences, or back with a factor of 2.
fn fold_rows<S: FloatVectors, const INVERSE: bool>(simd: S, mut rows: Strip<Points<S>>) {
    kernel!(simd, {
        let [first, second] = rows.take_rows();
        for (x, y) in first.iter_mut().zip(second) {
            [*x, *y] = fold::<_, INVERSE>(*x, *y);
        }
    });
}
