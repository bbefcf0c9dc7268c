//! GMP's internal divisions, by a divisor whose top bit is set.

use crate::binding::Caller;
use crate::call::{Call, HandBack};
use fastmpn::internals::{DivisionPlan, Entry, division_kernel};

/// GMP's schoolbook division, or with a pointer to the reciprocal, those that divide and conquer.
type InPlace<R> = unsafe extern "C" fn(*mut u64, *mut u64, usize, *const u64, usize, R) -> u64;

pub unsafe extern "C" fn sbpi1_div_qr(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    reciprocal: u64,
    caller: Caller,
) -> u64 {
    #[inline(never)]
    unsafe fn any_size(
        q: *mut u64,
        n: *mut u64,
        nn: usize,
        d: *const u64,
        dn: usize,
        reciprocal: u64,
        caller: Caller,
    ) -> u64 {
        // SAFETY: the caller's contract.
        unsafe {
            divide::<false>(Call(Entry::Sbpi1DivQr, caller), q, (n, nn), (d, dn), reciprocal)
                .unwrap_or_else(|back| back.function::<InPlace<u64>>()(q, n, nn, d, dn, reciprocal))
        }
    }
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe {
        match division_kernel(nn, dn) {
            Some(kernel) => kernel(q, n, nn, d, dn, reciprocal),
            None => any_size(q, n, nn, d, dn, reciprocal, caller),
        }
    }
}

pub unsafe extern "C" fn dcpi1_div_qr(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    reciprocal: *const u64,
    caller: Caller,
) -> u64 {
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe {
        match division_kernel(nn, dn) {
            Some(kernel) => kernel(q, n, nn, d, dn, *reciprocal),
            None => {
                divide::<false>(Call(Entry::Dcpi1DivQr, caller), q, (n, nn), (d, dn), *reciprocal)
                    .unwrap_or_else(|back| {
                        back.function::<InPlace<_>>()(q, n, nn, d, dn, reciprocal)
                    })
            }
        }
    }
}

pub unsafe extern "C" fn dcpi1_divappr_q(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    reciprocal: *const u64,
    caller: Caller,
) -> u64 {
    // SAFETY: the caller's contract.
    unsafe {
        divide::<true>(Call(Entry::Dcpi1DivapprQ, caller), q, (n, nn), (d, dn), *reciprocal)
            .unwrap_or_else(|back| back.function::<InPlace<_>>()(q, n, nn, d, dn, reciprocal))
    }
}

/// Any of the three that work in place, at any size.
#[inline(never)]
unsafe fn divide<const ROUGH: bool>(
    call: Call,
    q: *mut u64,
    (n, nn): (*mut u64, usize),
    (d, dn): (*const u64, usize),
    reciprocal: u64,
) -> Result<u64, HandBack> {
    let (nn, dn) = (nn as i64, dn as i64);
    // SAFETY: the caller's contract.
    let (n, d, q) =
        unsafe { (call.limbs_mut(n, nn), call.limbs(d, dn), quotient(call, q, nn, dn)) };
    call.run(d.len(), |context| {
        let (plan, mut top_bit) = (DivisionPlan::new(context, q.len(), d.len(), ROUGH), false);
        if plan.size.preferred == 0 {
            return Ok(plan.run(context, q, n, (d, reciprocal), &mut []).into());
        }
        call.with_scratch(context, (d.len(), plan.size), true, |scratch| {
            top_bit = plan.run(context, q, n, (d, reciprocal), scratch)
        })?;
        Ok(top_bit.into())
    })
}

pub unsafe extern "C" fn mu_div_qr(
    q: *mut u64,
    r: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    spare: *mut u64,
    caller: Caller,
) -> u64 {
    type Gmps =
        unsafe extern "C" fn(*mut u64, *mut u64, *const u64, i64, *const u64, i64, *mut u64) -> u64;
    // SAFETY: the caller's contract.
    unsafe {
        divide_a_copy(Call(Entry::MuDivQr, caller), q, Some(r), (n, nn), (d, dn), spare)
            .unwrap_or_else(|back| back.function::<Gmps>()(q, r, n, nn, d, dn, spare))
    }
}

pub unsafe extern "C" fn mu_divappr_q(
    q: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    spare: *mut u64,
    caller: Caller,
) -> u64 {
    type Gmps = unsafe extern "C" fn(*mut u64, *const u64, i64, *const u64, i64, *mut u64) -> u64;
    // SAFETY: the caller's contract.
    unsafe {
        divide_a_copy(Call(Entry::MuDivapprQ, caller), q, None, (n, nn), (d, dn), spare)
            .unwrap_or_else(|back| back.function::<Gmps>()(q, n, nn, d, dn, spare))
    }
}

/// Roughly, unless there is a place for the remainder. That may be the dividend's.
unsafe fn divide_a_copy(
    call: Call,
    q: *mut u64,
    r: Option<*mut u64>,
    (n, nn): (*const u64, i64),
    (d, dn): (*const u64, i64),
    spare: *mut u64,
) -> Result<u64, HandBack> {
    // SAFETY: the caller's contract.
    let (q, d) = unsafe { (quotient(call, q, nn, dn), call.limbs(d, dn)) };
    let mut top_bit = false;
    call.run(d.len(), |context| {
        let plan = DivisionPlan::new(context, q.len(), d.len(), r.is_none());
        call.with_scratch(
            context,
            (d.len(), plan.size_with_copy(context)),
            !spare.is_null(),
            |scratch| {
                // SAFETY: the contract gives the dividend nn limbs.
                let n = unsafe { call.limbs(n, nn) };
                let (is_over, left) = plan.run_on_copy(context, q, n, d, scratch);
                if let Some(r) = r {
                    // SAFETY: it gives the remainder dn, and the dividend is read no more.
                    unsafe { call.limbs_mut(r, dn) }.copy_from_slice(left);
                }
                top_bit = is_over;
            },
        )
    })?;
    Ok(top_bit.into())
}

/// The quotient's limbs, but for its top bit.
#[inline(always)]
unsafe fn quotient<'a>(call: Call, q: *mut u64, nn: i64, dn: i64) -> &'a mut [u64] {
    call.require(
        (2..=nn).contains(&dn),
        "the divisor must have from 2 limbs to as many as the dividend",
    );
    // SAFETY: the caller's contract gives the quotient this many limbs.
    if nn == dn { &mut [] } else { unsafe { call.limbs_mut(q, nn - dn) } }
}
