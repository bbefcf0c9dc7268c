//! GMP's internal divisions, by a divisor whose top bit is set.

use crate::call::Call;
use fastmpn::internals::{Entry, Multiplier, division_kernel};

crate::binding::replace! {
    __gmpn_sbpi1_div_qr => sbpi1_div_qr,
    __gmpn_dcpi1_div_qr => dcpi1_div_qr,
    __gmpn_dcpi1_divappr_q => dcpi1_divappr_q,
}

unsafe extern "C" fn sbpi1_div_qr(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    reciprocal: u64,
) -> u64 {
    #[inline(never)]
    unsafe extern "C" fn any_size(
        q: *mut u64,
        n: *mut u64,
        nn: usize,
        d: *const u64,
        dn: usize,
        reciprocal: u64,
    ) -> u64 {
        // SAFETY: the caller's contract.
        unsafe { divide::<false>(Call(Entry::Sbpi1DivQr), q, (n, nn), (d, dn), reciprocal) }
    }
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe { division_kernel(nn, dn).unwrap_or(any_size)(q, n, nn, d, dn, reciprocal) }
}

unsafe extern "C" fn dcpi1_div_qr(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    &reciprocal: &u64,
) -> u64 {
    // SAFETY: the caller's contract, which is the kernel's.
    unsafe {
        match division_kernel(nn, dn) {
            Some(kernel) => kernel(q, n, nn, d, dn, reciprocal),
            None => divide::<false>(Call(Entry::Dcpi1DivQr), q, (n, nn), (d, dn), reciprocal),
        }
    }
}

unsafe extern "C" fn dcpi1_divappr_q(
    q: *mut u64,
    n: *mut u64,
    nn: usize,
    d: *const u64,
    dn: usize,
    &reciprocal: &u64,
) -> u64 {
    // SAFETY: the caller's contract.
    unsafe { divide::<true>(Call(Entry::Dcpi1DivapprQ), q, (n, nn), (d, dn), reciprocal) }
}

/// Any of those, at any size.
#[inline(never)]
unsafe fn divide<const ROUGH: bool>(
    call: Call,
    q: *mut u64,
    (n, nn): (*mut u64, usize),
    (d, dn): (*const u64, usize),
    reciprocal: u64,
) -> u64 {
    let (nn, dn) = (nn as i64, dn as i64);
    let method = if ROUGH { Multiplier::divide_roughly } else { Multiplier::divide };
    // SAFETY: the caller's contract.
    let (n, d) = unsafe { (call.limbs_mut(n, nn), call.limbs(d, dn)) };
    call.require(
        (2..=nn).contains(&dn),
        "the divisor must have from 2 limbs to as many as the dividend",
    );
    // SAFETY: the contract gives the quotient this many limbs.
    let q = if nn == dn { &mut [] } else { unsafe { call.limbs_mut(q, nn - dn) } };
    call.run(d.len(), |multiplier| {
        if multiplier.divides_by_rows(q.len(), d.len()) {
            return method(multiplier, q, n, d, reciprocal, &mut []).into();
        }
        let (needs, mut top_bit) = (multiplier.division_needs(q.len(), d.len()), false);
        call.with_scratch(multiplier, needs, |scratch| {
            top_bit = method(multiplier, q, n, d, reciprocal, scratch)
        });
        top_bit.into()
    })
}
