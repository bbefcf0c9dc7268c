//! The memory that a handle or a result owns.

use crate::Error;
use crate::arch::Block;
use crate::os::pages::{HUGE_BYTES, Pages};
use crate::os::signals;
use crate::scratch::{as_limbs, as_limbs_mut};
use std::ops::{Deref, DerefMut};

/// Limbs, aligned to 64 bytes.
pub struct Memory(Source);

enum Source {
    Heap(Vec<Block>),
    System(Pages),
}

impl Memory {
    /// Zeros, or an error where `Vec` would abort.
    pub fn new(limbs: usize) -> Result<Self, Error> {
        let (mut blocks, count) = (Vec::new(), limbs.div_ceil(8));
        let refused = Error::OutOfMemory { bytes: limbs.saturating_mul(8) };
        if limbs >= HUGE_BYTES / 8 {
            return Pages::new(count.saturating_mul(8))
                .map(Source::System)
                .map(Self)
                .ok_or(refused);
        }
        // A handler that jumps out of `malloc` would leave its lock held.
        let held = signals::hold();
        blocks.try_reserve_exact(count).map_err(|_| refused)?;
        drop(held);
        blocks.resize(count, Block::default());
        Ok(Self(Source::Heap(blocks)))
    }
}

/// So many zeros, or an error where `vec!` would abort.
pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    let mut zeros = Vec::new();
    zeros
        .try_reserve_exact(len)
        .map_err(|_| Error::OutOfMemory { bytes: len.saturating_mul(size_of::<T>()) })?;
    zeros.resize(len, T::default());
    Ok(zeros)
}

impl Deref for Memory {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        match &self.0 {
            Source::Heap(blocks) => as_limbs(blocks),
            Source::System(pages) => pages.limbs(),
        }
    }
}

impl DerefMut for Memory {
    fn deref_mut(&mut self) -> &mut [u64] {
        match &mut self.0 {
            Source::Heap(blocks) => as_limbs_mut(blocks),
            Source::System(pages) => pages.limbs_mut(),
        }
    }
}

impl std::fmt::Debug for Memory {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} limbs", self.len())
    }
}
