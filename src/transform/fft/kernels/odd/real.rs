//! The odd pass modulo x^N − 1, on real digits that are held two to a point.
//!
//! With N = mL, the factors x^L − ω^t and x^L − ω^−t have conjugate residues, so only the first of
//! each pair is kept. The factor x^L − 1 is real again. That fills the same rows: the first for the
//! real part, and two for each of the others. If L has an odd factor too, those are twisted to y^L − 1.

use super::butterflies::real_sums;
use super::outer_factor;
use super::twists::Twists;
use crate::arch::{FloatVectors, kernel};
use crate::transform::Strip;
use crate::transform::fft::kernels::butterflies::in_place;
use crate::transform::fft::kernels::complex::{Complex, Points};

/// The prime m for so many points, or 1 if they are a power of two.
#[inline(always)]
pub fn real_radix(points: usize) -> usize {
    match points >> points.trailing_zeros() {
        odd @ ..9 => odd,
        9 => 3,
        _ => outer_factor(points),
    }
}

/// Coming back, it takes the complex parts doubled, as their longer transforms leave them. It then
/// leaves a factor of m.
pub fn real_pass<S: FloatVectors, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    match points.len() >> points.len().trailing_zeros() {
        3 => pass::<S, 3, 1, INVERSE>(simd, points),
        5 => pass::<S, 5, 1, INVERSE>(simd, points),
        7 => pass::<S, 7, 1, INVERSE>(simd, points),
        9 => pass::<S, 3, 9, INVERSE>(simd, points),
        15 | 21 => pass::<S, 3, 3, INVERSE>(simd, points),
        25 => pass::<S, 5, 25, INVERSE>(simd, points),
        _ => pass::<S, 5, 5, INVERSE>(simd, points),
    }
}

/// The twists are roots of unity of this `ORDER`, and so none for 1.
#[inline(always)]
fn pass<S: FloatVectors, const M: usize, const ORDER: usize, const INVERSE: bool>(
    simd: S,
    points: &mut [Points<S>],
) {
    kernel!(simd, {
        let len = points.len() / M;
        let mut strip = Strip::whole(points, len);
        let rows = strip.take_rows::<M>();
        let mut twists = [0, len].map(|first| Twists::<M, ORDER>::new::<S>(2 * len, first));
        for i in 0..strip.width() {
            let mut x = [rows[0][i]; M];
            for r in 1..M {
                x[r] = rows[r][i];
            }
            x = if INVERSE { join(simd, x, twists) } else { split(simd, x, twists) };
            for r in 0..M {
                rows[r][i] = x[r];
            }
            twists = [twists[0].next::<S>(), twists[1].next::<S>()];
        }
    });
}

/// Digits j and j + L/2 go through the same sums, as the two parts of a point.
#[inline(always)]
fn split<S: FloatVectors, const M: usize, const ORDER: usize>(
    simd: S,
    x: [Points<S>; M],
    [low, high]: [Twists<M, ORDER>; 2],
) -> [Points<S>; M] {
    let digits = |row: usize| if row < M { x[row].re } else { x[row - M].im };
    let (term, mut out) = (|r| Complex { re: digits(2 * r), im: digits(2 * r + 1) }, x);
    real_sums::<S, M>(
        simd,
        term(0),
        #[inline(always)]
        |r| in_place::<S>(term(r), term(M - r)),
        #[inline(always)]
        |t, even, odd| {
            if t == 0 {
                return out[0] = even;
            }
            out[2 * t - 1] = low.apply::<S, false>(simd, t, Complex { re: even.re, im: odd.re });
            out[2 * t] = high.apply::<S, false>(simd, t, Complex { re: even.im, im: odd.im });
        },
    );
    out
}

#[inline(always)]
fn join<S: FloatVectors, const M: usize, const ORDER: usize>(
    simd: S,
    x: [Points<S>; M],
    [low, high]: [Twists<M, ORDER>; 2],
) -> [Points<S>; M] {
    let mut terms = x;
    real_sums::<S, M>(
        simd,
        x[0],
        #[inline(always)]
        |t| {
            let low = low.apply::<S, true>(simd, t, x[2 * t - 1]);
            let high = high.apply::<S, true>(simd, t, x[2 * t]);
            [Complex { re: low.re, im: high.re }, Complex { re: low.im, im: high.im }]
        },
        #[inline(always)]
        |r, even, odd| match r {
            0 => terms[0] = even,
            _ => [terms[r], terms[M - r]] = in_place::<S>(even, odd),
        },
    );
    let digits =
        |row: usize| if row.is_multiple_of(2) { terms[row / 2].re } else { terms[row / 2].im };
    let mut out = x;
    for r in 0..M {
        out[r] = Complex { re: digits(r), im: digits(M + r) };
    }
    out
}
