//! The passes of a transform's binary tree: a few levels below some nodes.

use super::butterflies::levels;
use super::complex::Points;
use super::level::Level;
use super::roots::{Room, Twiddles};
use crate::arch::{FloatVectors, kernel};
use crate::transform::Strip;

/// So many points and their spectrum share the first-level cache. Eight lanes have far more twiddles
/// beside them.
pub const fn cached_points(lanes: usize) -> usize {
    if lanes == 4 { 1024 } else { 512 }
}

/// The levels below each node, which has `RADIX` rows of the strip.
#[inline(always)]
fn pass_of<S: FloatVectors, const RADIX: usize, const INVERSE: bool>(
    simd: S,
    strip: Strip<Points<S>>,
    level: Level,
) {
    kernel!(simd, {
        let mut rest = strip;
        assert!(rest.width() > 0, "spares the code for none");
        let mut room = Room::<{ cached_points(4) / 32 / 8 }>::EMPTY;
        level.nodes(simd, &mut room).for_each(
            simd,
            level.count,
            #[inline(always)]
            |_, w| {
                let runs = rest.take_rows::<RADIX>();
                // A radix of 8 leaves no registers for its twiddles.
                let held = [w.get(0), w.get(1), w.get(2)];
                for i in 0..runs[0].len() {
                    let mut x = [runs[0][i]; 8];
                    for k in 1..RADIX {
                        x[k] = runs[k][i];
                    }
                    if RADIX == 8 {
                        levels::<S, INVERSE>(RADIX, &mut x, w.afresh());
                    } else {
                        levels::<S, INVERSE>(RADIX, &mut x, held);
                    }
                    for k in 0..RADIX {
                        runs[k][i] = x[k];
                    }
                }
            },
        );
    });
}

#[inline(always)]
pub fn pass<S: FloatVectors, const INVERSE: bool>(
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
pub fn top_radix<S: FloatVectors>(tiles: usize) -> usize {
    match (tiles.ilog2(), S::LANES) {
        (1, _) => 2,
        (levels, 8) if levels % 3 == 0 => 8,
        (3, 4) => 2,
        _ => 4,
    }
}
