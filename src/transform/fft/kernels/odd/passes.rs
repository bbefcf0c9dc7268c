//! The passes that split complex points by an odd factor, and join them again.

use super::RIGHT_ANGLE;
use super::butterflies::dft;
use super::twists::Twists;
use crate::arch::{FloatVectors, kernel};
use crate::transform::Strip;
use crate::transform::fft::kernels::complex::{Points, rotated};
use crate::transform::fft::kernels::roots::odd_root;
use std::cell::Cell;

/// For a ζ of so many `EIGHTHS`, and the `factors` M and that of each part. One of 9 takes two passes: one would not fit the registers.
#[inline(always)]
pub fn passes<S: FloatVectors, const EIGHTHS: usize, const TWISTED: bool, const INVERSE: bool>(
    (simd, first): (S, usize),
    factors: (usize, usize),
    mut strip: Strip<Points<S>>,
) {
    macro_rules! pass {
        ($radix:literal, $m:literal) => {
            pass!($radix, $m, $m, false)
        };
        ($radix:literal, $m:literal, $order:literal, $mirrored:literal) => {
            pass::<S, $radix, $m, $order, EIGHTHS, TWISTED, $mirrored, INVERSE>(
                simd,
                first,
                strip.every(1, 0),
            )
        };
    }
    let thirds =
        |_, strip: Strip<_>| pass::<S, 3, 3, 3, EIGHTHS, false, false, INVERSE>(simd, 0, strip);
    let may_nest = TWISTED && EIGHTHS == RIGHT_ANGLE;
    match factors {
        (1, _) => {}
        (3, 3..) if may_nest => pass!(3, 3, 3, true),
        (3, _) => pass!(3, 3),
        (5, 5) if may_nest => pass!(5, 5, 25, false),
        (5, _) => pass!(5, 5),
        (7, _) => pass!(7, 7),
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
/// `MIRRORED` parts are stored as their conjugates, which takes x^L + i to the right angle.
#[inline(always)]
fn pass<
    S: FloatVectors,
    const RADIX: usize,
    const M: usize,
    const ORDER: usize,
    const EIGHTHS: usize,
    const TWISTED: bool,
    const MIRRORED: bool,
    const INVERSE: bool,
>(
    simd: S,
    first: usize,
    strip: Strip<Points<S>>,
) {
    kernel!(simd, {
        let (start, nodes, mut rest) =
            (Twists::<M, ORDER>::new::<S>(strip.stride(), first), M / RADIX, strip);
        // Quarter turns are the butterfly's own.
        let [quarters, eighths] =
            if EIGHTHS.is_multiple_of(2) { [EIGHTHS * M / 2, 0] } else { [0, EIGHTHS * M] };
        for t in 0..nodes {
            let rows = rest.take_rows::<RADIX>().map(|row| Cell::from_mut(row).as_slice_of_cells());
            let twiddles = [odd_root::<S, M>(simd, t), odd_root::<S, M>(simd, 2 * t)];
            let mut twists = start;
            for i in 0..rest.width() {
                let (twiddled, twisted) = (
                    #[inline(always)]
                    |r: usize, x: Points<S>| {
                        let x = rotated(simd, x, if INVERSE { 7 * eighths } else { eighths } * r);
                        if nodes > 1 && r > 0 { x.by::<INVERSE>(twiddles[r - 1]) } else { x }
                    },
                    #[inline(always)]
                    |r: usize, x: Points<S>| {
                        let mut x = if MIRRORED && INVERSE { x.conjugate() } else { x };
                        if TWISTED && (nodes > 1 || r > 0) {
                            x = twists.apply::<S, INVERSE>(simd, t + r * nodes, x);
                        }
                        if MIRRORED && !INVERSE { x.conjugate() } else { x }
                    },
                );
                let row = |r: usize| &rows[r][i];
                dft::<S, RADIX, INVERSE>(
                    simd,
                    quarters,
                    #[inline(always)]
                    |r| if INVERSE { twisted(r, row(r).get()) } else { twiddled(r, row(r).get()) },
                    #[inline(always)]
                    |r, x| row(r).set(if INVERSE { twiddled(r, x) } else { twisted(r, x) }),
                );
                twists = twists.next::<S>();
            }
        }
    });
}
