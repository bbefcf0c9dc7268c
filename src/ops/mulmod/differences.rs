//! Products by differences of stored residues modulo 2^q ± 1 (Crandall and Fagin, §9).
//!
//! The transform is linear, so the spectrum of a difference costs a subtraction. A product then
//! takes two transforms where it would take three.
//!
//! r = a·(x − y), for least residues. Scratch: the difference, beside its spectrum and the
//! transform's own, or beside a plain product's.

use super::special::SpecialPlan;
use crate::limb::{Operands, Special};
use crate::mul::plan::stored::difference_transform;
use crate::mul::{Context, ScratchSize};
use crate::scratch::{padded, take_padded};
use crate::transform::{Factor, Spectrum, TransformPlan};

/// How each residue is stored: its limbs, its digits' sum of squares, and its spectrum.
#[derive(Clone, Copy, Debug)]
pub struct DifferencePlan {
    /// The modulus.
    pub special: Special,
    /// The transform, unless plain products are faster.
    pub transform: Option<TransformPlan>,
}

impl DifferencePlan {
    fn spectrum_start(&self) -> usize {
        padded(self.special.limbs() + 1)
    }

    /// The limbs that each stored residue takes.
    pub fn entry_limbs(&self) -> usize {
        self.spectrum_start() + self.transform.map_or(0, |plan| plan.spectrum_limbs())
    }
}

/// For residues modulo `special`.
pub fn difference_plan(context: &Context, special: Special) -> DifferencePlan {
    DifferencePlan { special, transform: difference_transform(context, special) }
}

/// Fills in an aligned entry for a least residue.
pub fn store_residue(context: &Context, plan: &DifferencePlan, entry: &mut [u64], x: &[u64]) {
    let (head, spectrum) = entry.split_at_mut(plan.spectrum_start());
    head[..x.len()].copy_from_slice(x);
    // No bound admits this, so 2^q, which has no digits, never goes by its spectrum.
    head[x.len()] = f64::INFINITY.to_bits();
    if let Some((transform, digits)) = plan.transform.zip(plan.special.as_digits(x)) {
        head[x.len()] =
            transform.forward(context.cpu, spectrum, digits, &mut []).squared_norm.to_bits();
    }
}

/// For `mul_difference`, given the plan for products of plain residues.
pub fn difference_scratch(plan: &DifferencePlan, plain: &SpecialPlan) -> ScratchSize {
    let by_spectra = plan.transform.map_or(0, |plan| plan.spectrum_limbs() + plan.work_limbs());
    plain.size.max(ScratchSize::new(0, by_spectra)).beside(padded(plan.special.limbs()))
}

/// r = the least residue of a·(x − y), for the two `entries`.
pub fn mul_difference(
    context: &Context,
    (plan, plain): (&DifferencePlan, &SpecialPlan),
    r: &mut [u64],
    a: &[u64],
    entries: [&[u64]; 2],
    mut scratch: &mut [u64],
) {
    let (special, n) = (plan.special, a.len());
    let spectra = entries
        .map(|entry| Spectrum::new(&entry[plan.spectrum_start()..], n, f64::from_bits(entry[n])));
    if let Some((transform, a)) = plan.transform.zip(special.as_digits(a))
        && context.has_room(scratch, transform.spectrum_limbs() + transform.work_limbs())
        && let (room, rest) = scratch.split_at_mut(transform.spectrum_limbs())
        && let Some(b) = transform.difference(context.cpu, room, spectra)
        && let Ok(carry) = transform.multiply(context.cpu, r, a, Factor::Spectrum(b), rest)
    {
        return special.settle(r, carry);
    }
    let difference = take_padded(&mut scratch, n);
    let borrow = context.cpu.sub(difference, &entries[0][..n], &entries[1][..n]);
    special.settle(difference, -i64::from(borrow));
    plain.run(context, r, Operands::new(a, difference), scratch);
}
