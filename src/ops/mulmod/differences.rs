//! Products by differences of stored residues modulo 2^q ± 1 (Crandall and Fagin, §9).
//!
//! The transform is linear, so the spectrum of a difference costs a subtraction. A product then
//! takes two transforms where it would take three.

use super::special::Special;
use crate::limb::Operands;
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::{padded, take_padded};
use crate::transform::fft::Dwt;

/// How each residue is stored: its limbs, its digits' sum of squares, and its spectrum.
#[derive(Clone, Copy, Debug)]
pub struct DifferencePlan {
    /// The modulus.
    pub special: Special,
    /// The transform, unless plain products are faster.
    pub dwt: Option<Dwt>,
}

impl DifferencePlan {
    fn spectrum_start(&self) -> usize {
        padded(self.special.limbs() + 1)
    }

    /// The limbs that each stored residue takes.
    pub fn entry_limbs(&self) -> usize {
        self.spectrum_start() + self.dwt.map_or(0, Dwt::signal_limbs)
    }
}

impl Multiplier {
    /// A third less work makes the complex transform pay from smaller sizes, and up to larger ones.
    pub fn difference_plan(&self, special: Special) -> DifferencePlan {
        let least = self.dwt_threshold(special.wrap, false).min(self.params.mul.modular.dwt / 2);
        let pays = self.prefers_dwt(special.limbs() * 2 / 3, false);
        DifferencePlan { special, dwt: self.dwt_for(special, least, 2).filter(|_| pays) }
    }

    /// Fills in an aligned entry for a least residue.
    pub fn store_residue(&self, plan: &DifferencePlan, entry: &mut [u64], x: &[u64]) {
        let (head, spectrum) = entry.split_at_mut(plan.spectrum_start());
        head[..x.len()].copy_from_slice(x);
        // No bound admits this, so 2^q, which has no digits, never goes by its spectrum.
        head[x.len()] = f64::INFINITY.to_bits();
        if let Some((dwt, digits)) = plan.dwt.zip(plan.special.as_digits(x)) {
            head[x.len()] =
                dwt.with_steps(self.cpu, |steps| steps.spectrum(spectrum, digits)).to_bits();
        }
    }

    /// For `mul_difference`.
    pub fn difference_scratch(&self, plan: &DifferencePlan) -> ScratchSize {
        let plain = self.special_scratch(plan.special, false);
        plain
            .max(ScratchSize::new(0, plan.dwt.map_or(0, |dwt| 2 * dwt.signal_limbs())))
            .beside(padded(plan.special.limbs()))
    }

    /// r = the least residue of a·(x − y), for the two `entries`.
    pub fn mul_difference(
        &self,
        plan: &DifferencePlan,
        r: &mut [u64],
        a: &[u64],
        entries: [&[u64]; 2],
        mut scratch: &mut [u64],
    ) {
        let (special, n) = (plan.special, a.len());
        let spectra =
            entries.map(|entry| (&entry[plan.spectrum_start()..], f64::from_bits(entry[n])));
        if let Some((dwt, a)) = plan.dwt.zip(special.as_digits(a))
            && let Some((room, signal)) = scratch.split_at_mut_checked(dwt.signal_limbs())
            && let Some(carry) =
                dwt.multiply(self.cpu, r, a, dwt.difference(self.cpu, room, spectra), signal)
        {
            return special.settle(r, carry);
        }
        let difference = take_padded(&mut scratch, n);
        let borrow = self.cpu.sub(difference, &entries[0][..n], &entries[1][..n]);
        special.settle(difference, -i64::from(borrow));
        self.mul_special(special, r, Operands::new(a, difference), scratch);
    }
}
