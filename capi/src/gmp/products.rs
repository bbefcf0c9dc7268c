//! GMP's internal products and powers.
//!
//! Each has GMP's contract, which docs/using.md sums up.

use crate::binding::Caller;
use crate::call::{self, Call, HandBack, Name};
use fastmpn::internals::{
    Context, Cpu, Entry, Operands, Power, PowerPlan, ScratchSize, Workers, Wrap, WrappedPlan,
    folding_cpu, low_kernel, low_scratch, mul_kernel, mul_low, padded, short_power,
    spell_zero_as_gmp, sqr_kernel, wipe,
};
use std::slice;

pub unsafe extern "C" fn nussbaumer_mul(
    r: *mut u64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    caller: Caller,
) {
    let name = Name { entry: Entry::NussbaumerMul, is_gmps: false };
    // SAFETY: the caller's contract.
    unsafe { call::any_product(r, a, an, b, bn, name, caller) };
}

pub unsafe extern "C" fn mulmod_bnm1(
    r: *mut u64,
    rn: i64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    spare: *mut u64,
    caller: Caller,
) {
    if let Some(cpu) = folding_cpu(rn as usize, false)
        && let Some(kernel) = mul_kernel(an as usize, bn as usize)
        && an <= rn
        && rn < an + bn
    {
        // SAFETY: the kernel is for these lengths, and the product wraps round, so `spare` holds it.
        unsafe {
            kernel(spare, a, an as usize, b, bn as usize);
            return fold(cpu, (r, rn), (spare, an + bn));
        }
    }
    // SAFETY: the caller's contract.
    unsafe { mersenne(Call(Entry::MulmodBnm1, caller), (r, rn), (a, an), (b, bn), spare) }
}

pub unsafe extern "C" fn sqrmod_bnm1(
    r: *mut u64,
    rn: i64,
    a: *const u64,
    an: i64,
    spare: *mut u64,
    caller: Caller,
) {
    if let Some(cpu) = folding_cpu(rn as usize, true)
        && let Some(kernel) = sqr_kernel(an as usize)
        && (an..2 * an).contains(&rn)
    {
        // SAFETY: the kernel is for these lengths, and the product wraps round, so `spare` holds it.
        unsafe {
            kernel(spare, a, an as usize);
            return fold(cpu, (r, rn), (spare, 2 * an));
        }
    }
    // SAFETY: the caller's contract.
    unsafe { mersenne(Call(Entry::SqrmodBnm1, caller), (r, rn), (a, an), (a, an), spare) }
}

/// Only zero folds to zero, as GMP has it.
#[inline(always)]
unsafe fn fold(cpu: Cpu, (r, rn): (*mut u64, i64), (product, len): (*const u64, i64)) {
    // SAFETY: the caller has checked the lengths.
    let (r, product) = unsafe {
        (slice::from_raw_parts_mut(r, rn as usize), slice::from_raw_parts(product, len as usize))
    };
    Wrap::Mersenne.reduce(Workers::alone(cpu), r, product);
}

/// Whenever the product wraps round, GMP's formula for `spare` gives room for all of it.
#[inline(never)]
unsafe fn mersenne(
    call: Call,
    (r, rn): (*mut u64, i64),
    (a, an): (*const u64, i64),
    (b, bn): (*const u64, i64),
    spare: *mut u64,
) {
    // SAFETY: the caller's contract.
    let operands = unsafe { Operands::new(call.limbs(a, an), call.limbs(b, bn)) };
    let shape = operands.shape();
    call.require(an.max(bn) <= rn, "an operand is longer than the modulus");
    // SAFETY: the contract gives `r` this many limbs, apart from the operands.
    let r = unsafe { call.limbs_mut(r, rn.min(an + bn)) };
    call.run(shape.bn, |context| {
        if shape.limbs() == r.len() {
            return call.mul(context, r, operands);
        }
        let is_wrapped = WrappedPlan::if_faster(context, Wrap::Mersenne, r.len(), shape)
            .is_some_and(|plan| {
                let wrap = |scratch: &mut [u64]| _ = plan.run(context, r, operands, scratch);
                context.with_scratch(shape.bn, plan.size.all(), wrap).is_ok()
            });
        if !is_wrapped {
            // SAFETY: the product wraps round, so `spare` holds it.
            let product = unsafe { call.limbs_mut(spare, an + bn) };
            call.mul(context, product, operands);
            Wrap::Mersenne.reduce(context.workers_for(r.len()), r, product);
        }
        spell_zero_as_gmp(r, operands);
    });
}

/// `r` may be an operand.
pub unsafe extern "C" fn mul_fft(
    r: *mut u64,
    rn: i64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    k: i32,
    caller: Caller,
) -> u64 {
    type Gmps = unsafe extern "C" fn(*mut u64, i64, *const u64, i64, *const u64, i64, i32) -> u64;
    let (call, mut top) = (Call(Entry::MulFft, caller), false);
    let operands =
        // SAFETY: the caller's contract. The slices are made afresh, and end before `r` is written.
        || unsafe { Operands::new(call.limbs_or_zero(a, an), call.limbs_or_zero(b, bn)) };
    let (n, shape) = (call.length(rn), operands().shape());
    let outcome = call.run(shape.bn, |context| {
        let plan = WrappedPlan::new(context, Wrap::Fermat, n, shape);
        let product =
            |r: &mut [u64], scratch: &mut [u64]| top = plan.run(context, r, operands(), scratch);
        // SAFETY: `r` has n limbs.
        unsafe { by_way_of_scratch(call, context, (r, n), plan.size, true, product) }
    });
    // SAFETY: the caller's contract.
    outcome.map_or_else(
        |back| unsafe { back.function::<Gmps>()(r, rn, a, an, b, bn, k) },
        |()| top.into(),
    )
}

pub unsafe extern "C" fn mullo_n(
    r: *mut u64,
    a: *const u64,
    b: *const u64,
    n: i64,
    caller: Caller,
) {
    #[inline(never)]
    unsafe fn any_size(r: *mut u64, a: *const u64, b: *const u64, n: i64, caller: Caller) {
        type Gmps = unsafe extern "C" fn(*mut u64, *const u64, *const u64, i64);
        let call = Call(Entry::MulloN, caller);
        // SAFETY: the caller's contract.
        let (low, x, y) = unsafe { (call.limbs_mut(r, n), call.limbs(a, n), call.limbs(b, n)) };
        let outcome = call.run(x.len(), |context| {
            let size = (x.len(), low_scratch(context, x.len()));
            call.with_scratch(context, size, true, |scratch| mul_low(context, low, x, y, scratch))
        });
        // SAFETY: the caller's contract.
        outcome.unwrap_or_else(|back| unsafe { back.function::<Gmps>()(r, a, b, n) });
    }
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe {
        match low_kernel(n as usize) {
            Some(kernel) => kernel(r, a, b, n as usize),
            None => any_size(r, a, b, n, caller),
        }
    }
}

/// `r` may be an operand. The scratch is wiped whatever the host does, since a power is how keys are used.
pub unsafe extern "C" fn powm(
    r: *mut u64,
    b: *const u64,
    bn: i64,
    e: *const u64,
    en: i64,
    m: *const u64,
    n: i64,
    spare: *mut u64,
    caller: Caller,
) {
    type Gmps =
        unsafe extern "C" fn(*mut u64, *const u64, i64, *const u64, i64, *const u64, i64, *mut u64);
    let call = Call(Entry::Powm, caller);
    // SAFETY: the caller's contract.
    let power = unsafe {
        Power::new(call.limbs_or_zero(b, bn), call.limbs_or_zero(e, en), call.limbs(m, n))
    };
    let Some(power) = power else { call.fail(format_args!("the modulus must be odd")) };
    let outcome = call.run(n as usize, |context| {
        if let Some(residue) = short_power(context, &power) {
            // SAFETY: `r` has n limbs, and the operands are read no more.
            for (i, limb) in unsafe { call.limbs_mut(r, n) }.iter_mut().enumerate() {
                *limb = residue.get(i).copied().unwrap_or(0);
            }
            return Ok(());
        }
        let plan = PowerPlan::new(context, &power);
        let raise = |r: &mut [u64], scratch: &mut [u64]| _ = plan.run(context, r, scratch);
        let size = plan.size;
        // SAFETY: `r` has n limbs.
        unsafe { by_way_of_scratch(call, context, (r, n as usize), size, !spare.is_null(), raise) }
    });
    // SAFETY: the caller's contract.
    outcome.unwrap_or_else(|back| unsafe { back.function::<Gmps>()(r, b, bn, e, en, m, n, spare) });
}

/// Writes the n limbs at `r` only when `work` is over.
#[inline(always)]
unsafe fn by_way_of_scratch(
    call: Call,
    context: &Context,
    (r, n): (*mut u64, usize),
    size: ScratchSize,
    may_hand_back: bool,
    mut work: impl FnMut(&mut [u64], &mut [u64]),
) -> Result<(), HandBack> {
    let size = size.beside(padded(n));
    call.with_scratch(context, (n, size), may_hand_back, |scratch| {
        let (result, rest) = scratch.split_at_mut(padded(n));
        work(&mut result[..n], rest);
        // SAFETY: the caller's promise; the result is in scratch.
        unsafe { r.copy_from_nonoverlapping(result.as_ptr(), n) };
        if call.0 == Entry::Powm && size.fit_stack(n) {
            wipe(scratch);
        }
    })
}
