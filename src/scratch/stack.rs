//! Scratch on the stack, in a frame little larger than was asked for.

use crate::arch::Block;
use std::mem::MaybeUninit;

/// The most that `on_stack` lends.
pub const STACK_LIMBS: usize = STEP_LIMBS * FRAMES.len();
const STEP_LIMBS: usize = 128;

type Work<'a> = &'a mut dyn FnMut(&mut [u64]);

macro_rules! frames {
    ($($steps:literal)+) => { [$(frame::<{ $steps * STEP_LIMBS / 8 }>),+] };
}

const FRAMES: [fn(Work); 12] = frames!(1 2 3 4 5 6 7 8 9 10 11 12);

/// Limbs in the frame of the function that holds it, aligned to 64 bytes.
pub struct Frame<const BLOCKS: usize>(MaybeUninit<[Block; BLOCKS]>);

/// Scratch that spares the shortest calls a frame of their own.
pub type SmallScratch = Frame<{ SMALL_LIMBS / 8 }>;
/// The limbs of that.
pub const SMALL_LIMBS: usize = 192;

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

#[inline(never)]
fn frame<const BLOCKS: usize>(work: Work) {
    work(Frame::<BLOCKS>::uninit().limbs());
}

/// Calls `work` with at least so many limbs, up to [`STACK_LIMBS`], aligned to 64 bytes.
#[inline(always)]
pub fn on_stack(limbs: usize, mut work: impl FnMut(&mut [u64])) {
    FRAMES[limbs.saturating_sub(1) / STEP_LIMBS](&mut work);
}
