//! Division by any number. Each function first leaves to GMP the shapes at which that is the faster.

use super::one_limb::directly;
use crate::binding::Caller;
use crate::call::{Call, HandBack};
use fastmpn::MAX_LIMBS;
use fastmpn::internals::{
    Context, DivisibilityPlan, Entry, ExactPlan, Process, QuotientPlan, Remainder, ScratchSize,
    SmallScratch, TINY, basecase_limit, div_rem_on_limbs, divides_directly, dividing_cpu,
    is_short_divisibility, is_short_division, is_short_exact_division, padded, remainder_directly,
    serve, short_div_rem, short_exact_quotient, short_is_divisible, short_quotient, take_padded,
    tally,
};
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// Whether a quotient overlaps an operand. GMP bears some such overlaps, which its manual rules out.
#[inline(always)]
fn meets((q, qn): (*mut u64, usize), operands: [(*const u64, usize); 2]) -> bool {
    let meets = |(start, len): (*const u64, usize)| {
        q.addr().wrapping_sub(start.addr()).wrapping_add(8 * qn - 1) < 8 * (len + qn) - 1
    };
    meets(operands[0]) | meets(operands[1])
}

/// A dividend and a divisor, which the results may overlap.
#[derive(Clone, Copy)]
struct Division {
    call: Call,
    n: (*const u64, usize),
    d: (*const u64, usize),
}

impl Division {
    /// # Safety
    /// Valid lengths must be those of the areas, for as long as this is used.
    #[inline(always)]
    unsafe fn new(
        call: Call,
        (n, nn): (*const u64, i64),
        (d, dn): (*const u64, i64),
    ) -> Result<Self, HandBack> {
        if dn == 0 {
            return Err(call.divides_by_zero());
        }
        // SAFETY: the caller's promise.
        let top = || unsafe { *d.add(dn as usize - 1) };
        if dn < 0 || nn < dn || nn as usize > 2 * MAX_LIMBS || top() == 0 {
            return Err(call.unfit(
                "the divisor must have no zero top limb, and no more limbs than the dividend",
            ));
        }
        Ok(Self { call, n: (n, nn as usize), d: (d, dn as usize) })
    }

    /// Slices that end before a result that overlaps them is written.
    #[inline(always)]
    fn operands(&self) -> [&[u64]; 2] {
        // SAFETY: the promise that `new` was given.
        [self.n, self.d].map(|(start, len)| unsafe { from_raw_parts(start, len) })
    }

    #[inline(always)]
    fn quotient_limbs(&self) -> usize {
        self.n.1 - self.d.1 + 1
    }

    #[inline(always)]
    fn meets(&self, q: *mut u64) -> bool {
        meets((q, self.quotient_limbs()), [self.n, self.d])
    }

    /// Writes the quotient by `run` with no plan, and returns true, if `is_short` says so of the lengths.
    ///
    /// # Safety
    /// The area must hold the quotient.
    // Its scratch is off the stack before a plan's goes on.
    #[inline(never)]
    unsafe fn directly(
        self,
        q: *mut u64,
        is_short: impl FnOnce(&Context, usize, usize) -> bool,
        run: impl FnOnce(&Context, &mut [u64], &mut [u64]),
    ) -> bool {
        let context = &Process::get().context;
        let is_taken = is_short(context, self.n.1, self.d.1) && !self.meets(q);
        if is_taken {
            // SAFETY: the caller's promise, and the quotient lies apart.
            let q = unsafe { from_raw_parts_mut(q, self.quotient_limbs()) };
            tally(
                self.call.0,
                self.d.1,
                #[inline(always)]
                || run(context, q, SmallScratch::uninit().limbs()),
            );
        }
        is_taken
    }

    /// Writes the quotient by `run`, and then any remainder that it returns.
    ///
    /// # Safety
    /// The areas must hold them.
    #[inline(never)]
    unsafe fn by_plan<P>(
        self,
        [q, r]: [*mut u64; 2],
        plan: impl FnOnce(&Context, &[u64], &[u64]) -> P,
        size: impl FnOnce(&P) -> ScratchSize,
        run: impl for<'s> Fn(
            &Context,
            &P,
            &mut [u64],
            [&[u64]; 2],
            &'s mut [u64],
        ) -> Option<Remainder<'s>>,
    ) -> Result<(), HandBack> {
        let (qn, must_wait) = (self.quotient_limbs(), self.meets(q));
        let plan = |context: &Context| plan(context, self.operands()[0], self.operands()[1]);
        let size = |plan: &P| size(plan).beside(if must_wait { padded(qn) } else { 0 });
        // SAFETY: the caller's promise. A quotient that overlaps an operand waits in scratch.
        self.call.perform(self.d.1, plan, size, |context, plan, mut scratch| unsafe {
            let quotient =
                if must_wait { take_padded(&mut scratch, qn) } else { from_raw_parts_mut(q, qn) };
            let remainder = run(context, plan, quotient, self.operands(), scratch);
            if must_wait {
                q.copy_from_nonoverlapping(quotient.as_ptr(), qn);
            }
            remainder.inspect(|remainder| remainder.write(from_raw_parts_mut(r, self.d.1)));
        })
    }
}

/// Divides by the basecase, and returns true, if the arguments are plainly fit for that.
///
/// # Safety
/// Valid lengths must be those of the areas.
#[inline(never)]
unsafe fn on_limbs(
    q: *mut u64,
    r: Option<*mut u64>,
    (n, nn): (*const u64, i64),
    (d, dn): (*const u64, i64),
) -> bool {
    let (nn, dn) = (nn as usize, dn as usize);
    // SAFETY: the caller's promise. The quotient lies apart, and the remainder is written when the operands are read no more.
    unsafe {
        if !(1..=nn).contains(&dn)
            || nn > MAX_LIMBS
            || *d.add(dn - 1) == 0
            || meets((q, nn - dn + 1), [(n, nn), (d, dn)])
        {
            return false;
        }
        let Some(cpu) = dividing_cpu(nn, dn, r.is_some()) else { return false };
        let (q, mut scratch) = (from_raw_parts_mut(q, nn - dn + 1), SmallScratch::uninit());
        let remainder =
            div_rem_on_limbs(cpu, q, from_raw_parts(n, nn), from_raw_parts(d, dn), scratch.limbs());
        r.inspect(|&r| remainder.write(from_raw_parts_mut(r, dn)));
    }
    true
}

type TdivQr = unsafe extern "C" fn(*mut u64, *mut u64, i64, *const u64, i64, *const u64, i64);
type DivQ = unsafe extern "C" fn(*mut u64, *const u64, i64, *const u64, i64, *mut u64);
type Divexact = unsafe extern "C" fn(*mut u64, *const u64, i64, *const u64, i64);
type DivisibleP = unsafe extern "C" fn(*const u64, i64, *const u64, i64) -> i32;

/// The limbs of a quotient and of its divisor, whether or not the lengths are valid.
#[inline(always)]
fn lengths(nn: i64, dn: i64) -> (usize, usize) {
    (nn.wrapping_sub(dn).wrapping_add(1) as usize, dn as usize)
}

/// GMP divides by two limbs in registers, which is the faster once a reciprocal pays and until our rows do.
#[inline(always)]
fn suits_gmps_two_limbs((qn, dn): (usize, usize)) -> bool {
    dn == 2 && (5..22).contains(&qn)
}

pub unsafe extern "C" fn tdiv_qr(
    q: *mut u64,
    r: *mut u64,
    fraction: i64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) {
    // For a quotient of a few limbs, GMP normalizes only the operands' tops.
    let (qn, len) = lengths(nn, dn);
    let is_gmps =
        |_: &_| len > 1 && (qn == 1 || qn <= 4 && len > 3 * qn) || suits_gmps_two_limbs((qn, len));
    // SAFETY: the caller's contract.
    unsafe {
        if fraction == 0
            && dn == 1
            && let Some(left) = directly(q, n, nn, *d)
        {
            return *r = left;
        }
        match Call(Entry::TdivQr, caller).leave_to_gmp_if(is_gmps) {
            Ok(()) if fraction == 0 && on_limbs(q, Some(r), (n, nn), (d, dn)) => {}
            Ok(()) => any_tdiv_qr(q, r, fraction, n, nn, d, dn, caller),
            Err(back) => back.function::<TdivQr>()(q, r, fraction, n, nn, d, dn),
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_tdiv_qr(
    q: *mut u64,
    r: *mut u64,
    fraction: i64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) {
    let call = Call(Entry::TdivQr, caller);
    // SAFETY: the caller's contract. The remainder is written when the operands are read no more.
    unsafe {
        let division = if fraction == 0 {
            Division::new(call, (n, nn), (d, dn))
        } else {
            Err(call.unfit("qxn must be zero"))
        };
        let outcome = division.and_then(|it| {
            let is_done = it.directly(
                q,
                is_short_division,
                #[inline(always)]
                |context, q, scratch| {
                    let [n, d] = it.operands();
                    short_div_rem(context, q, n, d, scratch).write(from_raw_parts_mut(r, it.d.1));
                },
            );
            if is_done {
                return Ok(());
            }
            it.by_plan(
                [q, r],
                |context, n, d| QuotientPlan::new(context, n, d, true),
                |plan| plan.size,
                |context, plan, q, [n, d], scratch| Some(plan.div_rem(context, q, n, d, scratch)),
            )
        });
        outcome.unwrap_or_else(|back| back.function::<TdivQr>()(q, r, fraction, n, nn, d, dn));
    }
}

/// `spare` is GMP's scratch, which may be the dividend.
pub unsafe extern "C" fn div_q(
    q: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    spare: *mut u64,
    caller: Caller,
) {
    // GMP's rough rows are the faster until vectors pay, unless most of the rows are whole.
    let (qn, len) = lengths(nn, dn);
    let is_gmps = |context: &_| {
        len > 2 && qn / 2 < len && qn.min(len) < basecase_limit(context)
            || suits_gmps_two_limbs((qn, len))
    };
    // SAFETY: the caller's contract.
    unsafe {
        if dn != 1 || directly(q, n, nn, *d).is_none() {
            match Call(Entry::DivQ, caller).leave_to_gmp_if(is_gmps) {
                Ok(()) => any_div_q(q, n, nn, d, dn, spare, caller),
                Err(back) => back.function::<DivQ>()(q, n, nn, d, dn, spare),
            }
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_div_q(
    q: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    spare: *mut u64,
    caller: Caller,
) {
    // SAFETY: the caller's contract.
    unsafe {
        if on_limbs(q, None, (n, nn), (d, dn)) {
            return;
        }
        let outcome = Division::new(Call(Entry::DivQ, caller), (n, nn), (d, dn)).and_then(|it| {
            let is_done = it.directly(
                q,
                is_short_division,
                #[inline(always)]
                |context, q, scratch| {
                    let [n, d] = it.operands();
                    short_quotient(context, q, n, d, scratch);
                },
            );
            if is_done {
                return Ok(());
            }
            it.by_plan(
                [q; 2],
                |context, n, d| QuotientPlan::new(context, n, d, false),
                |plan| plan.size,
                |context, plan, q, [n, d], scratch| {
                    plan.quotient(context, q, n, d, scratch);
                    None
                },
            )
        });
        outcome.unwrap_or_else(|back| back.function::<DivQ>()(q, n, nn, d, dn, spare));
    }
}

pub unsafe extern "C" fn divexact(
    q: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) {
    // GMP's Hensel rows are the faster, past the unrolled quotients and until both ends pay.
    let (qn, len) = lengths(nn, dn);
    let is_gmps = |_: &_| qn > len.min(TINY) + 1 && (qn < 40 || len < 20);
    // SAFETY: the caller's contract.
    unsafe {
        if dn != 1 || nn > 2 || directly(q, n, nn, *d).is_none() {
            match Call(Entry::Divexact, caller).leave_to_gmp_if(is_gmps) {
                Ok(()) => any_divexact(q, n, nn, d, dn, caller),
                Err(back) => back.function::<Divexact>()(q, n, nn, d, dn),
            }
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_divexact(
    q: *mut u64,
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) {
    // SAFETY: the caller's contract.
    unsafe {
        let outcome =
            Division::new(Call(Entry::Divexact, caller), (n, nn), (d, dn)).and_then(|it| {
                let is_done = it.directly(
                    q,
                    |_, nn, dn| is_short_exact_division(nn, dn),
                    #[inline(always)]
                    |context, q, scratch| {
                        let [n, d] = it.operands();
                        short_exact_quotient(context.cpu, q, n, d, scratch);
                    },
                );
                if is_done {
                    return Ok(());
                }
                it.by_plan(
                    [q; 2],
                    ExactPlan::new,
                    |plan| plan.size,
                    |context, plan, q, [n, d], scratch| {
                        plan.run(context, q, n, d, scratch);
                        None
                    },
                )
            });
        outcome.unwrap_or_else(|back| back.function::<Divexact>()(q, n, nn, d, dn));
    }
}

/// The dividend may be the shorter, or empty.
pub unsafe extern "C" fn divisible_p(
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) -> i32 {
    // GMP's Hensel division is the faster for the shortest divisors and quotients, and on our products
    // until vectors have paid for a remainder.
    let (qn, len) = lengths(nn, dn);
    let is_gmps = |_: &_| match len {
        ..=1 => true,
        2 => qn > 3,
        3..=48 => qn < len,
        49..112 => qn < len * 3 / 2,
        _ => qn < 3,
    };
    // SAFETY: the caller's contract.
    unsafe {
        if dn == 1 && nn <= 3 && divides_directly(nn as usize, false) && *d != 0 {
            return (remainder_directly(from_raw_parts(n, nn as usize), *d) == 0).into();
        }
        match Call(Entry::DivisibleP, caller).leave_to_gmp_if(is_gmps) {
            Ok(()) => any_divisible_p(n, nn, d, dn, caller),
            Err(back) => back.function::<DivisibleP>()(n, nn, d, dn),
        }
    }
}

#[inline(never)]
unsafe extern "C" fn any_divisible_p(
    n: *const u64,
    nn: i64,
    d: *const u64,
    dn: i64,
    caller: Caller,
) -> i32 {
    #[inline(never)]
    fn by_plan(call: Call, n: &[u64], d: &[u64]) -> Result<bool, HandBack> {
        call.perform(
            d.len(),
            |context| DivisibilityPlan::new(context, n, d),
            |plan| plan.size,
            |context, plan, scratch| plan.run(context, n, d, scratch),
        )
    }
    if nn < dn {
        return (nn == 0).into();
    }
    let test = |it: Division| match it.operands() {
        [n, d] if is_short_divisibility(n.len(), d.len()) => Ok(serve(
            it.call.0,
            d.len(),
            false,
            #[inline(always)]
            |context| short_is_divisible(context, n, d, SmallScratch::uninit().limbs()),
        )),
        [n, d] => by_plan(it.call, n, d),
    };
    // SAFETY: the caller's contract.
    unsafe {
        (Division::new(Call(Entry::DivisibleP, caller), (n, nn), (d, dn)).and_then(test))
            .map_or_else(|back| back.function::<DivisibleP>()(n, nn, d, dn), i32::from)
    }
}
