//! Limbs on the stack that need not be cleared.

use super::Block;
use std::mem::MaybeUninit;

/// Limbs in the frame of the function that holds it, aligned to 64 bytes.
pub struct Frame<const BLOCKS: usize>(MaybeUninit<[Block; BLOCKS]>);

impl<const BLOCKS: usize> Frame<BLOCKS> {
    /// With whatever the stack holds.
    #[inline(always)]
    pub fn uninit() -> Self {
        Self(MaybeUninit::uninit())
    }

    /// All of them.
    #[inline(always)]
    pub fn limbs(&mut self) -> &mut [u64] {
        // SAFETY: the empty assembly counts as having written the limbs, with whatever they hold.
        unsafe {
            std::arch::asm!("/* {} */", in(reg) self.0.as_mut_ptr(), options(nostack, preserves_flags));
            std::slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), 8 * BLOCKS)
        }
    }
}
