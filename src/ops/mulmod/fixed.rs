//! Reduction by a fixed modulus m of n limbs, whose top limb is not zero.
//!
//! A short one is kept normalized, with its reciprocal limb, for schoolbook division. A long one has its
//! transform and its reciprocal's stored (Crandall and Fagin, §10). With μ = ⌊(B^2n − 1)/m⌋, the top n + 1
//! limbs of x < B^2n times μ give x/m, at most 3 too low. So what is left is below 4m, and a product that
//! wraps round at n + 1 limbs or more determines it.
//!
//! Scratch: a quotient beside the division's; or 2n + 2 limbs for the estimate, beside either product's.

use crate::limb::{is_less, shift_left};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::limb::remainder_by_limb;
use crate::ops::div::{Divisor, divide, division_scratch, reciprocal};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{
    remainder_scratch, stored_plan, stored_scratch, stored_wrapped_plan,
};
use crate::ops::stored::product::{mul_stored, store_factor, stored_remainder};
use crate::scratch::{padded, take_padded};

/// The plan. Its memory holds the modulus, and then that normalized or its long reciprocal.
#[derive(Clone, Copy, Debug)]
pub struct FixedModulus {
    /// n.
    pub limbs: usize,
    /// The modulus with a zero limb on top, and its long reciprocal, if those pay.
    factors: Option<[Stored; 2]>,
    /// Otherwise, the reciprocal limb of the normalized modulus.
    reciprocal: u64,
    /// Where the second part of the memory starts.
    start: usize,
}

impl FixedModulus {
    /// The limbs of memory that it takes.
    pub fn memory_limbs(&self) -> usize {
        self.start + self.factors.as_ref().map_or(self.limbs, |[_, inverse]| inverse.memory_limbs())
    }

    /// The normalized modulus, if that is kept and has two limbs or more.
    #[inline(always)]
    pub fn divisor<'a>(&self, memory: &'a [u64]) -> Option<Divisor<'a>> {
        let (n, reciprocal) = (self.limbs, self.reciprocal);
        (self.factors.is_none() && n > 1).then(|| Divisor {
            limbs: &memory[n..2 * n],
            shift: memory[n - 1].leading_zeros(),
            reciprocal,
        })
    }

    /// The modulus, in its memory.
    #[inline]
    pub fn modulus<'a>(&self, memory: &'a [u64]) -> &'a [u64] {
        &memory[..self.limbs]
    }
}

/// For a modulus of n limbs. Even a power that takes one has enough products to repay rotations.
pub fn fixed_plan(context: &Context, n: usize) -> FixedModulus {
    // With the reciprocal and both transforms at no cost, blocks pay from a third of the length.
    let factors = (n.saturating_mul(3) >= context.params.mul.modular.division_blocks).then(|| {
        [stored_wrapped_plan(context, n + 1, n + 1, n + 1), stored_plan(context, n + 1, n + 1)]
            .map(Stored::for_keeping)
    });
    let start = factors.map_or(n, |[modulus, _]| modulus.memory_limbs());
    FixedModulus { limbs: n, factors, reciprocal: 0, start }
}

/// For `fix_modulus`.
pub fn fixing_scratch(context: &Context, plan: &FixedModulus) -> ScratchSize {
    let (n, Some(factors)) = (plan.limbs, &plan.factors) else { return ScratchSize::new(0, 0) };
    let division =
        division_scratch(context, n + 1, n + 1).beside(padded(2 * n + 2) + padded(n + 1));
    factors.iter().fold(division, |size, factor| size.max(stored_scratch(context, factor, n + 1)))
}

/// Fills in aligned memory for `m`.
pub fn fix_modulus(
    context: &Context,
    plan: &mut FixedModulus,
    memory: &mut [u64],
    m: &[u64],
    scratch: &mut [u64],
) {
    let (n, shift, (first, second)) =
        (m.len(), m[m.len() - 1].leading_zeros(), memory.split_at_mut(plan.start));
    let Some([modulus, inverse]) = &mut plan.factors else {
        first.copy_from_slice(m);
        plan.reciprocal = if n > 1 { Divisor::new(m, &mut second[..n]).reciprocal } else { 0 };
        return;
    };
    // Both are moved up by a limb and the shift, which leaves the quotient as it is.
    let mut rest = &mut *scratch;
    let (dividend, divisor) = (take_padded(&mut rest, 2 * n + 2), take_padded(&mut rest, n + 1));
    dividend.fill(!0);
    (dividend[2 * n + 1], divisor[0]) = ((1 << shift) - 1, 0);
    shift_left(&mut divisor[1..], m, shift);
    divide(context, &mut second[..=n], dividend, divisor, reciprocal(divisor), rest);
    store_factor(context, inverse, second, scratch);
    context.workers_for(n).copy(&mut first[..=n], m);
    store_factor(context, modulus, first, scratch);
}

/// For `reduce_fixed`.
#[inline]
pub fn fixed_scratch(context: &Context, plan: &FixedModulus) -> ScratchSize {
    let n = plan.limbs;
    let Some([modulus, inverse]) = &plan.factors else {
        return division_scratch(context, n + 1, n).beside(padded(n + 1) + padded(2 * n + 1));
    };
    let estimate = stored_scratch(context, inverse, n + 1);
    estimate.max(remainder_scratch(context, modulus, n + 1)).beside(padded(2 * n + 2))
}

/// r = the least residue of `x`, which has 2n limbs.
#[inline]
pub fn reduce_fixed(
    context: &Context,
    plan: &FixedModulus,
    memory: &[u64],
    r: &mut [u64],
    x: &[u64],
    mut scratch: &mut [u64],
) {
    match (&plan.factors, plan.divisor(memory)) {
        (Some(factors), _) => {
            reduce_by_factors(context, factors, [memory, &memory[plan.start..]], r, x, scratch)
        }
        (_, Some(divisor)) => {
            divisor.div_rem(context, take_padded(&mut scratch, r.len() + 1), x, scratch).write(r)
        }
        _ => r[0] = remainder_by_limb(context.cpu, x, memory[0]),
    }
}

#[inline(never)]
fn reduce_by_factors(
    context: &Context,
    [modulus, inverse]: &[Stored; 2],
    [first, second]: [&[u64]; 2],
    r: &mut [u64],
    x: &[u64],
    mut scratch: &mut [u64],
) {
    let (n, workers) = (r.len(), context.workers_for(r.len()));
    let estimate = take_padded(&mut scratch, 2 * n + 2);
    mul_stored(context, inverse, second, estimate, &x[n - 1..], scratch);
    let left = &mut stored_remainder(context, modulus, first, x, &estimate[n + 1..], scratch)[..=n];
    while !is_less(left, &first[..n]) {
        workers.sub_at(left, 0, &first[..n]);
    }
    workers.copy(r, &left[..n]);
}
