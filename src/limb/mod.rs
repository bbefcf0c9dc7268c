//! Safe operations on little-endian slices of limbs: the linear ones, and the schoolbook product.

mod bits;
mod blocks;
mod carry;
mod inverse;
mod length;
mod montgomery;
mod operands;
mod residues;
mod rows;
mod scale;
mod schoolbook;
mod special;
mod workers;
mod wrap;

pub use bits::{
    add_shifted, copy_bits, copy_top, shift_left, shift_right, shift_right_into, sub_shifted,
};
pub use carry::{add_limb, add_signed, is_less, sub_limb};
pub use inverse::{LimbDivisor, limb_inverse, limb_reciprocal};
pub use length::{bit_length, fixed_log2, trailing_zeros, trimmed};
pub use montgomery::ShortMontgomery;
pub use operands::{Operands, Products, Shape};
pub use scale::{Dot, add_multiple, complement, divide_exactly, scale};
pub use special::Special;
pub use workers::Workers;
pub use wrap::Wrap;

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

/// An array of a function's instances, one for each length.
macro_rules! by_length {
    ($function:ident: $($length:literal)+) => { [$($function::<$length>),+] };
}
pub(crate) use by_length;
