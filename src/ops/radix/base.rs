//! A base from 2 to 256, and the ways to spell its digits.

use crate::limb::{LimbDivisor, fixed_log2};

/// A base, with its chunk: the most digits whose value always fits a limb.
#[derive(Clone, Copy, Debug)]
pub struct Base {
    /// The base itself.
    pub value: u64,
    /// The digits of a chunk.
    pub chunk_digits: usize,
    /// The base to that power.
    pub chunk: u64,
    pub(super) divisor: LimbDivisor,
    /// log₂ of the base in units of 2^−56, and its reciprocal in units of 2^−63: too high by at most 3 and 400.
    bits_per_digit: u64,
    digits_per_bit: u64,
}

static BASES: [Base; 255] = {
    let (mut table, mut i) = ([Base::compute(2); 255], 0);
    while i < table.len() {
        table[i] = Base::compute(i as u64 + 2);
        i += 1;
    }
    table
};

impl Base {
    /// `None` unless it is from 2 to 256.
    #[inline(always)]
    pub fn new(value: usize) -> Option<&'static Self> {
        BASES.get(value.wrapping_sub(2))
    }

    const fn compute(value: u64) -> Self {
        let log = fixed_log2(value);
        let (chunk_digits, is_exact) = (u64::MAX.ilog(value), value.is_power_of_two());
        Self {
            value,
            chunk_digits: chunk_digits as usize,
            chunk: value.pow(chunk_digits),
            divisor: LimbDivisor::constant(value.pow(chunk_digits)),
            bits_per_digit: log + if is_exact { 0 } else { 2 },
            digits_per_bit: (1u128 << 119).div_ceil(log as u128) as u64,
        }
    }

    /// The digits of the greatest number of so many bits, or 1 more. A number with its top bit set has
    /// at least 1 fewer.
    #[inline(always)]
    pub fn most_digits(&self, bits: usize) -> usize {
        match self.value.is_power_of_two() {
            true => bits.div_ceil(self.value.ilog2() as usize).max(1),
            false => ((bits as u128 * u128::from(self.digits_per_bit)) >> 63) as usize + 1,
        }
    }

    /// Limbs that hold any number of so many digits.
    #[inline(always)]
    pub fn most_limbs(&self, digits: usize) -> usize {
        (digits as u128 * u128::from(self.bits_per_digit)).div_ceil(1 << 62) as usize
    }
}

/// The bytes that stand for digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// Their values, as `mpn_get_str` and `mpn_set_str` have them.
    Values,
    /// 0 to 9 and a to z. Either case is read.
    Lower,
    /// 0 to 9, A to Z and a to z.
    Upper,
}

impl Alphabet {
    /// The one that GMP takes for text in a base up to 62.
    #[inline(always)]
    pub fn of(base: &Base) -> Self {
        if base.value <= 36 { Self::Lower } else { Self::Upper }
    }

    #[inline(always)]
    pub(super) fn zero(self) -> u8 {
        if self == Self::Values { 0 } else { b'0' }
    }

    /// Turns values into their bytes. There is no table, so that the loop goes on vectors.
    #[inline(always)]
    pub(super) fn spell(self, digits: &mut [u8]) {
        let letters = match self {
            Self::Values => return,
            Self::Lower => b'a' - b'0' - 10,
            Self::Upper => b'A' - b'0' - 10,
        };
        for digit in digits {
            *digit += b'0'
                + if *digit > 9 { letters } else { 0 }
                + if *digit > 35 { b'a' - b'Z' - 1 } else { 0 };
        }
    }

    /// A byte's value, which is 62 or more if it is no digit or letter.
    #[inline(always)]
    pub(super) fn value(self, byte: u8) -> u8 {
        let (number, letter) = (byte.wrapping_sub(b'0'), (byte | 0x20).wrapping_sub(b'a'));
        let second_case = if self == Self::Upper && byte >= b'a' { 26 } else { 0 };
        match self {
            Self::Values => byte,
            _ if number < 10 => number,
            _ if letter < 26 => letter + 10 + second_case,
            _ => u8::MAX,
        }
    }

    /// Whether every byte is a digit in the base.
    #[inline(always)]
    pub fn admits(self, base: &Base, text: &[u8]) -> bool {
        let greatest = match base.value {
            ..=10 => text.iter().fold(0, |most, byte| byte.wrapping_sub(self.zero()).max(most)),
            _ => text.iter().fold(0, |most, &byte| self.value(byte).max(most)),
        };
        u64::from(greatest) < base.value
    }
}
