//! Runs a plan for a full product.

pub mod factors;
mod halves;
mod long;
pub mod steps;

use super::{FftPlan, Second, Signal};
use crate::arch::Cpu;
use crate::limb::{Operands, Workers, Wrap};
use crate::scratch::{aligned, take};
use long::Long;

/// The operands' norms were over the bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Refusal {
    /// The result starts with the product by so many low limbs of the first operand, if any.
    pub limbs_done: usize,
}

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

    /// Limbs of scratch for `store`, and for `run_with` a spectrum.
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
        let (mut scratch, b) = (aligned(scratch), operands.b.map_or(Second::Same, Second::Limbs));
        let b = match b {
            Second::Limbs(b) if self.blocks() > 1 => {
                let spectrum = take(&mut scratch, self.dwt.signal_limbs());
                let squared_norm = self.store(cpu, spectrum, b, scratch);
                Second::Spectrum(spectrum, squared_norm)
            }
            b => b,
        };
        self.run_with(cpu, r, operands.a, b, scratch)
    }

    /// Fills a signal with the short operand's spectrum. Returns its digits' sum of squares.
    pub fn store(&self, cpu: Cpu, spectrum: &mut Signal, b: &[u64], scratch: &mut [u64]) -> f64 {
        match self.long() {
            Some(long) => long.store(Workers { cpu, threads: self.threads }, spectrum, b, scratch),
            None => self.dwt.with_steps(cpu, |steps| steps.spectrum(spectrum, b)),
        }
    }

    /// As `run`, for an `a` of up to the plan's length. The scratch is aligned.
    #[inline]
    pub fn run_with(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Second,
        mut scratch: &mut [u64],
    ) -> Result<(), Refusal> {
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
}
