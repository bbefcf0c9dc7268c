//! The gcd, the extended gcd and the Jacobi symbol. Results may take the operands' places.

use super::mpz::Mpz;
use crate::binding::Caller;
use crate::call::{Call, HandBack, start_process};
use fastmpn::internals::{
    Context, Entry, Extended, GcdPlan, KroneckerPlan, Signed, extended_gcd_of_limbs,
    gcd_of_two_limbs, is_short_kronecker, serve, short_kronecker, tally, trimmed,
};

/// Calls `run` on operands that are made afresh, and end before the results are written.
///
/// # Safety
/// Valid lengths must be those of the areas.
#[inline(never)]
unsafe fn perform(
    call: Call,
    areas: [(*const u64, i64); 2],
    run: impl Fn(&Context, &GcdPlan, [&[u64]; 2], &mut [u64]) -> i64,
) -> Result<i64, HandBack> {
    // SAFETY: the caller's promise.
    let operands = || areas.map(|(start, len)| unsafe { call.limbs_or_zero(start, len) });
    let [a, b] = operands();
    if b.last() == Some(&0) {
        return Err(call.unfit("the second operand must have no zero top limb"));
    }
    let plan = |context: &Context| GcdPlan::new(context, a, b, call.0 == Entry::Gcdext);
    call.perform(
        b.len(),
        plan,
        |plan| plan.size,
        |context, plan, scratch| run(context, plan, operands(), scratch),
    )
}

/// # Safety
/// The area must hold the limbs, which are not in it.
#[inline(always)]
unsafe fn deliver(to: *mut u64, limbs: &[u64]) -> i64 {
    // SAFETY: the caller's promise.
    unsafe { to.copy_from_nonoverlapping(limbs.as_ptr(), limbs.len()) };
    limbs.len() as i64
}

pub unsafe extern "C" fn gcd(
    g: *mut u64,
    a: *mut u64,
    an: i64,
    b: *mut u64,
    bn: i64,
    caller: Caller,
) -> i64 {
    type Gmps = unsafe extern "C" fn(*mut u64, *mut u64, i64, *mut u64, i64) -> i64;
    let call = Call(Entry::Gcd, caller);
    // SAFETY: the caller's contract, which gives the gcd as many limbs as b.
    unsafe {
        if (1..=2).contains(&bn) && (bn..=2).contains(&an) && *b.add(bn as usize - 1) != 0 {
            let gcd = tally(call.0, bn as usize, || {
                gcd_of_two_limbs(call.limbs(a, an), call.limbs(b, bn))
            });
            return deliver(g, trimmed(&gcd));
        }
        start_process();
        perform(call, [(a, an), (b, bn)], |context, plan, [a, b], scratch| {
            deliver(g, plan.gcd(context, a, b, scratch))
        })
        .unwrap_or_else(|back| back.function::<Gmps>()(g, a, an, b, bn))
    }
}

/// The length at `sn` has the cofactor's sign.
pub unsafe extern "C" fn gcdext(
    g: *mut u64,
    s: *mut u64,
    sn: *mut i64,
    a: *mut u64,
    an: i64,
    b: *mut u64,
    bn: i64,
    caller: Caller,
) -> i64 {
    type Gmps =
        unsafe extern "C" fn(*mut u64, *mut u64, *mut i64, *mut u64, i64, *mut u64, i64) -> i64;
    // SAFETY: the caller's contract, which gives both results as many limbs as b.
    unsafe {
        if (an, bn) == (1, 1) && *b != 0 {
            let (gcd, cofactor) = tally(Entry::Gcdext, 1, || extended_gcd_of_limbs(*a, *b));
            (*s, *sn, *g) = (cofactor.unsigned_abs(), cofactor.signum(), gcd);
            return 1;
        }
        start_process();
        perform(
            Call(Entry::Gcdext, caller),
            [(a, an), (b, bn)],
            |context, plan, [a, b], scratch| {
                let Extended { gcd, cofactor, is_negative } = plan.extended(context, a, b, scratch);
                *sn = deliver(s, cofactor) * if is_negative { -1 } else { 1 };
                deliver(g, gcd)
            },
        )
        .unwrap_or_else(|back| back.function::<Gmps>()(g, s, sn, a, an, b, bn))
    }
}

/// Also `mpz_legendre` and `mpz_kronecker`, so either operand may be even, zero or negative.
pub unsafe extern "C" fn jacobi(a: &Mpz, b: &Mpz, caller: Caller) -> i32 {
    type Gmps = unsafe extern "C" fn(&Mpz, &Mpz) -> i32;
    #[inline(never)]
    fn by_plan(call: Call, limbs: usize, operands: [Signed; 2]) -> Result<i32, HandBack> {
        let plan = |context: &Context| KroneckerPlan::new(context, operands);
        call.perform(
            limbs,
            plan,
            |plan| plan.size,
            |context, plan, scratch| plan.run(context, scratch),
        )
    }
    // SAFETY: the caller's contract.
    let (call, operands) = (Call(Entry::Jacobi, caller), unsafe { [a.signed(), b.signed()] });
    let limbs = operands[0].limbs.len().min(operands[1].limbs.len());
    if is_short_kronecker(operands) {
        return serve(call.0, limbs, false, |context| short_kronecker(context.cpu, operands));
    }
    start_process();
    let outcome = by_plan(call, limbs, operands);
    // SAFETY: the caller's contract.
    outcome.unwrap_or_else(|back| unsafe { back.function::<Gmps>()(a, b) })
}
