//! The constants of each prime.
//!
//! The compiler builds every table, so a process pays only for the pages that it reads, and there
//! is nothing to lock, to free or to repair after a fork.

use super::family::{Family, PROTH_BITS};
use crate::arch::{Field, FieldOn, FieldVectors, Modulus, RootFormat, Simd};
use std::marker::PhantomData;

/// Enough for any family.
const GENERATORS: usize = Family::Long.two_adicity() as usize - 1;
const ROOTS_OF_TWO: usize = Family::Rooted.root_levels() as usize;

pub const MAX_DIGIT_BITS: u32 = 48;

/// How many roots a table holds. Later ones are made a block at a time.
pub const TABLE_LEN: usize = 2048;
const LOWEST_POWER: i32 = -50;
const HIGHEST_POWER: i32 = 2 * PROTH_BITS as i32;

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
    pub generators: [u64; GENERATORS],
}

impl RootTable {
    /// From a root of order 2^`two_adicity`.
    const fn new(modulus: &Modulus, root: u64, two_adicity: u32, format: RootFormat) -> Self {
        let (mut g, mut j) = ([0; GENERATORS], two_adicity as usize - 2);
        g[j] = root;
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
    /// A square root of 2, one of that and so on, each times 2^64.
    roots_of_two: [u64; ROOTS_OF_TWO],
    /// The inverses of the primes before this one.
    pub inverses: [[u64; 2]; 4],
    /// The inverse of the other three primes' product.
    pub cofactor_inverse: u64,
}

impl Constants {
    const fn new(family: Family, index: usize, format: RootFormat) -> Self {
        let (p, twos, root_of_two) =
            (family.primes()[index], family.two_adicity(), family.roots_of_two()[index]);
        assert!(matches!(family, Family::Proth) || p > (1 << 50) / 64 * 63, "`Field` needs it");
        let (modulus, mut non_square) = (Modulus::new(p), 2);
        while modulus.pow(non_square, p / 2) == 1 {
            non_square += 1;
        }
        let root = modulus.pow(non_square, p >> twos);
        let roots = [
            RootTable::new(&modulus, root, twos, format),
            RootTable::new(&modulus, modulus.invert(root), twos, format),
        ];

        let (mut cofactor, mut other) = (1, 1);
        while other < 4 {
            (cofactor, other) =
                (modulus.mul(cofactor, family.primes()[(index + other) % 4]), other + 1);
        }
        let mut constants = Self {
            modulus,
            roots,
            root_scale: modulus.pow(2, format.scale_shift()),
            powers_of_two: [[0; 2]; _],
            roots_of_two: [0; _],
            inverses: [[0; 2]; _],
            cofactor_inverse: modulus.invert(cofactor),
        };
        let (mut root, mut i) = (root_of_two, family.root_levels() as usize);
        while i > 0 {
            constants.roots_of_two[i - 1] = modulus.mul(root, modulus.pow(2, 64));
            (root, i) = (modulus.mul(root, root), i - 1);
        }
        assert!(root == 2);
        let (mut power, mut i) = (modulus.invert((1 << -LOWEST_POWER) % p), 0);
        while i < constants.powers_of_two.len() {
            constants.powers_of_two[i] = modulus.encode(power, format);
            if i < index {
                constants.inverses[i] =
                    modulus.encode(modulus.invert(family.primes()[i] % p), format);
            }
            (power, i) = (modulus.mul(power, 2), i + 1);
        }
        constants
    }

    const fn all(family: Family, format: RootFormat) -> [Self; 4] {
        [
            Self::new(family, 0, format),
            Self::new(family, 1, format),
            Self::new(family, 2, format),
            Self::new(family, 3, format),
        ]
    }

    /// 2^(k/2^levels) times 2^64, for no more levels than the family's root has, and a power from
    /// 2^−14 to 2^14.
    pub fn root_of_two(&self, k: isize, levels: u32) -> u64 {
        let whole = ((1u128 << (64 + (k >> levels))) % u128::from(self.modulus.p)) as u64;
        let roots = self.roots_of_two[..levels as usize].iter().rev().enumerate();
        let chosen = roots.filter(|(bit, _)| k >> bit & 1 == 1);
        chosen.fold(whole, |power, (_, &root)| self.modulus.montgomery_mul(power, root))
    }

    #[inline]
    pub fn power_of_two(&self, exponent: i32) -> [u64; 2] {
        self.powers_of_two[(exponent - LOWEST_POWER) as usize]
    }
}

/// One prime and its arithmetic on one instruction set: what every kernel of the transform is handed.
#[derive(Clone, Copy)]
pub struct Prime<S, F = <S as FieldVectors>::Field> {
    pub simd: S,
    pub constants: &'static Constants,
    field: PhantomData<F>,
}

/// One of the primes for full products.
pub type ProductPrime<S> = Prime<S, <S as FieldVectors>::ProductField>;

impl<S: Simd> ProductPrime<S> {
    pub const FAMILY: Family = if S::ProductField::LAZY { Family::Proth } else { Family::Long };

    #[inline(always)]
    pub fn for_products(simd: S, index: usize) -> Self {
        Self::with_field(simd, Self::FAMILY, index)
    }
}

impl<S: Simd> Prime<S> {
    /// For a family of 50 bits.
    #[inline(always)]
    pub fn of(simd: S, family: Family, index: usize) -> Self {
        Self::with_field(simd, family, index)
    }
}

impl<S: Simd, F: FieldOn<S>> Prime<S, F> {
    /// The field must be that of the family.
    #[inline(always)]
    fn with_field(simd: S, family: Family, index: usize) -> Self {
        const fn both(format: RootFormat) -> [[Constants; 4]; 2] {
            [Constants::all(Family::Long, format), Constants::all(Family::Rooted, format)]
        }
        static FRACTIONS: [[Constants; 4]; 2] = both(RootFormat::Fraction);
        static DOUBLES: [[Constants; 4]; 2] = both(RootFormat::Doubles);
        static PROTH: [Constants; 4] = Constants::all(Family::Proth, RootFormat::Doubles);
        debug_assert_eq!(F::LAZY, family == Family::Proth);
        let all = match S::ROOT_FORMAT {
            _ if F::LAZY => &PROTH,
            RootFormat::Fraction => &FRACTIONS[family as usize],
            RootFormat::Doubles => &DOUBLES[family as usize],
        };
        Self { simd, constants: &all[index], field: PhantomData }
    }

    #[inline(always)]
    pub fn field(self) -> F {
        F::new(self.simd, &self.constants.modulus)
    }
}
