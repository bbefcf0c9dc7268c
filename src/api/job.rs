//! Calls whose result, in C, may replace an operand.

use crate::mul::{Multiplier, ScratchSize};
use crate::process::stats::Entry;
use crate::scratch::{padded, take_padded};
use crate::{Error, process};

/// A call whose arguments have been checked.
pub trait Job {
    /// Its name in the statistics, and the limbs of its shorter operand.
    fn entry(&self) -> (Entry, usize);
    /// The limbs of its result.
    fn result_limbs(&self) -> usize {
        self.entry().1
    }
    /// For `run`.
    fn scratch_size(&self, multiplier: &Multiplier) -> ScratchSize;
    /// Sets `r` to the result.
    fn run(&self, multiplier: &Multiplier, r: &mut [u64], scratch: &mut [u64]);
}

/// Sets `r` to the result, or leaves it as it was. `wipes` is as `serve` takes it.
pub fn perform_into(r: &mut [u64], job: &impl Job, wipes: bool) -> Result<(), Error> {
    let (entry, limbs) = job.entry();
    Error::check_result(r, job.result_limbs())?;
    process::serve(entry, limbs, wipes, |multiplier| {
        let size = job.scratch_size(multiplier);
        multiplier.with_scratch(limbs, size, |scratch| job.run(multiplier, r, scratch))
    })
}

/// Forms the result in scratch, and hands it to `deliver` once the operands are done with.
pub fn perform(job: &impl Job, wipes: bool, mut deliver: impl FnMut(&[u64])) -> Result<(), Error> {
    let ((entry, limbs), len) = (job.entry(), job.result_limbs());
    process::serve(entry, limbs, wipes, |multiplier| {
        multiplier.with_scratch(
            limbs,
            job.scratch_size(multiplier).beside(padded(len)),
            |mut scratch| {
                let r = take_padded(&mut scratch, len);
                job.run(multiplier, r, scratch);
                deliver(r);
            },
        )
    })
}
