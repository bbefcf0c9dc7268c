//! Reduction by a fixed modulus m of n limbs, with its transform and its reciprocal's stored
//! (Crandall and Fagin, §10).
//!
//! With μ = ⌊(B^2n − 1)/m⌋, the top n + 1 limbs of x < B^2n times μ give x/m, at most 3 too low. So
//! what is left is below 4m, and a product that wraps round at n + 1 limbs or more determines it.

use crate::limb::{is_less, shift_left};
use crate::mul::{Multiplier, ScratchSize};
use crate::ops::div::reciprocal;
use crate::ops::stored::Stored;
use crate::scratch::{padded, take_padded};

/// The plan. Its memory holds the modulus and then the reciprocal.
#[derive(Clone, Copy, Debug)]
pub struct FixedModulus {
    /// n.
    pub limbs: usize,
    /// With a zero limb on top.
    modulus: Stored,
    reciprocal: Stored,
    /// Where the reciprocal's memory starts.
    start: usize,
}

impl FixedModulus {
    /// The limbs of memory that it takes.
    pub fn memory_limbs(&self) -> usize {
        self.start + self.reciprocal.memory_limbs()
    }

    /// The modulus, in its memory.
    pub fn modulus<'a>(&self, memory: &'a [u64]) -> &'a [u64] {
        &memory[..self.limbs]
    }
}

impl Multiplier {
    /// For a modulus of n limbs. Even a power that takes one has enough products to repay rotations.
    pub fn fixed_plan(&self, n: usize) -> FixedModulus {
        let modulus = self.stored_wrapped_plan(n + 1, n + 1, n + 1).for_keeping();
        FixedModulus {
            limbs: n,
            modulus,
            reciprocal: self.stored_plan(n + 1, n + 1).for_keeping(),
            start: modulus.memory_limbs(),
        }
    }

    /// For `fix_modulus`.
    pub fn fixing_scratch(&self, plan: &FixedModulus) -> ScratchSize {
        let n = plan.limbs;
        self.division_scratch(n + 1, n + 1)
            .beside(padded(2 * n + 2) + padded(n + 1))
            .max(self.stored_factor_scratch(plan))
    }

    fn stored_factor_scratch(&self, plan: &FixedModulus) -> ScratchSize {
        self.stored_scratch(&plan.modulus, plan.limbs + 1)
            .max(self.stored_scratch(&plan.reciprocal, plan.limbs + 1))
    }

    /// Fills in aligned memory for `m`, whose top limb is not zero.
    pub fn fix_modulus(
        &self,
        plan: &mut FixedModulus,
        memory: &mut [u64],
        m: &[u64],
        scratch: &mut [u64],
    ) {
        let (n, shift, (modulus, inverse)) =
            (m.len(), m[m.len() - 1].leading_zeros(), memory.split_at_mut(plan.start));
        // Both are moved up by a limb and the shift, which leaves the quotient as it is.
        let mut rest = &mut *scratch;
        let (dividend, divisor) =
            (take_padded(&mut rest, 2 * n + 2), take_padded(&mut rest, n + 1));
        dividend.fill(!0);
        (dividend[2 * n + 1], divisor[0]) = ((1 << shift) - 1, 0);
        shift_left(&mut divisor[1..], m, shift);
        self.divide(&mut inverse[..=n], dividend, divisor, reciprocal(divisor), rest);
        self.store(&mut plan.reciprocal, inverse, scratch);
        self.workers_for(n).copy(&mut modulus[..=n], m);
        self.store(&mut plan.modulus, modulus, scratch);
    }

    /// For `reduce_fixed`.
    pub fn fixed_scratch(&self, plan: &FixedModulus) -> ScratchSize {
        let n = plan.limbs;
        let estimate = self.stored_scratch(&plan.reciprocal, n + 1);
        estimate.max(self.remainder_scratch(&plan.modulus, n + 1)).beside(padded(2 * n + 2))
    }

    /// r = the least residue of `x`, which has 2n limbs.
    pub fn reduce_fixed(
        &self,
        plan: &FixedModulus,
        memory: &[u64],
        r: &mut [u64],
        x: &[u64],
        mut scratch: &mut [u64],
    ) {
        let (n, workers) = (plan.limbs, self.workers_for(plan.limbs));
        let (m, estimate) = (plan.modulus(memory), take_padded(&mut scratch, 2 * n + 2));
        self.mul_stored(&plan.reciprocal, &memory[plan.start..], estimate, &x[n - 1..], scratch);
        let left = &mut self.remainder(&plan.modulus, memory, x, &estimate[n + 1..], scratch)[..=n];
        while !is_less(left, m) {
            workers.sub_at(left, 0, m);
        }
        workers.copy(r, &left[..n]);
    }
}
