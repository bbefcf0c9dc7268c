//! Scratch for an operation that holds buffers of its own while it forms products.

use super::Multiplier;
use crate::Error;
use crate::arch::TINY;
use crate::host::scratch;
use crate::limb::Shape;

/// Any product can be formed in this many limbs, in pieces.
pub const LEAST_SCRATCH: usize = 512;

/// Limbs of scratch.
#[derive(Clone, Copy, Debug)]
pub struct Needs {
    /// What the operation cannot do without.
    pub least: usize,
    /// What makes it fastest.
    pub wanted: usize,
}

impl Needs {
    /// For a product that is only the way out, should another plan fail.
    pub(crate) const ANY_PRODUCT: Self = Self { least: LEAST_SCRATCH, wanted: LEAST_SCRATCH };

    pub(crate) fn new(least: usize, wanted: usize) -> Self {
        Self { least, wanted: wanted.max(least) }
    }

    /// With so many more limbs held throughout.
    pub fn beside(self, limbs: usize) -> Self {
        Self { least: self.least + limbs, wanted: self.wanted + limbs }
    }

    /// All that is wanted, or nothing.
    pub fn all(self) -> Self {
        Self { least: self.wanted, ..self }
    }

    /// The least that is granted, which leaves the products a fifth of it.
    pub fn floor(self) -> usize {
        self.wanted.min(self.least + self.least / 4)
    }

    /// Whether the stack holds it, for a call whose shorter operand has so many limbs. Longer operands
    /// have kernels with larger frames, and the two together must stay under 20 KiB.
    #[inline(always)]
    pub fn fit_stack(self, limbs: usize) -> bool {
        self.wanted
            <= match limbs {
                ..=TINY => scratch::STACK_LIMBS,
                17..=56 => 1024,
                _ => 0,
            }
    }

    /// With room for a faster way, which is taken only if that is granted.
    pub(crate) fn or_better(self, faster: Self) -> Self {
        Self { wanted: self.wanted.max(faster.wanted), ..self }
    }

    /// For one operation and then the other.
    pub(crate) fn max(self, other: Self) -> Self {
        Self { least: self.least.max(other.least), wanted: self.wanted.max(other.wanted) }
    }
}

impl Multiplier {
    /// For `mul_in`.
    #[inline]
    pub(crate) fn needs(&self, shape: Shape) -> Needs {
        let modest = self
            .modest_method(shape, self.max_scratch_limbs)
            .map(|method| method.scratch_limbs(shape));
        Needs::new(
            LEAST_SCRATCH,
            modest.unwrap_or_else(|| self.plan_within(shape, self.max_scratch_limbs).1),
        )
    }

    /// Calls `work` with what it wants, or with less if the cap or the system says so, but never less
    /// than the floor. `limbs` is the length of the call's shorter operand.
    #[inline]
    pub fn with_scratch(
        &self,
        limbs: usize,
        needs: Needs,
        mut work: impl FnMut(&mut [u64]),
    ) -> Result<(), Error> {
        if needs.fit_stack(limbs) {
            scratch::on_stack(needs.wanted, |scratch| work(&mut scratch[..needs.wanted]));
            return Ok(());
        }
        let mut granted = needs.wanted.min(self.max_scratch_limbs).max(needs.floor());
        // Only a cap, which the user chose, may leave long products so little that they crawl.
        let floor = needs.floor().max(needs.least + (granted - needs.least) / 32);
        loop {
            match self.in_arena(granted, &mut work) {
                Err(_) if granted > floor => granted = floor.max(granted * 3 / 4),
                result => return result,
            }
        }
    }

    #[inline]
    pub(super) fn in_arena<R>(
        &self,
        limbs: usize,
        work: impl FnOnce(&mut [u64]) -> R,
    ) -> Result<R, Error> {
        scratch::with(limbs, |scratch| {
            let result = work(scratch);
            if self.wipes {
                scratch::wipe(scratch);
            }
            result
        })
    }
}
