//! Square roots.

use crate::binding::Caller;
use crate::call::Call;
use fastmpn::internals::{Entry, RootPlan, short_root, tally};

/// `r` may be the operand, or null. Returns the remainder's limbs; or without `r`, whether it has any.
pub unsafe extern "C" fn sqrtrem(
    s: *mut u64,
    r: *mut u64,
    a: *const u64,
    n: i64,
    caller: Caller,
) -> i64 {
    // SAFETY: the caller's contract, which gives `r` as many limbs as the operand.
    unsafe {
        if !(1..=2).contains(&n) || *a.add(n as usize - 1) == 0 {
            return any_sqrtrem(s, r, a, n, caller);
        }
        let operand = u128::from(if n == 2 { *a.add(1) } else { 0 }) << 64 | u128::from(*a);
        let left;
        (*s, left) = tally(Entry::Sqrtrem, 1, || short_root(operand));
        if r.is_null() {
            return (left != 0).into();
        }
        (*r.add(n as usize - 1), *r) = ((left >> 64) as u64, left as u64);
        i64::from(left != 0) + i64::from(left >> 64 != 0)
    }
}

#[inline(never)]
unsafe extern "C" fn any_sqrtrem(
    s: *mut u64,
    r: *mut u64,
    a: *const u64,
    n: i64,
    caller: Caller,
) -> i64 {
    type Gmps = unsafe extern "C" fn(*mut u64, *mut u64, *const u64, i64) -> i64;
    let call = Call(Entry::Sqrtrem, caller);
    // SAFETY: the caller's contract. The slice is made afresh, and ends before `r` is written.
    let operand = || unsafe { call.limbs_or_zero(a, n) };
    let deliver = |remainder: &[u64]| {
        if r.is_null() {
            return (!remainder.is_empty()).into();
        }
        // SAFETY: the contract gives `r` as many limbs as the operand, which is read no more.
        unsafe { r.copy_from_nonoverlapping(remainder.as_ptr(), remainder.len()) };
        remainder.len() as i64
    };
    let outcome = match *operand() {
        [.., 0] => Err(call.unfit("the operand must have no zero top limb")),
        _ => call.perform(
            (n as usize).div_ceil(2),
            |context| RootPlan::new(context, n as usize, !r.is_null()),
            |plan| plan.size,
            |context, plan, scratch| {
                // SAFETY: the contract gives the root so many limbs, apart from the operand.
                let root = unsafe { call.limbs_mut(s, (n + 1) / 2) };
                deliver(plan.run(context, root, operand(), scratch))
            },
        ),
    };
    // SAFETY: the caller's contract.
    outcome.unwrap_or_else(|back| unsafe { back.function::<Gmps>()(s, r, a, n) })
}
