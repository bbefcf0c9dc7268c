//! The memory that a handle owns.

use crate::Error;
use crate::arch::Block;
use crate::host::signals;
use std::ops::{Deref, DerefMut};

/// Limbs, aligned to 64 bytes.
pub struct Memory(Vec<Block>);

impl Memory {
    /// Zeros, or an error where `Vec` would abort.
    pub fn new(limbs: usize) -> Result<Self, Error> {
        let (mut blocks, count) = (Vec::new(), limbs.div_ceil(8));
        // A handler that jumps out of `malloc` would leave its lock held.
        let held = signals::hold();
        blocks
            .try_reserve_exact(count)
            .map_err(|_| Error::OutOfMemory { bytes: limbs.saturating_mul(8) })?;
        drop(held);
        blocks.resize(count, Block::default());
        Ok(Self(blocks))
    }
}

impl Deref for Memory {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        crate::limb::as_limbs(&self.0)
    }
}

impl DerefMut for Memory {
    fn deref_mut(&mut self) -> &mut [u64] {
        crate::limb::as_limbs_mut(&mut self.0)
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} limbs", self.len())
    }
}
