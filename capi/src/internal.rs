//! GMP's internal products and powers.
//!
//! Each has GMP's contract, which docs/using.md sums up.

use crate::call::{self, Call};
use fastmpn::internals::{
    Cpu, Crew, Entry, Multiplier, Needs, Operands, Power, Wrap, folding_cpu, low_kernel,
    mul_kernel, padded, sqr_kernel,
};
use std::slice;

crate::binding::replace! {
    __gmpn_mulmod_bnm1 => mulmod_bnm1,
    __gmpn_sqrmod_bnm1 => sqrmod_bnm1,
    __gmpn_mul_fft => mul_fft,
    __gmpn_mullo_n => mullo_n,
    __gmpn_nussbaumer_mul => nussbaumer_mul,
    __gmpn_powm => powm,
}

unsafe extern "C" fn nussbaumer_mul(r: *mut u64, a: *const u64, an: i64, b: *const u64, bn: i64) {
    // SAFETY: the caller's contract.
    unsafe { call::mul(r, a, an, b, bn, Entry::NussbaumerMul) };
}

unsafe extern "C" fn mulmod_bnm1(
    r: *mut u64,
    rn: i64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    spare: *mut u64,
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
    unsafe { mersenne(Call(Entry::MulmodBnm1), (r, rn), (a, an), (b, bn), spare) }
}

unsafe extern "C" fn sqrmod_bnm1(r: *mut u64, rn: i64, a: *const u64, an: i64, spare: *mut u64) {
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
    unsafe { mersenne(Call(Entry::SqrmodBnm1), (r, rn), (a, an), (a, an), spare) }
}

/// Only zero folds to zero, as GMP has it.
#[inline(always)]
unsafe fn fold(cpu: Cpu, (r, rn): (*mut u64, i64), (product, len): (*const u64, i64)) {
    // SAFETY: the caller has checked the lengths.
    let (r, product) = unsafe {
        (slice::from_raw_parts_mut(r, rn as usize), slice::from_raw_parts(product, len as usize))
    };
    Wrap::Mersenne.reduce(Crew::alone(cpu), r, product);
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
    call.run(shape.bn, |multiplier| {
        if shape.limbs() == r.len() {
            return call.mul(multiplier, r, operands);
        }
        if !multiplier.wrap_round(r, operands) {
            // SAFETY: the product wraps round, so `spare` holds it.
            let product = unsafe { call.limbs_mut(spare, an + bn) };
            call.mul(multiplier, product, operands);
            Wrap::Mersenne.reduce(multiplier.crew_for(r.len()), r, product);
        }
        Multiplier::spell_zero_as_gmp(r, operands);
    });
}

/// `r` may be an operand.
unsafe extern "C" fn mul_fft(
    r: *mut u64,
    rn: i64,
    a: *const u64,
    an: i64,
    b: *const u64,
    bn: i64,
    _k: i32,
) -> u64 {
    let (call, mut top) = (Call(Entry::MulFft), false);
    let operands =
        // SAFETY: the caller's contract. The slices are made afresh, and end before `r` is written.
        || unsafe { Operands::new(call.limbs_or_zero(a, an), call.limbs_or_zero(b, bn)) };
    let (n, shape) = (call.length(rn), operands().shape());
    call.run(shape.bn, |multiplier| {
        let needs = multiplier.wrapped_needs(Wrap::Fermat, n, shape);
        let product = |r: &mut [u64], scratch: &mut [u64]| {
            top = multiplier.mul_wrapped(Wrap::Fermat, r, operands(), scratch)
        };
        // SAFETY: `r` has n limbs.
        unsafe { by_way_of_scratch(call, multiplier, (r, n), needs, product) };
    });
    top.into()
}

unsafe extern "C" fn mullo_n(r: *mut u64, a: *const u64, b: *const u64, n: i64) {
    #[inline(never)]
    unsafe extern "C" fn any_size(r: *mut u64, a: *const u64, b: *const u64, n: usize) {
        let (call, n) = (Call(Entry::MulloN), n as i64);
        // SAFETY: the caller's contract.
        let (r, a, b) = unsafe { (call.limbs_mut(r, n), call.limbs(a, n), call.limbs(b, n)) };
        call.run(r.len(), |multiplier| {
            call.with_scratch(multiplier, multiplier.low_needs(r.len()), |scratch| {
                multiplier.mul_low(r, a, b, scratch)
            });
        });
    }
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe { low_kernel(n as usize).unwrap_or(any_size)(r, a, b, n as usize) }
}

/// `r` may be an operand.
unsafe extern "C" fn powm(
    r: *mut u64,
    b: *const u64,
    bn: i64,
    e: *const u64,
    en: i64,
    m: *const u64,
    n: i64,
    _spare: *mut u64,
) {
    let call = Call(Entry::Powm);
    // SAFETY: the caller's contract.
    let power = unsafe {
        Power::new(call.limbs_or_zero(b, bn), call.limbs_or_zero(e, en), call.limbs(m, n))
    };
    let Some(power) = power else { call.fail(format_args!("the modulus must be odd")) };
    call.run(n as usize, |multiplier| {
        if let Some(residue) = multiplier.short_power(&power) {
            // SAFETY: `r` has n limbs, and the operands are read no more.
            for (i, limb) in unsafe { call.limbs_mut(r, n) }.iter_mut().enumerate() {
                *limb = residue.get(i).copied().unwrap_or(0);
            }
            return;
        }
        let raise = |r: &mut [u64], scratch: &mut [u64]| _ = multiplier.power(r, &power, scratch);
        let needs = multiplier.power_needs(&power);
        // SAFETY: `r` has n limbs.
        unsafe { by_way_of_scratch(call, multiplier, (r, n as usize), needs, raise) };
    });
}

/// Writes the n limbs at `r` only when `work` is over.
#[inline(always)]
unsafe fn by_way_of_scratch(
    call: Call,
    multiplier: &Multiplier,
    (r, n): (*mut u64, usize),
    needs: Needs,
    mut work: impl FnMut(&mut [u64], &mut [u64]),
) {
    call.with_scratch(multiplier, needs.beside(padded(n)), |scratch| {
        let (result, scratch) = scratch.split_at_mut(padded(n));
        work(&mut result[..n], scratch);
        // SAFETY: the caller's promise; the result is in scratch.
        unsafe { r.copy_from_nonoverlapping(result.as_ptr(), n) };
    });
}
