//! A prime of up to 50 bits, with the constants that arithmetic modulo it needs on each instruction set.

/// Adding this rounds any double below 2^51 in size to an integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// How an instruction set wants a constant factor w stored, as two words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RootFormat {
    /// ⌊2^104·w/p⌋ in two 52-bit digits, the low one first.
    Fraction,
    /// The doubles w and w/p, with |w| < p/2.
    Doubles,
}

impl RootFormat {
    /// `Field::scale_root` wants its factor multiplied by 2 to this power.
    pub const fn scale_shift(self) -> u64 {
        match self {
            Self::Fraction => 104,
            Self::Doubles => 0,
        }
    }
}

/// An odd modulus p below 2^50.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Modulus {
    /// The lanes of `DoubleField`'s addends, in one cache line.
    pub(super) rounders: [[f64; 4]; 2],
    pub p: u64,
    /// 1/p modulo 2^128.
    pub(super) inverse: u128,
    /// 1/p as the sum of two doubles.
    pub(super) reciprocal: [f64; 2],
}

impl Modulus {
    pub const fn new(p: u64) -> Self {
        assert!(p % 2 == 1 && p < 1 << 50);
        // Newton's iteration doubles the number of correct low bits.
        let mut inverse = 1u128;
        while inverse.wrapping_mul(p as u128) != 1 {
            inverse = inverse.wrapping_mul(2u128.wrapping_sub(inverse.wrapping_mul(p as u128)));
        }
        // The leading double is m/2^102 for an integer m, so its error is a ratio of integers.
        let (leading, scale) = (1.0 / p as f64, (1u128 << 102) as f64);
        let error = (1i128 << 102) - (leading * scale) as i128 * p as i128;
        let reciprocal = [leading, error as f64 / p as f64 / scale];
        Self { p, inverse, reciprocal, rounders: [[ROUNDER; 4], [ROUNDER * p as f64; 4]] }
    }

    /// x·y modulo p. It divides, so it is for tables and not for inner loops.
    pub const fn mul(&self, x: u64, y: u64) -> u64 {
        (x as u128 * y as u128 % self.p as u128) as u64
    }

    /// x·y/2^64 modulo p, in [0, p), for x·y < 2^64·p.
    #[inline]
    pub const fn montgomery_mul(&self, x: u64, y: u64) -> u64 {
        let product = x as u128 * y as u128;
        let multiple = (product as u64).wrapping_mul(self.inverse as u64) as u128 * self.p as u128;
        let (residue, borrow) = ((product >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        if borrow { residue.wrapping_add(self.p) } else { residue }
    }

    pub const fn pow(&self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent % 2 == 1 {
                power = self.mul(power, base);
            }
            (base, exponent) = (self.mul(base, base), exponent / 2);
        }
        power
    }

    /// 1/x modulo p, for a prime p.
    pub const fn invert(&self, x: u64) -> u64 {
        self.pow(x, self.p - 2)
    }

    /// `encode`, with no division, of a residue that comes shifted by [`RootFormat::scale_shift`].
    /// With r = 2^104·w mod p, the fraction is (2^104·w − r)/p, which is −r/p modulo 2^104.
    #[inline]
    pub const fn encode_scaled(&self, r: u64, format: RootFormat) -> [u64; 2] {
        let fraction = (r as u128).wrapping_mul(self.inverse.wrapping_neg());
        match format {
            RootFormat::Fraction => [fraction as u64, (fraction >> 52) as u64],
            RootFormat::Doubles => self.encode(r, format),
        }
    }

    /// The residue w < p as a constant factor.
    pub const fn encode(&self, w: u64, format: RootFormat) -> [u64; 2] {
        match format {
            RootFormat::Fraction => {
                let (shifted, p) = ((w as u128) << 52, self.p as u128);
                [(((shifted % p) << 52) / p) as u64, (shifted / p) as u64]
            }
            RootFormat::Doubles => {
                let w = if w > self.p / 2 { -((self.p - w) as f64) } else { w as f64 };
                [w.to_bits(), (w / self.p as f64).to_bits()]
            }
        }
    }
}
