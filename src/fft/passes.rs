//! The passes of a transform's binary tree: a few levels below some nodes.

use super::butterflies::levels;
use super::complex::Points;
use super::odd::Top;
use super::roots::{Nodes, Room, Tree, Twiddles};
use crate::arch::{Simd, kernel};
use crate::limb::Strip;

/// So many points and their spectrum share the first-level cache. Eight lanes have far more twiddles
/// beside them.
pub const fn cached_points(lanes: usize) -> usize {
    if lanes == 4 { 1024 } else { 512 }
}

/// `count` nodes side by side, from `first` on, with `len` vectors each.
#[derive(Clone, Copy)]
pub struct Level {
    tree: Tree,
    first: usize,
    pub count: usize,
    pub len: usize,
}

impl Level {
    /// For the parts of so many vectors. If they are twisted, one stands for all.
    #[inline(always)]
    pub fn below(top: Top, vectors: usize) -> Self {
        let (tree, first) = top.node();
        let count = if top.is_twisted { 1 } else { top.parts };
        Self { tree, first, count, len: 1 << vectors.trailing_zeros() }
    }

    /// `count` of the nodes, from number `skipped` on.
    #[inline(always)]
    pub fn some(self, skipped: usize, count: usize) -> Self {
        Self { first: self.first + skipped, count, ..self }
    }

    /// Number `i` of them, when they go round again for each twisted part.
    #[inline(always)]
    pub fn node(self, i: usize) -> Self {
        self.some(i % self.count, 1)
    }

    /// Their twiddles, which may take `room`.
    #[inline(always)]
    pub fn nodes<S: Simd, const GROUPS: usize>(
        self,
        simd: S,
        room: &mut Room<GROUPS>,
    ) -> Nodes<'_> {
        room.nodes(simd, self.tree, self.first, self.count)
    }

    #[inline(always)]
    pub fn children(self, radix: usize) -> Self {
        let len = self.len >> radix.trailing_zeros();
        Self { first: radix * self.first, count: radix * self.count, len, ..self }
    }
}

/// The levels below each node, which has `RADIX` rows of the strip.
#[inline(always)]
fn pass_of<S: Simd, const RADIX: usize, const INVERSE: bool>(
    simd: S,
    strip: Strip<Points<S>>,
    level: Level,
) {
    kernel!(simd, {
        let mut rest = strip;
        let mut room = Room::<{ cached_points(4) / 32 / 8 }>::EMPTY;
        let nodes = level.nodes(simd, &mut room);
        for node in 0..level.count {
            let runs: [_; RADIX] = std::array::from_fn(|_| rest.take_row());
            let w = || nodes.at::<S, false>(simd, node);
            // A radix of 8 leaves no registers for its twiddles.
            let held = [w().get(0), w().get(1), w().get(2)];
            for i in 0..rest.width() {
                let mut x = [runs[0][i]; 8];
                for k in 1..RADIX {
                    x[k] = runs[k][i];
                }
                if RADIX == 8 {
                    levels::<S, INVERSE>(RADIX, &mut x, w());
                } else {
                    levels::<S, INVERSE>(RADIX, &mut x, held);
                }
                for k in 0..RADIX {
                    runs[k][i] = x[k];
                }
            }
        }
    });
}

#[inline(always)]
pub fn pass<S: Simd, const INVERSE: bool>(
    simd: S,
    radix: usize,
    strip: Strip<Points<S>>,
    level: Level,
) {
    match radix {
        8 if S::LANES == 8 => pass_of::<S, 8, INVERSE>(simd, strip, level),
        4 => pass_of::<S, 4, INVERSE>(simd, strip, level),
        _ => pass_of::<S, 2, INVERSE>(simd, strip, level),
    }
}

/// The radix of the first pass, of those that end in `tiles` tiles. The registers hold a radix of
/// `LANES`. A radix of 2 is the least efficient, and so waits until many nodes go together.
#[inline(always)]
pub fn top_radix<S: Simd>(tiles: usize) -> usize {
    match (tiles.ilog2(), S::LANES) {
        (1, _) => 2,
        (levels, 8) if levels % 3 == 0 => 8,
        (3, 4) => 2,
        _ => 4,
    }
}
