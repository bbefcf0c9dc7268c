//! The top of a transform whose length is M·L, for M of 3, 5 or 7.
//!
//! x^(ML) − η^M is the product of x^L − η·ω^t over the M-th roots ω^t, and η can be taken from
//! 1 and ±i. L is prime to M, so x = ω^s·y with sL = t turns each factor into y^L − η. The twist
//! has period M, and needs no table of the transform's length.

use super::complex::{Complex, Points};
use super::roots::{odd_powers, odd_root};
use crate::arch::{Floats, Simd, kernel};

/// η as a power of i: 0 for x^(ML) − 1, and otherwise such that η^M = i.
const fn turn(m: usize, is_right_angle: bool) -> usize {
    if is_right_angle { m % 4 } else { 0 }
}

/// The node of y^L − η.
pub const fn node(m: usize, is_right_angle: bool) -> usize {
    [0, 2, 1, 3][turn(m, is_right_angle)]
}

/// Each output t is Σ x[r]·ω^(rt), or ω^(−rt) with `INVERSE`.
#[inline(always)]
fn dft<S: Simd, const M: usize, const INVERSE: bool>(simd: S, x: [Points<S>; M]) -> [Points<S>; M] {
    let (mut sums, mut differences, mut out) = (x, x, x);
    for r in 1..M / 2 + 1 {
        (sums[r], differences[r]) = (x[r] + x[M - r], x[r] - x[M - r]);
        out[0] = out[0] + sums[r];
    }
    for t in 1..M / 2 + 1 {
        let sin = odd_root::<S, M>(simd, t).im;
        let (mut even, mut odd) =
            (x[0], Complex { re: differences[1].re * sin, im: differences[1].im * sin });
        for r in 1..M / 2 + 1 {
            let Complex { re: cos, im: sin } = odd_root::<S, M>(simd, r * t);
            even = Complex {
                re: sums[r].re.mul_add(cos, even.re),
                im: sums[r].im.mul_add(cos, even.im),
            };
            if r > 1 {
                odd = Complex {
                    re: differences[r].re.mul_add(sin, odd.re),
                    im: differences[r].im.mul_add(sin, odd.im),
                };
            }
        }
        let step = odd.turned(if INVERSE { 3 } else { 1 });
        (out[t], out[M - t]) = (even + step, even - step);
    }
    out
}

#[inline(always)]
fn pass_of<S: Simd, const M: usize, const RIGHT_ANGLE: bool, const INVERSE: bool>(
    simd: S,
    points: &mut [Points<S>],
) {
    kernel!(simd, {
        let (len, turn) = (points.len() / M, turn(M, RIGHT_ANGLE));
        let step = (1..M).find(|s| s * len * S::LANES % M == 1).expect("L is a power of two");
        let twists: [usize; M] = std::array::from_fn(|t| t * step % M);
        let mut rest = points;
        let parts: [_; M] = std::array::from_fn(|_| rest.split_off_mut(..len).expect("M parts"));
        let mut phase = 0;
        for i in 0..len {
            let mut x = [parts[0][i]; M];
            for r in 1..M {
                let point = parts[r][i];
                x[r] = if INVERSE {
                    point.over(odd_powers::<S, M>(simd, twists[r], phase))
                } else {
                    point.turned(turn * r)
                };
            }
            x = dft::<S, M, INVERSE>(simd, x);
            parts[0][i] = x[0];
            for r in 1..M {
                parts[r][i] = if INVERSE {
                    x[r].turned(3 * turn * r)
                } else {
                    x[r].times(odd_powers::<S, M>(simd, twists[r], phase))
                };
            }
            phase += S::LANES % M;
            phase -= if phase >= M { M } else { 0 };
        }
    });
}

/// Splits `points` into `m` parts, or with `INVERSE` joins them, leaving a factor of m.
pub fn pass<S: Simd, const INVERSE: bool>(
    simd: S,
    m: usize,
    is_right_angle: bool,
    points: &mut [Points<S>],
) {
    match (m, is_right_angle) {
        (1, _) => {}
        (3, true) => pass_of::<S, 3, true, INVERSE>(simd, points),
        (5, true) => pass_of::<S, 5, true, INVERSE>(simd, points),
        (_, true) => pass_of::<S, 7, true, INVERSE>(simd, points),
        (3, false) => pass_of::<S, 3, false, INVERSE>(simd, points),
        (5, false) => pass_of::<S, 5, false, INVERSE>(simd, points),
        (_, false) => pass_of::<S, 7, false, INVERSE>(simd, points),
    }
}
