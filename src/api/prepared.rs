//! A factor for many products.

use super::memory::Memory;
use crate::host::stats::Entry;
use crate::modular::Stored;
use crate::process::{self, Process};
use crate::{Error, MAX_LIMBS};

/// A factor with its transform, which saves a third of each large product. Threads may share it.
///
/// ```
/// let ten = fastmpn::Prepared::new(&[10], 2)?;
/// let mut product = [0; 3];
/// ten.mul(&mut product, &[u64::MAX, 1])?;
/// assert_eq!(product, [u64::MAX - 9, 19, 0]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
#[derive(Debug)]
pub struct Prepared {
    stored: Stored,
    memory: Memory,
    max_limbs: usize,
}

impl Prepared {
    /// Copies `b`, for products by numbers of up to `max_limbs`. They are fastest near that length.
    ///
    /// # Errors
    /// If either length is 0 or more than [`MAX_LIMBS`], or if memory runs out.
    pub fn new(b: &[u64], max_limbs: usize) -> Result<Self, Error> {
        Error::check_length(b.len(), MAX_LIMBS).and(Error::check_length(max_limbs, MAX_LIMBS))?;
        let multiplier = &Process::get().multiplier;
        let mut stored = multiplier.stored_plan(max_limbs, b.len()).for_keeping();
        let mut memory = Memory::new(stored.memory_limbs())?;
        memory[..b.len()].copy_from_slice(b);
        multiplier.with_scratch(stored.storing_needs(), |scratch| {
            multiplier.store(&mut stored, &mut memory, scratch)
        })?;
        Ok(Self { stored, memory, max_limbs })
    }

    /// The factor.
    pub fn limbs(&self) -> &[u64] {
        self.stored.limbs(&self.memory)
    }

    /// Sets `r`, which is as long as both together, to `a` times the factor.
    ///
    /// # Errors
    /// If `a` is empty or longer than was prepared for, if `r` has another length, or if memory
    /// runs out. `r` is then as it was.
    pub fn mul(&self, r: &mut [u64], a: &[u64]) -> Result<(), Error> {
        Error::check_length(a.len(), self.max_limbs)?;
        Error::check_result(r, a.len() + self.limbs().len())?;
        process::serve(Entry::MulPrepared, a.len().min(self.limbs().len()), |multiplier| {
            let needs = multiplier.stored_needs(&self.stored, a.len());
            multiplier.with_scratch(needs, |scratch| {
                _ = multiplier.mul_stored(&self.stored, &self.memory, r, a, scratch)
            })
        })
    }
}
