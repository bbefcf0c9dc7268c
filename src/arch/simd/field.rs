//! Vectors of residues modulo a prime of up to 50 bits, for the NTT.

use super::Vectors;
use crate::arch::{Field, Modulus, Root, RootFormat};

/// A [`Field`] on the vectors of one instruction set.
pub trait FieldOn<S: Vectors>: Field<Vector = S::Vector> + Send + Sync + 'static {
    fn new(simd: S, modulus: &'static Modulus) -> Self;
}

/// Makes residues and roots, and turns residues back into integers. Their arithmetic is in [`Field`].
pub trait FieldVectors: Vectors {
    /// For any prime from 63/64 of 2^50 up to that.
    type Field: FieldOn<Self>;
    /// For the primes that full products take, which need no root of 2.
    type ProductField: FieldOn<Self>;
    const ROOT_FORMAT: RootFormat;
    /// Every lane holds the root with these two words.
    #[inline(always)]
    fn splat_root(self, [first, second]: [u64; 2]) -> Root<Self::Vector> {
        Root(self.splat(first), self.splat(second))
    }
    /// The root if `bits` is 0, and its negative if that is `Field::NEGATION`.
    #[inline(always)]
    fn flip_root(self, root: Root<Self::Vector>, bits: u64) -> Root<Self::Vector> {
        let (first, second, bits) = (self.bits(root.0), self.bits(root.1), self.integer(bits));
        Root(self.of_bits(first ^ bits), self.of_bits(second ^ bits))
    }
    /// Digits of up to 48 bits as residues.
    fn to_residues(self, digits: Self::Integers) -> Self::Vector;
    /// The sum of at most three products of a canonical residue and a constant of `width` bits,
    /// as `[low, high]` with sum = low + high·2^width, both below 2^53 in size.
    fn place(self, terms: &[(Self::Vector, u64)], width: u32) -> [Self::Integers; 2];
    /// A canonical residue as an integer.
    fn to_integers(self, x: Self::Vector) -> Self::Integers;
}
