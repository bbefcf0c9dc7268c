//! Scratch on the stack, in a frame little larger than was asked for.

use crate::arch::Frame;

/// The most that `on_stack` lends.
pub const STACK_LIMBS: usize = STEP_LIMBS * FRAMES.len();
const STEP_LIMBS: usize = 128;

type Work<'a> = &'a mut dyn FnMut(&mut [u64]);

macro_rules! frames {
    ($($steps:literal)+) => { [$(frame::<{ $steps * STEP_LIMBS / 8 }>),+] };
}

const FRAMES: [fn(Work); 12] = frames!(1 2 3 4 5 6 7 8 9 10 11 12);

/// Scratch that spares the shortest calls a frame of their own.
pub type SmallScratch = Frame<{ SMALL_LIMBS / 8 }>;
/// The limbs of that.
pub const SMALL_LIMBS: usize = 192;

#[inline(never)]
fn frame<const BLOCKS: usize>(work: Work) {
    work(Frame::<BLOCKS>::uninit().limbs());
}

/// Calls `work` with at least so many limbs, up to [`STACK_LIMBS`], aligned to 64 bytes.
#[inline(always)]
pub fn on_stack(limbs: usize, mut work: impl FnMut(&mut [u64])) {
    FRAMES[limbs.saturating_sub(1) / STEP_LIMBS](&mut work);
}
