//! Calls whose result, in C, may replace an operand.

use crate::Error;
use crate::host::stats::Entry;
use crate::limb::{padded, take_padded};
use crate::multiplier::{Multiplier, Needs};
use crate::process;

/// A call whose arguments have been checked.
pub trait Job {
    /// Its name in the statistics, and the limbs of its result.
    fn entry(&self) -> (Entry, usize);
    /// For `run`.
    fn needs(&self, multiplier: &Multiplier) -> Needs;
    /// Sets `r` to the result.
    fn run(&self, multiplier: &Multiplier, r: &mut [u64], scratch: &mut [u64]);
}

/// Sets `r` to the result, or leaves it as it was.
pub fn perform_into(r: &mut [u64], job: &impl Job) -> Result<(), Error> {
    let (entry, limbs) = job.entry();
    Error::check_result(r, limbs)?;
    process::serve(entry, limbs, |multiplier| {
        multiplier.with_scratch(job.needs(multiplier), |scratch| job.run(multiplier, r, scratch))
    })
}

/// Forms the result in scratch, and hands it to `deliver` once the operands are done with.
pub fn perform(job: &impl Job, mut deliver: impl FnMut(&[u64])) -> Result<(), Error> {
    let (entry, limbs) = job.entry();
    process::serve(entry, limbs, |multiplier| {
        multiplier.with_scratch(job.needs(multiplier).beside(padded(limbs)), |mut scratch| {
            let r = take_padded(&mut scratch, limbs);
            job.run(multiplier, r, scratch);
            deliver(r);
        })
    })
}
