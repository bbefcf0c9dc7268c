//! Kronecker's symbol (a/b) of any two integers. Signs and powers of two come off by the supplementary
//! laws, and reciprocity makes the shorter number the denominator of a Jacobi symbol.
//!
//! Scratch: that denominator, beside the gcd's.

use super::GcdPlan;
use super::binary::{double_word, halvings, jacobi_of_two_limbs};
use crate::arch::Cpu;
use crate::limb::{bit_length, copy_bits, trailing_zeros};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::limb::hensel_remainder;
use crate::scratch::{padded, take_padded};

/// An integer, with no zero top limb.
#[derive(Clone, Copy)]
pub struct Signed<'a> {
    /// Its size.
    pub limbs: &'a [u64],
    /// Its sign.
    pub is_negative: bool,
}

/// The symbol is `sign`·(numerator / the odd part of the denominator).
struct Reduced<'a> {
    sign: i32,
    numerator: &'a [u64],
    denominator: &'a [u64],
    /// The denominator's power of two.
    twos: usize,
}

/// For numbers that are not zero.
#[inline(always)]
fn reduced([a, b]: [Signed; 2]) -> Reduced {
    let [(a_twos, a_odd), (b_twos, b_odd)] = [a.limbs, b.limbs].map(|x| {
        let twos = trailing_zeros(x);
        let above = x.get(twos / 64 + 1).map_or(0, |above| above << 1 << (63 - twos % 64));
        (twos, x[twos / 64] >> (twos % 64) | above)
    });
    // Bit 1 gathers the flips. (−1/n) is −1 where that bit of n is set.
    let halves = |twos: usize, odd: u64| halvings(twos as u32, odd);
    let mut flips = halves(b_twos, a_odd);
    if a.is_negative {
        flips ^= b_odd ^ u64::from(b.is_negative) << 1;
    }
    let (numerator, denominator, twos) = if a.limbs.len() >= b.limbs.len() {
        (a.limbs, b.limbs, b_twos)
    } else {
        // The new numerator keeps its power of two, whose symbol is taken off again.
        flips ^= halves(a_twos, b_odd) ^ a_odd & b_odd ^ halves(b_twos, a_odd);
        (b.limbs, a.limbs, a_twos)
    };
    let sign = if a_twos > 0 && b_twos > 0 { 0 } else { 1 - (flips & 2) as i32 };
    Reduced { sign, numerator, denominator, twos }
}

/// Whether `short_kronecker` takes these operands.
#[inline(always)]
pub fn is_short_kronecker([a, b]: [Signed; 2]) -> bool {
    a.limbs.len().min(b.limbs.len()) <= 1 || a.limbs.len().max(b.limbs.len()) <= 2
}

/// (a/b), with no scratch.
#[inline(always)]
pub fn short_kronecker(cpu: Cpu, operands @ [a, b]: [Signed; 2]) -> i32 {
    if a.limbs.is_empty() || b.limbs.is_empty() {
        return (a.limbs == [1] || b.limbs == [1]).into();
    }
    let Reduced { sign, numerator, denominator, twos } = reduced(operands);
    let odd = double_word(denominator) >> twos;
    // A much greater numerator is reduced first. B is a square, so Hensel's remainder stands for its negative.
    let is_near = numerator.len() <= 2 && (odd >> 64 != 0 || double_word(numerator) >> 8 <= odd);
    let a = if is_near {
        double_word(numerator)
    } else {
        odd - u128::from(hensel_remainder(cpu, numerator, odd as u64, 0))
    };
    sign * jacobi_of_two_limbs(a, odd)
}

/// For one symbol of two numbers that are not zero.
pub struct KroneckerPlan<'a> {
    reduced: Reduced<'a>,
    /// The limbs of the denominator's odd part.
    len: usize,
    gcd: GcdPlan,
    /// The scratch.
    pub size: ScratchSize,
}

impl<'a> KroneckerPlan<'a> {
    /// By the lengths.
    #[inline(always)]
    pub fn new(context: &Context, operands: [Signed<'a>; 2]) -> Self {
        let reduced = reduced(operands);
        let len = (bit_length(reduced.denominator) - reduced.twos).div_ceil(64);
        let gcd = GcdPlan::for_lengths(context, reduced.numerator.len(), len, false);
        Self { size: gcd.size.beside(padded(len)), reduced, len, gcd }
    }

    /// −1, 0 or 1.
    #[inline(always)]
    pub fn run(&self, context: &Context, mut scratch: &mut [u64]) -> i32 {
        let Reduced { sign, numerator, mut denominator, twos } = self.reduced;
        if sign == 0 {
            return 0;
        }
        if twos > 0 {
            let odd = take_padded(&mut scratch, self.len);
            copy_bits(odd, denominator, twos, 64 * self.len);
            denominator = odd;
        }
        sign * self.gcd.jacobi(context, numerator, denominator, scratch)
    }
}
