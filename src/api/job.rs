//! Calls whose result, in C, may replace an operand.

use crate::mul::{Context, ScratchSize};
use crate::process::stats::Entry;
use crate::scratch::{padded, take_padded};
use crate::{Error, process};

/// A call whose arguments have been checked.
pub trait Job {
    /// What is decided before the scratch is found.
    type Plan;
    /// Its name in the statistics, and the limbs of its shorter operand.
    fn entry(&self) -> (Entry, usize);
    /// The limbs of its result.
    fn result_limbs(&self) -> usize {
        self.entry().1
    }
    /// The plan, and its scratch.
    fn plan(&self, context: &Context) -> (Self::Plan, ScratchSize);
    /// Sets `r` to the result.
    fn run(&self, context: &Context, plan: &Self::Plan, r: &mut [u64], scratch: &mut [u64]);
}

/// Sets `r` to the result, or leaves it as it was. `wipes` is as `serve` takes it.
pub fn perform_into(r: &mut [u64], job: &impl Job, wipes: bool) -> Result<(), Error> {
    let (entry, limbs) = job.entry();
    Error::check_result(r, job.result_limbs())?;
    process::serve(entry, limbs, wipes, |context| {
        let (plan, size) = job.plan(context);
        context.with_scratch(limbs, size, |scratch| job.run(context, &plan, r, scratch))
    })
}

/// Forms the result in scratch, and hands it to `deliver` once the operands are done with.
pub fn perform(job: &impl Job, wipes: bool, mut deliver: impl FnMut(&[u64])) -> Result<(), Error> {
    let ((entry, limbs), len) = (job.entry(), job.result_limbs());
    process::serve(entry, limbs, wipes, |context| {
        let (plan, size) = job.plan(context);
        context.with_scratch(limbs, size.beside(padded(len)), |mut scratch| {
            let r = take_padded(&mut scratch, len);
            job.run(context, &plan, r, scratch);
            deliver(r);
        })
    })
}
