//! A long reciprocal by Newton's method, and the estimates of quotients that it gives (Barrett).
//!
//! Scratch: a step to p limbs holds the stored factor of p/2 and a number of 3p/2, beside a product
//! that wraps round at p. Earlier steps reuse it.

use super::{DivisionPlan, reciprocal};
use crate::limb::{add_limb, sub_limb};
use crate::mul::{Context, ScratchSize};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{
    remainder_scratch, stored_plan, stored_scratch, stored_wrapped_plan,
};
use crate::ops::stored::product::{mul_stored, store_copy, store_factor, stored_remainder};
use crate::scratch::{padded, take, take_padded};

/// For estimates of up to `len` limbs each.
#[derive(Clone, Copy)]
pub struct ReciprocalPlan {
    pub len: usize,
    stored: Stored,
}

/// The reciprocal of a divisor's top `len` + 1 limbs, with its transform if that pays.
#[derive(Clone, Copy)]
pub struct Reciprocal<'a> {
    pub plan: ReciprocalPlan,
    memory: &'a [u64],
}

impl ReciprocalPlan {
    /// For so many estimates.
    pub fn new(context: &Context, len: usize, uses: usize) -> Self {
        Self { len, stored: stored_plan(context, len + 1, len + 2).for_uses(uses) }
    }

    /// The limbs that `prepare` keeps.
    pub fn memory_limbs(&self) -> usize {
        self.stored.memory_limbs()
    }

    /// For `prepare`, with what it keeps.
    pub fn preparing_scratch(&self, context: &Context) -> ScratchSize {
        let newton = newton_scratch(context, self.len + 1).beside(padded(self.len + 2));
        newton.max(self.stored.storing_scratch().beside(self.memory_limbs()))
    }

    /// For `estimate`.
    pub fn estimating_scratch(&self, context: &Context) -> ScratchSize {
        stored_scratch(context, &self.stored, self.len + 1).beside(padded(2 * self.len + 3))
    }

    /// For a `d` of over `len` limbs whose top bit is set. Its memory is cut off `scratch`.
    pub fn prepare<'a>(
        mut self,
        context: &Context,
        d: &[u64],
        scratch: &mut &'a mut [u64],
    ) -> Reciprocal<'a> {
        let (x, rest) = scratch.split_at_mut(padded(self.len + 2));
        newton(context, &mut x[..self.len + 2], &d[d.len() - self.len - 1..], rest);
        let memory = take(scratch, self.memory_limbs());
        store_factor(context, &mut self.stored, memory, scratch);
        Reciprocal { plan: self, memory }
    }
}

impl Reciprocal<'_> {
    /// A quotient of k limbs in units of 1/B, and so in k + 2, from the dividend's `top` k + 1 limbs.
    ///
    /// It is at most 2 above the true ratio, for the divisor's lower limbs. It is less than 5 below:
    /// 2 for the dividend's, 2 for the reciprocal, and 1 for its own.
    pub fn estimate<'s>(
        &self,
        context: &Context,
        top: &[u64],
        mut scratch: &'s mut [u64],
    ) -> &'s mut [u64] {
        let product = take_padded(&mut scratch, top.len() + self.plan.len + 2);
        mul_stored(context, &self.plan.stored, self.memory, product, top, scratch);
        &mut product[self.plan.len + 1..]
    }
}

/// For a step to p limbs: how many it starts from, and the plan for their reciprocal.
fn newton_step(context: &Context, p: usize) -> Option<(usize, Stored)> {
    let (half, tuning) = (p / 2 + 1, &context.params.mul.modular);
    // The basecase on vectors beats a step for as long as it beats blocks.
    let least = tuning.division_vector_end.min(tuning.division_blocks);
    let least = if least > super::columns::threshold(context) {
        least
    } else {
        tuning.division.saturating_mul(2)
    };
    (p >= least.max(12)).then(|| (half, stored_wrapped_plan(context, p + 3, p, half + 1)))
}

fn newton_scratch(context: &Context, p: usize) -> ScratchSize {
    let Some((half, stored)) = newton_step(context, p) else {
        return DivisionPlan::new(context, p, p, true).size.beside(padded(2 * p));
    };
    let [error, step] = [p, p - half + 2].map(|an| remainder_scratch(context, &stored, an));
    let held = stored.copy_limbs() + padded(p + half + 1);
    error.max(step).beside(held).max(newton_scratch(context, half))
}

/// x = B^2p/d, less at most 2, for p the length of `d`. It has a limb more.
///
/// With y for the top h limbs of d, lowered by 4, e = B^(p+h) − d·y is from 0 to 6d. Then
/// x = y·B^(p−h) + y·e/B^2h, but for a term of 72·B^(p−2h) and the limbs that are dropped.
fn newton(context: &Context, x: &mut [u64], d: &[u64], mut scratch: &mut [u64]) {
    let p = d.len();
    let Some((half, mut stored)) = newton_step(context, p) else {
        let (ones, plan) =
            (take_padded(&mut scratch, 2 * p), DivisionPlan::new(context, p, p, true));
        ones.fill(!0);
        // With B^p·d taken off, the rough quotient's own carry is its top bit.
        context.cpu.sub_assign(&mut ones[p..], d);
        x[p] = 1 + u64::from(plan.run(context, &mut x[..p], ones, (d, reciprocal(d)), scratch));
        sub_limb(x, 1);
        return;
    };
    let (low, y) = x.split_at_mut(p - half);
    newton(context, y, &d[p - half..], scratch);
    sub_limb(y, 4);
    let memory = store_copy(context, &mut stored, y, &mut scratch);

    let number = take_padded(&mut scratch, p + half + 1);
    number.fill(0);
    number[p + half] = 1;
    let error = &stored_remainder(context, &stored, memory, number, d, scratch)[half - 1..=p];
    let top = &mut number[..error.len()];
    top.copy_from_slice(error);
    // This product is too short to wrap round.
    let (wrap, len) = stored.wrapping();
    let step = take_padded(&mut scratch, len);
    mul_stored(context, &stored, memory, step, top, scratch);
    wrap.make_least(step);
    low.copy_from_slice(&step[half + 1..=p]);
    add_limb(y, step[p + 1]);
}
