//! Division by way of a long reciprocal (Barrett), which Newton's method finds.
//!
//! Each block of the quotient is the remainder's top limbs times the reciprocal. The next remainder
//! is small, so a product that wraps round determines it. Both factors' transforms are stored,
//! where that pays.

use super::{basecase_limit, divide, division_scratch, reciprocal};
use crate::limb::{add_limb, is_less, sub_limb};
use crate::mul::{Context, ScratchSize};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{
    remainder_scratch, stored_plan, stored_scratch, stored_wrapped_plan,
};
use crate::ops::stored::product::{mul_stored, store_copy, store_factor, stored_remainder};
use crate::scratch::{padded, take, take_padded};

/// For one shape of division.
#[derive(Clone, Copy)]
pub struct BlocksPlan {
    /// The lengths of the quotient and of the divisor.
    shape: [usize; 2],
    /// The limbs of a block. The reciprocal is of one limb more of the divisor.
    len: usize,
    inverse: Stored,
    divisor: Stored,
    pub size: ScratchSize,
}

/// A long quotient repays the reciprocal sooner. A short one is a part, whose top may go in blocks.
#[inline]
pub(super) fn blocks_pay(context: &Context, qn: usize, dn: usize) -> bool {
    let threshold = context.params.mul.modular.division_blocks;
    dn >= 8
        && 3 * qn > 2 * dn
        && dn.saturating_mul(qn.min(9 * dn)) >= threshold.saturating_mul(threshold)
}

impl BlocksPlan {
    /// In transforms of a limb, k blocks cost 12·qn/k + 2k·dn, and a constant.
    #[inline(never)]
    pub fn new(context: &Context, qn: usize, dn: usize) -> Self {
        let count = (6 * qn / dn).isqrt().max(qn.div_ceil(dn - 1));
        let len = qn.div_ceil(count);
        let inverse = stored_plan(context, len + 1, len + 2).for_uses(count);
        let divisor = stored_wrapped_plan(context, dn + 1, len, dn).for_uses(count);
        let estimates = stored_scratch(context, &inverse, len + 1).beside(padded(2 * len + 3));
        let blocks = estimates.max(remainder_scratch(context, &divisor, len));
        let held = inverse.memory_limbs() + divisor.copy_limbs();
        let newton = newton_scratch(context, len + 1).beside(padded(len + 2));
        Self { shape: [qn, dn], len, inverse, divisor, size: blocks.beside(held).max(newton) }
    }
}

/// As `divide` or `divide_roughly`, for `n` below d·B^(the length of `q`). Returns false, and
/// does nothing, if blocks do not pay or scratch is short. The `planned` blocks serve if they have this shape.
#[inline(never)]
pub(super) fn divide_in_blocks(
    context: &Context,
    planned: Option<&BlocksPlan>,
    q: &mut [u64],
    n: &mut [u64],
    d: &[u64],
    is_rough: bool,
    mut scratch: &mut [u64],
) -> bool {
    let (dn, mut end) = (d.len(), q.len());
    let BlocksPlan { len, mut inverse, mut divisor, size, .. } = match planned {
        Some(plan) if plan.shape == [end, dn] => *plan,
        _ if blocks_pay(context, end, dn) => BlocksPlan::new(context, end, dn),
        _ => return false,
    };
    if !context.has_room(scratch, size.preferred) {
        return false;
    }
    let (x, rest) = scratch.split_at_mut(padded(len + 2));
    newton(context, &mut x[..len + 2], &d[dn - len - 1..], rest);
    let inverse_memory = take(&mut scratch, inverse.memory_limbs());
    store_factor(context, &mut inverse, inverse_memory, scratch);
    let divisor_memory = store_copy(context, &mut divisor, d, &mut scratch);

    for q in q.rchunks_mut(len) {
        end -= q.len();
        let (n, mut rest) = (&mut n[end..][..dn + q.len()], &mut *scratch);
        let product = take_padded(&mut rest, q.len() + len + 3);
        mul_stored(context, &inverse, inverse_memory, product, &n[dn - 1..], rest);
        // In units of 1/B, it is at most 2 above the true ratio, for the divisor's lower limbs.
        // It is less than 5 below: 2 for the remainder's, 2 for the reciprocal, and 1 for its own.
        let estimate = &mut product[len + 1..];
        if is_rough && end == 0 {
            add_limb(estimate, 5);
            q.copy_from_slice(&estimate[1..=q.len()]);
            if estimate[q.len() + 1] != 0 {
                q.fill(!0);
            }
            break;
        }
        if sub_limb(estimate, 2) {
            estimate.fill(0);
        }
        q.copy_from_slice(&estimate[1..=q.len()]);
        let left = &mut stored_remainder(context, &divisor, divisor_memory, n, q, scratch)[..=dn];
        if !is_less(left, d) {
            context.cpu.sub_assign(left, d);
            add_limb(q, 1);
        }
        context.workers_for(dn).copy(&mut n[..dn], &left[..dn]);
    }
    true
}

/// For a step to p limbs: how many it starts from, and the plan for their reciprocal.
fn newton_step(context: &Context, p: usize) -> Option<(usize, Stored)> {
    let half = p / 2 + 1;
    (p / 2 >= basecase_limit(context))
        .then(|| (half, stored_wrapped_plan(context, p + 3, p, half + 1)))
}

fn newton_scratch(context: &Context, p: usize) -> ScratchSize {
    let Some((half, stored)) = newton_step(context, p) else {
        return division_scratch(context, p, p).beside(padded(2 * p));
    };
    let step = remainder_scratch(context, &stored, p).max(remainder_scratch(
        context,
        &stored,
        p - half + 2,
    ));
    step.beside(stored.copy_limbs() + padded(p + half + 1)).max(newton_scratch(context, half))
}

/// x = B^2p/d, less under 2, for p the length of `d`. It has a limb more.
///
/// With y for the top h limbs of d, lowered by 4, e = B^(p+h) − d·y is from 0 to 6d. Then
/// x = y·B^(p−h) + y·e/B^2h, but for a term of 72·B^(p−2h) and the limbs that are dropped.
fn newton(context: &Context, x: &mut [u64], d: &[u64], mut scratch: &mut [u64]) {
    let p = d.len();
    let Some((half, mut stored)) = newton_step(context, p) else {
        let ones = take_padded(&mut scratch, 2 * p);
        ones.fill(!0);
        x[p] = divide(context, &mut x[..p], ones, d, reciprocal(d), scratch).into();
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
