//! The change of variable that takes x^L − η·ω^t to y^L − η, for ω the first M-th root of unity.
//!
//! It is x = τ^s·y, for τ the first root of an `ORDER` that is the highest power of M in ML.

use crate::arch::FloatVectors;
use crate::transform::fft::kernels::complex::Points;
use crate::transform::fft::kernels::roots::odd_powers;

/// The twists of one vector in each part.
#[derive(Clone, Copy)]
pub struct Twists<const M: usize, const ORDER: usize> {
    /// s for the part t = 1.
    step: usize,
    /// The number of the vector's first point, modulo `ORDER`.
    phase: usize,
}

impl<const M: usize, const ORDER: usize> Twists<M, ORDER> {
    /// For vector number `first`, in parts of `len` vectors.
    #[inline(always)]
    pub fn new<S: FloatVectors>(len: usize, first: usize) -> Self {
        let step = (1..M).find(|s| s * len * S::LANES % ORDER == ORDER / M).unwrap_or(0);
        Self { step, phase: first * S::LANES % ORDER }
    }

    /// For the next vector.
    #[inline(always)]
    pub fn next<S: FloatVectors>(self) -> Self {
        let phase = self.phase + S::LANES % ORDER;
        Self { phase: phase - if phase >= ORDER { ORDER } else { 0 }, ..self }
    }

    /// Twists a vector of part t, or with `INVERSE` undoes that.
    #[inline(always)]
    pub fn apply<S: FloatVectors, const INVERSE: bool>(
        self,
        simd: S,
        t: usize,
        x: Points<S>,
    ) -> Points<S> {
        match ORDER {
            1 => x,
            _ => x.by::<INVERSE>(odd_powers::<S, ORDER>(simd, t * self.step % M, self.phase)),
        }
    }
}
