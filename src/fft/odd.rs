//! The top of a transform whose length is M·L, for M of 3, 5, 7 or 9.
//!
//! x^(ML) − ζ is the product of x^L − η·ω^t over the M-th roots ω^t. With ζ an eighth root of unity,
//! η is ζ^M. Short factors go on down a tree of their own. Long ones are twisted: L is prime to M,
//! so x = ω^s·y with sL = t turns each into y^L − η, which needs no table of the transform's length.
//!
//! A greater odd factor is five times one of those, and each twisted fifth is a transform like any
//! other. For 25, where L is not prime to 5, the twist is by a 25th root.

use super::complex::{Complex, Points, rotated};
use super::leaves::leaf_points;
use super::odd_butterflies::dft;
use super::roots::{ODD_NODES, Tree, odd_powers, odd_root};
use crate::arch::{Simd, kernel};
use crate::limb::Strip;

/// The angle of i, in eighths of a turn.
pub const RIGHT_ANGLE: usize = 2;
/// Those of its square roots.
pub const HALF_ANGLES: [usize; 2] = [1, 5];

/// Whether a transform of so many points is five that have an odd factor of their own.
#[inline(always)]
pub fn has_fifths(points: usize) -> bool {
    points >> points.trailing_zeros() > 9
}

/// How a transform of so many points starts.
#[derive(Clone, Copy)]
pub struct Top {
    /// M, which may be 1.
    pub parts: usize,
    /// The angle of ζ: 0, a right angle or half of one.
    eighths: usize,
    /// Whether each part is then the same node of the binary tree.
    pub is_twisted: bool,
}

impl Top {
    #[inline(always)]
    pub fn new(points: usize, eighths: usize, lanes: usize) -> Self {
        if has_fifths(points) {
            return Self { parts: 5, eighths, is_twisted: true };
        }
        let parts = points >> points.trailing_zeros();
        // The last nodes have four leaves or more, and as many nodes come before them.
        let has_tree = eighths == RIGHT_ANGLE && points <= 2 * ODD_NODES * leaf_points(lanes);
        Self { parts, eighths, is_twisted: parts > 1 && !has_tree }
    }

    /// How many passes make the parts.
    pub fn passes(self) -> u64 {
        u64::from(self.parts > 1) + u64::from(self.parts == 9)
    }

    /// The first part's tree, and its node there.
    #[inline(always)]
    pub fn node(self) -> (Tree, usize) {
        match self.is_twisted || self.parts == 1 {
            true => (Tree::of(1), [0, 4, 2, 6, 1, 5, 3, 7][self.eighths * self.parts % 8]),
            false => (Tree::of(self.parts), self.parts),
        }
    }

    /// Modulo x^(ML) − 1, the part that is this one's conjugate if the points are real.
    #[inline(always)]
    pub fn conjugate_of(self, part: usize) -> usize {
        match (self.parts, part) {
            (_, 0) => 0,
            (9, 1 | 2) => 3 - part,
            (9, _) => 11 - part,
            (m, _) => m - part,
        }
    }

    /// Sets the later of each such pair from the earlier.
    pub fn fill_conjugates<S: Simd>(self, simd: S, points: &mut [Points<S>]) {
        kernel!(simd, {
            let len = points.len() / self.parts;
            for part in (1..self.parts).filter(|&part| self.conjugate_of(part) < part) {
                let (before, rest) = points.split_at_mut(part * len);
                for (to, from) in
                    rest[..len].iter_mut().zip(&before[self.conjugate_of(part) * len..])
                {
                    *to = Complex { re: from.re, im: -from.im };
                }
            }
        });
    }

    /// Splits the points into the parts, or with `INVERSE` joins them, leaving a factor of M. The
    /// strip has a row for each part, from column `first` on.
    pub fn pass<S: Simd, const INVERSE: bool>(
        self,
        simd: S,
        first: usize,
        strip: Strip<Points<S>>,
    ) {
        const FIRST: usize = HALF_ANGLES[0];
        const SECOND: usize = HALF_ANGLES[1];
        let on = (simd, first);
        match (self.eighths, self.is_twisted) {
            (_, false) => passes::<S, RIGHT_ANGLE, false, INVERSE>(on, self.parts, strip),
            (RIGHT_ANGLE, _) => passes::<S, RIGHT_ANGLE, true, INVERSE>(on, self.parts, strip),
            (FIRST, _) => passes::<S, FIRST, true, INVERSE>(on, self.parts, strip),
            (SECOND, _) => passes::<S, SECOND, true, INVERSE>(on, self.parts, strip),
            _ => passes::<S, 0, true, INVERSE>(on, self.parts, strip),
        }
    }
}

/// For a ζ of so many `EIGHTHS`. A factor of 9 takes two passes: one would not fit the registers.
#[inline(always)]
fn passes<S: Simd, const EIGHTHS: usize, const TWISTED: bool, const INVERSE: bool>(
    (simd, first): (S, usize),
    m: usize,
    mut strip: Strip<Points<S>>,
) {
    macro_rules! pass {
        ($radix:literal, $m:literal) => {
            pass!($radix, $m, $m)
        };
        ($radix:literal, $m:literal, $order:literal) => {
            pass::<S, $radix, $m, $order, EIGHTHS, TWISTED, INVERSE>(simd, first, strip.every(1, 0))
        };
    }
    let thirds = |_, strip: Strip<_>| pass::<S, 3, 3, 3, EIGHTHS, false, INVERSE>(simd, 0, strip);
    match m {
        1 => {}
        3 => pass!(3, 3),
        5 if TWISTED && strip.stride().is_multiple_of(5) => pass!(5, 5, 25),
        5 => pass!(5, 5),
        7 => pass!(7, 7),
        _ if INVERSE => {
            pass!(3, 9);
            strip.by_longer_rows(3, thirds);
        }
        _ => {
            strip.by_longer_rows(3, thirds);
            pass!(3, 9);
        }
    }
}

/// The pass that leaves M parts, on their columns from `first` on. Output u of node t is
/// x^L − η·ω^(t + u·M/RADIX). The twists are roots of unity of this `ORDER`.
#[inline(always)]
fn pass<
    S: Simd,
    const RADIX: usize,
    const M: usize,
    const ORDER: usize,
    const EIGHTHS: usize,
    const TWISTED: bool,
    const INVERSE: bool,
>(
    simd: S,
    first: usize,
    strip: Strip<Points<S>>,
) {
    kernel!(simd, {
        let (len, nodes, mut rest) = (strip.stride(), M / RADIX, strip);
        let step = (1..M).find(|s| s * len * S::LANES % ORDER == ORDER / M).unwrap_or(0);
        for t in 0..nodes {
            let parts: [_; RADIX] = std::array::from_fn(|_| rest.take_row());
            let twists: [usize; RADIX] = std::array::from_fn(|u| (t + u * nodes) * step % M);
            let twiddles = [odd_root::<S, M>(simd, t), odd_root::<S, M>(simd, 2 * t)];
            let mut phase = first * S::LANES % ORDER;
            for i in 0..rest.width() {
                let mut x = [parts[0][i]; RADIX];
                for r in 1..RADIX {
                    x[r] = parts[r][i];
                }
                if !INVERSE {
                    for r in 1..RADIX {
                        x[r] = rotated(simd, x[r], EIGHTHS * M * r);
                        if nodes > 1 {
                            x[r] = x[r].times(twiddles[r - 1]);
                        }
                    }
                    x = dft::<S, RADIX, false>(simd, x);
                }
                for u in usize::from(nodes == 1)..if TWISTED { RADIX } else { 0 } {
                    let twist = odd_powers::<S, ORDER>(simd, twists[u], phase);
                    x[u] = if INVERSE { x[u].over(twist) } else { x[u].times(twist) };
                }
                if INVERSE {
                    x = dft::<S, RADIX, true>(simd, x);
                    for r in 1..RADIX {
                        if nodes > 1 {
                            x[r] = x[r].over(twiddles[r - 1]);
                        }
                        x[r] = rotated(simd, x[r], 7 * EIGHTHS * M * r);
                    }
                }
                for r in 0..RADIX {
                    parts[r][i] = x[r];
                }
                phase += S::LANES % ORDER;
                phase -= if phase >= ORDER { ORDER } else { 0 };
            }
        }
    });
}
