//! The two sets of 50-bit primes, and what each has roots for.

/// Four primes that are used together, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// For transforms of any length. They have only a low root of 2.
    Long,
    /// With a root of 2 for every length that they can transform, as a modulus 2^q ± 1 needs. Such
    /// primes are rare: `Modulus`'s range has only a handful.
    Rooted,
}

impl Family {
    /// The primes.
    pub const fn primes(self) -> [u64; 4] {
        match self {
            Self::Long => [0x3ffeb00000001, 0x3fdc000000001, 0x3f81a00000001, 0x3f6a900000001],
            Self::Rooted => [0x3ffc8a2100001, 0x3ff396c000001, 0x3fd882eb80001, 0x3f1a0f3e00001],
        }
    }

    /// Each prime is 1 modulo 2 to this power.
    pub const fn two_adicity(self) -> u32 {
        match self {
            Self::Long => 32,
            Self::Rooted => 19,
        }
    }

    /// So many squarings take each of `roots_of_two` to 2.
    pub const fn root_levels(self) -> u32 {
        match self {
            Self::Long => 5,
            Self::Rooted => 19,
        }
    }

    pub(super) const fn roots_of_two(self) -> [u64; 4] {
        match self {
            Self::Long => [0x13f750325d67b, 0x2d983c81cff0, 0xaeddef486261, 0x108ddf225a62b],
            Self::Rooted => [0x271d8d16960f8, 0x1971af646ab6f, 0xd4169c109588, 0xad14f086c58a],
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

    /// 64 bits of the product of the first `count` primes, from bit `from` on.
    #[inline]
    pub(super) fn product_bits(self, count: usize, from: u32) -> u64 {
        const PRODUCTS: [[[u64; 5]; 5]; 2] = [Family::Long.products(), Family::Rooted.products()];
        let limbs = &PRODUCTS[self as usize][count][from as usize / 64..];
        ((u128::from(limbs[1]) << 64 | u128::from(limbs[0])) >> (from % 64)) as u64
    }
}
