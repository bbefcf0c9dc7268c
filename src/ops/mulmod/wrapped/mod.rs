//! Products modulo B^n ± 1, with residues as [`Wrap`] has them.
//!
//! An operand of over n limbs is reduced first. The product is then a full one that is folded, or is
//! joined from its residues modulo the `factors` of the modulus, or is a transform's own convolution.
//! `plan` has the scratch.

mod factors;
pub mod plan;

use crate::limb::{Operands, Workers, Wrap};
use crate::mul::Context;
use crate::mul::plan::wrapped::{WrappedMethod, crt_factors, is_small_wrapped, wrapped_method};
use crate::mul::product::mul_in;
use crate::mul::refusal::on_integers;
use crate::scratch::take_padded;
use factors::mul_by_factors;
use plan::WrappedPlan;

/// The operand, in scratch if it had to be cut down to n limbs; or `None` if it is −1.
#[inline(always)]
fn reduced<'a>(
    wrap: Wrap,
    workers: Workers,
    operand: &'a [u64],
    n: usize,
    scratch: &mut &'a mut [u64],
) -> Option<&'a [u64]> {
    if operand.len() <= n {
        return Some(operand);
    }
    let residue = take_padded(scratch, n);
    (!wrap.reduce(workers, residue, operand)).then_some(residue)
}

impl WrappedPlan {
    /// r = the product modulo B^n ± 1, for operands of the plan's shape. Returns whether it is B^n.
    #[inline(always)]
    pub fn run(
        &self,
        context: &Context,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) -> bool {
        let wrap = self.wrap;
        with_reduced(
            context,
            wrap,
            r,
            operands,
            scratch,
            #[inline(always)]
            |r, operands, scratch| match self.method {
                WrappedMethod::Factors(k) => {
                    mul_by_factors(context, k, r, operands.a, operands.second(), scratch)
                }
                ref method => {
                    follow(context, (wrap, method), r, [operands.a, operands.second()], scratch)
                }
            },
        )
    }
}

/// As [`WrappedPlan::run`] for n the length of `r`, inside an operation that has found the scratch.
#[inline(always)]
pub fn mul_wrapped(
    context: &Context,
    wrap: Wrap,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) -> bool {
    with_reduced(
        context,
        wrap,
        r,
        operands,
        scratch,
        #[inline(always)]
        |r, operands, scratch| {
            let (n, shape, a, b) = (r.len(), operands.shape(), operands.a, operands.second());
            if !is_small_wrapped(context, wrap, n, shape) {
                return choose_and_follow(context, wrap, r, [a, b], scratch);
            }
            match crt_factors(context, wrap, n, shape) {
                Some(k) => mul_by_factors(context, k, r, a, b, scratch),
                None => folded(context, wrap, r, operands, scratch),
            }
        },
    )
}

/// Calls `work` on operands of at most n limbs, unless one is −1. They are not empty.
#[inline(always)]
fn with_reduced<'a>(
    context: &Context,
    wrap: Wrap,
    r: &mut [u64],
    operands: Operands<'a>,
    mut scratch: &'a mut [u64],
    work: impl FnOnce(&mut [u64], Operands, &mut [u64]) -> bool,
) -> bool {
    let (n, workers) = (r.len(), context.workers_for(r.len()));
    let a = reduced(wrap, workers, operands.a, n, &mut scratch);
    let b = match operands.b {
        Some(b) => reduced(wrap, workers, b, n, &mut scratch),
        None => a,
    };
    match (a, b) {
        (Some(a), Some(b)) => work(r, Operands::new(a, b), scratch),
        // The operands that are missing are −1.
        (a, b) => {
            r.fill(0);
            let carry = match a.or(b) {
                Some(other) => -i64::from(context.cpu.sub_assign(r, other)),
                None => -1,
            };
            wrap.settle(r, carry)
        }
    }
}

#[inline(always)]
fn folded(
    context: &Context,
    wrap: Wrap,
    r: &mut [u64],
    operands: Operands,
    mut scratch: &mut [u64],
) -> bool {
    let product = take_padded(&mut scratch, operands.shape().limbs());
    mul_in(context, product, operands, scratch);
    wrap.reduce(context.workers_for(r.len()), r, product)
}

#[inline(never)]
fn choose_and_follow(
    context: &Context,
    wrap: Wrap,
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    scratch: &mut [u64],
) -> bool {
    let method = wrapped_method(context, wrap, r.len(), Operands::new(a, b).shape());
    follow(context, (wrap, &method), r, [a, b], scratch)
}

/// Follows the method, or folds a full product if the scratch leaves no other way.
fn follow(
    context: &Context,
    (wrap, method): (Wrap, &WrappedMethod),
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    scratch: &mut [u64],
) -> bool {
    let operands = Operands::new(a, b);
    let outcome = match method {
        WrappedMethod::Folded => None,
        &WrappedMethod::Factors(k) => Some(mul_by_factors(context, k, r, a, b, scratch)),
        WrappedMethod::Convolution(plan) => {
            let limbs = plan.scratch_limbs(context, operands.shape());
            context.has_room(scratch, limbs).then(|| {
                plan.multiply(context, wrap, r, operands, &mut scratch[..limbs])
                    .unwrap_or_else(|_| wrap_on_integers(context, wrap, r, operands, scratch))
            })
        }
    };
    outcome.unwrap_or_else(|| folded(context, wrap, r, operands, scratch))
}

/// As `mul_wrapped`, for operands that a transform has refused.
#[cold]
pub(in crate::ops) fn wrap_on_integers(
    context: &Context,
    wrap: Wrap,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) -> bool {
    let (n, shape) = (r.len(), operands.shape());
    on_integers(
        context,
        (shape, context.threads),
        scratch,
        |integers| WrappedPlan::new(integers, wrap, n, shape).size,
        |integers, scratch| mul_wrapped(integers, wrap, r, operands, scratch),
    )
}

/// GMP's form of a residue modulo B^n − 1: zero is all ones, unless an operand is zero.
#[inline]
pub fn spell_zero_as_gmp(r: &mut [u64], operands: Operands) {
    let first = r[0];
    if first.wrapping_add(1) <= 1 && r.iter().all(|&limb| limb == first) {
        let is_zero = |x: &[u64]| x.iter().all(|&limb| limb == 0);
        r.fill(if is_zero(operands.a) || is_zero(operands.second()) { 0 } else { !0 });
    }
}
