//! Vectors of plain numbers, with Rust's operators. Only a token makes one, so to hold one proves
//! that the CPU has its instructions.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Shl, Shr, Sub};

/// 64-bit integers that wrap. `>>` brings in zeros, and a shift by 64 leaves nothing else.
pub trait Integers:
    Copy
    + Send
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    /// Division by 2^bits, rounded down, for bits < 64.
    fn shr_signed(self, bits: u32) -> Self;
    /// Each lane by its own count.
    fn shl_each(self, bits: Self) -> Self;
    /// Each lane by its own count, bringing in zeros.
    fn shr_each(self, bits: Self) -> Self;
    /// The whole product of the low 32 bits of each.
    fn mul_halves(self, other: Self) -> Self;
}

/// Doubles. Each operation rounds once, to nearest.
pub trait Floats:
    Copy
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    type Bits: Integers;

    /// self·y + z.
    fn mul_add(self, y: Self, z: Self) -> Self;
    /// The greater of self, which is not negative, and the size of `other`.
    fn max_size(self, other: Self) -> Self;
    /// All ones in the lanes that are less than zero, which −0 is not.
    fn below_zero(self) -> Self::Bits;
    /// Itself, but the compiler must have it in a register here, and forgets where it came from.
    fn pinned(self) -> Self;
    fn to_bits(self) -> Self::Bits;
    fn from_bits(bits: Self::Bits) -> Self;
}
