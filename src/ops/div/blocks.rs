//! Division by way of a long reciprocal (Barrett).
//!
//! Each block of the quotient is the remainder's top limbs times the reciprocal. The next remainder
//! is small, so a product that wraps round determines it. Both factors' transforms are stored,
//! where that pays.

use super::newton::{Reciprocal, ReciprocalPlan};
use crate::limb::{add_limb, is_less, sub_limb};
use crate::mul::{Context, ScratchSize};
use crate::ops::stored::Stored;
use crate::ops::stored::plan::{remainder_scratch, stored_wrapped_plan};
use crate::ops::stored::product::{store_copy, stored_remainder};

/// For one shape of division.
#[derive(Clone, Copy)]
pub struct BlocksPlan {
    /// The lengths of the quotient and of the divisor.
    shape: [usize; 2],
    reciprocal: ReciprocalPlan,
    divisor: Stored,
    /// For `prepare`, with what it keeps.
    pub preparing: ScratchSize,
    /// For `Blocks::divide`.
    pub dividing: ScratchSize,
}

/// A divisor's two stored factors.
#[derive(Clone, Copy)]
pub struct Blocks<'a> {
    reciprocal: Reciprocal<'a>,
    divisor: Stored,
    memory: &'a [u64],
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
    /// For so many divisions. In transforms of a limb, k blocks cost each 12·qn/(k·uses) + 2k·dn, and
    /// a constant.
    #[inline(never)]
    pub fn new(context: &Context, qn: usize, dn: usize, uses: usize) -> Self {
        let count = (6 * qn / (dn * uses)).isqrt().max(qn.div_ceil(dn - 1));
        let len = qn.div_ceil(count);
        let reciprocal = ReciprocalPlan::new(context, len, count * uses);
        let divisor = stored_wrapped_plan(context, dn + 1, len, dn).for_uses(count * uses);
        let storing =
            divisor.storing_scratch().beside(reciprocal.memory_limbs() + divisor.copy_limbs());
        let preparing = reciprocal.preparing_scratch(context).max(storing);
        let dividing =
            reciprocal.estimating_scratch(context).max(remainder_scratch(context, &divisor, len));
        Self { shape: [qn, dn], reciprocal, divisor, preparing, dividing }
    }

    /// The limbs that `prepare` keeps.
    pub fn memory_limbs(&self) -> usize {
        self.reciprocal.memory_limbs() + self.divisor.copy_limbs()
    }

    /// For one division, from the start.
    pub fn size(&self) -> ScratchSize {
        self.dividing.beside(self.memory_limbs()).max(self.preparing)
    }

    /// Its memory is cut off `scratch`.
    pub fn prepare<'a, 's: 'a>(
        &self,
        context: &Context,
        d: &'a [u64],
        scratch: &mut &'s mut [u64],
    ) -> Blocks<'a> {
        let (reciprocal, mut divisor) =
            (self.reciprocal.prepare(context, d, scratch), self.divisor);
        let memory = store_copy(context, &mut divisor, d, scratch);
        Blocks { reciprocal, divisor, memory }
    }
}

impl Blocks<'_> {
    /// As `divide` or `divide_roughly`, for `n` below d·B^(the length of `q`).
    pub fn divide(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &mut [u64],
        is_rough: bool,
        scratch: &mut [u64],
    ) {
        let d = self.divisor.limbs(self.memory);
        let (dn, mut end) = (d.len(), q.len());
        for q in q.rchunks_mut(self.reciprocal.plan.len) {
            end -= q.len();
            let n = &mut n[end..][..dn + q.len()];
            let estimate = self.reciprocal.estimate(context, &n[dn - 1..], scratch);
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
            let left =
                &mut stored_remainder(context, &self.divisor, self.memory, n, q, scratch)[..=dn];
            if !is_less(left, d) {
                context.cpu.sub_assign(left, d);
                add_limb(q, 1);
            }
            context.workers_for(dn).copy(&mut n[..dn], &left[..dn]);
        }
    }
}

/// As `Blocks::divide`, from the start. Returns false, and does nothing, if blocks do not pay or
/// scratch is short. The `planned` blocks serve if they have this shape.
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
    let (qn, dn) = (q.len(), d.len());
    let planned = planned.filter(|plan| plan.shape == [qn, dn]);
    if planned.is_none() && !blocks_pay(context, qn, dn) {
        return false;
    }
    let plan = planned.copied().unwrap_or_else(|| BlocksPlan::new(context, qn, dn, 1));
    let has_room = context.has_room(scratch, plan.size().preferred);
    if has_room {
        plan.prepare(context, d, &mut scratch).divide(context, q, n, is_rough, scratch);
    }
    has_room
}
