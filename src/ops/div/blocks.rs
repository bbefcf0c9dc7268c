//! Division by way of a long reciprocal (Barrett), which Newton's method finds.
//!
//! Each block of the quotient is the remainder's top limbs times the reciprocal. The next remainder
//! is small, so a product that wraps round determines it. Both factors' transforms are stored,
//! where that pays.

use super::reciprocal;
use crate::limb::{add_limb, is_less, sub_limb};
use crate::mul::{Multiplier, ScratchSize};
use crate::ops::stored::Stored;
use crate::scratch::{padded, take, take_padded};

/// For one shape of division.
pub struct BlocksPlan {
    /// The limbs of a block. The reciprocal is of one limb more of the divisor.
    len: usize,
    inverse: Stored,
    divisor: Stored,
    pub size: ScratchSize,
}

impl Multiplier {
    /// A long quotient repays the reciprocal sooner. A short one is a part, whose top may go in blocks.
    #[inline]
    pub(super) fn blocks_pay(&self, qn: usize, dn: usize) -> bool {
        let threshold = self.params.mul.modular.division_blocks;
        dn >= 8
            && 3 * qn > 2 * dn
            && dn.saturating_mul(qn.min(9 * dn)) >= threshold.saturating_mul(threshold)
    }

    /// If blocks pay. In transforms of a limb, k of them cost 12·qn/k + 2k·dn, and a constant.
    #[inline]
    pub(super) fn blocks_plan(&self, qn: usize, dn: usize) -> Option<BlocksPlan> {
        self.blocks_pay(qn, dn).then(|| {
            let count = (6 * qn / dn).isqrt().max(qn.div_ceil(dn - 1));
            let len = qn.div_ceil(count);
            let inverse = self.stored_plan(len + 1, len + 2).for_uses(count);
            let divisor = self.stored_wrapped_plan(dn + 1, len, dn).for_uses(count);
            let estimates = self.stored_scratch(&inverse, len + 1).beside(padded(2 * len + 3));
            let blocks = estimates.max(self.remainder_scratch(&divisor, len));
            let held = inverse.memory_limbs() + divisor.copy_limbs();
            let newton = self.newton_scratch(len + 1).beside(padded(len + 2));
            BlocksPlan { len, inverse, divisor, size: blocks.beside(held).max(newton) }
        })
    }

    /// As `divide` or `divide_roughly`, for `n` below d·B^(the length of `q`). Returns false, and
    /// does nothing, if blocks do not pay or scratch is short.
    #[inline(never)]
    pub(super) fn divide_in_blocks(
        &self,
        q: &mut [u64],
        n: &mut [u64],
        d: &[u64],
        is_rough: bool,
        mut scratch: &mut [u64],
    ) -> bool {
        let (dn, mut end) = (d.len(), q.len());
        let plan = self.blocks_plan(end, dn).filter(|plan| plan.size.preferred <= scratch.len());
        let Some(BlocksPlan { len, mut inverse, mut divisor, .. }) = plan else { return false };
        let (x, rest) = scratch.split_at_mut(padded(len + 2));
        self.newton(&mut x[..len + 2], &d[dn - len - 1..], rest);
        let inverse_memory = take(&mut scratch, inverse.memory_limbs());
        self.store(&mut inverse, inverse_memory, scratch);
        let divisor_memory = self.store_copy(&mut divisor, d, &mut scratch);

        for q in q.rchunks_mut(len) {
            end -= q.len();
            let (n, mut rest) = (&mut n[end..][..dn + q.len()], &mut *scratch);
            let product = take_padded(&mut rest, q.len() + len + 3);
            self.mul_stored(&inverse, inverse_memory, product, &n[dn - 1..], rest);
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
            let left = &mut self.remainder(&divisor, divisor_memory, n, q, scratch)[..=dn];
            if !is_less(left, d) {
                self.cpu.sub_assign(left, d);
                add_limb(q, 1);
            }
            self.workers_for(dn).copy(&mut n[..dn], &left[..dn]);
        }
        true
    }

    /// For a step to p limbs: how many it starts from, and the plan for their reciprocal.
    fn newton_step(&self, p: usize) -> Option<(usize, Stored)> {
        let half = p / 2 + 1;
        (p / 2 >= self.basecase_limit())
            .then(|| (half, self.stored_wrapped_plan(p + 3, p, half + 1)))
    }

    fn newton_scratch(&self, p: usize) -> ScratchSize {
        let Some((half, stored)) = self.newton_step(p) else {
            return self.division_scratch(p, p).beside(padded(2 * p));
        };
        let step =
            self.remainder_scratch(&stored, p).max(self.remainder_scratch(&stored, p - half + 2));
        step.beside(stored.copy_limbs() + padded(p + half + 1)).max(self.newton_scratch(half))
    }

    /// x = B^2p/d, less under 2, for p the length of `d`. It has a limb more.
    ///
    /// With y for the top h limbs of d, lowered by 4, e = B^(p+h) − d·y is from 0 to 6d. Then
    /// x = y·B^(p−h) + y·e/B^2h, but for a term of 72·B^(p−2h) and the limbs that are dropped.
    fn newton(&self, x: &mut [u64], d: &[u64], mut scratch: &mut [u64]) {
        let p = d.len();
        let Some((half, mut stored)) = self.newton_step(p) else {
            let ones = take_padded(&mut scratch, 2 * p);
            ones.fill(!0);
            x[p] = self.divide(&mut x[..p], ones, d, reciprocal(d), scratch).into();
            return;
        };
        let (low, y) = x.split_at_mut(p - half);
        self.newton(y, &d[p - half..], scratch);
        sub_limb(y, 4);
        let memory = self.store_copy(&mut stored, y, &mut scratch);

        let number = take_padded(&mut scratch, p + half + 1);
        number.fill(0);
        number[p + half] = 1;
        let error = &self.remainder(&stored, memory, number, d, scratch)[half - 1..=p];
        let top = &mut number[..error.len()];
        top.copy_from_slice(error);
        // This product is too short to wrap round.
        let (wrap, len) = stored.wrapping();
        let step = take_padded(&mut scratch, len);
        self.mul_stored(&stored, memory, step, top, scratch);
        wrap.make_least(step);
        low.copy_from_slice(&step[half + 1..=p]);
        add_limb(y, step[p + 1]);
    }
}
