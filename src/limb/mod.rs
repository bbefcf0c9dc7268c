//! Safe operations on little-endian slices of limbs: the linear ones, and the schoolbook product.

mod blocks;
mod carry;
mod operands;
mod scale;
mod schoolbook;

pub use carry::{add_limb, sub_limb};
pub use operands::{Crossover, Operands, Shape};
pub use scale::{add_multiple, divide_exactly, shift_right, sub_multiple};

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
