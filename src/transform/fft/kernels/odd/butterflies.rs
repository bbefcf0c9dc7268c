//! Transforms of 3, 5 and 7 vectors in registers. `bound.rs` has the error of each.
//!
//! Inputs are asked for and outputs handed over one at a time, since four lanes have no registers
//! to hold them all.

use crate::arch::{FloatVectors, for_each_lane};
use crate::transform::fft::kernels::butterflies::{in_order, in_place};
use crate::transform::fft::kernels::complex::Points;
use crate::transform::fft::kernels::roots::odd_root;

/// Output t is Σ x[r]·(ηω^t)^r, for η = i^`quarters`. `INVERSE` undoes that, but for a factor of M.
#[inline(always)]
pub fn dft<S: FloatVectors, const M: usize, const INVERSE: bool>(
    simd: S,
    quarters: usize,
    input: impl Fn(usize) -> Points<S>,
    mut output: impl FnMut(usize, Points<S>),
) {
    // A turn is free on a fused product's factor, but not on both terms of a sum or on a bare product.
    let (before, after) = if INVERSE { (0, 3 * quarters) } else { (quarters, 0) };
    real_sums::<S, M>(
        simd,
        input(0),
        #[inline(always)]
        |r| {
            let [sum, difference] =
                in_place::<S>(input(r), input(M - r).turned(before * (M - 2 * r)));
            [sum.turned(before * r), difference.turned(before * (r - 1))]
        },
        #[inline(always)]
        |t, even, odd| {
            if t == 0 {
                return output(0, even);
            }
            let [near, far] = in_place::<S>(even, odd.turned(if INVERSE { 3 } else { before + 1 }));
            output(t, near.turned(after * t));
            output(M - t, far.turned(after * (M - t)));
        },
    );
}

/// The real matrices, on each part of the points. With [u, v] the `pair` for each r from 1 to M/2,
/// calls `output` on t, first + Σ u·cos(rt) and Σ v·sin(rt). For t = 0 the last means nothing.
#[inline(always)]
pub fn real_sums<S: FloatVectors, const M: usize>(
    simd: S,
    first: Points<S>,
    pair: impl Fn(usize) -> [Points<S>; 2],
    mut output: impl FnMut(usize, Points<S>, Points<S>),
) {
    let (mut evens, mut odds) = ([first; 8], [first; 8]);
    for_each_lane!(r < M / 2, {
        let [u, v] = pair(r + 1);
        (evens[0], odds[r]) = (in_order::<S>(evens[0] + u), v);
        for t in 1..M / 2 + 1 {
            evens[t] =
                in_order::<S>(u.scaled_plus(odd_root::<S, M>(simd, (r + 1) * t).re, evens[t]));
        }
    });
    output(0, evens[0], first);
    for_each_lane!(k < M / 2, {
        let t = k + 1;
        let mut odd = in_order::<S>(odds[0].scaled(odd_root::<S, M>(simd, t).im));
        for r in 1..M / 2 {
            odd = in_order::<S>(odds[r].scaled_plus(odd_root::<S, M>(simd, (r + 1) * t).im, odd));
        }
        output(t, evens[t % 8], odd);
    });
}
