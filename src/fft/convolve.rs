//! Transforms and convolutions of complex points. A convolution leaves a factor of `FftRing::gain`.

use super::complex::Points;
use super::descent::descend;
use super::leaves::Leaves;
use super::odd::{RIGHT_ANGLE, Top, is_nested};
use super::passes::Level;
use super::sharing::Sharing;
use super::wide;
use crate::arch::Simd;
use crate::limb::Strip;

/// Modulo x^M − i, for M the number of points.
#[inline(always)]
pub fn right_angle<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    at_angle(simd, Sharing::ALONE, RIGHT_ANGLE, points, leaves);
}

/// Modulo x^M − ζ, for a ζ so many `eighths` of a turn from 1.
pub fn at_angle<S: Simd>(
    simd: S,
    sharing: Sharing,
    eighths: usize,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    let top = Top::new(points.len() * S::LANES, eighths, S::LANES);
    let (level, sharing) = (Level::below(top, points.len()), sharing.within::<S>(points.len()));
    let is_wide = sharing.threads > 1 || points.len() * S::LANES >= wide::UNCACHED_POINTS;
    if is_wide && !is_nested(points.len()) {
        return wide::descend_from(simd, sharing, top, points, leaves);
    }
    let len = points.len() / top.parts;
    top.pass::<S, false>(simd, 0, Strip::whole(points, len));
    if top.is_twisted {
        for (part, points) in points.chunks_exact_mut(len).enumerate() {
            match len == level.len {
                true => descend(simd, points, leaves.skip(part * len), level),
                false => at_angle(simd, sharing, RIGHT_ANGLE, points, leaves.skip(part * len)),
            }
        }
    } else {
        descend(simd, points, leaves, level);
    }
    if leaves.come_back() {
        top.pass::<S, true>(simd, 0, Strip::whole(points, len));
    }
}
