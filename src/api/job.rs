//! Calls whose result is formed in scratch, so that in C it may replace an operand.

use crate::Error;
use crate::host::stats::Entry;
use crate::multiplier::{Multiplier, Needs};
use crate::process;

/// A call whose arguments have been checked.
pub trait Job {
    /// Its name in the statistics, and the limbs of its result.
    fn entry(&self) -> (Entry, usize);
    /// For `run`.
    fn needs(&self, multiplier: &Multiplier) -> Needs;
    /// Returns the result.
    fn run<'s>(&self, multiplier: &Multiplier, scratch: &'s mut [u64]) -> &'s [u64];
}

/// Hands the result to `deliver`, once the operands have been read for the last time.
pub fn perform(job: &impl Job, mut deliver: impl FnMut(&[u64])) -> Result<(), Error> {
    let (entry, limbs) = job.entry();
    process::serve(entry, limbs, |multiplier| {
        multiplier
            .with_scratch(job.needs(multiplier), |scratch| deliver(job.run(multiplier, scratch)))
    })
}

pub fn perform_into(r: &mut [u64], job: &impl Job) -> Result<(), Error> {
    Error::check_result(r, job.entry().1)?;
    perform(job, |result| r.copy_from_slice(result))
}
