//! The steps from which every use of the transform is put together.

use super::FftRing;
use super::complex::{Points, as_points, as_points_mut};
use super::convolve::{self, Leaves};
use super::digits::{self, Weights};
use crate::arch::{Cpu, Simd, SimdTask, kernel};
use crate::limb::{Wrap, as_bytes};

/// Digits, their spectrum, or a convolution: `FftRing::signal_limbs`, aligned to 64 bytes.
pub type Signal = [u64];

/// A ring's steps, on one instruction set.
pub trait Steps {
    /// signal = the digits of a number below 2^q. Returns the sum of their squares.
    fn split(&self, signal: &mut Signal, limbs: &[u64]) -> f64;
    /// From digits to their spectrum.
    fn transform(&self, signal: &mut Signal);
    /// r = x − y.
    fn subtract(&self, r: &mut Signal, x: &Signal, y: &Signal);
    /// From digits to their convolution with those of `spectrum`, or else with themselves.
    fn convolve(&self, signal: &mut Signal, spectrum: Option<&Signal>);
    /// r = the low limbs of a convolution's value, in two's complement. Spoils the signal.
    fn join(&self, r: &mut [u64], signal: &mut Signal);
    /// As `join`, for digits.
    fn join_digits(&self, r: &mut [u64], signal: &mut Signal);
    /// From a convolution to the digits of its value plus `addend`. Returns the largest rounding error.
    fn carry(&self, signal: &mut Signal, addend: i8) -> f64;
}

impl FftRing {
    /// Calls `work` in the floating-point state that the steps assume. Needs a CPU with vectors.
    #[inline]
    pub fn with_steps<R>(self, cpu: Cpu, work: impl FnOnce(&dyn Steps) -> R) -> R {
        struct Task<W>(FftRing, W);
        impl<R, W: FnOnce(&dyn Steps) -> R> SimdTask for Task<W> {
            type Output = R;
            fn run<S: Simd>(self, simd: S) -> R {
                let (Self(ring, work), mut room) = (self, None);
                if ring.uniform_bits().is_none() {
                    room.insert(Weights::EMPTY).fill(simd, ring);
                }
                work(&On { simd, ring, weights: room.as_ref() })
            }
        }
        cpu.vectorize(Task(self, work)).expect("planned for vectors")
    }
}

struct On<'a, S> {
    simd: S,
    ring: FftRing,
    /// Unless the digits have one width.
    weights: Option<&'a Weights>,
}

impl<S: Simd> On<'_, S> {
    fn digits<'a>(&self, signal: &'a mut Signal) -> &'a mut [Points<S>] {
        as_points_mut(
            self.simd,
            &mut signal[2 * self.ring.spare_points()..self.ring.signal_limbs()],
        )
    }

    fn descend(&self, signal: &mut Signal, leaves: Leaves<Points<S>>) {
        let (simd, ring) = (self.simd, self.ring);
        let points = as_points_mut(simd, &mut signal[..ring.signal_limbs()]);
        match ring.wrap {
            Wrap::Fermat => convolve::right_angle(simd, points, leaves),
            Wrap::Mersenne => {
                // Narrow vectors have short tiles, and so need less of the spare.
                let spare = S::LANES * ring.odd_factor();
                let unused = ring.spare_points() / S::LANES - spare;
                convolve::cyclic(
                    simd,
                    &mut points[unused..],
                    leaves.skip(unused),
                    spare,
                    self.folds(),
                )
            }
        }
    }

    fn folds(&self) -> u32 {
        digits::folds::<S>(self.ring.wrap == Wrap::Mersenne, self.ring.points)
    }
}

impl<S: Simd> Steps for On<'_, S> {
    fn split(&self, signal: &mut Signal, limbs: &[u64]) -> f64 {
        let (ring, points) = (self.ring, self.digits(signal));
        let energy = digits::split(self.simd, ring, self.weights, as_bytes(limbs), points);
        if limbs.get((ring.bits - 1) / 64).is_none_or(|top| top >> ((ring.bits - 1) % 64) & 1 == 0)
        {
            return energy;
        }
        // The top bit rounds the last digit up by 2^q, which goes to the first. That has a weight
        // of 1, and is in the first sum and in each fold's first difference.
        for point in (1..=self.folds()).map(|fold| ring.points >> fold).chain([0]) {
            let first = &mut signal[2 * (ring.spare_points() + point)];
            *first = (f64::from_bits(*first) + if ring.wrap == Wrap::Fermat { -1.0 } else { 1.0 })
                .to_bits();
        }
        energy + (2u64 << ring.bits.div_ceil(ring.digits())) as f64
    }

    fn transform(&self, signal: &mut Signal) {
        self.descend(signal, Leaves::Keep);
    }

    fn subtract(&self, r: &mut Signal, x: &Signal, y: &Signal) {
        let simd = self.simd;
        kernel!(simd, {
            for (r, (&x, &y)) in as_points_mut(simd, r)
                .iter_mut()
                .zip(as_points(simd, x).iter().zip(as_points(simd, y)))
            {
                *r = x - y;
            }
        });
    }

    fn convolve(&self, signal: &mut Signal, spectrum: Option<&Signal>) {
        self.descend(
            signal,
            spectrum.map_or(Leaves::Square, |words| Leaves::Times(as_points(self.simd, words))),
        );
    }

    fn join(&self, r: &mut [u64], signal: &mut Signal) {
        digits::join(self.simd, self.ring, self.weights, self.digits(signal), r);
    }

    fn join_digits(&self, r: &mut [u64], signal: &mut Signal) {
        digits::digits_as_convolution(self.simd, self.ring, self.digits(signal));
        self.join(r, signal);
    }

    fn carry(&self, signal: &mut Signal, addend: i8) -> f64 {
        digits::carry(self.simd, self.ring, self.weights, self.digits(signal), addend.into())
    }
}
