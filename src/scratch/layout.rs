//! Cuts scratch into buffers, keeping each aligned to a cache line where that matters.

use crate::arch::Block;

/// Cuts the first `len` limbs off `scratch`.
pub fn take<'a>(scratch: &mut &'a mut [u64], len: usize) -> &'a mut [u64] {
    scratch.split_off_mut(..len).expect("the plan provides for all scratch")
}

/// From the first whole cache line on, which costs at most seven limbs.
#[inline]
pub fn aligned(limbs: &mut [u64]) -> &mut [u64] {
    let start = limbs.as_ptr().align_offset(64);
    &mut limbs[start..]
}

/// The limbs of whole cache lines that hold `len`.
pub const fn padded(len: usize) -> usize {
    len.next_multiple_of(8)
}

/// Cuts off whole cache lines, so that the rest stays aligned, and returns the first `len` limbs.
#[inline]
pub fn take_padded<'a>(scratch: &mut &'a mut [u64], len: usize) -> &'a mut [u64] {
    &mut take(scratch, padded(len))[..len]
}

/// The lengths of the buffers that an operation holds while it forms products. Its size and its run
/// both come from these.
#[derive(Clone, Copy, Debug)]
pub struct Buffers<const N: usize>(pub [usize; N]);

impl<const N: usize> Buffers<N> {
    /// The limbs of scratch that they take.
    #[inline(always)]
    pub fn limbs(self) -> usize {
        self.0.into_iter().map(padded).sum()
    }

    /// Cuts them off the start of `scratch`, each in whole cache lines.
    #[inline(always)]
    pub fn take<'a>(self, scratch: &mut &'a mut [u64]) -> [&'a mut [u64]; N] {
        self.0.map(|len| take_padded(scratch, len))
    }
}

/// Limbs of scratch that `place` takes for `count` values.
pub const fn limbs_for<T>(count: usize) -> usize {
    (count * size_of::<T>()).div_ceil(8)
}

/// Moves `values` into the start of `scratch`, and cuts that part off. They are never dropped.
pub fn place<'a, T>(
    scratch: &mut &'a mut [u64],
    values: impl ExactSizeIterator<Item = T>,
) -> &'a mut [T] {
    const {
        assert!(
            align_of::<T>() <= 8
                && !std::mem::needs_drop::<T>()
                && size_of::<T>().is_multiple_of(8)
        )
    };
    let count = values.len();
    let start = take(scratch, limbs_for::<T>(count)).as_mut_ptr().cast::<T>();
    // SAFETY: the limbs have room and alignment for `count` values, of which `written` are set.
    unsafe {
        let written =
            values.take(count).enumerate().map(|(i, value)| start.add(i).write(value)).count();
        std::slice::from_raw_parts_mut(start, written)
    }
}

/// The limbs as blocks. They must be aligned to 64 bytes.
pub fn as_blocks_mut(limbs: &mut [u64]) -> &mut [Block] {
    // SAFETY: any eight limbs make a block.
    let (before, blocks, _) = unsafe { limbs.align_to_mut() };
    assert!(before.is_empty(), "scratch is aligned");
    blocks
}

/// The blocks as limbs.
pub fn as_limbs(blocks: &[Block]) -> &[u64] {
    // SAFETY: a block is eight plain limbs.
    unsafe { blocks.align_to() }.1
}

/// The blocks as limbs.
pub fn as_limbs_mut(blocks: &mut [Block]) -> &mut [u64] {
    // SAFETY: a block is eight plain limbs.
    unsafe { blocks.align_to_mut() }.1
}
