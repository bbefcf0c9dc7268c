//! Repeated squaring modulo 2^q ± 1 by the all-integer weighted transform over GF((2^61 − 1)²)
//! (Crandall and Fagin, §8). It shares no arithmetic with the complex transform, and needs no vectors.
//!
//! 2 has order 61, so its Nth root is a power of 2, and the irrational base's weights are shifts.
//! N balanced digits of at most w bits convolve to at most N·2^(2w − 1) in size, and a little more
//! for the first digit's carry. With N·4^w ≤ 2^60 that is below p/2, so the residue determines it.

mod convolve;
mod field;
#[cfg(test)]
mod tests;

use fastmpn::internals::{Special, Wrap, add_signed, copy_bits};
use field::{Gaussian, P, shift, sub};

/// A residue, held as digits from one squaring to the next.
pub struct GaloisResidue {
    special: Special,
    /// Digit j counts from bit ⌈qj/N⌉.
    pub digits: Vec<i64>,
    points: Vec<Gaussian>,
    roots: Vec<Gaussian>,
}

impl GaloisResidue {
    /// The least residue `x`, in the fewest digits that the bound allows.
    pub fn new(special: Special, x: &[u64]) -> Self {
        let is_exact =
            |levels: &u32| 2 * special.bits.div_ceil(1 << levels) + *levels as usize <= 60;
        let mut residue =
            Self::unbalanced(special, 1 << (1..).find(is_exact).expect("q is in range"), x);
        residue.carry(0);
        residue
    }

    /// In `len` digits, a power of two, none of them negative.
    pub fn unbalanced(special: Special, len: usize, x: &[u64]) -> Self {
        let mut residue = Self {
            special,
            digits: vec![0; len],
            points: vec![Gaussian::default(); len / 2],
            roots: vec![Gaussian::default(); 3 * len / 4],
        };
        convolve::fill_roots(&mut residue.roots);
        for j in 0..len {
            // The last digit takes bit q too.
            let (mut digit, start, end) =
                ([0], residue.start(j), residue.start(j + 1) + usize::from(j + 1 == len));
            copy_bits(&mut digit, x, start, end - start);
            residue.digits[j] = digit[0] as i64;
        }
        residue
    }

    #[inline(always)]
    fn start(&self, j: usize) -> usize {
        (self.special.bits * j + self.digits.len() - 1) >> self.digits.len().trailing_zeros()
    }

    /// The power of 2 that is digit j's weight, 2^(⌈qj/N⌉ − qj/N), given 1/N modulo 61.
    #[inline(always)]
    fn weight(&self, j: usize, inverse: usize) -> u32 {
        (((self.special.bits * j).wrapping_neg() & (self.digits.len() - 1)) * inverse % 61) as u32
    }

    /// Replaces the digits by their weighted convolution with themselves.
    pub fn convolve(&mut self) {
        let half = self.points.len();
        let inverse = (1..61).find(|inverse| inverse * 2 * half % 61 == 1).expect("61 is prime");
        let weigh = |this: &Self, j: usize| {
            let digit = this.digits[j];
            shift((digit + (digit >> 63 & P as i64)) as u64, this.weight(j, inverse))
        };
        for j in 0..half {
            self.points[j] = Gaussian(weigh(self, j), weigh(self, j + half));
        }
        match self.special.wrap {
            Wrap::Fermat => convolve::square_negacyclic(&mut self.points, &self.roots),
            Wrap::Mersenne => convolve::square_cyclic(&mut self.points, &self.roots),
        }
        for j in 0..2 * half {
            let Gaussian(re, im) = self.points[j & (half - 1)];
            let digit = shift(
                if j < half { re } else { im },
                (122 - self.weight(j, inverse) - half.ilog2()) % 61,
            );
            self.digits[j] = if digit > P / 2 { -(sub(0, digit) as i64) } else { digit as i64 };
        }
    }

    /// Balances the digits, and adds `addend`. What is left after going round a few times stays in
    /// the first digit: modulo 2^q + 1, one residue has no balanced form.
    pub fn carry(&mut self, addend: i8) {
        let mut carry = i64::from(addend);
        for round in 0..64 / self.special.bits + 2 {
            for j in 0..self.digits.len() {
                if round > 0 && carry == 0 {
                    return;
                }
                let (sum, width) = (self.digits[j] + carry, self.start(j + 1) - self.start(j));
                carry = (sum + (1 << (width - 1))) >> width;
                self.digits[j] = sum - (carry << width);
            }
            carry = if self.special.wrap == Wrap::Fermat { -carry } else { carry };
        }
        self.digits[0] += carry;
    }

    /// The least residue.
    pub fn limbs(&self) -> Vec<u64> {
        let (mut sum, mut pending) = (vec![0; self.special.bits / 64 + 2], 0i128);
        let mut done = 0;
        for (j, &digit) in self.digits.iter().enumerate() {
            if self.start(j) / 64 > done {
                (sum[done], pending, done) = (pending as u64, pending >> 64, done + 1);
            }
            pending += i128::from(digit) << (self.start(j) % 64);
        }
        add_signed(&mut sum[done..], [(pending as u64).into(), pending >> 64]);
        let carry = sum[self.special.limbs()] as i64;
        sum.truncate(self.special.limbs());
        self.special.settle(&mut sum, carry);
        sum
    }
}
