//! Runs a plan for a full product.

pub mod factors;
mod halves;
pub mod long;
pub mod steps;

use super::{FftPlan, Signal};
use crate::arch::Cpu;
use crate::limb::{Operands, Workers, Wrap};
use crate::scratch::{aligned, take};
use crate::transform::{Factor, Refusal, Spectrum, Term};
use long::Long;

impl FftPlan {
    #[inline]
    fn long(&self) -> Option<Long> {
        (self.dwt.wrap == Wrap::Mersenne).then_some(Long(self.dwt))
    }

    #[inline]
    fn overlap_limbs(&self) -> usize {
        if self.blocks() > 1 { self.shape.bn } else { 0 }
    }

    /// Limbs of scratch, with room for so many halves of the short operand's signal.
    #[inline]
    fn limbs_with(&self, halves: usize) -> usize {
        let whole = (1 + halves.div_ceil(2)) * self.dwt.signal_limbs();
        7 + self.long().map_or(whole, |long| long.work_limbs(halves)) + self.overlap_limbs()
    }

    /// Limbs of scratch for `forward`, for `sum`, and for `multiply` by a spectrum.
    #[inline]
    pub fn work_limbs(&self) -> usize {
        self.limbs_with(0)
    }

    /// Limbs of scratch for `run`.
    #[inline]
    pub fn scratch_limbs(&self) -> usize {
        match self.blocks() {
            1 if self.shape.square => self.work_limbs(),
            1 => self.limbs_with(if self.splits_twice { 1 } else { 2 }),
            _ => self.dwt.signal_limbs() + self.work_limbs(),
        }
    }

    /// r = the product, but for its `wraparound`.
    pub fn run(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) -> Result<(), Refusal> {
        assert!(operands.shape() == self.shape && r.len() == self.shape.limbs());
        self.multiply(cpu, r, operands.a, Factor::second_of(operands), aligned(scratch))
    }

    /// Fills a signal with a number's spectrum. Returns its digits' sum of squares.
    pub fn forward(&self, cpu: Cpu, spectrum: &mut Signal, b: &[u64], scratch: &mut [u64]) -> f64 {
        match self.long() {
            Some(long) => long.store(Workers { cpu, threads: self.threads }, spectrum, b, scratch),
            None => self.dwt.with_steps(cpu, |steps| steps.spectrum(spectrum, b)),
        }
    }

    /// As `run`, for an `a` of up to the plan's length. The scratch is aligned.
    #[inline]
    pub fn multiply(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        mut scratch: &mut [u64],
    ) -> Result<(), Refusal> {
        let b = match b {
            Factor::Limbs(b) if self.blocks() > 1 => {
                let words = take(&mut scratch, self.dwt.signal_limbs());
                let squared_norm = self.forward(cpu, words, b, scratch);
                Factor::Spectrum(Spectrum::new(words, b.len(), squared_norm))
            }
            b => b,
        };
        let overlap =
            scratch.split_off_mut(scratch.len() - self.overlap_limbs()..).unwrap_or_default();
        let workers = Workers { cpu, threads: self.threads };
        let limbs_done = workers.try_mul_in_blocks(r, a, self.block_limbs, overlap, |r, block| {
            match self.long() {
                Some(long) => long.multiply(workers, r, block, b, scratch).is_some(),
                None => self.dwt.multiply(cpu, r, block, b, scratch).is_some(),
            }
        });
        if limbs_done == a.len() { Ok(()) } else { Err(Refusal { limbs_done }) }
    }

    /// r = a sum of products, for a plan from `for_sums`. The scratch is aligned.
    pub fn sum(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        terms: &[Term],
        scratch: &mut [u64],
    ) -> Result<(), Refusal> {
        assert!(self.blocks() == 1 && self.low_limbs(self.shape.an) == 0);
        assert!(r.len() == self.shape.limbs());
        self.dwt.sum(cpu, r, terms, scratch).map(drop).ok_or(Refusal::default())
    }
}
