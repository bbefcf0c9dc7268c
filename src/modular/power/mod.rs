//! Powers modulo an odd number, in Montgomery's form: x stands for x/R.
//!
//! `windows` walks the exponent once for any form of residue. The forms differ in what they keep
//! a residue in, and in how they divide by R.

mod digits;
mod limbs;
mod stored;
mod tiny;
mod windows;

use super::reciprocal;
use crate::limb::{padded, shift_left, shift_right, take_padded};
use crate::multiplier::{Multiplier, Needs};
use windows::{Exponent, Residues};

/// The form of the residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PowerMethod {
    /// A few limbs, in registers.
    Tiny,
    /// Limbs, reduced a few rows at a time.
    Rows,
    /// Vectors of digits.
    Digits,
    /// Limbs, reduced by a low product and one that wraps round.
    Products,
    /// Limbs, not in Montgomery's form, reduced by the stored transforms of a fixed modulus.
    Stored,
}

/// base^exponent modulo an odd modulus.
#[derive(Clone, Copy)]
pub struct Power<'a> {
    base: &'a [u64],
    exponent: Exponent<'a>,
    modulus: &'a [u64],
}

#[inline]
fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// Of a number with no zero top limb.
#[inline]
fn bit_length(x: &[u64]) -> usize {
    x.last().map_or(0, |top| 64 * x.len() - top.leading_zeros() as usize)
}

impl<'a> Power<'a> {
    /// `None` if the modulus is even. Any of the three may have zero top limbs.
    #[inline]
    pub fn new(base: &'a [u64], exponent: &'a [u64], modulus: &'a [u64]) -> Option<Self> {
        let (base, exponent) = match trimmed(exponent) {
            [] => (&[1][..], &[1][..]),
            exponent => (trimmed(base), exponent),
        };
        let exponent = Exponent::new(exponent, base == [2]);
        (modulus.first()? % 2 == 1).then(|| Self { base, exponent, modulus: trimmed(modulus) })
    }

    /// Limbs of scratch for the table of powers, and the power in hand.
    fn table_limbs(&self, residue_limbs: usize) -> usize {
        padded(self.exponent.residues() * residue_limbs)
    }
}

impl Multiplier {
    /// The form that the crossovers give.
    #[inline]
    pub fn power_method(&self, power: &Power) -> PowerMethod {
        let (n, tuning) = (power.modulus.len(), &self.params.mul.modular);
        // Digits take longer to set up, which a few products win back only on more limbs.
        let vector_limbs = if power.exponent.is_short() { n.saturating_sub(7) } else { n };
        if n <= tiny::MAX_LIMBS {
            PowerMethod::Tiny
        } else if n >= tuning.power_stored && !power.exponent.is_short() {
            PowerMethod::Stored
        } else if n >= tuning.power_products {
            PowerMethod::Products
        } else if vector_limbs >= tuning.power_vector
            && self.cpu.digit_kernels(bit_length(power.modulus)).is_some()
        {
            PowerMethod::Digits
        } else {
            PowerMethod::Rows
        }
    }

    /// For `power`.
    #[inline]
    pub fn power_needs(&self, power: &Power) -> Needs {
        let n = power.modulus.len();
        if n <= tiny::MAX_LIMBS && power.base.len() <= tiny::MAX_LIMBS * 2 {
            // Rows need no scratch, and the dividend and all fit a few lines.
            return Needs::new(64 + power.table_limbs(n), 0);
        }
        // The base, moved up by R, which is less than eight limbs longer than the modulus.
        let len = power.base.len() + n + 9;
        let division = self.division_needs(len - n, n).beside(2 * padded(len) + padded(n));
        let (residue_limbs, own, products) = match self.power_method(power) {
            PowerMethod::Tiny => (n, 0, Needs::new(0, 0)),
            PowerMethod::Digits => digits::needs(self, power.modulus),
            PowerMethod::Stored => stored::needs(self, n),
            method => limbs::needs(self, n, method),
        };
        division.max(products).beside(own + power.table_limbs(residue_limbs))
    }

    /// r = the least residue, in at least as many limbs as the modulus has.
    pub fn power(&self, r: &mut [u64], power: &Power, scratch: &mut [u64]) {
        let (r, zeros) = r.split_at_mut(power.modulus.len());
        if !zeros.is_empty() {
            zeros.fill(0);
        }
        match self.power_method(power) {
            PowerMethod::Tiny => tiny::power(self, r, power, scratch),
            PowerMethod::Digits => digits::power(self, r, power, scratch),
            PowerMethod::Stored => stored::power(self, r, power, scratch),
            method => limbs::power(self, r, power, method, scratch),
        }
    }

    /// r = the least residue of x·2^bits modulo `m`, which has two limbs or more.
    #[inline(always)]
    fn shifted_residue(
        &self,
        r: &mut [u64],
        x: &[u64],
        bits: usize,
        m: &[u64],
        mut scratch: &mut [u64],
    ) {
        let (n, shift) = (m.len(), m[m.len() - 1].leading_zeros());
        let (zeros, x_shift) = ((bits + shift as usize) / 64, (bits as u32 + shift) % 64);
        let (dividend, divisor) =
            (take_padded(&mut scratch, (zeros + x.len() + 1).max(n)), take_padded(&mut scratch, n));
        let (low, high) = dividend.split_at_mut(zeros);
        low.fill(0);
        high[x.len()..].fill(0);
        high[x.len()] = x.last().map_or(0, |top| top >> 1 >> (63 - x_shift));
        if !x.is_empty() {
            shift_left(&mut high[..x.len()], x, x_shift);
        }
        shift_left(divisor, m, shift);
        let len = trimmed(dividend).len().max(n);
        let quotient = take_padded(&mut scratch, len - n);
        self.divide(quotient, &mut dividend[..len], divisor, reciprocal(divisor), scratch);
        r.copy_from_slice(&dividend[..n]);
        if shift > 0 {
            shift_right(r, shift);
        }
    }
}
