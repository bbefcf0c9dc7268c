//! A division's plan, and its scratch.

use super::blocks::{BlocksPlan, blocks_pay};
use super::columns;
use super::normalized::{
    divide_roughly, divide_with_remainder, is_basecase_division, part_limbs, rough_blocks_pay,
    takes_columns, unused_limbs,
};
use crate::limb::Shape;
use crate::mul::plan::product::product_scratch;
use crate::mul::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::scratch::padded;

/// For a quotient and a divisor of given lengths.
pub struct DivisionPlan {
    pub(super) qn: usize,
    /// The limbs of the divisor that are used.
    pub(super) dn: usize,
    /// Whether the quotient may be 1 too high, and no remainder is wanted.
    pub(super) is_rough: bool,
    /// For the whole quotient, its estimate from the divisor's top limbs, or a rough one's first part.
    pub(super) blocks: Option<BlocksPlan>,
    /// The scratch. In less than it prefers, blocks give way to parts.
    pub size: ScratchSize,
}

impl DivisionPlan {
    /// By the crossovers.
    #[inline(always)]
    pub fn new(context: &Context, qn: usize, dn: usize, is_rough: bool) -> Self {
        let dn = dn - if is_rough { unused_limbs(qn, dn) } else { 0 };
        let mut plan = Self { qn, dn, is_rough, blocks: None, size: ScratchSize::new(0, 0) };
        // Rough rows are half as long, but a CPU with no kernel for them takes exact halves.
        let halving = u32::from(is_rough && context.cpu.kernels().rows.divide_roughly.is_some());
        if !is_basecase_division(context, qn, dn)
            && (takes_columns(context, qn, dn, is_rough)
                || !is_basecase_division(context, qn >> halving, dn >> halving))
        {
            plan.fill_in(context);
        }
        plan
    }

    #[inline(never)]
    fn fill_in(&mut self, context: &Context) {
        let Self { qn, dn, is_rough, .. } = *self;
        let pay = if is_rough { rough_blocks_pay } else { blocks_pay };
        if !pay(context, qn, dn) && takes_columns(context, qn, dn, is_rough) {
            // In less, columns give way to parts.
            let limbs = columns::division_limbs(qn, dn);
            self.size = ScratchSize::new(limbs.min(padded(dn) + MINIMUM_SCRATCH), limbs);
            return;
        }
        self.size = parts_scratch(context, qn, dn, is_rough);
        let whole = [dn, dn.min(qn + 1)].into_iter().find(|&dn| pay(context, qn, dn));
        // A rough quotient starts with an exact part, for which blocks pay sooner.
        let part =
            is_rough.then(|| qn - (qn / 2).min(dn - 2)).filter(|&qn| blocks_pay(context, qn, dn));
        if let Some((qn, dn)) = whole.map(|dn| (qn, dn)).or(part.map(|qn| (qn, dn))) {
            let blocks = self.blocks.insert(BlocksPlan::new(context, qn, dn, 1));
            self.size = self.size.or_better(blocks.size());
        }
    }

    /// As `divide`, or as `divide_roughly` if the plan is rough.
    #[inline(always)]
    pub fn run(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &mut [u64],
        (d, reciprocal): (&[u64], u64),
        scratch: &mut [u64],
    ) -> bool {
        let method = if self.is_rough { divide_roughly } else { divide_with_remainder };
        method(context, self.blocks.as_ref(), q, n, (d, reciprocal), scratch)
    }
}

/// For division in parts. One product that is larger than theirs stands for all of them. But a
/// smaller product may take another method and more scratch, so the first parts' own are counted too.
#[inline]
fn parts_scratch(context: &Context, qn: usize, dn: usize, is_rough: bool) -> ScratchSize {
    let mut size = product_scratch(context, Shape::product(dn, qn.min(dn / 2)));
    if !(if is_rough { rough_blocks_pay } else { blocks_pay })(context, qn, dn) {
        let qn = if is_rough { qn - (qn / 2).min(dn - 2) } else { qn };
        let len = part_limbs(qn, dn);
        for len in [len, qn % len].into_iter().filter(|&len| len > 0) {
            size = size.max(product_scratch(context, Shape::product(dn - len - 1, len)));
        }
    }
    let part = dn.min(qn + 1).min(columns::MAX_LIMBS);
    let in_columns =
        if part >= columns::threshold(context) { columns::division_limbs(part, part) } else { 0 };
    size.beside(padded(dn)).or_better(ScratchSize::new(0, in_columns))
}
