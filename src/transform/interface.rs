//! One interface over the FFT and the NTT: forward, multiply and accumulate, inverse.
//!
//! | Call | Computes | Transforms |
//! | --- | --- | --- |
//! | `forward` | the spectrum of a number | 1 forward |
//! | `multiply` | a·b | 1 forward for each factor that is limbs, and 1 inverse |
//! | `sum` | Σ xᵢ·yᵢ of spectra | 1 inverse |
//!
//! `multiply` is not built from the other two, since it takes each part of a transform down to its
//! leaves and back while that part is in cache.

use super::fft::{Dwt, FftPlan, Long};
use super::ntt::{NttPlan, WeightedPlan};
use super::{Factor, Refusal, Spectrum, Term, Wraparound};
use crate::arch::Cpu;
use crate::limb::Workers;

/// A transform, with its length and its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransformPlan {
    /// The FFT, for full products.
    Fft(FftPlan),
    /// The NTT, for full products.
    Ntt(NttPlan),
    /// The FFT, for products modulo 2^q ± 1.
    Dwt(Dwt),
    /// The FFT on so many threads, for products modulo B^n − 1 at the few n that need no weights.
    Long(Long, usize),
    /// The NTT, for products modulo 2^q ± 1.
    Weighted(WeightedPlan),
}

impl TransformPlan {
    #[inline(always)]
    fn dwt(&self) -> Option<Dwt> {
        match *self {
            Self::Fft(FftPlan { dwt, .. }) | Self::Dwt(dwt) | Self::Long(Long(dwt), _) => Some(dwt),
            Self::Ntt(_) | Self::Weighted(_) => None,
        }
    }

    /// The limbs of a spectrum without rotations.
    #[inline]
    pub fn spectrum_limbs(&self) -> usize {
        match self {
            Self::Fft(FftPlan { dwt, .. }) | Self::Dwt(dwt) | Self::Long(Long(dwt), _) => {
                dwt.signal_limbs()
            }
            Self::Ntt(plan) => plan.layout().spectrum_limbs(),
            Self::Weighted(plan) => plan.layout().spectrum_limbs(),
        }
    }

    /// Limbs of scratch for `forward`, for `sum`, and for `multiply` by a spectrum.
    #[inline]
    pub fn work_limbs(&self) -> usize {
        match self {
            Self::Fft(plan) => plan.work_limbs(),
            _ => self.scratch_limbs(true),
        }
    }

    /// Limbs of scratch for `multiply` by limbs, or for a square.
    #[inline]
    pub fn scratch_limbs(&self, square: bool) -> usize {
        match self {
            Self::Fft(plan) => plan.scratch_limbs(),
            Self::Ntt(plan) => plan.scratch_limbs(),
            Self::Dwt(dwt) => dwt.scratch_limbs(square),
            Self::Long(long, _) => long.work_limbs(if square { 0 } else { 2 }),
            Self::Weighted(plan) => plan.scratch_limbs(),
        }
    }

    /// What a full product by `an` limbs has yet to restore.
    #[inline]
    pub fn wraparound(&self, an: usize) -> Option<Wraparound> {
        let wraparound = match self {
            Self::Fft(plan) => plan.wraparound(an),
            Self::Ntt(plan) => plan.wraparound(an),
            Self::Dwt(_) | Self::Long(..) | Self::Weighted(_) => return None,
        };
        (wraparound.low_limbs > 0).then_some(wraparound)
    }

    /// How many products repay the fresh pages of a stored spectrum. The NTT's are the longer.
    pub fn least_uses(&self) -> usize {
        if self.dwt().is_some() { 1 } else { 4 }
    }

    /// Whether a factor for many products gains by `forward_with_rotations`.
    pub fn suits_rotations(&self) -> bool {
        self.dwt().is_some_and(Dwt::suits_rotations)
    }

    /// The spectrum of `x`, at the start of `memory`.
    pub fn forward<'a>(
        &self,
        cpu: Cpu,
        memory: &'a mut [u64],
        x: &[u64],
        scratch: &mut [u64],
    ) -> Spectrum<'a> {
        let (words, mut squared_norm) = (&mut memory[..self.spectrum_limbs()], 0.0);
        match self {
            Self::Fft(plan) => squared_norm = plan.forward(cpu, words, x, scratch),
            Self::Dwt(dwt) => squared_norm = dwt.with_steps(cpu, |steps| steps.spectrum(words, x)),
            &Self::Long(long, threads) => {
                squared_norm = long.store(Workers { cpu, threads }, words, x, scratch)
            }
            Self::Ntt(plan) => plan.forward(cpu, words, x, scratch),
            Self::Weighted(plan) => plan.forward(cpu, words, x, scratch),
        }
        Spectrum::new(words, x.len(), squared_norm)
    }

    /// As `forward` in twice the memory, for a plan that `suits_rotations`.
    pub fn forward_with_rotations<'a>(
        &self,
        cpu: Cpu,
        memory: &'a mut [u64],
        x: &[u64],
        scratch: &mut [u64],
    ) -> Spectrum<'a> {
        let dwt = self.dwt().expect("only the FFT has rotations");
        let squared_norm = dwt.store_rotations(cpu, memory, x, scratch);
        Spectrum { has_rotations: true, ..Spectrum::new(memory, x.len(), squared_norm) }
    }

    /// The spectrum of x − y, at the start of `memory`. The NTT has none: its bound is for
    /// coefficients without a sign.
    pub fn difference<'a>(
        &self,
        cpu: Cpu,
        memory: &'a mut [u64],
        [x, y]: [Spectrum; 2],
    ) -> Option<Spectrum<'a>> {
        let Self::Dwt(dwt) = self else { return None };
        Some(dwt.difference(cpu, memory, [x, y]))
    }

    /// r = a·b, but for any `wraparound`. Modulo 2^q ± 1, `r` has at least q bits, and what carries
    /// out of it is returned.
    #[inline(always)]
    pub fn multiply(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        scratch: &mut [u64],
    ) -> Result<i64, Refusal> {
        match self {
            Self::Fft(plan) => plan.multiply(cpu, r, a, b, scratch).map(|()| 0),
            Self::Dwt(dwt) => dwt.multiply(cpu, r, a, b, scratch).ok_or(Refusal::default()),
            &Self::Long(long, threads) => long
                .multiply(Workers { cpu, threads }, r, a, b, scratch)
                .map(|()| 0)
                .ok_or(Refusal::default()),
            Self::Ntt(plan) => Ok(plan.multiply(cpu, r, a, b, scratch)),
            Self::Weighted(plan) => Ok(plan.multiply(cpu, r, a, b, scratch)),
        }
    }

    /// r = the sum of the products, for a plan that was made for so many terms. `r` is as long as
    /// the plan's shape, and longer than any of the products.
    pub fn sum(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        terms: &[Term],
        scratch: &mut [u64],
    ) -> Result<(), Refusal> {
        assert!(!terms.is_empty() && terms.iter().all(|[x, y]| x.limbs + y.limbs < r.len()));
        match self {
            Self::Fft(plan) => return plan.sum(cpu, r, terms, scratch),
            Self::Ntt(plan) => plan.sum(cpu, r, terms, scratch),
            Self::Dwt(_) | Self::Long(..) | Self::Weighted(_) => {
                unreachable!("sums are planned as full products")
            }
        }
        Ok(())
    }
}
