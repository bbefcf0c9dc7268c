//! Stores a factor's transform, and multiplies by it.

use super::{Stored, Transformed};
use crate::fft::{FftPlan, Second};
use crate::limb::{Operands, padded, take, take_padded};
use crate::multiplier::Multiplier;

impl Stored {
    /// The complex transform, from its place in the memory.
    fn second<'a>(&self, transform: &'a [u64]) -> Second<'a> {
        match self.has_rotations {
            true => Second::Rotations(transform, self.energies[0]),
            false => Second::Spectrum(transform, self.energies[0]),
        }
    }
}

impl Multiplier {
    /// Fills in aligned memory for the factor `b`, which is in its first limbs already.
    pub fn store(&self, stored: &mut Stored, memory: &mut [u64], scratch: &mut [u64]) {
        let (main, low_spectrum) = memory.split_at_mut(stored.low_start());
        let (b, transform) = main.split_at_mut(padded(stored.shape.bn));
        let b = &b[..stored.shape.bn];
        match stored.transformed {
            _ if scratch.len() < stored.scratch_limbs() => *stored = stored.without_transform(),
            Transformed::No => {}
            Transformed::Fft(FftPlan { ring, .. }) | Transformed::Ring(ring)
                if stored.has_rotations =>
            {
                stored.energies[0] = ring.store_rotations(self.cpu, transform, b, scratch)
            }
            Transformed::Fft(plan) => {
                stored.energies[0] = plan.store(self.cpu, transform, b, scratch)
            }
            Transformed::Ring(ring) => {
                stored.energies[0] = ring.with_steps(self.cpu, |steps| steps.spectrum(transform, b))
            }
            Transformed::Ntt(plan) => plan.store(self.cpu, transform, b, scratch),
            Transformed::Weighted(plan) => plan.store(self.cpu, transform, b, scratch),
        }
        if let Some(low) = stored.low {
            stored.energies[1] = low.store(self.cpu, low_spectrum, &b[..low.shape.bn], scratch);
        }
    }

    /// Memory for `b`, from the start of `scratch`; or `b` itself, if it has no transform.
    pub(in crate::modular) fn store_copy<'a, 's: 'a>(
        &self,
        stored: &mut Stored,
        b: &'a [u64],
        scratch: &mut &'s mut [u64],
    ) -> &'a [u64] {
        if stored.transformed == Transformed::No {
            return b;
        }
        let memory = take(scratch, stored.memory_limbs());
        self.crew_for(b.len()).copy(&mut memory[..b.len()], b);
        self.store(stored, memory, scratch);
        memory
    }

    /// r = a times the factor. Returns whether that is B^n, as [`Wrap`] has it.
    pub fn mul_stored(
        &self,
        stored: &Stored,
        memory: &[u64],
        r: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) -> bool {
        let (cpu, transform) =
            (self.cpu, memory.get(padded(stored.shape.bn)..).unwrap_or_default());
        let is_ready =
            self.takes_transform(stored, a.len()) && scratch.len() >= stored.scratch_limbs();
        let done = match if is_ready { stored.transformed } else { Transformed::No } {
            Transformed::No => None,
            Transformed::Fft(plan) => {
                plan.run_with(cpu, r, a, stored.second(transform), scratch).then(|| {
                    self.unwrap_stored((stored, memory), &plan, r, a, scratch);
                    false
                })
            }
            Transformed::Ntt(plan) => {
                plan.run_stored(cpu, r, a, transform, scratch);
                Some(false)
            }
            Transformed::Ring(ring) => ring
                .multiply(cpu, r, a, stored.second(transform), scratch)
                .map(|carry| ring.wrap.settle(r, carry)),
            Transformed::Weighted(plan) => {
                let carry = plan.run_stored(cpu, r, a, transform, scratch);
                Some(plan.wrap.settle(r, carry))
            }
        };
        let operands = Operands::new(a, stored.limbs(memory));
        done.unwrap_or_else(|| match stored.modulus {
            Some((wrap, _)) => self.mul_wrapped(wrap, r, operands, scratch),
            None => {
                self.mul_in(r, operands, scratch);
                false
            }
        })
    }

    /// As `unwrap_product`, by the low spectrum if there is one and enough has wrapped round.
    fn unwrap_stored(
        &self,
        (stored, memory): (&Stored, &[u64]),
        plan: &FftPlan,
        r: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) {
        let (len, b) = (plan.low_limbs(a.len()), stored.limbs(memory));
        if let Some(low) = stored.low.filter(|low| 3 * len > 2 * low.shape.an) {
            let (a, b, mut rest) = (&a[..len], &b[..low.shape.bn], &mut *scratch);
            let product = take_padded(&mut rest, a.len() + b.len());
            let spectrum = Second::Spectrum(&memory[stored.low_start()..], stored.energies[1]);
            if low.run_with(self.cpu, product, a, spectrum, rest) {
                self.unwrap_product(&low, product, a, b, rest);
                return plan.unwrap(self.cpu, r, &mut product[..len]);
            }
        }
        self.unwrap_product(plan, r, a, b, scratch);
    }

    /// x less a times the factor, which must be from 0 to under B^n − 1 for its modulus B^n ± 1.
    pub(in crate::modular) fn remainder<'a>(
        &self,
        stored: &Stored,
        memory: &[u64],
        x: &[u64],
        a: &[u64],
        mut scratch: &'a mut [u64],
    ) -> &'a mut [u64] {
        let (wrap, len) = stored.wrapping();
        let (multiple, crew) = (take_padded(&mut scratch, len), self.crew_for(len));
        let mut carry = -i64::from(self.mul_stored(stored, memory, multiple, a, scratch));
        let left = &mut scratch[..len];
        carry += i64::from(wrap.reduce(crew, left, x));
        carry -= i64::from(crew.sub_at(left, 0, multiple));
        wrap.settle(left, carry);
        wrap.make_least(left);
        left
    }
}
