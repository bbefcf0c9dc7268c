//! Transforms and convolutions of complex points. A convolution leaves a factor of `Dwt::gain`.

use super::complex::Points;
use super::descent::descend;
use super::leaves::Leaves;
use super::level::Level;
use super::odd::{RIGHT_ANGLE, Top, is_nested};
use super::parallelism::Parallelism;
use super::passes::cached_points;
use super::wide;
use crate::arch::FloatVectors;
use crate::transform::Strip;

/// Modulo x^M − i, for M the number of points.
#[inline(always)]
pub fn right_angle<S: FloatVectors>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    at_angle(simd, Parallelism::ALONE, RIGHT_ANGLE, points, leaves);
}

/// Modulo x^M − ζ, for a ζ so many `eighths` of a turn from 1.
#[inline(always)]
pub fn at_angle<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    eighths: usize,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    each_at_angle(simd, parallelism, (eighths, points.len()), points, leaves);
}

/// Applies `at_angle` to each `len` vectors. Short ones go together, as short nodes do.
pub fn each_at_angle<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    (eighths, len): (usize, usize),
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    let cached = cached_points(S::LANES) / S::LANES;
    if points.len() > len && points.len() >= 2 * cached {
        let together = (cached / len).max(1) * len;
        for (i, points) in points.chunks_mut(together).enumerate() {
            each_at_angle(simd, parallelism, (eighths, len), points, leaves.skip(i * together));
        }
        return;
    }
    let (top, parallelism) =
        (Top::new(len * S::LANES, eighths, S::LANES), parallelism.within::<S>(len));
    let is_wide = parallelism.threads > 1 || len * S::LANES >= wide::UNCACHED_POINTS;
    if is_wide && !is_nested(len) {
        return wide::descend_from(simd, parallelism, top, points, leaves);
    }
    let part = len / top.parts;
    if leaves.go_down() {
        for points in points.chunks_mut(len) {
            top.pass::<S, false>(simd, 0, Strip::whole(points, part));
        }
    }
    if is_nested(len) {
        each_at_angle(simd, parallelism, (RIGHT_ANGLE, part), points, leaves);
    } else {
        descend(simd, points, leaves, Level::below(top, len, points.len()));
    }
    if leaves.come_back() {
        for points in points.chunks_mut(len) {
            top.pass::<S, true>(simd, 0, Strip::whole(points, part));
        }
    }
}
