//! Residues modulo 2^q ± 1 whose differences are to be multiplied together.

use super::job::{Job, perform_into};
use super::memory::Memory;
use crate::Error;
use crate::limb::{Special, Wrap};
use crate::mul::{Context, ScratchSize};
use crate::ops::mulmod::differences::{
    DifferencePlan, difference_plan, difference_scratch, mul_difference, store_residue,
};
use crate::ops::mulmod::special::SpecialPlan;
use crate::process::Process;
use crate::process::stats::Entry;

/// Residues modulo 2^q ± 1 with their transforms, which saves a third of each product by a
/// difference of two. Second stages of factoring methods are long runs of such products, as in
/// `examples/factor.rs`. Threads may share it.
///
/// ```
/// let stored = fastmpn::Differences::mersenne(&[10, 20, 50], 7)?;
/// let mut product = [0];
/// stored.mul(&mut product, &[3], 0, 2)?;
/// assert_eq!(product, [127 + 3 * 10 - 3 * 50]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
#[derive(Debug)]
pub struct Differences {
    plan: DifferencePlan,
    memory: Memory,
    count: usize,
}

impl Differences {
    /// Copies residues modulo 2^q − 1, of ⌈q/64⌉ limbs each, that lie one after another.
    ///
    /// # Errors
    /// If q is less than 2 or too large, if the last residue is cut short, if one is not less than
    /// the modulus, or if memory runs out.
    pub fn mersenne(residues: &[u64], q: usize) -> Result<Self, Error> {
        Self::new(Special::new(Wrap::Mersenne, q)?, residues)
    }

    /// Copies residues modulo 2^q + 1, of q/64 + 1 limbs each, that lie one after another.
    ///
    /// # Errors
    /// As for [`mersenne`](Self::mersenne).
    pub fn fermat(residues: &[u64], q: usize) -> Result<Self, Error> {
        Self::new(Special::new(Wrap::Fermat, q)?, residues)
    }

    fn new(special: Special, residues: &[u64]) -> Result<Self, Error> {
        let (context, residues) = (&Process::get().context, residues.chunks(special.limbs()));
        residues.clone().try_for_each(|x| special.check(x))?;
        let (plan, count) = (difference_plan(context, special), residues.len());
        let mut memory = Memory::new(count.saturating_mul(plan.entry_limbs()))?;
        for (entry, x) in memory.chunks_exact_mut(plan.entry_limbs()).zip(residues) {
            store_residue(context, &plan, entry, x);
        }
        Ok(Self { plan, memory, count })
    }

    /// Sets `r` to `a` times the difference of residues `i` and `j`. Both are as long as a residue.
    ///
    /// # Errors
    /// If there is no such residue, if a slice has another length, if `a` is not less than the
    /// modulus, or if memory runs out. `r` is then as it was.
    pub fn mul(&self, r: &mut [u64], a: &[u64], i: usize, j: usize) -> Result<(), Error> {
        perform_into(r, &difference_product(self, a, [i, j])?, false)
    }

    /// The limbs of a residue.
    pub fn residue_limbs(&self) -> usize {
        self.plan.special.limbs()
    }
}

/// The product of a least residue and a difference.
pub fn difference_product<'a>(
    stored: &'a Differences,
    a: &'a [u64],
    indices: [usize; 2],
) -> Result<impl Job + 'a, Error> {
    let (plan, count, len) = (&stored.plan, stored.count, stored.plan.entry_limbs());
    plan.special.check(a)?;
    if let Some(&index) = indices.iter().find(|&&index| index >= count) {
        return Err(Error::Index { index, count });
    }
    Ok(Product { plan, a, entries: indices.map(|index| &stored.memory[index * len..][..len]) })
}

struct Product<'a> {
    plan: &'a DifferencePlan,
    a: &'a [u64],
    entries: [&'a [u64]; 2],
}

impl Job for Product<'_> {
    type Plan = SpecialPlan;

    fn entry(&self) -> (Entry, usize) {
        (Entry::MulDifference, self.a.len())
    }

    fn plan(&self, context: &Context) -> (Self::Plan, ScratchSize) {
        let plain = SpecialPlan::new(context, self.plan.special, false);
        (plain, difference_scratch(self.plan, &plain))
    }

    fn run(&self, context: &Context, plan: &SpecialPlan, r: &mut [u64], scratch: &mut [u64]) {
        mul_difference(context, (self.plan, plan), r, self.a, self.entries, scratch);
    }
}
