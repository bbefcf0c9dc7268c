//! The digits as 2·`LANES` rows: first those of the real parts, then those of the imaginary ones.
//!
//! Before rounding up, digit j starts at bit qj/N. That place is its row's plus its column's.

use crate::arch::Simd;
use crate::transform::fft::Dwt;

/// The columns of a block. Every row is cut and joined one block at a time.
pub const BLOCK: usize = 64;

/// A block's fraction and a column's sum to over 0 and under 2. With c sixteenths or less, but over
/// c − 1, the column is of class c − 1.
pub const CLASSES: usize = 32;

/// 2^(i/16), correctly rounded.
pub const SIXTEENTHS: [f64; 17] = [
    1.0,
    1.0442737824274138,
    1.0905077326652577,
    1.1387886347566916,
    1.189207115002721,
    1.241857812073484,
    1.2968395546510096,
    1.3542555469368927,
    std::f64::consts::SQRT_2,
    1.4768261459394993,
    1.5422108254079407,
    1.6104903319492543,
    1.681792830507429,
    1.7562521603732995,
    1.8340080864093424,
    1.9152065613971474,
    2.0,
];

#[derive(Clone, Copy)]
pub struct Rows {
    pub bits: usize,
    pub digits: usize,
    pub count: usize,
}

impl Rows {
    #[inline(always)]
    pub fn of<S: Simd>(dwt: Dwt) -> Self {
        Self { bits: dwt.bits, digits: dwt.digits(), count: 2 * S::LANES }
    }

    /// A row's place, in sixteenths of a bit.
    #[inline(always)]
    pub fn sixteenths(self, row: usize) -> usize {
        self.bits * row * (16 / self.count)
    }

    /// The bit in which a row's place falls.
    #[inline(always)]
    pub fn bit(self, row: usize) -> usize {
        self.sixteenths(row) / 16
    }

    /// 2 to the power of what a row's place has past that bit, and to minus that.
    #[inline(always)]
    pub fn powers(self, row: usize) -> [f64; 2] {
        let past = self.sixteenths(row) % 16;
        [SIXTEENTHS[past], SIXTEENTHS[16 - past] / 2.0]
    }

    /// The two powers of every row, with a lane for each: a vector of real parts, and one of imaginary parts.
    #[inline(always)]
    pub fn all_powers<S: Simd>(self, simd: S) -> [[S::Floats; 2]; 2] {
        let [mut ups, mut downs] = [[0.0; 16]; 2];
        (0..2 * S::LANES).for_each(|row| [ups[row], downs[row]] = self.powers(row));
        let [ups, downs] = [&ups, &downs];
        [
            [simd.floats(ups), simd.floats(&ups[S::LANES..])],
            [simd.floats(downs), simd.floats(&downs[S::LANES..])],
        ]
    }

    /// With a lane for each row: a digit's three fractions summed and rounded up, for each class of column in turn.
    #[inline(always)]
    pub fn for_each_class<S: Simd>(self, simd: S, mut work: impl FnMut(usize, [S::Integers; 2])) {
        let sixteenths: [_; 16] = std::array::from_fn(|row| self.sixteenths(row) as u64 % 16 + 16);
        let [mut re, mut im] = [simd.integers(&sixteenths), simd.integers(&sixteenths[S::LANES..])];
        for class in 0..CLASSES {
            work(class, [re >> 4, im >> 4]);
            (re, im) = (re + simd.integer(1), im + simd.integer(1));
        }
    }

    /// Whether every row starts at a whole byte, so that no limbs need shifting.
    #[inline(always)]
    pub fn are_alike(self) -> bool {
        self.bits.is_multiple_of(8 * self.count)
    }
}
