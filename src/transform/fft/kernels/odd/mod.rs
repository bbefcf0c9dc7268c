//! The top of a transform whose length is M·L, for M of 3, 5, 7 or 9.
//!
//! x^(ML) − ζ is the product of x^L − η·ω^t over the M-th roots ω^t. With ζ an eighth root of unity,
//! η is ζ^M. Short factors go on down a tree of their own. Long ones are twisted: L is prime to M,
//! so x = ω^s·y with sL = t turns each into y^L − η, which needs no table of the transform's length.
//!
//! A greater odd factor is nested: it is 3 or 5 times one of those, and each twisted part is a right
//! angle like any other. For 25, where L is not prime to 5, the twist is by a 25th root.

mod butterflies;
mod passes;
mod real;
mod twists;

use super::complex::Points;
use super::leaves::leaf_points;
use super::roots::{ODD_NODES, Tree};
use crate::arch::FloatVectors;
use crate::transform::Strip;
use passes::passes;

pub use real::{real_pass, real_radix};

/// The angle of i, in eighths of a turn.
pub const RIGHT_ANGLE: usize = 2;
/// The angles of the square roots of i.
pub const HALF_ANGLES: [usize; 2] = [1, 5];

/// How many transforms with an odd factor of their own make one of so many points, or else 1.
#[inline(always)]
pub fn outer_factor(points: usize) -> usize {
    match points >> points.trailing_zeros() {
        ..=9 => 1,
        15 | 21 => 3,
        _ => 5,
    }
}

#[inline(always)]
pub fn is_nested(points: usize) -> bool {
    outer_factor(points) > 1
}

/// Whether the tables have a whole tree for a length with an odd factor of its own.
#[inline(always)]
pub fn is_short(points: usize, lanes: usize) -> bool {
    // The last nodes have four leaves or more, and as many nodes come before them.
    points <= 2 * ODD_NODES * leaf_points(lanes)
}

/// How a transform of so many points starts.
#[derive(Clone, Copy)]
pub struct Top {
    /// M, which may be 1.
    pub parts: usize,
    /// The odd factor of each part.
    inner: usize,
    /// The angle of ζ: 0, a right angle or half of one.
    eighths: usize,
    /// Whether each part is then the same node of the binary tree.
    pub is_twisted: bool,
}

impl Top {
    #[inline(always)]
    pub fn new(points: usize, eighths: usize, lanes: usize) -> Self {
        let odd = points >> points.trailing_zeros();
        if is_nested(points) {
            assert!(eighths == RIGHT_ANGLE, "only a right angle is nested");
            let parts = outer_factor(points);
            return Self { parts, inner: odd / parts, eighths, is_twisted: true };
        }
        let has_tree = eighths.is_multiple_of(RIGHT_ANGLE) && is_short(points, lanes);
        Self { parts: odd, inner: 1, eighths, is_twisted: odd > 1 && !has_tree }
    }

    /// How many passes make the parts.
    pub fn passes(self) -> u64 {
        u64::from(self.parts > 1) + u64::from(self.parts == 9)
    }

    /// The first part's tree, and its node there.
    #[inline(always)]
    pub fn node(self) -> (Tree, usize) {
        match self.is_twisted || self.parts == 1 {
            true => (Tree::BINARY, [0, 4, 2, 6, 1, 5, 3, 7][self.eighths * self.parts % 8]),
            false => (Tree::odd(self.parts, self.eighths / RIGHT_ANGLE), self.parts),
        }
    }

    /// Splits the points into the parts, or with `INVERSE` joins them, leaving a factor of M. The
    /// strip has a row for each part, from column `first` on.
    pub fn pass<S: FloatVectors, const INVERSE: bool>(
        self,
        simd: S,
        first: usize,
        strip: Strip<Points<S>>,
    ) {
        const FIRST: usize = HALF_ANGLES[0];
        const SECOND: usize = HALF_ANGLES[1];
        let (on, factors) = ((simd, first), (self.parts, self.inner));
        match (self.eighths, self.is_twisted) {
            (0, false) => passes::<S, 0, false, INVERSE>(on, factors, strip),
            (_, false) => passes::<S, RIGHT_ANGLE, false, INVERSE>(on, factors, strip),
            (RIGHT_ANGLE, _) => passes::<S, RIGHT_ANGLE, true, INVERSE>(on, factors, strip),
            (FIRST, _) => passes::<S, FIRST, true, INVERSE>(on, factors, strip),
            (SECOND, _) => passes::<S, SECOND, true, INVERSE>(on, factors, strip),
            _ => unreachable!("a long cyclic transform folds"),
        }
    }
}
