//! Modular powers. An odd modulus mostly takes Montgomery's form, in which x stands for x/R.
//!
//! `windows` walks the exponent once for any form of residue. The forms differ in what they keep
//! a residue in, and in how they divide by R.
//!
//! r = base^exponent mod m. Scratch: the form's `buffers`, of which the table of odd powers is the
//! largest, beside the greater of its products' and of the division that brings the base into the form.

mod digit_kernels;
mod digits;
pub mod divsteps;
mod lean;
mod limbs;
mod plan;
mod residue;
mod stored;
mod tiny;
mod transformed;
mod windows;

use crate::arch::TINY;
use crate::limb::{bit_length, trimmed};
use crate::mul::Context;
use crate::scratch::padded;
pub use plan::PowerPlan;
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
    /// Limbs, not in Montgomery's form, reduced by a fixed modulus, which may be even.
    Stored,
    /// Digits of a transform. Where they cannot be proven exact, another form takes over.
    Transformed,
    /// Limbs, not in Montgomery's form, reduced by division, when scratch is too short for the others.
    Lean,
}

/// base^exponent modulo a modulus.
#[derive(Clone, Copy)]
pub struct Power<'a> {
    base: &'a [u64],
    exponent: Exponent<'a>,
    modulus: &'a [u64],
}

impl<'a> Power<'a> {
    /// `None` if the modulus is even. Any of the three may have zero top limbs.
    #[inline]
    pub fn new(base: &'a [u64], exponent: &'a [u64], modulus: &'a [u64]) -> Option<Self> {
        modulus.first().is_some_and(|low| low % 2 == 1).then(|| Self::any(base, exponent, modulus))
    }

    /// As `new`, for a modulus that is odd or has two limbs or more.
    #[inline]
    pub fn any(base: &'a [u64], exponent: &'a [u64], modulus: &'a [u64]) -> Self {
        let (base, exponent) = match trimmed(exponent) {
            [] => (&[1][..], &[1][..]),
            exponent => (trimmed(base), exponent),
        };
        let modulus = trimmed(modulus);
        // The table of a short modulus must fit the stack.
        let widest = match modulus.len() {
            ..=tiny::MAX_LIMBS => 7,
            5..=TINY => 6,
            _ => u32::MAX,
        };
        Self { base, exponent: Exponent::new(exponent, base == [2]).narrowed(widest), modulus }
    }

    /// Limbs of scratch for the table of powers, and the power in hand.
    fn table_limbs(&self, residue_limbs: usize) -> usize {
        padded(self.exponent.residues() * residue_limbs)
    }
}

/// The least residue, if the operands are so short that finding scratch would take a third of the time.
#[inline(always)]
pub fn short_power(context: &Context, power: &Power) -> Option<[u64; tiny::MAX_LIMBS]> {
    let (n, mut r) = (power.modulus.len(), [0; tiny::MAX_LIMBS]);
    (n.max(power.base.len()) <= r.len() && power.exponent.residues() == 2).then(|| {
        // A table of two is shorter.
        tiny::power(context, &mut r[..n], power, &mut [0; tiny::entry_limbs(tiny::MAX_LIMBS)]);
        r
    })
}
