//! From a convolution to balanced digits of the same residue, with no chain from digit to digit.
//!
//! Any integer will do as the carry out of a digit, so long as the next digit is given the same.
//! The one taken is the nearest to (v[j] + v[j − 1]/B)/B, which leaves each digit all but balanced.

use crate::arch::{Floats, Simd, kernel};
use crate::transform::fft::digits::powers::ROUNDER;
use crate::transform::fft::kernels::complex::{Complex, Points};

/// A factor for each vector of digits.
pub trait Factors<S: Simd>: Copy {
    /// The first `len`, which spares the loop its checks.
    fn first(self, len: usize) -> Self;
    fn apply(self, simd: S, x: Points<S>, i: usize) -> Points<S>;
}

/// Leaves them as they are.
impl<S: Simd> Factors<S> for () {
    #[inline(always)]
    fn first(self, _: usize) {}

    #[inline(always)]
    fn apply(self, _: S, x: Points<S>, _: usize) -> Points<S> {
        x
    }
}

impl<S: Simd> Factors<S> for f64 {
    #[inline(always)]
    fn first(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn apply(self, simd: S, x: Points<S>, _: usize) -> Points<S> {
        Complex { re: x.re * simd.float(self), im: x.im * simd.float(self) }
    }
}

impl<S: Simd> Factors<S> for &[Points<S>] {
    #[inline(always)]
    fn first(self, len: usize) -> Self {
        &self[..len]
    }

    #[inline(always)]
    fn apply(self, _: S, x: Points<S>, i: usize) -> Points<S> {
        Complex { re: x.re * self[i].re, im: x.im * self[i].im }
    }
}

/// Sums of squares, lane by lane.
struct SquaredNorm<S: Simd>(Points<S>);

impl<S: Simd> SquaredNorm<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self(Complex { re: simd.float(0.0), im: simd.float(0.0) })
    }

    #[inline(always)]
    fn count(&mut self, x: Points<S>) -> Points<S> {
        self.0 = Complex { re: x.re.mul_add(x.re, self.0.re), im: x.im.mul_add(x.im, self.0.im) };
        x
    }

    #[inline(always)]
    fn total(self, simd: S) -> f64 {
        simd.to_array(self.0.re + self.0.im)[..S::LANES].iter().sum()
    }
}

/// Half of the digits, after some vector of them.
#[derive(Clone, Copy)]
struct Run<S: Simd> {
    values: S::Floats,
    /// Each plus `ROUNDER`.
    carries: S::Floats,
}

impl<S: Simd> Run<S> {
    /// The digits for the next vectors of values.
    #[inline(always)]
    fn advance<const N: usize>(
        &mut self,
        simd: S,
        mut values: [S::Floats; N],
        [radix, inverse]: [f64; 2],
    ) -> [S::Floats; N] {
        let (rounder, inverse, mut carries) = (simd.float(ROUNDER), simd.float(inverse), values);
        for k in 0..N {
            let below = moved_up(simd, values[k], std::mem::replace(&mut self.values, values[k]));
            carries[k] = below.mul_add(inverse, values[k]).mul_add(inverse, rounder);
        }
        for k in 0..N {
            let rounded = values[k]
                + moved_up(simd, carries[k], std::mem::replace(&mut self.carries, carries[k]));
            values[k] = rounded
                - carries[k].mul_add(simd.float(radix), simd.float(ROUNDER - ROUNDER * radix));
        }
        values
    }
}

#[inline(always)]
fn moved_up<S: Simd>(simd: S, x: S::Floats, before: S::Floats) -> S::Floats {
    S::Floats::from_bits(simd.shift_in(x.to_bits(), before.to_bits()))
}

/// Multiplies by `before`, carries modulo B^N + `excess`, and multiplies by `after`. Returns the
/// sum of the squares of what it leaves.
#[inline(always)]
pub fn carry<S: Simd>(
    simd: S,
    points: &mut [Points<S>],
    (width, excess): (usize, f64),
    before: impl Factors<S>,
    after: impl Factors<S>,
) -> f64 {
    kernel!(simd, {
        let (len, rounder) = (points.len(), simd.float(ROUNDER));
        let (before, after) = (before.first(len), after.first(len));
        let radix = [1023 + width, 1023 - width].map(|power| f64::from_bits((power as u64) << 52));

        // The last lane of a vector is all that the next one needs, and depends on none before.
        let last = before.apply(simd, points[len - 1], len - 1);
        let [mut low, mut high] = [Run::<S> { values: rounder, carries: rounder }; 2];
        high.advance(simd, [last.re], radix);
        low.advance(simd, [last.im], radix);
        low.values = low.values * simd.float(-excess);
        low.carries = (low.carries - rounder).mul_add(simd.float(-excess), rounder);

        let mut squared_norm = SquaredNorm::new(simd);
        // A pair at a time, so that no register is copied from one turn to the next.
        for (i, pair) in points.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            let values =
                [before.apply(simd, pair[0], 2 * i), before.apply(simd, pair[1], 2 * i + 1)];
            let re = low.advance(simd, [values[0].re, values[1].re], radix);
            let im = high.advance(simd, [values[0].im, values[1].im], radix);
            for k in 0..2 {
                pair[k] = squared_norm.count(after.apply(
                    simd,
                    Complex { re: re[k], im: im[k] },
                    2 * i + k,
                ));
            }
        }
        squared_norm.total(simd)
    })
}

/// r = the digits times their weights. Returns the sum of the squares.
pub fn weigh<S: Simd>(
    simd: S,
    r: &mut [Points<S>],
    digits: &[Points<S>],
    weights: &[Points<S>],
) -> f64 {
    kernel!(simd, {
        let (digits, weights) = (&digits[..r.len()], &weights[..r.len()]);
        let mut squared_norm = SquaredNorm::new(simd);
        for i in 0..r.len() {
            r[i] = squared_norm.count(weights.apply(simd, digits[i], i));
        }
        squared_norm.total(simd)
    })
}
