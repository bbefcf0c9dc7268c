//! Transforms and convolutions, depth first: each part goes down to its leaves, is multiplied, and
//! comes back while it is in cache. A convolution of M points leaves a factor of M.

use super::butterflies::levels;
use super::complex::{Complex, Points, transpose};
use super::ring::RUN;
use super::roots::{Nodes, Room};
use super::{odd, tile};
use crate::arch::{Simd, kernel};
use std::ops::Range;

/// So many points and their spectrum share the first-level cache.
const CACHED_POINTS: usize = 512;

/// What becomes of the points at the leaves.
#[derive(Clone, Copy)]
pub enum Leaves<'a, P> {
    /// They stay there, as a spectrum.
    Keep,
    Square,
    /// Each is multiplied by one of this spectrum.
    Times(&'a [P]),
}

impl<P: Copy> Leaves<'_, P> {
    #[inline(always)]
    fn skip(self, len: usize) -> Self {
        if let Self::Times(spectrum) = self { Self::Times(&spectrum[len..]) } else { self }
    }

    #[inline(always)]
    fn come_back(self) -> bool {
        !matches!(self, Self::Keep)
    }
}

/// The levels below each of the `count` nodes from `first` on, which share the points evenly.
#[inline(always)]
fn pass_of<S: Simd, const RADIX: usize, const INVERSE: bool>(
    simd: S,
    points: &mut [Points<S>],
    first: usize,
    count: usize,
) {
    kernel!(simd, {
        let (gap, mut rest) = ((points.len() / RADIX) >> count.trailing_zeros(), points);
        let mut room = Room::<{ CACHED_POINTS / 32 / 8 }>::EMPTY;
        let nodes = room.nodes(simd, first, count);
        for node in 0..count {
            let runs: [_; RADIX] =
                std::array::from_fn(|_| rest.split_off_mut(..gap).expect("the node's share"));
            for i in 0..gap {
                let mut x = [runs[0][i]; 8];
                for k in 1..RADIX {
                    x[k] = runs[k][i];
                }
                levels::<S, INVERSE, false>(RADIX, &mut x, nodes.at(simd, node));
                for k in 0..RADIX {
                    runs[k][i] = x[k];
                }
            }
        }
    });
}

#[inline(always)]
fn pass<S: Simd, const INVERSE: bool>(
    simd: S,
    radix: usize,
    points: &mut [Points<S>],
    first: usize,
    count: usize,
) {
    match radix {
        8 if S::LANES == 8 => pass_of::<S, 8, INVERSE>(simd, points, first, count),
        4 => pass_of::<S, 4, INVERSE>(simd, points, first, count),
        _ => pass_of::<S, 2, INVERSE>(simd, points, first, count),
    }
}

/// The radix of the first pass, of those that end in `tiles` tiles. The registers hold a radix of
/// `LANES`, and a radix of 2 is the least efficient.
#[inline(always)]
fn top_radix<S: Simd>(tiles: usize) -> usize {
    match (tiles.ilog2(), S::LANES) {
        (1, _) => 2,
        (levels, 8) if levels % 3 == 0 => 8,
        (levels, 4) if levels % 2 == 1 => 2,
        _ => 4,
    }
}

/// The last levels, on tiles of `LANES` vectors: first among the vectors, and then, transposed,
/// among what were the lanes.
#[inline(always)]
fn tiles<S: Simd, const KEEP: bool, const SQUARE: bool>(
    simd: S,
    points: &mut [Points<S>],
    spectrum: &[Points<S>],
    first: usize,
) {
    kernel!(simd, {
        let count = points.len() / S::LANES;
        let mut rooms =
            (Room::<{ CACHED_POINTS / 16 / 8 }>::EMPTY, Room::<{ CACHED_POINTS / 4 / 8 }>::EMPTY);
        let (outer, inner) = (
            rooms.0.nodes(simd, first, count),
            rooms.1.nodes(simd, first * S::LANES, count * S::LANES),
        );
        let (nodes, end) = ([outer, inner], if KEEP { PRODUCT } else { END });
        if S::LANES == 8 {
            return sweep::<S, SQUARE>(simd, OUTER..end, points, spectrum, nodes);
        }
        // Four lanes give too few chains to hide so long a one. Short sweeps overlap their tiles.
        sweep::<S, SQUARE>(simd, OUTER..INNER, points, spectrum, nodes);
        sweep::<S, SQUARE>(simd, INNER..INNER_BACK.min(end), points, spectrum, nodes);
        if !KEEP {
            sweep::<S, SQUARE>(simd, INNER_BACK..OUTER_BACK, points, spectrum, nodes);
            sweep::<S, SQUARE>(simd, OUTER_BACK..END, points, spectrum, nodes);
        }
    });
}

// A tile's stages, in order.
const OUTER: u8 = 0;
const INNER: u8 = 1;
const PRODUCT: u8 = 2;
const INNER_BACK: u8 = 3;
const OUTER_BACK: u8 = 4;
const END: u8 = 5;

/// Takes each tile through some stages, which are known at compile time.
#[inline(always)]
fn sweep<S: Simd, const SQUARE: bool>(
    simd: S,
    stages: Range<u8>,
    points: &mut [Points<S>],
    spectrum: &[Points<S>],
    [outer, inner]: [Nodes; 2],
) {
    let count = points.len() / S::LANES;
    for (i, tile) in points.chunks_exact_mut(S::LANES).enumerate() {
        let mut x = [tile[0]; 8];
        x[..S::LANES].copy_from_slice(tile);
        if stages.contains(&OUTER) {
            levels::<S, false, false>(S::LANES, &mut x, outer.at(simd, i));
        }
        if stages.contains(&INNER) {
            transpose(simd, &mut x);
            levels::<S, false, true>(S::LANES, &mut x, inner.at(simd, i * S::LANES));
        }
        if stages.contains(&PRODUCT) {
            let other = if SQUARE { &[] } else { &spectrum[i * S::LANES..][..S::LANES] };
            if !SQUARE {
                let ahead = other.as_ptr().wrapping_add(count * S::LANES).cast::<u64>();
                simd.prefetch_words(ahead, 2 * S::LANES * S::LANES);
            }
            for k in 0..S::LANES {
                x[k] = x[k].times(if SQUARE { x[k] } else { other[k] });
            }
        }
        if stages.contains(&INNER_BACK) {
            levels::<S, true, true>(S::LANES, &mut x, inner.at(simd, i * S::LANES));
        }
        if stages.contains(&OUTER_BACK) {
            transpose(simd, &mut x);
            levels::<S, true, false>(S::LANES, &mut x, outer.at(simd, i));
        }
        tile.copy_from_slice(&x[..S::LANES]);
    }
}

/// At each of `count` nodes from `first` on, whose lengths are a power of two.
fn descend<S: Simd>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    first: usize,
    count: usize,
) {
    let len = points.len() >> count.trailing_zeros();
    if len == S::LANES {
        return match leaves {
            Leaves::Keep => tiles::<S, true, false>(simd, points, &[], first),
            Leaves::Square => tiles::<S, false, true>(simd, points, &[], first),
            Leaves::Times(spectrum) => tiles::<S, false, false>(simd, points, spectrum, first),
        };
    }
    let radix = top_radix::<S>(len / S::LANES);
    pass::<S, false>(simd, radix, points, first, count);
    if points.len() * S::LANES <= CACHED_POINTS {
        descend(simd, points, leaves, radix * first, radix * count);
    } else {
        let len = len >> radix.trailing_zeros();
        for i in 0..radix {
            descend(
                simd,
                &mut points[i * len..][..len],
                leaves.skip(i * len),
                radix * first + i,
                1,
            );
        }
    }
    if leaves.come_back() {
        pass::<S, true>(simd, radix, points, first, count);
    }
}

/// Modulo x^M − i, or else x^M − 1, for M the number of points.
pub fn complex<S: Simd>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    is_right_angle: bool,
) {
    let len = 1usize << points.len().trailing_zeros();
    let m = points.len() >> len.trailing_zeros();
    odd::pass::<S, false>(simd, m, is_right_angle, points);
    for i in 0..m {
        descend(
            simd,
            &mut points[i * len..][..len],
            leaves.skip(i * len),
            odd::node(m, is_right_angle),
            1,
        );
    }
    if leaves.come_back() {
        odd::pass::<S, true>(simd, m, is_right_angle, points);
    }
}

/// Modulo x^(2M) − 1 on real digits, held as M points after `spare` vectors.
///
/// The factor x^M + 1 is a right angle of half the points, and x^M − 1 is the same problem again.
/// The last has no half to give, and spreads into the spare vectors, one digit to a point. The first
/// `folded` folds are the caller's.
pub fn cyclic<S: Simd>(
    simd: S,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    spare: usize,
    folded: u32,
) {
    debug_assert!((spare * S::LANES).is_multiple_of(RUN));
    let half = (all.len() - spare) / 2;
    if all.len() == 2 * spare {
        spread::<S, false>(simd, all);
        complex(simd, all, leaves, false);
        if leaves.come_back() {
            spread::<S, true>(simd, all);
        }
        return;
    }
    if folded == 0 {
        fold::<S, false>(simd, &mut all[spare..]);
    }
    let (sums, differences) = all.split_at_mut(spare + half);
    complex(simd, differences, leaves.skip(spare + half), true);
    cyclic(simd, sums, leaves, spare, folded.saturating_sub(1));
    if leaves.come_back() && folded == 0 {
        fold::<S, true>(simd, &mut all[spare..]);
    }
}

/// From the digits to the sums and the differences of their two halves, or back with a factor of 2.
fn fold<S: Simd, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    kernel!(simd, {
        let (first, second) = points.split_at_mut(points.len() / 2);
        for (x, y) in first.iter_mut().zip(second) {
            [*x, *y] = tile::fold::<_, INVERSE>(*x, *y);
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
