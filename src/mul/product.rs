//! Runs a full product's plan, in scratch that it finds or is given.
//!
//! r = a·b, in as many limbs as both operands together, which it does not overlap. Scratch is the
//! plan's, or in a leaner plan anything down to [`MINIMUM_SCRATCH`](super::MINIMUM_SCRATCH).

use super::{Context, MINIMUM_SCRATCH, Pieces, ScratchSize};
use crate::limb::{Operands, Shape, Workers};
use crate::mul::low::unwrap_product;
use crate::mul::plan::Plan;
use crate::mul::plan::lean::plan_after_refusal;
use crate::mul::plan::pieces::PiecePlan;
use crate::mul::plan::product::{
    modest_method, plan_product, plan_within, product_scratch, toom_cook,
};
use crate::mul::recursive::{sub_products, with_ssa};
use crate::mul::refusal::finish_refused;
use crate::os::report;
use crate::{Error, MAX_LIMBS, scratch};

/// Sets `r`, which is as long as both operands together, to their product.
#[inline(always)]
pub fn multiply(context: &Context, r: &mut [u64], operands: Operands) -> Result<(), Error> {
    let shape = operands.shape();
    if let Some(method) = modest_method(context, shape, context.max_scratch_limbs) {
        let size = ScratchSize::new(method.scratch_limbs(shape), 0);
        let run = |scratch: &mut [u64]| toom_cook(context).run(method, r, operands, scratch);
        if context.with_scratch(shape.bn, size, run).is_ok() {
            return Ok(());
        }
    }
    plan_and_mul(context, r, operands.a, operands.second())
}

#[inline(never)]
fn plan_and_mul(context: &Context, r: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
    let operands = Operands::new(a, b);
    let shape = operands.shape();
    if shape.an > MAX_LIMBS {
        return Err(Error::TooLong { limbs: shape.an });
    }
    if shape.bn == 0 {
        r.fill(0);
        return Ok(());
    }
    let (mut plan, mut limbs) = plan_within(context, shape, context.max_scratch_limbs);
    while let Err(refusal) =
        context.in_arena(limbs, |scratch| run_checked(context, &plan, r, operands, scratch))
    {
        match plan_after_refusal(context, shape, limbs) {
            Some(next) => (plan, limbs) = next,
            None => return mul_on_stack(context, r, operands).ok_or(refusal),
        }
    }
    Ok(())
}

/// As `multiply`, for operands that are not empty, in memory of the caller's: [`MINIMUM_SCRATCH`] or more.
#[inline(always)]
pub fn mul_in(context: &Context, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
    match modest_method(context, operands.shape(), scratch.len()) {
        Some(method) => toom_cook(context).run(method, r, operands, scratch),
        None => plan_and_mul_in(context, r, operands.a, operands.second(), scratch),
    }
}

#[inline(never)]
fn plan_and_mul_in(context: &Context, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let operands = Operands::new(a, b);
    let (plan, limbs) = plan_within(context, operands.shape(), scratch.len());
    if context.observer.is_some() && plan != plan_product(context, operands.shape()) {
        context.has_room(scratch, product_scratch(context, operands.shape()).preferred);
    }
    run_checked(context, &plan, r, operands, &mut scratch[..limbs]);
}

/// The longest short operand that the stack alone serves, in about as many pieces.
const MAX_LIMBS_ON_STACK: usize = 4096;

/// The last resort, for the lengths at which GMP needs no memory but its stack either.
#[cold]
pub(crate) fn mul_on_stack(context: &Context, r: &mut [u64], operands: Operands) -> Option<()> {
    (operands.shape().bn <= MAX_LIMBS_ON_STACK).then(|| {
        scratch::on_stack(2 * MINIMUM_SCRATCH, |scratch| mul_in(context, r, operands, scratch))
    })
}

#[inline]
fn run_checked(
    context: &Context,
    plan: &Plan,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) {
    let Shape { an, bn, .. } = operands.shape();
    let Some(verifier) = context.verifier.as_ref().filter(|_| context.verifies(operands.shape()))
    else {
        return run_plan(context, plan, r, operands, scratch);
    };
    let residue = |limbs: &[u64]| {
        verifier.residue(Workers { cpu: context.cpu, threads: plan.threads() }, limbs)
    };
    let first = residue(operands.a);
    let expected = verifier.product(first, operands.b.map_or(first, residue));
    run_plan(context, plan, r, operands, scratch);
    if residue(r) != expected {
        report::fatal(format_args!(
            "FASTMPN_VERIFY: a product of {an} by {bn} limbs is wrong modulo {}; \
             suspect the memory or the CPU, or an operand that changed during the call",
            verifier.prime()
        ));
    }
}

/// Follows a plan that was made for the operands' shape, in scratch as long as it asks.
#[inline]
pub fn run_plan(
    context: &Context,
    plan: &Plan,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) {
    let workers = |threads| Workers { cpu: context.cpu, threads };
    let (an, factors) = (operands.a.len(), [operands.a, operands.second()]);
    match plan {
        Plan::Toom(method) => toom_cook(context).run(*method, r, operands, scratch),
        Plan::Ssa(plan) => {
            with_ssa(context, plan.threads, |ssa| ssa.run(plan, r, operands, scratch))
        }
        Plan::Ntt(plan) => {
            plan.run(context.cpu, r, operands, scratch);
            unwrap_product(context, plan.wraparound(an), r, factors, scratch);
        }
        Plan::Fft(plan) => match plan.run(context.cpu, r, operands, scratch) {
            Ok(()) => unwrap_product(context, plan.wraparound(an), r, factors, scratch),
            Err(refusal) => finish_refused(context, plan.threads, refusal, r, factors, scratch),
        },
        Plan::Pieces(pieces, piece) => run_in_pieces(context, pieces, piece, r, operands, scratch),
        Plan::Shares(shares) => {
            shares.run(workers(shares.threads), &sub_products(context, 1), r, operands, scratch)
        }
    }
}

#[cold]
fn run_in_pieces(
    context: &Context,
    pieces: &Pieces,
    piece: &PiecePlan,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) {
    let (shape, workers) =
        (operands.shape(), Workers { cpu: context.cpu, threads: pieces.threads });
    let plan = Plan::from(*piece);
    let (scratch, buffers) = scratch.split_at_mut(scratch.len() - pieces.buffer_limbs(shape));
    pieces.run(workers, r, operands, buffers, &mut |r, piece| {
        run_plan(context, &plan, r, piece, scratch)
    });
}
