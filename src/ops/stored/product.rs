//! Stores a factor's transform, and multiplies by it.

use super::{Stored, Transformed};
use crate::arch::Cpu;
use crate::limb::Operands;
use crate::mul::Multiplier;
use crate::scratch::{padded, take, take_padded};
use crate::transform::Wraparound;
use crate::transform::fft::{FftPlan, Refusal, Second};

impl Transformed {
    /// Fills in the transform of `b`. Returns the sum of squares of a complex one's digits.
    fn store(&self, cpu: Cpu, transform: &mut [u64], b: &[u64], scratch: &mut [u64]) -> f64 {
        match self {
            Self::Fft(plan) => return plan.store(cpu, transform, b, scratch),
            Self::Dwt(dwt) => return dwt.with_steps(cpu, |steps| steps.spectrum(transform, b)),
            Self::Ntt(plan) => plan.store(cpu, transform, b, scratch),
            Self::Weighted(plan) => plan.store(cpu, transform, b, scratch),
            Self::No => {}
        }
        0.0
    }

    /// r = a times the factor, but for any `wraparound`; and whether that is B^n. A complex transform
    /// comes as the `Second`.
    #[inline(always)]
    fn multiply(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        (transform, second): (&[u64], Second),
        scratch: &mut [u64],
    ) -> Result<bool, Refusal> {
        match self {
            Self::No => unreachable!("the factor has a transform"),
            Self::Fft(plan) => plan.run_with(cpu, r, a, second, scratch).map(|()| false),
            Self::Ntt(plan) => {
                plan.run_stored(cpu, r, a, transform, scratch);
                Ok(false)
            }
            Self::Dwt(dwt) => {
                let carry = dwt.multiply(cpu, r, a, second, scratch);
                carry.map(|carry| dwt.wrap.settle(r, carry)).ok_or(Refusal { limbs_done: 0 })
            }
            Self::Weighted(plan) => {
                let carry = plan.run_stored(cpu, r, a, transform, scratch);
                Ok(plan.wrap.settle(r, carry))
            }
        }
    }
}

impl Multiplier {
    /// Fills in aligned memory for the factor `b`, which is in its first limbs already.
    pub fn store(&self, stored: &mut Stored, memory: &mut [u64], scratch: &mut [u64]) {
        if scratch.len() < stored.scratch_limbs() {
            *stored = stored.without_transform();
            return;
        }
        let (main, low_transform) = memory.split_at_mut(stored.low_start());
        let (b, transform) = main.split_at_mut(padded(stored.shape.bn));
        let b = &b[..stored.shape.bn];
        stored.squared_norms[0] = match stored.transformed {
            Transformed::Fft(FftPlan { dwt, .. }) | Transformed::Dwt(dwt)
                if stored.has_rotations =>
            {
                dwt.store_rotations(self.cpu, transform, b, scratch)
            }
            transformed => transformed.store(self.cpu, transform, b, scratch),
        };
        stored.squared_norms[1] =
            stored.low.store(self.cpu, low_transform, &b[..stored.low_limbs()], scratch);
    }

    /// Memory for `b`, from the start of `scratch`; or `b` itself, if it has no transform.
    pub(in crate::ops) fn store_copy<'a, 's: 'a>(
        &self,
        stored: &mut Stored,
        b: &'a [u64],
        scratch: &mut &'s mut [u64],
    ) -> &'a [u64] {
        if stored.transformed == Transformed::No {
            return b;
        }
        let memory = take(scratch, stored.memory_limbs());
        self.workers_for(b.len()).copy(&mut memory[..b.len()], b);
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
        let transform = memory.get(padded(stored.shape.bn)..).unwrap_or_default();
        let second = match stored.has_rotations {
            true => Second::Rotations(transform, stored.squared_norms[0]),
            false => Second::Spectrum(transform, stored.squared_norms[0]),
        };
        let is_ready =
            self.takes_transform(stored, a.len()) && scratch.len() >= stored.scratch_limbs();
        let b = stored.limbs(memory);
        let outcome = is_ready
            .then(|| stored.transformed.multiply(self.cpu, r, a, (transform, second), scratch));
        let operands = Operands::new(a, b);
        match (outcome, stored.modulus) {
            (Some(Ok(is_minus_one)), Some(_)) => return is_minus_one,
            (Some(Err(_)), Some((wrap, _))) => {
                return self.wrap_on_integers(wrap, r, operands, scratch);
            }
            (None, Some((wrap, _))) => return self.mul_wrapped(wrap, r, operands, scratch),
            (Some(Ok(_)), None) => {
                if let Some(wraparound) = stored.transformed.wraparound(a.len()) {
                    self.unwrap_stored((stored, memory), wraparound, r, a, scratch);
                }
            }
            (Some(Err(refusal)), None) => {
                self.finish_on_integers(self.threads, refusal, r, [a, b], scratch)
            }
            (None, None) => self.mul_in(r, operands, scratch),
        }
        false
    }

    /// As `unwrap_product`, by the low limbs' transform if there is one and enough has wrapped round.
    fn unwrap_stored(
        &self,
        (stored, memory): (&Stored, &[u64]),
        wraparound: Wraparound,
        r: &mut [u64],
        a: &[u64],
        scratch: &mut [u64],
    ) {
        let (len, b, low) = (wraparound.low_limbs, stored.limbs(memory), &stored.low);
        if *low != Transformed::No && 3 * len > 2 * stored.low_limbs() {
            let (a, b, mut rest) = (&a[..len], &b[..stored.low_limbs()], &mut *scratch);
            let product = take_padded(&mut rest, a.len() + b.len());
            let transform = &memory[stored.low_start()..];
            let second = Second::Spectrum(transform, stored.squared_norms[1]);
            if low.multiply(self.cpu, product, a, (transform, second), rest).is_ok() {
                if let Some(inner) = low.wraparound(len) {
                    self.unwrap_product(inner, product, [a, b], rest);
                }
                return wraparound.restore(self.cpu, r, &mut product[..len]);
            }
        }
        self.unwrap_product(wraparound, r, [a, b], scratch);
    }

    /// x less a times the factor, which must be from 0 to under B^n − 1 for its modulus B^n ± 1.
    pub(in crate::ops) fn remainder<'a>(
        &self,
        stored: &Stored,
        memory: &[u64],
        x: &[u64],
        a: &[u64],
        mut scratch: &'a mut [u64],
    ) -> &'a mut [u64] {
        let (wrap, len) = stored.wrapping();
        let (multiple, workers) = (take_padded(&mut scratch, len), self.workers_for(len));
        let mut carry = -i64::from(self.mul_stored(stored, memory, multiple, a, scratch));
        let left = &mut scratch[..len];
        carry += i64::from(wrap.reduce(workers, left, x));
        carry -= i64::from(workers.sub_at(left, 0, multiple));
        wrap.settle(left, carry);
        wrap.make_least(left);
        left
    }
}
