//! Evaluates an operand, read as a polynomial of up to four pieces, at the small points of
//! Toom–Cook. A value is below 15·B^n, so it takes n + 1 limbs.

use crate::arch::Cpu;
use crate::limb::add_multiple;

/// An operand in pieces of `n` limbs; the last may be shorter.
#[derive(Clone, Copy)]
pub struct Pieces<'a> {
    pub cpu: Cpu,
    pub limbs: &'a [u64],
    pub n: usize,
}

impl<'a> Pieces<'a> {
    pub fn first(self) -> &'a [u64] {
        &self.limbs[..self.n]
    }

    pub fn last(self) -> &'a [u64] {
        self.limbs.chunks(self.n).next_back().unwrap_or_default()
    }

    /// r = Σ 2^bits·piece, over `terms` of (bits, piece).
    fn sum(self, r: &mut [u64], terms: impl Iterator<Item = (usize, &'a [u64])>) {
        r.fill(0);
        for (bits, piece) in terms {
            if bits == 0 {
                self.cpu.add_assign(r, piece);
            } else {
                add_multiple(r, piece, 1 << bits);
            }
        }
    }

    pub fn at_two(self, r: &mut [u64]) {
        self.sum(r, self.limbs.chunks(self.n).enumerate());
    }

    /// The value at 1/2, times the power of two that makes it whole.
    pub fn at_half(self, r: &mut [u64]) {
        self.sum(r, self.limbs.chunks(self.n).rev().enumerate());
    }

    /// The value at 2^bits and the size of the value at −2^bits. Returns whether that is negative.
    pub fn at_pair(
        self,
        bits: usize,
        plus: &mut [u64],
        minus: &mut [u64],
        odd: &mut [u64],
    ) -> bool {
        let terms = self.limbs.chunks(self.n).enumerate().map(|(i, piece)| (bits * i, piece));
        self.sum(plus, terms.clone().step_by(2));
        self.sum(odd, terms.skip(1).step_by(2));
        let negative = self.cpu.abs_diff(minus, plus, odd);
        self.cpu.add_assign(plus, odd);
        negative
    }
}
