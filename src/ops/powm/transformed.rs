//! Residues in the digits of a transform from start to end, with R = 2^k + 1.

use super::divsteps::{fermat_inverse_limbs, negated_fermat_inverse};
use super::residue::{residue_scratch, shifted_residue, signed_residue};
use super::{Power, Residues, bit_length, tiny};
use crate::mul::plan::stored::montgomery_transform;
use crate::mul::{Context, ScratchSize};
use crate::scratch::Buffers;
use crate::transform::{MontgomeryPlan, MontgomeryRing};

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
pub fn plan(context: &Context, power: &Power) -> Option<MontgomeryPlan> {
    let n = power.modulus.len();
    // The inverse modulo R takes quadratic time, which only so many products win back.
    let pays =
        n > tiny::MAX_LIMBS && power.modulus[0] % 2 == 1 && power.exponent.bits() >= 256 + n / 2;
    pays.then(|| montgomery_transform(context, bit_length(power.modulus)))?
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

/// The table, what the ring holds, and a residue with a sign.
fn buffers(power: &Power, plan: MontgomeryPlan) -> Buffers<3> {
    Buffers([power.table_limbs(plan.residue_limbs()), plan.ring_limbs(), power.modulus.len() + 1])
}

pub fn scratch_size(context: &Context, power: &Power, plan: MontgomeryPlan) -> ScratchSize {
    let ((power, plan), n) = (scaling(power, plan), power.modulus.len());
    let bits = plan.widened().unwrap_or(plan).radix_bits();
    let longest = power.base.len().max(n + bits / 64) + 3;
    let inverse = ScratchSize::new(fermat_inverse_limbs(bits), 0);
    residue_scratch(context, longest, n).max(inverse).beside(buffers(&power, plan).limbs())
}

/// Returns whether r is the power. It is not if m shares a factor with each R
/// that is tried, or if some digits are over the transform's bound.
#[must_use]
pub fn power(
    context: &Context,
    r: &mut [u64],
    power: &Power,
    plan: MontgomeryPlan,
    mut scratch: &mut [u64],
) -> bool {
    let ((power, plan), m) = (scaling(power, plan), power.modulus);
    let len = plan.residue_limbs();
    let [table, memory, value] = buffers(&power, plan).take(&mut scratch);
    let (x, table) = table.split_at_mut(len);
    shifted_residue(context, r, power.base, 0, m, scratch);
    // A divisor of a Fermat number, for one, may share a factor with the first R.
    let outcome = [Some(plan), plan.widened()].into_iter().flatten().find_map(|plan| {
        let k = plan.radix_bits();
        shifted_residue(context, &mut value[..m.len()], r, k, m, scratch);
        let inverse = negated_fermat_inverse(m, k, scratch)?;
        Some(plan.with_ring(context.cpu, (m, inverse), memory, |ring| {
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
        signed_residue(context, r, value, m, scratch);
    }
    is_exact
}
