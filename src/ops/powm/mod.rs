//! Powers modulo an odd number, in Montgomery's form: x stands for x/R.
//!
//! `windows` walks the exponent once for any form of residue. The forms differ in what they keep
//! a residue in, and in how they divide by R.

mod complex;
mod digit_kernels;
mod digits;
pub mod divsteps;
mod lean;
mod limbs;
mod residue;
mod stored;
mod tiny;
mod windows;

use crate::arch::TINY;
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::padded;
use windows::{Exponent, Residues};

/// The form of the residues.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PowerMethod {
    /// A few limbs, in registers.
    Tiny,
    /// Limbs, reduced a few rows at a time.
    Basecase,
    /// Vectors of digits.
    Digits,
    /// Limbs, reduced by a low product and one that wraps round.
    Products,
    /// Limbs, not in Montgomery's form, reduced by the stored transforms of a fixed modulus.
    Stored,
    /// Digits of the complex transform. Where they cannot be proven exact, another form takes over.
    Complex,
    /// Limbs, not in Montgomery's form, reduced by division, when scratch is too short for the others.
    Lean,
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
        let modulus =
            Some(trimmed(modulus)).filter(|m| m.first().is_some_and(|low| low % 2 == 1))?;
        // The table of a short modulus must fit the stack.
        let widest = match modulus.len() {
            ..=tiny::MAX_LIMBS => 7,
            5..=TINY => 6,
            _ => u32::MAX,
        };
        Some(Self {
            base,
            exponent: Exponent::new(exponent, base == [2]).narrowed(widest),
            modulus,
        })
    }

    /// Limbs of scratch for the table of powers, and the power in hand.
    fn table_limbs(&self, residue_limbs: usize) -> usize {
        padded(self.exponent.residues() * residue_limbs)
    }
}

impl Multiplier {
    /// The form that the crossovers give, among those that take any operands.
    #[inline]
    fn sure_method(&self, power: &Power) -> PowerMethod {
        let (n, tuning) = (power.modulus.len(), &self.params.mul.modular);
        if n <= tiny::MAX_LIMBS {
            PowerMethod::Tiny
        } else if n >= tuning.power_stored && !power.exponent.is_short() {
            PowerMethod::Stored
        } else if n >= tuning.power_products {
            PowerMethod::Products
        } else if n >= tuning.power_vector && digits::pay(self, power) {
            PowerMethod::Digits
        } else {
            PowerMethod::Basecase
        }
    }

    /// For `power`.
    #[inline]
    pub fn power_scratch(&self, power: &Power) -> ScratchSize {
        let (sure, n) = (self.sure_scratch(power), power.modulus.len());
        let best = complex::plan(self, power)
            .map_or(sure, |plan| sure.or_better(complex::scratch_size(self, power, plan)));
        if n > TINY {
            ScratchSize::new(lean::scratch_size(self, n).minimum, best.preferred)
        } else {
            best
        }
    }

    #[inline]
    fn sure_scratch(&self, power: &Power) -> ScratchSize {
        let n = power.modulus.len();
        if n <= tiny::MAX_LIMBS && power.base.len() <= tiny::MAX_LIMBS * 2 {
            return ScratchSize::new(
                tiny::entry_limbs(power.base.len()).max(power.table_limbs(n)),
                0,
            );
        }
        // The base, moved up by R, which is less than eight limbs longer than the modulus.
        let len = power.base.len() + n + 9;
        let division = self.residue_scratch(len, n).beside(padded(n + 1));
        let (residue_limbs, own, products) = match self.sure_method(power) {
            PowerMethod::Tiny => (n, 0, ScratchSize::new(0, 0)),
            PowerMethod::Digits => digits::scratch_size(self, power.modulus),
            PowerMethod::Stored => stored::scratch_size(self, n),
            method => limbs::scratch_size(self, n, method),
        };
        division.max(products).beside(own + power.table_limbs(residue_limbs))
    }

    /// With the widest window that leaves the products a fair part of so many limbs, if any does.
    fn fitted<'a>(&self, power: &Power<'a>, limbs: usize) -> Option<Power<'a>> {
        let mut powers = power.exponent.narrowings().map(|exponent| Power { exponent, ..*power });
        powers.find(|power| self.sure_scratch(power).floor() <= limbs)
    }

    /// The least residue, if the operands are so short that finding scratch would take a third of the time.
    #[inline(always)]
    pub fn short_power(&self, power: &Power) -> Option<[u64; tiny::MAX_LIMBS]> {
        let (n, mut r) = (power.modulus.len(), [0; tiny::MAX_LIMBS]);
        (n.max(power.base.len()) <= r.len() && power.exponent.residues() == 2).then(|| {
            // A table of two is shorter.
            tiny::power(self, &mut r[..n], power, &mut [0; tiny::entry_limbs(tiny::MAX_LIMBS)]);
            r
        })
    }

    /// r = the least residue, in at least as many limbs as the modulus has. Returns the form used.
    pub fn power(&self, r: &mut [u64], power: &Power, scratch: &mut [u64]) -> PowerMethod {
        let (r, zeros) = r.split_at_mut(power.modulus.len());
        if !zeros.is_empty() {
            zeros.fill(0);
        }
        if complex::plan(self, power)
            .is_some_and(|plan| complex::power(self, r, power, plan, scratch))
        {
            return PowerMethod::Complex;
        }
        let fitted = if r.len() > TINY { self.fitted(power, scratch.len()) } else { Some(*power) };
        let Some(power) = &fitted else {
            lean::power(self, r, power, scratch);
            return PowerMethod::Lean;
        };
        let method = self.sure_method(power);
        match method {
            PowerMethod::Tiny => tiny::power(self, r, power, scratch),
            PowerMethod::Digits => digits::power(self, r, power, scratch),
            PowerMethod::Stored => stored::power(self, r, power, scratch),
            method => limbs::power(self, r, power, method, scratch),
        }
        method
    }
}
