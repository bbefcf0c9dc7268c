//! Reduction by a fixed modulus m of n limbs, with its transform and its reciprocal's stored
//! (Crandall and Fagin, §10).
//!
//! With μ = ⌊(B^2n − 1)/m⌋, the top n + 1 limbs of x < B^2n times μ give x/m, at most 3 too low. So
//! what is left is below 4m, and a product that wraps round at n + 1 limbs or more determines it.
//!
//! The top limb of m is not zero. Scratch: 2n + 2 limbs for the estimate, beside either product's.

use crate::limb::{is_less, shift_left};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::{divide, division_scratch, reciprocal};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{
    remainder_scratch, stored_plan, stored_scratch, stored_wrapped_plan,
};
use crate::ops::stored::product::{mul_stored, store_factor, stored_remainder};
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

/// For a modulus of n limbs. Even a power that takes one has enough products to repay rotations.
pub fn fixed_plan(context: &Context, n: usize) -> FixedModulus {
    let modulus = stored_wrapped_plan(context, n + 1, n + 1, n + 1).for_keeping();
    FixedModulus {
        limbs: n,
        modulus,
        reciprocal: stored_plan(context, n + 1, n + 1).for_keeping(),
        start: modulus.memory_limbs(),
    }
}

/// For `fix_modulus`.
pub fn fixing_scratch(context: &Context, plan: &FixedModulus) -> ScratchSize {
    let n = plan.limbs;
    division_scratch(context, n + 1, n + 1)
        .beside(padded(2 * n + 2) + padded(n + 1))
        .max(stored_factor_scratch(context, plan))
}

fn stored_factor_scratch(context: &Context, plan: &FixedModulus) -> ScratchSize {
    stored_scratch(context, &plan.modulus, plan.limbs + 1).max(stored_scratch(
        context,
        &plan.reciprocal,
        plan.limbs + 1,
    ))
}

/// Fills in aligned memory for `m`, whose top limb is not zero.
pub fn fix_modulus(
    context: &Context,
    plan: &mut FixedModulus,
    memory: &mut [u64],
    m: &[u64],
    scratch: &mut [u64],
) {
    let (n, shift, (modulus, inverse)) =
        (m.len(), m[m.len() - 1].leading_zeros(), memory.split_at_mut(plan.start));
    // Both are moved up by a limb and the shift, which leaves the quotient as it is.
    let mut rest = &mut *scratch;
    let (dividend, divisor) = (take_padded(&mut rest, 2 * n + 2), take_padded(&mut rest, n + 1));
    dividend.fill(!0);
    (dividend[2 * n + 1], divisor[0]) = ((1 << shift) - 1, 0);
    shift_left(&mut divisor[1..], m, shift);
    divide(context, &mut inverse[..=n], dividend, divisor, reciprocal(divisor), rest);
    store_factor(context, &mut plan.reciprocal, inverse, scratch);
    context.workers_for(n).copy(&mut modulus[..=n], m);
    store_factor(context, &mut plan.modulus, modulus, scratch);
}

/// For `reduce_fixed`.
pub fn fixed_scratch(context: &Context, plan: &FixedModulus) -> ScratchSize {
    let n = plan.limbs;
    let estimate = stored_scratch(context, &plan.reciprocal, n + 1);
    estimate.max(remainder_scratch(context, &plan.modulus, n + 1)).beside(padded(2 * n + 2))
}

/// r = the least residue of `x`, which has 2n limbs.
pub fn reduce_fixed(
    context: &Context,
    plan: &FixedModulus,
    memory: &[u64],
    r: &mut [u64],
    x: &[u64],
    mut scratch: &mut [u64],
) {
    let (n, workers) = (plan.limbs, context.workers_for(plan.limbs));
    let (m, estimate) = (plan.modulus(memory), take_padded(&mut scratch, 2 * n + 2));
    mul_stored(context, &plan.reciprocal, &memory[plan.start..], estimate, &x[n - 1..], scratch);
    let left =
        &mut stored_remainder(context, &plan.modulus, memory, x, &estimate[n + 1..], scratch)[..=n];
    while !is_less(left, m) {
        workers.sub_at(left, 0, m);
    }
    workers.copy(r, &left[..n]);
}
