//! A factor for many products.

use super::job::{Job, perform_into};
use super::memory::Memory;
use crate::mul::{Context, ScratchSize};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{stored_plan, stored_scratch};
use crate::ops::stored::product::{mul_stored, store_factor};
use crate::process::Process;
use crate::process::stats::Entry;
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
        let context = &Process::get().wiping;
        let mut stored = stored_plan(context, max_limbs, b.len()).for_keeping();
        let mut memory = Memory::new(stored.memory_limbs())?;
        memory[..b.len()].copy_from_slice(b);
        context.with_scratch(b.len(), stored.storing_scratch(), |scratch| {
            store_factor(context, &mut stored, &mut memory, scratch)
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
        perform_into(r, &prepared_product(self, a)?, false)
    }
}

/// The full product of `a` and the factor.
pub fn prepared_product<'a>(b: &'a Prepared, a: &'a [u64]) -> Result<impl Job + 'a, Error> {
    Error::check_length(a.len(), b.max_limbs).map(|()| Product(b, a))
}

struct Product<'a>(&'a Prepared, &'a [u64]);

impl Job for Product<'_> {
    /// The handle has its own.
    type Plan = ();

    fn entry(&self) -> (Entry, usize) {
        (Entry::MulPrepared, self.1.len().min(self.0.limbs().len()))
    }

    fn result_limbs(&self) -> usize {
        self.1.len() + self.0.limbs().len()
    }

    fn plan(&self, context: &Context) -> (Self::Plan, ScratchSize) {
        ((), stored_scratch(context, &self.0.stored, self.1.len()))
    }

    fn run(&self, context: &Context, (): &(), r: &mut [u64], scratch: &mut [u64]) {
        mul_stored(context, &self.0.stored, &self.0.memory, r, self.1, scratch);
    }
}
