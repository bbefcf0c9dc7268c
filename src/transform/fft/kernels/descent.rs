//! A tree of nodes, depth first: each part goes down to its leaves, is multiplied, and comes back
//! while it is in cache.

use super::complex::Points;
use super::leaves::{Leaves, at_leaves};
use super::level::Level;
use super::passes::{cached_points, pass, top_radix};
use crate::arch::FloatVectors;
use crate::transform::Strip;

/// From these nodes down, and back if the leaves say so.
pub fn descend<S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    level: Level,
) {
    // The passes of one short node would each wait for the one before, so such nodes go together.
    if level.count > 1 && points.len() * S::LANES >= 2 * cached_points(S::LANES) {
        let together = ((cached_points(S::LANES) / S::LANES) >> level.len.trailing_zeros()).max(1);
        let (mut rest, mut done) = (points, 0);
        while done < level.count {
            let some = level.group(done, together);
            let points = rest.split_off_mut(..some.count * level.len).expect("the nodes' share");
            descend(simd, points, leaves.skip(done * level.len), some);
            done += some.count;
        }
        return;
    }
    if level.len <= S::LANES {
        return at_leaves(simd, points, leaves, level);
    }
    let radix = match leaves.take_a_level(S::LANES) {
        true => 4,
        false => top_radix::<S>(level.len / S::LANES),
    };
    let children = level.children(radix);
    if leaves.go_down() {
        pass::<S, false>(simd, radix, Strip::whole(points, children.len), level);
    }
    descend(simd, points, leaves, children);
    if leaves.come_back() {
        pass::<S, true>(simd, radix, Strip::whole(points, children.len), level);
    }
}
