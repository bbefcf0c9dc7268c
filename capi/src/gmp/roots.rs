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
        ref short @ ([_] | [_, _]) => Ok(tally(call.0, short.len(), || {
            let (root, left) =
                short_root(short.iter().rfold(0, |high, &limb| high << 64 | u128::from(limb)));
            // SAFETY: the root has one limb.
            unsafe { *s = root };
            let len = (128 - left.leading_zeros()).div_ceil(64) as usize;
            if r.is_null() {
                return (left != 0).into();
            }
            // SAFETY: the contract gives `r` as many limbs as the operand, which is read no more.
            (0..n as usize).for_each(|i| unsafe { *r.add(i) = (left >> (64 * (i % 2))) as u64 });
            len as i64
        })),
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
