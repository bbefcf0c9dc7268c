//! Division by any number with no zero top limb, for a dividend that is no shorter. The quotient has
//! one limb more than the difference of their lengths.
//!
//! A quotient alone, or one much shorter than the divisor, comes from the operands' top limbs. Scratch:
//! the limbs of both that are used, moved up, beside the division's; then a product of q and d, if
//! the remainder is wanted or a limb past the quotient leaves its last unit in doubt.

use super::blocks::BlocksPlan;
use super::limb::divide_by_limb;
use super::normalized::{divide_roughly, unused_limbs};
use super::{DivisionPlan, Divisor, Remainder, reciprocal};
use crate::limb::{Operands, Shape, copy_top, is_less, sub_limb};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::scratch::{Buffers, padded, take_padded};

/// The dividend's top limbs and the divisor's, for so many limbs of a quotient.
#[inline(always)]
fn estimate_buffers(len: usize, dn: usize) -> Buffers<2> {
    let used = dn - unused_limbs(len, dn);
    Buffers([len + used, used])
}

/// q = ⌊n·B^k/d⌋ or 1 more, for the k of either sign that fills it, and a divisor of two limbs or more.
/// With `is_short`, the top limb of `n` is less than that of `d`, and the quotient's zero top limb is not counted.
#[inline(always)]
pub(super) fn estimate(
    context: &Context,
    blocks: Option<&BlocksPlan>,
    q: &mut [u64],
    [n, d]: [&[u64]; 2],
    is_short: bool,
    mut scratch: &mut [u64],
) {
    let ([top, divisor], shift) =
        (estimate_buffers(q.len(), d.len()).take(&mut scratch), d[d.len() - 1].leading_zeros());
    copy_top(divisor, d, shift);
    let last = top.len() - 1;
    let leaving = copy_top(&mut top[..last + usize::from(is_short)], n, shift);
    if !is_short {
        top[last] = leaving;
    }
    if divide_roughly(context, blocks, q, top, (divisor, reciprocal(divisor)), scratch) {
        q.fill(!0);
    }
}

/// For an `estimate`.
pub struct EstimatePlan(DivisionPlan);

impl EstimatePlan {
    /// For so many limbs of the quotient.
    #[inline(always)]
    pub fn new(context: &Context, len: usize, dn: usize) -> Self {
        Self(DivisionPlan::new(context, len, dn, true))
    }

    #[inline(always)]
    pub fn size(&self) -> ScratchSize {
        self.0.size.beside(estimate_buffers(self.0.qn, self.0.dn).limbs())
    }

    /// As `estimate`.
    #[inline(never)]
    pub fn run(
        &self,
        context: &Context,
        q: &mut [u64],
        operands: [&[u64]; 2],
        is_short: bool,
        scratch: &mut [u64],
    ) {
        estimate(context, self.0.blocks.as_ref(), q, operands, is_short, scratch);
    }
}

/// Whether a longer dividend has the lesser top limb, so that the quotient's is zero.
#[inline(always)]
pub(super) fn has_zero_top_limb(n: &[u64], d: &[u64]) -> bool {
    n[n.len() - 1] < d[d.len() - 1] && n.len() > d.len()
}

/// Clears the top limb of a quotient, and leaves it out if it `is_short`.
#[inline(always)]
pub(super) fn significant(q: &mut [u64], is_short: bool) -> &mut [u64] {
    let top = q.len() - 1;
    q[top] = 0;
    &mut q[..top + usize::from(!is_short)]
}

/// Whether a division takes all of both operands, rather than an estimate.
#[inline(always)]
pub(super) fn is_whole(qn: usize, dn: usize, has_remainder: bool) -> bool {
    if has_remainder { dn <= 8 * qn + 8 } else { dn <= (qn + 4).min(9) || 8 * dn <= qn }
}

/// The remainder of an estimate `q`, which is made exact.
#[inline(always)]
pub(super) fn remainder_of<'s>(
    context: &Context,
    q: &mut [u64],
    n: &[u64],
    d: &[u64],
    scratch: &'s mut [u64],
) -> Remainder<'s> {
    let (product, is_over) = multiple(context, q, n, d, scratch);
    let moved = &mut product[..d.len()];
    context.cpu.sub_from(moved, &n[..d.len()]);
    if is_over {
        context.cpu.add_assign(moved, d);
    }
    Remainder::unshifted(moved)
}

/// q = ⌊n/d⌋, from an `estimate` with a limb more.
#[inline(always)]
pub(super) fn quotient_by(
    context: &Context,
    q: &mut [u64],
    [n, d]: [&[u64]; 2],
    scratch: &mut [u64],
    estimate: impl FnOnce(&mut [u64], &mut [u64]),
) {
    let mut rest = &mut *scratch;
    let longer = take_padded(&mut rest, q.len() + 1);
    estimate(longer, rest);
    q.copy_from_slice(&longer[1..]);
    if longer[0] == 0 {
        multiple(context, q, n, d, scratch);
    }
}

enum Method {
    OneLimb,
    /// All of both operands.
    Whole(DivisionPlan),
    /// From the top limbs, with a limb past the quotient if no remainder is wanted.
    Estimate(EstimatePlan),
}

/// For one division.
pub struct QuotientPlan {
    method: Method,
    /// Whether the quotient's top limb is known to be zero.
    is_short: bool,
    /// The scratch.
    pub size: ScratchSize,
}

/// Scratch in which any division of these lengths can be done, however slowly.
pub fn minimum_division_limbs(nn: usize, dn: usize) -> usize {
    let products = if dn > crate::arch::TINY { MINIMUM_SCRATCH } else { 0 };
    padded(nn + 2) + 2 * padded(dn + 1) + products
}

impl QuotientPlan {
    /// For `div_rem`, or else for `quotient`.
    #[inline(always)]
    pub fn new(context: &Context, n: &[u64], d: &[u64], has_remainder: bool) -> Self {
        let is_short = has_zero_top_limb(n, d);
        Self::for_lengths(context, [n.len(), d.len()], is_short, has_remainder)
    }

    /// As `new`, where `is_short` promises a longer dividend whose top limb is less than the divisor's.
    #[inline(always)]
    pub fn for_lengths(
        context: &Context,
        [nn, dn]: [usize; 2],
        is_short: bool,
        has_remainder: bool,
    ) -> Self {
        let qn = nn - dn + usize::from(!is_short);
        let (method, size) = if dn == 1 {
            (Method::OneLimb, ScratchSize::new(1, 0))
        } else if is_whole(qn, dn, has_remainder) {
            let plan = DivisionPlan::new(context, qn, dn, false);
            let size = ScratchSize::new(
                plan.size.minimum + padded((nn + 1).min(2 * dn + 2)),
                plan.size.preferred + padded(nn + 1),
            )
            .beside(padded(dn));
            (Method::Whole(plan), size)
        } else {
            let plan = EstimatePlan::new(context, qn + usize::from(!has_remainder), dn);
            let product = product_scratch(context, Shape::product(dn, qn)).beside(padded(dn + qn));
            let size = plan.size().beside(padded(qn + 1)).max(product);
            (Method::Estimate(plan), size)
        };
        Self { method, is_short, size }
    }

    /// q = ⌊n/d⌋. The remainder lies in `scratch`.
    #[inline(always)]
    pub fn div_rem<'s>(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        d: &[u64],
        mut scratch: &'s mut [u64],
    ) -> Remainder<'s> {
        match &self.method {
            Method::OneLimb => {
                scratch[0] = divide_by_limb(context.cpu, q, Some(n), d[0]);
                Remainder::unshifted(&mut scratch[..1])
            }
            Method::Whole(plan) => {
                let divisor = Divisor::new(d, take_padded(&mut scratch, d.len()));
                if n.len() > 2 * d.len() + 1
                    && scratch.len() < plan.size.floor() + padded(n.len() + 1)
                {
                    return divisor.div_rem_in_windows(context, q, n, scratch);
                }
                divisor.div_rem_by(q, n, scratch, |q, n, scratch| {
                    plan.run(context, q, n, (divisor.limbs, divisor.reciprocal), scratch);
                })
            }
            Method::Estimate(plan) => {
                let q = significant(q, self.is_short);
                plan.run(context, q, [n, d], self.is_short, scratch);
                remainder_of(context, q, n, d, scratch)
            }
        }
    }

    /// q = ⌊n/d⌋.
    #[inline(always)]
    pub fn quotient(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        d: &[u64],
        scratch: &mut [u64],
    ) {
        let Method::Estimate(plan) = &self.method else {
            self.div_rem(context, q, n, d, scratch);
            return;
        };
        quotient_by(context, significant(q, self.is_short), [n, d], scratch, |q, scratch| {
            plan.run(context, q, [n, d], self.is_short, scratch)
        });
    }
}

/// The product of `d` and an estimate `q`, and whether that is over `n`. If so, `q` is lowered by 1.
#[inline(never)]
fn multiple<'s>(
    context: &Context,
    q: &mut [u64],
    n: &[u64],
    d: &[u64],
    mut scratch: &'s mut [u64],
) -> (&'s mut [u64], bool) {
    let product = take_padded(&mut scratch, d.len() + q.len());
    mul_in(context, product, Operands::new(d, q), scratch);
    let is_over =
        product[n.len()..].iter().any(|&limb| limb != 0) || is_less(n, &product[..n.len()]);
    sub_limb(q, is_over.into());
    (product, is_over)
}

/// As [`QuotientPlan::div_rem`], inside an operation that has found [`minimum_division_limbs`] or more.
#[inline(never)]
pub fn div_rem<'s>(
    context: &Context,
    q: &mut [u64],
    n: &[u64],
    d: &[u64],
    scratch: &'s mut [u64],
) -> &'s mut [u64] {
    QuotientPlan::new(context, n, d, true).div_rem(context, q, n, d, scratch).into_limbs()
}
