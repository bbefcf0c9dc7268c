//! The steps in a long DWT with digits of one width, which a thread pool can share.
//!
//! Splitting and joining take the first level too. That leaves two halves with nothing more to do
//! with each other, so an operand that is split twice never has to be held whole.

use crate::arch::{Simd, SimdTask};
use crate::limb::{Workers, Wrap, add_signed};
use crate::parallel;
use crate::transform::Strip;
use crate::transform::fft::digits::{self, Patched};
use crate::transform::fft::dwt::{HALVED_RUN, STRIP_DIGITS};
use crate::transform::fft::kernels::complex::{as_points, as_points_mut};
use crate::transform::fft::kernels::convolve;
use crate::transform::fft::kernels::cyclic::cyclic;
use crate::transform::fft::kernels::leaves::Leaves;
use crate::transform::fft::kernels::odd::{HALF_ANGLES, RIGHT_ANGLE, is_nested};
use crate::transform::fft::kernels::parallelism::Parallelism;
use crate::transform::fft::{Dwt, Signal};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// As `Steps`, on one instruction set. A signal is its first half and then its second.
pub trait Halves: Sync {
    /// Sets the halves that are given. Returns the sum of the digits' squares.
    fn split(&self, halves: [Option<&mut Signal>; 2], number: Patched) -> f64;
    /// Takes half number `which` down to its leaves, and back if they say so.
    fn descend(
        &self,
        parallelism: Parallelism,
        which: usize,
        half: &mut Signal,
        leaves: Leaves<u64>,
    );
    /// r = the low limbs of a convolution's value, up to q bits. If it has so many, returns the rest.
    /// Returns `None` as `Steps::join` does.
    fn join(&self, r: &mut [u64], signal: &mut Signal, bound: f64) -> Option<i64>;
}

impl Dwt {
    /// The limbs of each half of a signal. The first is no shorter.
    pub(crate) fn half_limbs(self) -> [usize; 2] {
        [self.signal_limbs() - self.points, self.points]
    }

    /// As `with_steps`.
    pub fn with_halves<R>(
        self,
        Workers { cpu, threads }: Workers,
        work: impl FnOnce(&dyn Halves) -> R,
    ) -> R {
        struct Task<W>(Dwt, Parallelism, W);
        impl<R, W: FnOnce(&dyn Halves) -> R> SimdTask for Task<W> {
            type Output = R;
            fn run<S: Simd>(self, simd: S) -> R {
                let Self(dwt, parallelism, work) = self;
                work(&On { simd, dwt, parallelism })
            }
        }
        assert!(self.points.is_multiple_of(HALVED_RUN) && self.uniform_bits().is_some());
        assert!(!is_nested(self.points), "halves are not nested");
        self.vectorize(cpu, Task(self, Parallelism { threads }, work))
    }
}

struct On<S> {
    simd: S,
    dwt: Dwt,
    parallelism: Parallelism,
}

impl<S: Simd> On<S> {
    /// The vectors in a row of points, and in a strip's share of it.
    fn widths(&self) -> [usize; 2] {
        let vectors = self.dwt.points / S::LANES;
        let strip = self.parallelism.task_len::<S>(vectors) / S::LANES;
        [vectors / S::LANES, strip.next_multiple_of(STRIP_DIGITS / S::LANES)]
    }
}

impl<S: Simd> Halves for On<S> {
    fn split(&self, halves: [Option<&mut Signal>; 2], number: Patched) -> f64 {
        let (&Self { simd, dwt, parallelism }, [row, width]) = (self, self.widths());
        let mut halves = halves.map(|half| {
            let digits = half.map(|half| half.split_at_mut(half.len() - dwt.points).1);
            digits.map(|digits| Strip::whole(as_points_mut(simd, digits), row).chunks(width))
        });
        let strips = (0..row)
            .step_by(width)
            .map(|first| (first, halves.each_mut().map(|strips| strips.as_mut()?.next())));
        let squared_norm = AtomicU64::new(0);
        parallel::for_each(parallelism.threads, strips, |(first, halves)| {
            let addend = if first == 0 { dwt.wrapped_rounding(number.limbs) } else { 0.0 };
            let sum = digits::split_halves(simd, dwt, number, (first, addend), halves);
            squared_norm.fetch_add(sum as u64, Relaxed);
        });
        squared_norm.into_inner() as f64
    }

    fn descend(
        &self,
        parallelism: Parallelism,
        which: usize,
        half: &mut Signal,
        leaves: Leaves<u64>,
    ) {
        let Self { simd, dwt, .. } = *self;
        let (points, leaves) =
            (as_points_mut(simd, half), leaves.map(|words| as_points(simd, words)));
        match (dwt.wrap, which) {
            (Wrap::Fermat, _) => {
                convolve::at_angle(simd, parallelism, HALF_ANGLES[which], points, leaves)
            }
            (Wrap::Mersenne, 0) => cyclic(simd, parallelism, dwt.points, 1, points, leaves),
            (Wrap::Mersenne, _) => {
                convolve::at_angle(simd, parallelism, RIGHT_ANGLE, points, leaves)
            }
        }
    }

    fn join(&self, r: &mut [u64], signal: &mut Signal, bound: f64) -> Option<i64> {
        let (&Self { simd, dwt, parallelism }, [row, width]) = (self, self.widths());
        let signal = &mut signal[2 * dwt.spare_points()..dwt.signal_limbs()];
        let [row_limbs, strip_limbs] = [row, width].map(|len| len * S::LANES / 64 * dwt.width());
        let strips = Strip::whole(as_points_mut(simd, signal), row).chunks(width);
        let pairs = strips.zip(Strip::whole(r, row_limbs).chunks(strip_limbs));
        let is_near = AtomicBool::new(true);
        parallel::for_each(parallelism.threads, pairs, |(points, limbs)| {
            is_near.fetch_and(digits::join_halves(simd, dwt, bound, points, limbs), Relaxed);
        });

        let mut carry = 0;
        for (row, limbs) in r.chunks_mut(row_limbs).enumerate() {
            for (strip, limbs) in limbs.chunks_mut(strip_limbs).enumerate() {
                carry = add_signed(limbs, [carry.into()])
                    + signal[2 * S::LANES * strip * width + row] as i64;
            }
        }
        is_near.into_inner().then_some(carry)
    }
}
