//! The primes, and the constants of each.
//!
//! The compiler builds every table, so a process pays only for the pages that it reads, and there
//! is nothing to lock, to free or to repair after a fork.

use crate::arch::{Modulus, RootFormat, Simd};

/// Each is 1 modulo 2^32, and has a 64th root of 2 for weighted transforms.
pub const PRIMES: [u64; 4] =
    [0x3ffeb << 32 | 1, 0x3fdc0 << 32 | 1, 0x3fc55 << 32 | 1, 0x3f75f << 32 | 1];
const TWO_ADICITY: usize = 32;

/// Digits are at least half a limb, and four of them hold the product of all primes but the last,
/// so that a coefficient's carries reach only two more. Both values are multiples of eight, so
/// rounding a size up to one of them keeps the powers of two that divide it.
pub const fn min_digit_bits(primes: usize) -> u32 {
    if primes < 4 { 32 } else { 40 }
}

pub const MAX_DIGIT_BITS: u32 = 48;

/// How many roots a table holds. Later ones are made a block at a time.
pub const TABLE_LEN: usize = 2048;
const LOWEST_POWER: i32 = -50;
const HIGHEST_POWER: i32 = 64;

/// The product of the first `count` primes.
const fn product(count: usize) -> [u64; 5] {
    let (mut limbs, mut i) = ([1, 0, 0, 0, 0], 0);
    while i < count {
        let (mut carry, mut j) = (0, 0);
        while j < limbs.len() {
            carry += limbs[j] as u128 * PRIMES[i] as u128;
            (limbs[j], carry) = (carry as u64, carry >> 64);
            j += 1;
        }
        i += 1;
    }
    limbs
}

/// 64 bits of the product of the first `count` primes, from bit `from` on.
#[inline]
pub fn product_bits(count: usize, from: u32) -> u64 {
    const PRODUCTS: [[u64; 5]; 5] = [product(0), product(1), product(2), product(3), product(4)];
    let limbs = &PRODUCTS[count][from as usize / 64..];
    ((u128::from(limbs[1]) << 64 | u128::from(limbs[0])) >> (from % 64)) as u64
}

/// The first and the second word of each root of a table.
pub type RootWords = [[u64; TABLE_LEN]; 2];

/// The first [`TABLE_LEN`] roots for one direction, and the means to make the rest.
///
/// Root k is the product of g[j] over the set bits j of k, where g[0]² = −1 and g[j+1]² = g[j].
/// So root 2k squares to root k, and root 2k + 1 to its negative.
#[repr(C, align(64))]
pub struct RootTable {
    pub words: RootWords,
    /// g[j]·2^64.
    pub generators: [u64; TWO_ADICITY - 1],
}

impl RootTable {
    const fn new(modulus: &Modulus, primitive_root: u64, format: RootFormat) -> Self {
        let (mut g, mut j) = ([primitive_root; TWO_ADICITY - 1], TWO_ADICITY - 2);
        while j > 0 {
            g[j - 1] = modulus.mul(g[j], g[j]);
            j -= 1;
        }
        assert!(modulus.mul(g[0], g[0]) == modulus.p - 1);

        let (mut words, mut roots, mut k) = ([[0; TABLE_LEN]; 2], [1; TABLE_LEN], 0usize);
        while k < TABLE_LEN {
            if k > 0 {
                roots[k] = modulus.mul(roots[k & (k - 1)], g[k.trailing_zeros() as usize]);
            }
            [words[0][k], words[1][k]] = modulus.encode(roots[k], format);
            k += 1;
        }
        while j < g.len() {
            g[j] = modulus.mul(g[j], modulus.pow(2, 64));
            j += 1;
        }
        Self { words, generators: g }
    }
}

/// All that the transform needs to know about one prime, in one [`RootFormat`].
pub struct Constants {
    pub modulus: Modulus,
    /// The roots, then their inverses.
    pub roots: [RootTable; 2],
    /// What `Field::scale_root` wants its factor multiplied by.
    pub root_scale: u64,
    powers_of_two: [[u64; 2]; (HIGHEST_POWER - LOWEST_POWER + 1) as usize],
    /// The inverses of the primes before this one.
    pub inverses: [[u64; 2]; PRIMES.len()],
}

impl Constants {
    const fn new(index: usize, format: RootFormat) -> Self {
        let p = PRIMES[index];
        let (modulus, mut non_square) = (Modulus::new(p), 2);
        while modulus.pow(non_square, p / 2) == 1 {
            non_square += 1;
        }
        let root = modulus.pow(non_square, p >> TWO_ADICITY);
        let roots = [
            RootTable::new(&modulus, root, format),
            RootTable::new(&modulus, modulus.invert(root), format),
        ];

        let mut constants = Self {
            modulus,
            roots,
            root_scale: modulus.pow(2, format.scale_shift()),
            powers_of_two: [[0; 2]; _],
            inverses: [[0; 2]; _],
        };
        let (mut power, mut i) = (modulus.invert((1 << -LOWEST_POWER) % p), 0);
        while i < constants.powers_of_two.len() {
            constants.powers_of_two[i] = modulus.encode(power, format);
            if i < index {
                constants.inverses[i] = modulus.encode(modulus.invert(PRIMES[i] % p), format);
            }
            (power, i) = (modulus.mul(power, 2), i + 1);
        }
        constants
    }

    const fn all(format: RootFormat) -> [Self; 4] {
        [Self::new(0, format), Self::new(1, format), Self::new(2, format), Self::new(3, format)]
    }

    #[inline]
    pub fn power_of_two(&self, exponent: i32) -> [u64; 2] {
        self.powers_of_two[(exponent - LOWEST_POWER) as usize]
    }
}

/// One prime on one instruction set: what every kernel of the transform is handed.
#[derive(Clone, Copy)]
pub struct Prime<S> {
    pub simd: S,
    pub constants: &'static Constants,
}

impl<S: Simd> Prime<S> {
    #[inline(always)]
    pub fn new(simd: S, index: usize) -> Self {
        static FRACTIONS: [Constants; 4] = Constants::all(RootFormat::Fraction);
        static DOUBLES: [Constants; 4] = Constants::all(RootFormat::Doubles);
        let all = match S::ROOT_FORMAT {
            RootFormat::Fraction => &FRACTIONS,
            RootFormat::Doubles => &DOUBLES,
        };
        Self { simd, constants: &all[index] }
    }

    #[inline(always)]
    pub fn field(self) -> S::Field {
        self.simd.field(&self.constants.modulus)
    }
}
