//! Transforms of 3, 5 and 7 vectors in registers. `bound.rs` has the error of each.

use super::complex::{Complex, Points};
use super::roots::odd_root;
use crate::arch::Simd;

/// Each output t is Σ x[r]·ω^(rt), or ω^(−rt) with `INVERSE`.
#[inline(always)]
pub fn dft<S: Simd, const M: usize, const INVERSE: bool>(
    simd: S,
    x: [Points<S>; M],
) -> [Points<S>; M] {
    let mut out = x;
    match M {
        3 => [out[0], out[1], out[2]] = of_three::<S, INVERSE>(simd, [x[0], x[1], x[2]]),
        _ => out = of_five_or_seven::<S, M, INVERSE>(simd, x),
    }
    out
}

#[inline(always)]
fn of_three<S: Simd, const INVERSE: bool>(simd: S, [a, b, c]: [Points<S>; 3]) -> [Points<S>; 3] {
    let Complex { re: cos, im: sin } = odd_root::<S, 3>(simd, 1);
    let (sum, difference) = (b + c, (b - c).turned(if INVERSE { 3 } else { 1 }));
    let even = sum.scaled_plus(cos, a);
    [a + sum, difference.scaled_plus(sin, even), (-difference).scaled_plus(sin, even)]
}

#[inline(always)]
fn of_five_or_seven<S: Simd, const M: usize, const INVERSE: bool>(
    simd: S,
    x: [Points<S>; M],
) -> [Points<S>; M] {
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
            even = sums[r].scaled_plus(cos, even);
            if r > 1 {
                odd = differences[r].scaled_plus(sin, odd);
            }
        }
        let step = odd.turned(if INVERSE { 3 } else { 1 });
        (out[t], out[M - t]) = (even + step, even - step);
    }
    out
}
