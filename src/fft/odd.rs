//! The top of a transform whose length is M·L, for M of 3, 5, 7 or 9.
//!
//! x^(ML) − η^M is the product of x^L − η·ω^t over the M-th roots ω^t, and η is 1, or for a right
//! angle i^M. Short factors go on down a tree of their own. Long ones are twisted: L is prime to M,
//! so x = ω^s·y with sL = t turns each into y^L − η, which needs no table of the transform's length.

use super::complex::{Complex, Points};
use super::odd_butterflies::dft;
use super::roots::{ODD_NODES, Tree, odd_powers, odd_root};
use crate::arch::{Simd, kernel};

/// How a transform of so many points starts.
#[derive(Clone, Copy)]
pub struct Top {
    /// M, which may be 1.
    pub parts: usize,
    is_right_angle: bool,
    /// Whether each part is then the same node of the binary tree.
    pub is_twisted: bool,
}

impl Top {
    #[inline(always)]
    pub fn new(points: usize, is_right_angle: bool) -> Self {
        let parts = points >> points.trailing_zeros();
        // The last nodes have four points or more, and as many nodes come before them.
        let has_tree = is_right_angle && points <= 2 * ODD_NODES;
        Self { parts, is_right_angle, is_twisted: parts > 1 && !has_tree }
    }

    /// The first part's tree, and its node there.
    #[inline(always)]
    pub fn node(self) -> (Tree, usize) {
        match self.is_twisted || self.parts == 1 {
            true => (Tree::of(1), if self.is_right_angle { 2 + self.parts % 4 / 2 } else { 0 }),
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
            let len = 1 << points.len().trailing_zeros();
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

    /// Splits `points` into the parts, or with `INVERSE` joins them, leaving a factor of M.
    pub fn pass<S: Simd, const INVERSE: bool>(self, simd: S, points: &mut [Points<S>]) {
        match (self.is_right_angle, self.is_twisted) {
            (true, false) => passes::<S, 1, false, INVERSE>(simd, self.parts, points),
            (true, true) => passes::<S, 1, true, INVERSE>(simd, self.parts, points),
            (false, _) => passes::<S, 0, true, INVERSE>(simd, self.parts, points),
        }
    }
}

/// For x^(mL) − i^`TURN`. A factor of 9 takes two passes: one would not fit the registers.
#[inline(always)]
fn passes<S: Simd, const TURN: usize, const TWISTED: bool, const INVERSE: bool>(
    simd: S,
    m: usize,
    points: &mut [Points<S>],
) {
    match m {
        1 => {}
        3 => pass::<S, 3, 3, TURN, TWISTED, INVERSE>(simd, points),
        5 => pass::<S, 5, 5, TURN, TWISTED, INVERSE>(simd, points),
        7 => pass::<S, 7, 7, TURN, TWISTED, INVERSE>(simd, points),
        _ if INVERSE => {
            pass::<S, 3, 9, TURN, TWISTED, true>(simd, points);
            pass::<S, 3, 3, TURN, false, true>(simd, points);
        }
        _ => {
            pass::<S, 3, 3, TURN, false, false>(simd, points);
            pass::<S, 3, 9, TURN, TWISTED, false>(simd, points);
        }
    }
}

/// The pass that leaves M parts. Output u of node t is x^L − η·ω^(t + u·M/RADIX).
#[inline(always)]
fn pass<
    S: Simd,
    const RADIX: usize,
    const M: usize,
    const TURN: usize,
    const TWISTED: bool,
    const INVERSE: bool,
>(
    simd: S,
    points: &mut [Points<S>],
) {
    kernel!(simd, {
        let (len, nodes, mut rest) = (points.len() / M, M / RADIX, points);
        let step = (1..M).find(|s| s * len * S::LANES % M == 1).unwrap_or(0);
        for t in 0..nodes {
            let parts: [_; RADIX] =
                std::array::from_fn(|_| rest.split_off_mut(..len).expect("M parts"));
            let twists: [usize; RADIX] = std::array::from_fn(|u| (t + u * nodes) * step % M);
            let (twiddles, mut phase) =
                ([odd_root::<S, M>(simd, t), odd_root::<S, M>(simd, 2 * t)], 0);
            for i in 0..len {
                let mut x = [parts[0][i]; RADIX];
                for r in 1..RADIX {
                    x[r] = parts[r][i];
                }
                if !INVERSE {
                    for r in 1..RADIX {
                        x[r] = x[r].turned(TURN * M * r);
                        if nodes > 1 {
                            x[r] = x[r].times(twiddles[r - 1]);
                        }
                    }
                    x = dft::<S, RADIX, false>(simd, x);
                }
                for u in usize::from(nodes == 1)..if TWISTED { RADIX } else { 0 } {
                    let twist = odd_powers::<S, M>(simd, twists[u], phase);
                    x[u] = if INVERSE { x[u].over(twist) } else { x[u].times(twist) };
                }
                if INVERSE {
                    x = dft::<S, RADIX, true>(simd, x);
                    for r in 1..RADIX {
                        if nodes > 1 {
                            x[r] = x[r].over(twiddles[r - 1]);
                        }
                        x[r] = x[r].turned(3 * TURN * M * r);
                    }
                }
                for r in 0..RADIX {
                    parts[r][i] = x[r];
                }
                phase += S::LANES % M;
                phase -= if phase >= M { M } else { 0 };
            }
        }
    });
}
