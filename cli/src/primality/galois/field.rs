//! GF(p²) for p = 2^61 − 1, as a + bi. Its multiplicative group has roots of every order up to 2^62.

use std::ops::{Add, Mul, Sub};

pub const P: u64 = (1 << 61) - 1;

/// Both parts are below p.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gaussian(pub u64, pub u64);

/// For x < 2p.
#[inline(always)]
fn least(x: u64) -> u64 {
    x.min(x.wrapping_sub(P))
}

#[inline(always)]
pub fn add(x: u64, y: u64) -> u64 {
    least(x + y)
}

#[inline(always)]
pub fn sub(x: u64, y: u64) -> u64 {
    least(x + P - y)
}

/// x·2^bits, for bits < 61: a rotation, since 2^61 is 1.
#[inline(always)]
pub fn shift(x: u64, bits: u32) -> u64 {
    (x << bits) & P | x >> (61 - bits)
}

/// For x < 2^123.
#[inline(always)]
fn reduce(x: u128) -> u64 {
    let folded = (x as u64 & P) + (x >> 61) as u64;
    least((folded & P) + (folded >> 61))
}

impl Gaussian {
    /// Crandall and Fagin's h (8.8), of order 2^62.
    pub const GENERATOR: Self = Self(2147483648, 1033321771269002680);

    /// Its power.
    pub fn pow(self, exponent: u64) -> Self {
        (0..64)
            .rev()
            .fold(Self(1, 0), |x, bit| if exponent >> bit & 1 == 1 { x * x * self } else { x * x })
    }

    /// The root of order 2^levels, for up to 61. Each is the square of the next, and that of order
    /// 4 is i. Its inverse is its conjugate.
    pub fn root(levels: u32) -> Self {
        Self::GENERATOR.pow(P - 1).pow(1 << (61 - levels))
    }

    #[inline(always)]
    pub(super) fn conjugate(self) -> Self {
        Self(self.0, sub(0, self.1))
    }
}

impl Add for Gaussian {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(add(self.0, other.0), add(self.1, other.1))
    }
}

impl Sub for Gaussian {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(sub(self.0, other.0), sub(self.1, other.1))
    }
}

impl Mul for Gaussian {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let [a, b, c, d, minus_d] = [self.0, self.1, other.0, other.1, P - other.1].map(u128::from);
        Self(reduce(a * c + b * minus_d), reduce(a * d + b * c))
    }
}
