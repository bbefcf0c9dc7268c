//! The ways out for operands whose norms are over the complex transform's bound.
//!
//! Such operands are ordinary: 1/3, 0.1 and text have larger digits than random numbers. As a rule they are refused
//! before anything is transformed. A full product then takes narrower digits, where the tables and the memory allow.
//! All else takes the best plan on integers.

use super::{Context, Engine, Fallback, MINIMUM_SCRATCH, ScratchSize};
use crate::limb::{Operands, Shape};
use crate::mul::low::unwrap_product;
use crate::mul::plan::Plan;
use crate::mul::plan::product::{chosen_engine, plan_scratch, product_scratch};
use crate::mul::product::mul_in;
use crate::scratch::{limbs_in_use, padded, take_padded};
use crate::transform::Refusal;
use crate::transform::fft::FftPlan;

/// Calls `work` with the `wanted` limbs: in `scratch`, or else in an arena beside it, if the cap and the ceiling
/// for `shape` allow.
#[inline(always)]
fn with_room<R>(
    context: &Context,
    shape: Shape,
    (scratch, wanted): (&mut [u64], usize),
    work: impl FnOnce(&mut [u64]) -> R,
) -> Option<R> {
    if wanted <= scratch.len() {
        return Some(work(scratch));
    }
    let is_allowed = wanted + scratch.len() <= shape.scratch_ceiling()
        && (context.max_scratch_limbs == usize::MAX
            || wanted + limbs_in_use() <= context.max_scratch_limbs);
    is_allowed.then(|| context.in_arena(wanted, work).ok())?
}

/// Calls `work` with a context that never takes the complex transform, on so many threads.
/// `scratch` was sized for that transform, and `work` gets what `scratch_size` prefers if there is room.
#[cold]
#[inline(never)]
pub(crate) fn on_integers<R>(
    context: &Context,
    (shape, threads): (Shape, usize),
    scratch: &mut [u64],
    scratch_size: impl FnOnce(&Context) -> ScratchSize,
    mut work: impl FnMut(&Context, &mut [u64]) -> R,
) -> R {
    /// Apart, so that only one copy of the parameters stays on the stack.
    #[inline(never)]
    fn without_complex(context: &Context, threads: usize) -> Context {
        let engine = if context.engine == Engine::Fft { Engine::Auto } else { context.engine };
        let mut integers = Context { engine, threads, ..context.clone() };
        integers.params.forbid_complex();
        integers
    }
    context.falls_back(Fallback::Refusal);
    let integers = without_complex(context, threads);
    let wanted = scratch_size(&integers).preferred;
    with_room(context, shape, (scratch, wanted), |scratch| work(&integers, scratch))
        .unwrap_or_else(|| work(&integers, scratch))
}

/// r = the product, unless the complex transform has no plan for large digits that gains, or no room for it.
#[inline(never)]
fn in_narrower_digits(
    context: &Context,
    threads: usize,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) -> Option<()> {
    let (shape, factors) = (operands.shape(), [operands.a, operands.second()]);
    let plan = FftPlan::for_large_digits(shape, context.cpu, Plan::threads_for(shape, threads))
        .filter(|plan| context.params.tuning(shape.square).allows_plan(plan))?;
    let wanted = plan_scratch(context, &Plan::Fft(plan), shape);
    with_room(context, shape, (scratch, wanted), |scratch| {
        plan.run(context.cpu, r, operands, scratch).ok()?;
        context.falls_back(Fallback::NarrowerDigits);
        unwrap_product(context, plan.wraparound(shape.an), r, factors, scratch);
        Some(())
    })?
}

/// Completes r = a·b, of which the complex transform has formed the part that `refusal` says.
#[cold]
pub(crate) fn finish_refused(
    context: &Context,
    threads: usize,
    refusal: Refusal,
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    mut scratch: &mut [u64],
) {
    let has_room = scratch.len() >= padded(b.len()) + MINIMUM_SCRATCH;
    let done = if has_room { refusal.limbs_done } else { 0 };
    let (r, operands) = (&mut r[done..], Operands::new(&a[done..], b));
    let overlap = take_padded(&mut scratch, if done > 0 { b.len() } else { 0 });
    overlap.copy_from_slice(&r[..overlap.len()]);
    let shape = operands.shape();
    if chosen_engine(context, shape) != Engine::Fft
        || in_narrower_digits(context, threads, r, operands, scratch).is_none()
    {
        on_integers(
            context,
            (shape, threads),
            scratch,
            |integers| product_scratch(integers, shape),
            |integers, scratch| mul_in(integers, r, operands, scratch),
        );
    }
    context.cpu.add_assign(r, overlap);
}
