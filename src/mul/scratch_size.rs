//! Scratch for an operation that holds buffers of its own while it forms products.

use crate::arch::TINY;
use crate::scratch;

/// Any product can be formed in this many limbs, in pieces.
pub const MINIMUM_SCRATCH: usize = 512;

/// Limbs of scratch.
#[derive(Clone, Copy, Debug)]
pub struct ScratchSize {
    /// What the operation cannot do without.
    pub minimum: usize,
    /// What makes it fastest.
    pub preferred: usize,
}

impl ScratchSize {
    /// For a product that is only the way out, should another plan fail.
    pub(crate) const ANY_PRODUCT: Self =
        Self { minimum: MINIMUM_SCRATCH, preferred: MINIMUM_SCRATCH };

    pub(crate) fn new(minimum: usize, preferred: usize) -> Self {
        Self { minimum, preferred: preferred.max(minimum) }
    }

    /// With so many more limbs held throughout.
    pub fn beside(self, limbs: usize) -> Self {
        Self { minimum: self.minimum + limbs, preferred: self.preferred + limbs }
    }

    /// All that is wanted, or nothing.
    pub fn all(self) -> Self {
        Self { minimum: self.preferred, ..self }
    }

    /// The least that is granted, which leaves the products a fifth of it.
    pub fn floor(self) -> usize {
        self.preferred.min(self.minimum + self.minimum / 4)
    }

    /// Whether the stack holds it, for a call whose shorter operand has so many limbs. Longer operands
    /// have kernels with larger frames, and the two together must stay under 20 KiB.
    #[inline(always)]
    pub fn fit_stack(self, limbs: usize) -> bool {
        self.preferred
            <= match limbs {
                ..=TINY => scratch::STACK_LIMBS,
                17..=56 => 1024,
                _ => 0,
            }
    }

    /// With room for a faster way, which is taken only if that is granted.
    pub(crate) fn or_better(self, faster: Self) -> Self {
        Self { preferred: self.preferred.max(faster.preferred), ..self }
    }

    /// For one operation and then the other.
    pub(crate) fn max(self, other: Self) -> Self {
        Self {
            minimum: self.minimum.max(other.minimum),
            preferred: self.preferred.max(other.preferred),
        }
    }
}
