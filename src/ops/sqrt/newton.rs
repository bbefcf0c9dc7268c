//! Newton's steps on a root s of p limbs with remainder r. The next b < p limbs are r·B^b/2s, but for
//! less than 2/B. The next remainder is small, so a square that wraps round determines it.
//!
//! One step takes a rough division. Where transforms pay, three share one reciprocal instead: with M a
//! product of n limbs, that is 1.75·M, or 1.42·M for no last remainder, beside the root of n/4.
//!
//! Scratch: the reciprocal and a remainder, beside an estimate's or the square's.

use super::{normalized_root, normalized_scratch, settle};
use crate::limb::{Operands, Shape, copy_bits, sub_limb};
use crate::mul::plan::stored::stored_wrapped_transform;
use crate::mul::{Context, ScratchSize};
use crate::ops::div::general::EstimatePlan;
use crate::ops::div::newton::ReciprocalPlan;
use crate::ops::mulmod::wrapped::plan::WrappedPlan;
use crate::scratch::{padded, take_padded};

/// The root's first limbs, and the most that a step adds.
fn lengths(context: &Context, n: usize) -> [usize; 2] {
    let is_shared = n >= context.params.mul.modular.division_blocks.saturating_mul(4).max(16);
    let step = if is_shared { (n - 1).div_ceil(4) } else { (n - 1) / 2 };
    [if is_shared { step + 1 } else { n - step }, step]
}

/// The lengths that the root has after each step.
fn steps(n: usize, [first, step]: [usize; 2]) -> impl Iterator<Item = usize> {
    (first..n).step_by(step).map(move |p| n.min(p + step))
}

/// For the square of p limbs, modulo a number of more limbs than that.
fn square_plan(context: &Context, p: usize) -> (WrappedPlan, usize) {
    let ((wrap, len), _) = stored_wrapped_transform(context, p + 1, Shape::product(p, p));
    (WrappedPlan::new(context, wrap, len, Shape::square(p)), len)
}

/// For a root of n limbs.
pub fn scratch_size(context: &Context, n: usize, is_rough: bool) -> ScratchSize {
    let lengths @ [first, step] = lengths(context, n);
    let squares = steps(n, lengths).filter(|&p| p < n || !is_rough).map(|p| {
        let (plan, len) = square_plan(context, p);
        plan.size.max(ScratchSize::new(padded(len), 0)).beside(padded(len))
    });
    let work = squares.fold(ScratchSize::new(0, 0), ScratchSize::max);
    let work = if first + step < n {
        let plan = ReciprocalPlan::new(context, step, 3);
        work.max(plan.estimating_scratch(context))
            .beside(plan.memory_limbs())
            .max(plan.preparing_scratch(context))
    } else {
        work.max(EstimatePlan::new(context, step + 1, first).size().beside(padded(step + 2)))
    };
    let head = normalized_scratch(context, first, false).beside(padded(2 * first));
    work.max(head).beside(padded(step + 2))
}

/// As `normalized_root`.
pub fn root(
    context: &Context,
    s: &mut [u64],
    a: &mut [u64],
    is_rough: bool,
    mut scratch: &mut [u64],
) {
    let n = s.len();
    let lengths @ [mut p, step] = lengths(context, n);
    // The top limbs of half the remainder, which is at most the root.
    let top = take_padded(&mut scratch, step + 2);
    let keep_top = |top: &mut [u64], r: &[u64]| {
        let len = top.len().min(r.len() - 1);
        let (zeros, top) = top.split_at_mut(top.len() - len);
        zeros.fill(0);
        copy_bits(top, r, 64 * (r.len() - 1 - len) + 1, 64 * len);
    };
    let mut rest = &mut *scratch;
    let head = take_padded(&mut rest, 2 * p);
    head.copy_from_slice(&a[2 * (n - p)..]);
    normalized_root(context, &mut s[n - p..], head, false, rest);
    keep_top(top, &head[..=p]);

    let reciprocal = (p + step < n)
        .then(|| ReciprocalPlan::new(context, step, 3).prepare(context, s, &mut scratch));
    for next in steps(n, lengths) {
        let (q, known) = s[n - next..].split_at_mut(next - p);
        let estimate = match &reciprocal {
            Some(reciprocal) => reciprocal.estimate(context, &top[step + 1 - q.len()..], scratch),
            None => {
                let mut rest = &mut *scratch;
                let estimate = take_padded(&mut rest, step + 2);
                estimate[step + 1] = 0;
                EstimatePlan::new(context, step + 1, p).run(
                    context,
                    &mut estimate[..=step],
                    [top, known],
                    true,
                    rest,
                );
                estimate
            }
        };
        // In units of 1/B, the estimate is at most 2 above the ratio, and that is at most 1 above the
        // root's limbs. So these are never too high, and less than 10/B too low before they are cut.
        if sub_limb(estimate, 3) {
            estimate.fill(0);
        }
        q.copy_from_slice(&estimate[1..=q.len()]);
        p = next;
        if p == n && is_rough {
            return;
        }
        let left = &mut remainder(context, &a[2 * (n - p)..], &s[n - p..], scratch)[..=p];
        settle(context.cpu, &mut s[n - p..], left);
        match p < n {
            true => keep_top(top, left),
            false => context.workers_for(n).copy(&mut a[..=n], left),
        }
    }
}

/// a − s², which is from 0 to under 4s + 4.
#[inline(never)]
fn remainder<'s>(
    context: &Context,
    a: &[u64],
    s: &[u64],
    mut scratch: &'s mut [u64],
) -> &'s mut [u64] {
    let (plan, len) = square_plan(context, s.len());
    let square = take_padded(&mut scratch, len);
    let is_minus_one = plan.run(context, square, Operands::new(s, s), scratch);
    plan.wrap.least_difference(
        context.workers_for(len),
        a,
        (square, is_minus_one),
        &mut scratch[..len],
    )
}
