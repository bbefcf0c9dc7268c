//! The top of a transform that is too long for the caches, or that a thread pool shares.
//!
//! It goes by strips of columns, until its nodes are short enough and there are enough to go round.
//! A strip goes through two passes while it is in cache, which halves the traffic to memory.

use super::complex::Points;
use super::descent::descend;
use super::leaves::Leaves;
use super::level::Level;
use super::odd::Top;
use super::parallelism::Parallelism;
use super::passes::{pass, top_radix};
use crate::arch::FloatVectors;
use crate::parallel;
use crate::transform::Strip;

/// Four megabytes: more than a core can count on keeping.
pub const UNCACHED_POINTS: usize = 1 << 18;

/// The pass that comes before some nodes.
#[derive(Clone, Copy)]
enum Above {
    Odd(Top),
    /// The nodes' parents, and the radix.
    Binary(Level, usize),
}

impl Above {
    /// How many it makes of each parent.
    fn nodes(self) -> usize {
        match self {
            Self::Odd(top) => top.parts,
            Self::Binary(_, radix) => radix,
        }
    }
}

#[derive(Clone, Copy)]
struct Wide<S> {
    simd: S,
    parallelism: Parallelism,
}

/// The whole transform, and back if the leaves say so.
pub fn descend_from<S: FloatVectors>(
    simd: S,
    parallelism: Parallelism,
    top: Top,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
) {
    let (wide, level) = (Wide { simd, parallelism }, Level::below(top, points.len(), points.len()));
    match top.parts {
        1 => wide.descend(points, leaves, level),
        _ => wide.descend_below(Above::Odd(top), points, leaves, level),
    }
}

impl<S: FloatVectors> Wide<S> {
    fn descend(self, points: &mut [Points<S>], leaves: Leaves<Points<S>>, level: Level) {
        if self.is_done(level) {
            let nodes = points.chunks_exact_mut(level.len).enumerate();
            return parallel::for_each(self.parallelism.threads, nodes, |(i, points)| {
                descend(self.simd, points, leaves.skip(i * level.len), level.node(i));
            });
        }
        let radix = top_radix::<S>(level.len / S::LANES);
        self.descend_below(Above::Binary(level, radix), points, leaves, level.children(radix));
    }

    fn is_done(self, level: Level) -> bool {
        level.len * S::LANES < UNCACHED_POINTS
            && self.parallelism.has_enough::<S>(level.count, level.len)
    }

    /// The rest of the transform, after the pass that makes the nodes.
    fn descend_below(
        self,
        above: Above,
        points: &mut [Points<S>],
        leaves: Leaves<Points<S>>,
        level: Level,
    ) {
        let radix = top_radix::<S>(level.len / S::LANES);
        if leaves.go_down() {
            self.two_passes::<false>(above, points, level, radix);
        }
        self.descend(points, leaves, level.children(radix));
        if leaves.come_back() {
            self.two_passes::<true>(above, points, level, radix);
        }
    }

    /// The one above the level's nodes, and the one below.
    fn two_passes<const INVERSE: bool>(
        self,
        above: Above,
        points: &mut [Points<S>],
        level: Level,
        radix: usize,
    ) {
        let (simd, nodes) = (self.simd, above.nodes());
        let upper = |parent, first, strip: &mut Strip<Points<S>>| {
            strip.by_longer_rows(radix, |moved, strip| match above {
                Above::Odd(top) => top.pass::<S, INVERSE>(simd, first + moved, strip),
                Above::Binary(parents, radix) => {
                    pass::<S, INVERSE>(simd, radix, strip, parents.node(parent))
                }
            });
        };
        let shape = [nodes * radix, level.len / radix];
        self.parallelism.share_strips::<S>(points, shape, &|parent, first, mut strip| {
            if !INVERSE {
                upper(parent, first, &mut strip);
            }
            for i in 0..nodes {
                let node = level.node(parent * nodes + i);
                pass::<S, INVERSE>(simd, radix, strip.every(1, i * radix), node);
            }
            if INVERSE {
                upper(parent, first, &mut strip);
            }
        });
    }
}
