//! The steps from which every use of the transform is put together.

use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::limb::{Wrap, as_bytes};
use crate::transform::fft::Dwt;
use crate::transform::fft::digits::{self, Carrying, Weights};
use crate::transform::fft::kernels::complex::{Points, as_points, as_points_mut};
use crate::transform::fft::kernels::convolve;
use crate::transform::fft::kernels::cyclic::cyclic;
use crate::transform::fft::kernels::fold::folds;
use crate::transform::fft::kernels::leaves::Leaves;
use crate::transform::fft::kernels::parallelism::Parallelism;

/// Digits, their spectrum, or a convolution: `Dwt::signal_limbs`, aligned to 64 bytes.
pub type Signal = [u64];

/// A DWT's steps, on one instruction set.
pub trait Steps {
    /// signal = the digits of a number below 2^q. Returns the sum of their squares.
    fn split(&self, signal: &mut Signal, limbs: &[u64]) -> f64;
    /// As `split`, for a product with an operand that has the `other` sum, or any. If no sum could be
    /// too great for that, it may save time and return `Dwt::greatest_squared_norm`.
    fn split_factor(&self, signal: &mut Signal, limbs: &[u64], other: Option<f64>) -> f64;
    /// Takes digits down to their leaves, and back if those say so.
    fn descend(&self, signal: &mut Signal, leaves: Leaves<u64>);
    /// From digits to their spectrum.
    fn transform(&self, signal: &mut Signal) {
        self.descend(signal, Leaves::Keep);
    }
    /// `split`, and then that.
    fn spectrum(&self, signal: &mut Signal, limbs: &[u64]) -> f64 {
        let squared_norm = self.split(signal, limbs);
        self.transform(signal);
        squared_norm
    }
    /// From digits to their convolution with those of `spectrum`, or else with themselves.
    fn convolve(&self, signal: &mut Signal, spectrum: Option<&Signal>) {
        self.descend(signal, spectrum.map_or(Leaves::Square, Leaves::Times));
    }
    /// r = the low limbs of a convolution's value. If they have q bits or more, returns the rest.
    /// Returns `None` if the digits' errors are too great to be sure of it. The `bound` on them must be
    /// below `Dwt::greatest_error`.
    fn join(&self, r: &mut [u64], signal: &mut Signal, bound: f64) -> Option<i64>;
    /// As `join`, for digits, which are clobbered.
    fn join_digits(&self, r: &mut [u64], signal: &mut Signal) -> i64;
    /// From a convolution to the digits of its value plus `addend`, and then `squarings` times to
    /// those of their square plus `addend`. Returns the largest rounding error.
    fn carry(&self, signal: &mut Signal, addend: i8, squarings: u64) -> f64;
}

impl Dwt {
    /// What the first digit gains: the top bit rounds the last one up by 2^q.
    #[inline(always)]
    pub(crate) fn wrapped_rounding(self, limbs: &[u64]) -> f64 {
        match limbs.get((self.bits - 1) / 64).map_or(0, |top| top >> ((self.bits - 1) % 64) & 1) {
            0 => 0.0,
            _ if self.wrap == Wrap::Fermat => -1.0,
            _ => 1.0,
        }
    }

    /// Calls `work` in the floating-point state that the steps assume. Needs a CPU with vectors.
    #[inline]
    pub fn with_steps<R>(self, cpu: Cpu, work: impl FnOnce(&dyn Steps) -> R) -> R {
        struct Task<W>(Dwt, W);
        impl<R, W: FnOnce(&dyn Steps) -> R> SimdTask for Task<W> {
            type Output = R;
            fn run<S: Simd>(self, simd: S) -> R {
                /// Apart, so that DWTs without weights do without their room on the stack.
                #[inline(never)]
                fn weighted<S: Simd, R>(
                    simd: S,
                    dwt: Dwt,
                    work: impl FnOnce(&dyn Steps) -> R,
                ) -> R {
                    let mut weights = Weights::EMPTY;
                    weights.fill(simd, dwt);
                    work(&On { simd, dwt, weights: Some(&weights) })
                }
                let Self(dwt, work) = self;
                match dwt.uniform_bits() {
                    Some(_) => work(&On { simd, dwt, weights: None }),
                    None => weighted(simd, dwt, work),
                }
            }
        }
        self.vectorize(cpu, Task(self, work))
    }
}

struct On<'a, S> {
    simd: S,
    dwt: Dwt,
    /// Unless the digits have one width.
    weights: Option<&'a Weights>,
}

impl<S: Simd> On<'_, S> {
    fn digits<'a>(&self, signal: &'a mut Signal) -> &'a mut [Points<S>] {
        as_points_mut(self.simd, &mut signal[2 * self.dwt.spare_points()..self.dwt.signal_limbs()])
    }

    fn cut(&self, signal: &mut Signal, limbs: &[u64], must_measure: bool) -> f64 {
        let (dwt, points) = (self.dwt, self.digits(signal));
        let squared_norm =
            digits::split(self.simd, dwt, self.weights, as_bytes(limbs), points, must_measure);
        let addend = dwt.wrapped_rounding(limbs);
        if addend == 0.0 {
            return squared_norm.unwrap_or_else(|| dwt.greatest_squared_norm());
        }
        // The first digit has a weight of 1, and is in the first sum and in each fold's first difference.
        let folds = folds::<S>(dwt.wrap == Wrap::Mersenne, dwt.points);
        for point in (1..=folds).map(|fold| dwt.points >> fold).chain([0]) {
            let first = &mut signal[2 * (dwt.spare_points() + point)];
            *first = (f64::from_bits(*first) + addend).to_bits();
        }
        squared_norm.map_or_else(
            || dwt.greatest_squared_norm(),
            |squared_norm| squared_norm + dwt.rounding_squared_norm(),
        )
    }
}

impl<S: Simd> Steps for On<'_, S> {
    fn split(&self, signal: &mut Signal, limbs: &[u64]) -> f64 {
        self.cut(signal, limbs, true)
    }

    fn split_factor(&self, signal: &mut Signal, limbs: &[u64], other: Option<f64>) -> f64 {
        let has_room = || {
            let greatest = self.dwt.greatest_squared_norm();
            self.dwt.admits([greatest, other.unwrap_or(greatest)])
        };
        self.cut(signal, limbs, self.weights.is_none() || !has_room())
    }

    fn descend(&self, signal: &mut Signal, leaves: Leaves<u64>) {
        let (simd, dwt) = (self.simd, self.dwt);
        let points = as_points_mut(simd, &mut signal[..dwt.signal_limbs()]);
        let leaves = leaves.map(|words| as_points(simd, words));
        match dwt.wrap {
            Wrap::Fermat => convolve::right_angle(simd, points, leaves),
            Wrap::Mersenne => cyclic(simd, Parallelism::ALONE, dwt.points, 0, points, leaves),
        }
    }

    fn join(&self, r: &mut [u64], signal: &mut Signal, bound: f64) -> Option<i64> {
        digits::join(self.simd, self.dwt, self.weights, bound, self.digits(signal), r)
    }

    fn join_digits(&self, r: &mut [u64], signal: &mut Signal) -> i64 {
        digits::digits_as_convolution(self.simd, self.dwt, self.digits(signal));
        self.join(r, signal, 0.0).expect("digits have no errors to speak of")
    }

    fn carry(&self, signal: &mut Signal, addend: i8, squarings: u64) -> f64 {
        kernel!(self.simd, {
            let mut carrying = Carrying::new(self.simd, self.dwt, self.weights);
            let mut worst = carrying.carry(self.digits(signal), addend.into());
            for _ in 0..squarings {
                self.convolve(signal, None);
                worst = worst.max(carrying.carry(self.digits(signal), addend.into()));
            }
            worst
        })
    }
}
