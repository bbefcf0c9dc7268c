//! Residues in the digits of the complex transform from start to end, with R = 2^k + 1.

use super::divsteps::{fermat_inverse_limbs, negated_fermat_inverse};
use super::{Power, Residues, bit_length, tiny};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::{padded, take_padded};
use crate::transform::fft::{MontgomeryPlan, MontgomeryRing};

struct Digits<'a> {
    ring: &'a mut dyn MontgomeryRing,
    /// The base, if it is small.
    base: u64,
}

impl Residues for Digits<'_> {
    type Word = u64;

    fn store(&mut self, y: &mut [u64]) {
        self.ring.store(y);
    }

    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        self.ring.mul(x, y);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.ring.scale(x, self.base);
    }
}

/// If the crossover gives this form.
#[inline]
pub fn plan(multiplier: &Multiplier, power: &Power) -> Option<MontgomeryPlan> {
    let (n, threshold) = (power.modulus.len(), multiplier.params.mul.modular.power_complex);
    // The inverse modulo R takes quadratic time, which only so many products win back.
    let pays = n >= threshold.max(tiny::MAX_LIMBS + 1) && power.exponent.bits() >= 256 + n / 2;
    pays.then(|| MontgomeryPlan::new(bit_length(power.modulus), multiplier.cpu))?
}

/// The plan and the walk to follow, which leave only squares where there is room for a small base.
fn scaling<'a>(power: &Power<'a>, plan: MontgomeryPlan) -> (Power<'a>, MontgomeryPlan) {
    let roomy = match *power.base {
        [base] if base > 1 => plan.for_scale(bit_length(power.modulus), base),
        _ => None,
    };
    let exponent =
        if roomy.is_some() { power.exponent.scaling() } else { power.exponent.storing() };
    (Power { exponent, ..*power }, roomy.unwrap_or(plan))
}

pub fn scratch_size(multiplier: &Multiplier, power: &Power, plan: MontgomeryPlan) -> ScratchSize {
    let ((power, plan), n) = (scaling(power, plan), power.modulus.len());
    let bits = plan.widened().unwrap_or(plan).dwt.bits;
    let longest = power.base.len().max(n + bits / 64) + 3;
    let inverse = ScratchSize::new(fermat_inverse_limbs(bits), 0);
    let held = power.table_limbs(plan.residue_limbs()) + plan.ring_limbs() + padded(n + 1);
    multiplier.residue_scratch(longest, n).max(inverse).beside(held)
}

/// Returns whether r is the power. It is not if scratch is short, if m shares a factor with each R
/// that is tried, or if some digits are over the transform's bound.
#[must_use]
pub fn power(
    multiplier: &Multiplier,
    r: &mut [u64],
    power: &Power,
    plan: MontgomeryPlan,
    mut scratch: &mut [u64],
) -> bool {
    if scratch.len() < scratch_size(multiplier, power, plan).floor() {
        return false;
    }
    let ((power, plan), m) = (scaling(power, plan), power.modulus);
    let len = plan.residue_limbs();
    let (x, table) = take_padded(&mut scratch, power.table_limbs(len)).split_at_mut(len);
    let [memory, value] =
        [plan.ring_limbs(), m.len() + 1].map(|len| take_padded(&mut scratch, len));
    multiplier.shifted_residue(r, power.base, 0, m, scratch);
    // A divisor of a Fermat number, for one, may share a factor with the first R.
    let outcome = [Some(plan), plan.widened()].into_iter().flatten().find_map(|plan| {
        let k = plan.dwt.bits;
        multiplier.shifted_residue(&mut value[..m.len()], r, k, m, scratch);
        let inverse = negated_fermat_inverse(m, k, scratch)?;
        Some(plan.with_ring(multiplier.cpu, (m, inverse), memory, |ring| {
            ring.set(x, &[(r, 0), (&value[..m.len()], 0), (m, k)]);
            let base = power.base.first().copied().unwrap_or(0);
            power.exponent.raise(&mut Digits { ring, base }, x, table);
            let one = &mut table[..len];
            ring.set(one, &[(&[1], 0)]);
            ring.store(one);
            ring.mul(x, Some(one));
            ring.get(value, x)
        }))
    });
    let is_exact = outcome == Some(true);
    if is_exact {
        multiplier.signed_residue(r, value, m, scratch);
    }
    is_exact
}
