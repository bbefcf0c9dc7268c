//! Safe operations on little-endian slices of limbs: the linear ones, the schoolbook product, and
//! the ways to cut scratch up.

mod bits;
mod blocks;
mod carry;
mod digits;
mod divsteps;
mod operands;
mod ragged;
mod residues;
mod rows;
mod scale;
mod schoolbook;
mod strips;
mod window;
mod workers;
mod wrap;
mod wraparound;

pub use bits::{add_shifted, copy_bits, shift_left, shift_right, sub_shifted};
pub use carry::{add_limb, add_signed, is_less, sub_limb};
pub use digits::{DigitKernels, as_blocks_mut, as_limbs, as_limbs_mut};
pub use divsteps::{fermat_inverse_limbs, negated_fermat_inverse};
pub use operands::{Crossover, Operands, Products, Shape};
pub use ragged::RaggedStrip;
pub use scale::{add_multiple, divide_exactly};
pub use strips::{Strip, strips};
pub use window::window;
pub use workers::Workers;
pub use wrap::Wrap;
pub use wraparound::Wraparound;

/// The limbs as bytes, the least significant first.
pub fn as_bytes(limbs: &[u64]) -> &[u8] {
    // SAFETY: the same memory, and bytes need no alignment.
    unsafe { std::slice::from_raw_parts(limbs.as_ptr().cast(), size_of_val(limbs)) }
}

/// The limbs as bytes, the least significant first.
pub fn as_bytes_mut(limbs: &mut [u64]) -> &mut [u8] {
    // SAFETY: the same memory, and any eight bytes make a limb.
    unsafe { std::slice::from_raw_parts_mut(limbs.as_mut_ptr().cast(), size_of_val(limbs)) }
}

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

/// An array of a function's instances, one for each length.
macro_rules! by_length {
    ($function:ident: $($length:literal)+) => { [$($function::<$length>),+] };
}
pub(crate) use by_length;
