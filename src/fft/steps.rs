//! The steps from which every use of the transform is put together.

use super::complex::{Points, as_points, as_points_mut};
use super::convolve::{self, Leaves};
use super::{FftRing, carry, join, split};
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
    /// r = the low limbs of a convolution's value, in two's complement.
    fn join(&self, r: &mut [u64], signal: &Signal);
    /// As `join`, for digits.
    fn join_digits(&self, r: &mut [u64], signal: &Signal);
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
                self.1(&On { simd, ring: self.0, width: self.0.uniform_bits() })
            }
        }
        cpu.vectorize(Task(self, work)).expect("planned for vectors")
    }
}

struct On<S> {
    simd: S,
    ring: FftRing,
    width: Option<u32>,
}

impl<S: Simd> On<S> {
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
            Wrap::Fermat => convolve::complex(simd, points, leaves, true),
            Wrap::Mersenne => {
                // Narrow vectors have short tiles, and so need less of the spare.
                let spare = S::LANES * ring.odd_factor();
                let unused = ring.spare_points() / S::LANES - spare;
                convolve::cyclic(
                    simd,
                    &mut points[unused..],
                    leaves.skip(unused),
                    spare,
                    ring.folds(S::LANES),
                )
            }
        }
    }

    fn join_either(&self, r: &mut [u64], signal: &Signal, are_digits: bool) {
        let digits =
            as_points(self.simd, &signal[2 * self.ring.spare_points()..self.ring.signal_limbs()]);
        match self.width {
            Some(_) => join::join::<S, false>(self.simd, self.ring, digits, are_digits, r),
            None => join::join::<S, true>(self.simd, self.ring, digits, are_digits, r),
        }
    }
}

impl<S: Simd> Steps for On<S> {
    fn split(&self, signal: &mut Signal, limbs: &[u64]) -> f64 {
        let (simd, ring, bytes) = (self.simd, self.ring, as_bytes(limbs));
        let (points, folds) = (self.digits(signal), ring.folds(S::LANES));
        let energy = match self.width {
            Some(width) => split::uniform(simd, width, folds, bytes, points),
            None => split::weighted(simd, ring, bytes, points),
        };
        if limbs.get((ring.bits - 1) / 64).is_none_or(|top| top >> ((ring.bits - 1) % 64) & 1 == 0)
        {
            return energy;
        }
        // The top bit rounds the last digit up by 2^q, which goes to the first. That has a weight
        // of 1, and is in the first sum and in each fold's first difference.
        for point in (1..=folds).map(|fold| ring.points >> fold).chain([0]) {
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

    fn join(&self, r: &mut [u64], signal: &Signal) {
        self.join_either(r, signal, false);
    }

    fn join_digits(&self, r: &mut [u64], signal: &Signal) {
        self.join_either(r, signal, true);
    }

    fn carry(&self, signal: &mut Signal, addend: i8) -> f64 {
        carry::carry(self.simd, self.ring, self.digits(signal), addend.into())
    }
}
