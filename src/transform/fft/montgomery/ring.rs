//! The steps of a product, and what they keep of the modulus.

use super::carry::{Factors, carry, weigh};
use super::{MontgomeryPlan, Term};
use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::scratch::take;
use crate::transform::fft::Signal;
use crate::transform::fft::digits::powers::power;
use crate::transform::fft::kernels::complex::{Complex, Points, as_points, as_points_mut};
use crate::transform::fft::kernels::convolve;
use crate::transform::fft::kernels::leaves::Leaves;

/// Residues modulo m. Each is digits whose value is at most m in size, and as much room again.
pub trait MontgomeryRing {
    /// x = a sum that is that small.
    fn set(&mut self, x: &mut Signal, terms: &[Term]);
    /// Makes y a factor: the spectra of −y/m modulo R and of y modulo Q.
    fn store(&mut self, y: &mut Signal);
    /// x = x·y/R for a factor y, or x²/R if there is none.
    fn mul(&mut self, x: &mut Signal, y: Option<&Signal>);
    /// x = factor·x, as an operand for `mul`, if the plan is for that scale.
    fn scale(&mut self, x: &mut Signal, factor: u64);
    /// r = x in two's complement, unless some operand was over the bound. Returns whether it is.
    #[must_use]
    fn get(&self, r: &mut [u64], x: &Signal) -> bool;
}

impl MontgomeryPlan {
    /// The limbs that `with_ring` holds.
    pub fn ring_limbs(self) -> usize {
        4 * self.dwt.signal_limbs()
    }

    /// Calls `work` in the floating-point state that the ring assumes. `inverse` is −1/m modulo R.
    pub fn with_ring<R>(
        self,
        cpu: Cpu,
        (m, inverse): (&[u64], Term),
        memory: &mut [u64],
        work: impl FnOnce(&mut dyn MontgomeryRing) -> R,
    ) -> R {
        struct Task<'a, W>(MontgomeryPlan, [Term<'a>; 2], &'a mut [u64], W);
        impl<R, W: FnOnce(&mut dyn MontgomeryRing) -> R> SimdTask for Task<'_, W> {
            type Output = R;
            fn run<S: Simd>(self, simd: S) -> R {
                self.3(&mut On::new(simd, self.0, self.1, self.2))
            }
        }
        self.dwt.vectorize(cpu, Task(self, [(m, 0), inverse], memory, work))
    }
}

struct On<'a, S: Simd> {
    simd: S,
    plan: MontgomeryPlan,
    weights: &'a [Points<S>],
    /// Their inverses, over the gain, and over R, which is −1.
    unweights: &'a [Points<S>],
    /// The spectrum of m modulo Q.
    modulus: &'a [Points<S>],
    /// The spectrum of −1/m modulo R.
    inverse: &'a [Points<S>],
    limit: f64,
    /// Whether no sum of squares has passed that.
    is_exact: bool,
}

/// The digits' weights to the power of `sign`, times `factor`.
fn fill_weights<S: Simd>(simd: S, points: &mut [Points<S>], sign: f64, factor: f64) {
    kernel!(simd, {
        let (half, factor) = ((points.len() * S::LANES) as f64, simd.float(factor));
        let mut places = simd.lane_numbers() * simd.float(sign);
        for point in points {
            *point = Complex {
                re: power(simd, places, 2.0 * half) * factor,
                im: power(simd, places + simd.float(sign * half), 2.0 * half) * factor,
            };
            places = places + simd.float(sign * S::LANES as f64);
        }
    });
}

impl<'a, S: Simd> On<'a, S> {
    fn new(simd: S, plan: MontgomeryPlan, terms: [Term; 2], mut memory: &'a mut [u64]) -> Self {
        let [weights, unweights, modulus, inverse] =
            [(); 4].map(|()| take(&mut memory, plan.dwt.signal_limbs()));
        for (digits, term) in [&mut *modulus, inverse].into_iter().zip(terms) {
            digits.fill(0);
            plan.add(S::LANES, digits, term);
        }
        let [weights, unweights, modulus, inverse] =
            [weights, unweights, modulus, inverse].map(|x| as_points_mut(simd, x));
        fill_weights(simd, weights, 1.0, 1.0);
        fill_weights(simd, unweights, -1.0, -1.0 / plan.dwt.gain() as f64);
        let (by_r, limit) = ((plan.dwt.width(), 1.0), plan.squared_norm_limit() as f64);
        let squared_norms =
            [carry(simd, modulus, by_r, 1.0, &*weights), carry(simd, inverse, by_r, 1.0, ())];
        convolve::right_angle(simd, modulus, Leaves::Keep);
        convolve::right_angle(simd, inverse, Leaves::Keep);
        let is_exact = squared_norms[0].max(squared_norms[1]) <= limit;
        Self { simd, plan, weights, unweights, modulus, inverse, limit, is_exact }
    }

    fn halves<'x>(&self, x: &'x mut Signal) -> (&'x mut [Points<S>], &'x mut [Points<S>]) {
        as_points_mut(self.simd, x).split_at_mut(self.weights.len())
    }

    fn convolve(&self, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
        convolve::right_angle(self.simd, points, leaves);
    }

    /// r = the spectrum modulo Q. No weight is below 1, so its check holds for the plain digits too.
    fn weighted_spectrum(&mut self, r: &mut [Points<S>], digits: &[Points<S>]) {
        self.is_exact &= weigh(self.simd, r, digits, self.weights) <= self.limit;
        self.convolve(r, Leaves::Keep);
    }

    /// x = the digits of a product modulo R, times `after`.
    #[inline(always)]
    fn mul_by_r(&mut self, x: &mut [Points<S>], y: Leaves<Points<S>>, after: impl Factors<S>) {
        self.convolve(x, y);
        let (by_r, scale) = ((self.plan.dwt.width(), 1.0), 1.0 / self.plan.dwt.gain() as f64);
        self.is_exact &= carry(self.simd, x, by_r, scale, after) <= self.limit;
    }
}

impl<S: Simd> MontgomeryRing for On<'_, S> {
    fn set(&mut self, x: &mut Signal, terms: &[Term]) {
        x.fill(0);
        terms.iter().for_each(|&term| self.plan.add(S::LANES, x, term));
        self.scale(x, 1);
    }

    fn store(&mut self, y: &mut Signal) {
        if self.is_exact {
            let (y, spectrum) = self.halves(y);
            self.weighted_spectrum(spectrum, y);
            self.mul_by_r(y, Leaves::Times(self.inverse), ());
            self.convolve(y, Leaves::Keep);
        }
    }

    fn mul(&mut self, x: &mut Signal, y: Option<&Signal>) {
        if !self.is_exact {
            return;
        }
        let (x, spectrum) = self.halves(x);
        self.weighted_spectrum(spectrum, x);
        let (by_r, by_q) = match y {
            Some(y) => as_points(self.simd, y).split_at(x.len()),
            None => {
                self.mul_by_r(x, Leaves::Square, ());
                (self.inverse, &*spectrum)
            }
        };
        self.mul_by_r(x, Leaves::Times(by_r), self.weights);
        self.convolve(x, Leaves::TimesPlus([self.modulus, spectrum, by_q]));
        carry(self.simd, x, (self.plan.dwt.width(), 2.0), self.unweights, ());
    }

    fn scale(&mut self, x: &mut Signal, factor: u64) {
        carry(self.simd, self.halves(x).0, (self.plan.dwt.width(), 1.0), factor as f64, ());
    }

    fn get(&self, r: &mut [u64], x: &Signal) -> bool {
        if self.is_exact {
            self.plan.join(S::LANES, r, x);
        }
        self.is_exact
    }
}
