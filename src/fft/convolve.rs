//! Transforms and convolutions, by their moduli. A convolution leaves a factor of `FftRing::gain`.

use super::complex::{Complex, Points};
use super::descent::descend;
use super::leaves::Leaves;
use super::odd::{RIGHT_ANGLE, Top, has_fifths};
use super::passes::Level;
use super::sharing::Sharing;
use super::{FftRing, digits, wide};
use crate::arch::{Simd, kernel};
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
    if is_wide && !has_fifths(points.len()) {
        return wide::descend_from(simd, sharing, top, points, leaves);
    }
    let len = points.len() / top.parts;
    top.pass::<S, false>(simd, 0, Strip::whole(points, len));
    if top.is_twisted {
        for (part, points) in points.chunks_exact_mut(len).enumerate() {
            match len == level.len {
                true => descend(simd, points, leaves.skip(part * len), level),
                false => at_angle(simd, sharing, 5 * eighths % 8, points, leaves.skip(part * len)),
            }
        }
    } else {
        descend(simd, points, leaves, level);
    }
    if leaves.come_back() {
        top.pass::<S, true>(simd, 0, Strip::whole(points, len));
    }
}

/// Modulo x^M − 1, for M real points. Of two parts that are conjugates, only one goes down.
fn real<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    let top = Top::new(points.len() * S::LANES, 0, S::LANES);
    let (level, len) = (Level::below(top, points.len()), points.len() / top.parts);
    top.pass::<S, false>(simd, 0, Strip::whole(points, len));
    for (part, points) in points.chunks_exact_mut(len).enumerate() {
        let leaves = leaves.skip(part * len);
        match part {
            _ if top.conjugate_of(part) < part => {}
            _ if len == level.len => descend(simd, points, leaves, level),
            0 => real(simd, points, leaves),
            _ => at_angle(simd, Sharing::ALONE, 0, points, leaves),
        }
    }
    if leaves.come_back() {
        top.fill_conjugates(simd, points);
        top.pass::<S, true>(simd, 0, Strip::whole(points, len));
    }
}

/// For a ring modulo 2^q − 1: its signal as splitting leaves it, or the sums of its first `halvings`.
#[inline(always)]
pub fn cyclic<S: Simd>(
    simd: S,
    sharing: Sharing,
    ring: FftRing,
    halvings: u32,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    // Narrow vectors have short tiles, and so need less of the spare.
    let spare = S::LANES * ring.odd_factor();
    let unused = ring.spare_points() / S::LANES - spare;
    let folded = digits::folds::<S>(true, ring.points) - halvings;
    by_folds(simd, sharing, &mut points[unused..], leaves.skip(unused), spare, folded);
}

/// Modulo x^(2M) − 1 on real digits, held as M points after `spare` vectors.
///
/// The factor x^M + 1 is a right angle of half the points, and x^M − 1 is the same problem again.
/// The last has no half to give, and spreads into the spare vectors, one digit to a point. The first
/// `folded` folds are the caller's.
fn by_folds<S: Simd>(
    simd: S,
    sharing: Sharing,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    spare: usize,
    folded: u32,
) {
    debug_assert!(spare.is_multiple_of(S::LANES));
    let (half, sharing) = ((all.len() - spare) / 2, sharing.within::<S>(all.len() - spare));
    if all.len() == 2 * spare {
        spread::<S, false>(simd, all);
        real(simd, all, leaves);
        if leaves.come_back() {
            spread::<S, true>(simd, all);
        }
        return;
    }
    if folded == 0 {
        sharing.across_halves::<S>(&mut all[spare..], |rows| fold::<S, false>(simd, rows));
    }
    let (sums, differences) = all.split_at_mut(spare + half);
    sharing.both::<S, _>(half, [differences, sums], |which, sharing, points| match which {
        0 => at_angle(simd, sharing, RIGHT_ANGLE, points, leaves.skip(spare + half)),
        _ => by_folds(simd, sharing, points, leaves, spare, folded.saturating_sub(1)),
    });
    if leaves.come_back() && folded == 0 {
        sharing.across_halves::<S>(&mut all[spare..], |rows| fold::<S, true>(simd, rows));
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
