//! The three sets of primes, and what each has roots for.

use super::primes::MAX_DIGIT_BITS;
use crate::arch::Isa;
use crate::limb::{bit_length, trimmed};
use std::ops::RangeInclusive;

/// Each of the Proth primes is 1 modulo 2 to this power.
pub const PROTH_BITS: u32 = 41;

/// Four primes that are used together, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Of 50 bits, for transforms of any length. They have only a low root of 2.
    Long,
    /// Of 50 bits, with a root of 2 for every length that they can transform, as a modulus 2^q ± 1 needs. Such
    /// primes are rare: only a handful lie within a 64th of 2^50.
    Rooted,
    /// The greatest a·2^k + 1 whose a is so small that doubles need no forward reductions. They have 183
    /// bits in all where the others have 200, and a butterfly takes six operations where it would take eight.
    Proth,
}

impl Family {
    /// The one for full products.
    #[inline]
    pub fn for_products(isa: Isa) -> Self {
        if isa == Isa::Avx512 { Self::Long } else { Self::Proth }
    }

    /// How many of the primes a product may take. Three of Proth's hold too few terms of the narrowest digits.
    #[inline]
    pub fn counts(self) -> RangeInclusive<usize> {
        (if self == Self::Proth { 4 } else { 3 })..=4
    }

    /// The widths that a full product's digits may have, with so many primes.
    ///
    /// They are at least half a limb, and four of them hold the product of all primes but the last, so that a
    /// coefficient's carries reach only two more. Proth's columns are in their own base, and must fit
    /// a word when they are shifted to the digits'.
    #[inline]
    pub fn digit_bits(self, primes: usize) -> RangeInclusive<u32> {
        match (self, primes) {
            (Self::Proth, _) => PROTH_BITS - 4..=PROTH_BITS,
            (_, 3) => 32..=MAX_DIGIT_BITS,
            _ => 40..=MAX_DIGIT_BITS,
        }
    }

    /// The primes.
    pub const fn primes(self) -> [u64; 4] {
        match self {
            Self::Long => [0x3ffeb00000001, 0x3fdc000000001, 0x3f81a00000001, 0x3f6a900000001],
            Self::Rooted => [0x3ffc8a2100001, 0x3ff396c000001, 0x3fd882eb80001, 0x3f1a0f3e00001],
            Self::Proth => [11 << 43 | 1, 9 << 42 | 1, 9 << 43 | 1, 21 << 41 | 1],
        }
    }

    /// Each prime is 1 modulo 2 to this power.
    pub const fn two_adicity(self) -> u32 {
        match self {
            Self::Long | Self::Proth => 32,
            Self::Rooted => 19,
        }
    }

    /// So many squarings take each of `roots_of_two` to 2.
    pub const fn root_levels(self) -> u32 {
        match self {
            Self::Proth => 0,
            Self::Long => 5,
            Self::Rooted => 19,
        }
    }

    pub(super) const fn roots_of_two(self) -> [u64; 4] {
        match self {
            Self::Long => [0x13f750325d67b, 0x2d983c81cff0, 0xaeddef486261, 0x108ddf225a62b],
            Self::Rooted => [0x271d8d16960f8, 0x1971af646ab6f, 0xd4169c109588, 0xad14f086c58a],
            Self::Proth => [2; 4],
        }
    }

    /// The products of the first primes, from none to all.
    const fn products(self) -> [[u64; 5]; 5] {
        let (mut products, mut i) = ([[1, 0, 0, 0, 0]; 5], 0);
        while i < 4 {
            let (mut carry, mut j) = (0, 0);
            while j < 5 {
                carry += products[i][j] as u128 * self.primes()[i] as u128;
                (products[i + 1][j], carry) = (carry as u64, carry >> 64);
                j += 1;
            }
            i += 1;
        }
        products
    }

    /// The bit length of the first `count` primes' product.
    pub(super) fn product_bit_length(self, count: usize) -> usize {
        bit_length(trimmed(&self.products()[count]))
    }

    /// 64 bits of the product of the first `count` primes, from bit `from` on.
    #[inline]
    pub(super) fn product_bits(self, count: usize, from: u32) -> u64 {
        const PRODUCTS: [[[u64; 5]; 5]; 3] =
            [Family::Long.products(), Family::Rooted.products(), Family::Proth.products()];
        let limbs = &PRODUCTS[self as usize][count][from as usize / 64..];
        ((u128::from(limbs[1]) << 64 | u128::from(limbs[0])) >> (from % 64)) as u64
    }
}
