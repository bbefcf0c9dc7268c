//! Division by a number of two limbs or more whose top bit is set.
//!
//! A short quotient depends almost only on the divisor's top limbs, so it is found from those, and
//! a product takes the rest off. A long one goes in such parts (Burnikel and Ziegler), or where
//! transforms pay, in `blocks`. At the bottom is the `basecase`, on limbs or in `columns`.
//!
//! n = q·d + r with 0 ≤ r < d, where n is as long as q and d together. Scratch: none on limbs; the
//! digits of both in columns; in parts, a product as long as d and what forms it; in blocks, the two stored factors as well.

use super::blocks::{BlocksPlan, blocks_pay, divide_in_blocks};
use super::{DivisionPlan, columns};
use crate::limb::{Operands, add_limb, sub_limb};
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::scratch::take_padded;

/// How many low limbs of the divisor, and of the dividend, a rough quotient does without.
#[inline(always)]
pub(super) fn unused_limbs(qn: usize, dn: usize) -> usize {
    dn.saturating_sub((qn + 1).max(2))
}

/// The limbs of a quotient's parts: up to two thirds of the divisor, and as even as can be.
#[inline(always)]
pub(super) fn part_limbs(qn: usize, dn: usize) -> usize {
    qn.div_ceil(qn.div_ceil(dn * 2 / 3))
}

/// Whether a quotient and a divisor of these lengths need no products, and so no scratch.
#[inline(always)]
pub fn is_basecase_division(context: &Context, qn: usize, dn: usize) -> bool {
    dn.min(2 * qn) < basecase_limit(context)
}

/// A part must be two limbs shorter than the divisor.
#[inline(always)]
pub fn basecase_limit(context: &Context) -> usize {
    context.params.mul.modular.division.min(columns::threshold(context)).max(6)
}

/// Whether a division past the basecase goes in columns, where blocks do not pay.
#[inline(always)]
pub(super) fn takes_columns(context: &Context, qn: usize, dn: usize, is_rough: bool) -> bool {
    let end = context.params.mul.modular.division_vector_end;
    // A rough quotient halves the columns, and spares parts much less.
    let size = if is_rough { dn * 2 / 3 } else { dn };
    dn.min(2 * qn) >= columns::threshold(context) && size < end && dn <= columns::MAX_LIMBS
}

/// As `blocks_pay` for a rough quotient, from which the other methods gain more than blocks do.
#[inline(always)]
pub(super) fn rough_blocks_pay(context: &Context, qn: usize, dn: usize) -> bool {
    blocks_pay(context, qn * 2 / 3, dn * 2 / 3)
}

/// Divides in columns, for `n` below d·B^(the length of `q`), if they are the method and have room.
#[inline(always)]
fn divide_in_columns(
    context: &Context,
    q: &mut [u64],
    n: &mut [u64],
    d: &[u64],
    is_rough: bool,
    scratch: &mut [u64],
) -> bool {
    let is_taken = takes_columns(context, q.len(), d.len(), is_rough)
        && context.has_room(scratch, columns::division_limbs(q.len(), d.len()));
    if is_taken {
        columns::divide(context.cpu, q, n, d, is_rough, scratch);
    }
    is_taken
}

/// For `divide`, with a quotient and a divisor of these lengths.
#[inline]
pub fn division_scratch(context: &Context, qn: usize, dn: usize) -> ScratchSize {
    #[inline(never)]
    fn long(context: &Context, qn: usize, dn: usize) -> ScratchSize {
        DivisionPlan::new(context, qn, dn, false).size
    }
    if is_basecase_division(context, qn, dn) {
        ScratchSize::new(0, 0)
    } else {
        long(context, qn, dn)
    }
}

/// q = n/d, but for the top bit, which is returned. The remainder replaces the low limbs of
/// `n`, which is as long as `q` and `d` together, and the others are clobbered.
#[inline]
pub fn divide(
    context: &Context,
    q: &mut [u64],
    n: &mut [u64],
    d: &[u64],
    reciprocal: u64,
    scratch: &mut [u64],
) -> bool {
    divide_with_remainder(context, None, q, n, (d, reciprocal), scratch)
}

/// `divide`, given a plan for the blocks of the quotient or of a part of it.
#[inline]
pub(super) fn divide_with_remainder(
    context: &Context,
    blocks: Option<&BlocksPlan>,
    q: &mut [u64],
    n: &mut [u64],
    (d, reciprocal): (&[u64], u64),
    scratch: &mut [u64],
) -> bool {
    if is_basecase_division(context, q.len(), d.len()) {
        return context.cpu.divide_on_limbs(q, n, d, reciprocal);
    }
    let top_bit = context.cpu.divide_top(n, d);
    if !divide_in_blocks(context, blocks, q, n, d, false, scratch)
        && !divide_in_columns(context, q, n, d, false, scratch)
    {
        divide_in_parts(context, blocks, q, n, (d, reciprocal), scratch);
    }
    top_bit
}

/// For `n` below d·B^(the length of `q`).
#[inline(never)]
fn divide_in_parts(
    context: &Context,
    blocks: Option<&BlocksPlan>,
    q: &mut [u64],
    n: &mut [u64],
    (d, reciprocal): (&[u64], u64),
    scratch: &mut [u64],
) {
    let (dn, mut end) = (d.len(), q.len());
    for q in q.rchunks_mut(part_limbs(end, dn)) {
        end -= q.len();
        let (n, cut) = (&mut n[end..][..dn + q.len()], dn - q.len() - 1);
        let mut top_bit = divide_with_remainder(
            context,
            blocks,
            q,
            &mut n[cut..],
            (&d[cut..], reciprocal),
            scratch,
        );
        let mut rest = &mut *scratch;
        let product = take_padded(&mut rest, dn - 1);
        mul_in(context, product, Operands::new(&d[..cut], q), rest);
        let remainder = &mut n[..dn];
        let mut is_negative = context.cpu.sub_assign(remainder, product);
        if top_bit {
            is_negative |= context.cpu.sub_assign(&mut remainder[q.len()..], &d[..cut]);
        }
        // With a limb of the divisor to spare, the estimate is at most 1 too high.
        if is_negative {
            context.cpu.add_assign(remainder, d);
            top_bit &= !sub_limb(q, 1);
        }
        debug_assert!(!top_bit);
    }
}

/// As `divide`, but the quotient may be 1 too high, and all of `n` is clobbered.
///
/// Each part of the quotient drops the divisor's limbs that are more than one longer than what is
/// left. That never lowers the quotient, and raises it by less than 3/B each time.
pub(super) fn divide_roughly(
    context: &Context,
    blocks: Option<&BlocksPlan>,
    q: &mut [u64],
    mut n: &mut [u64],
    (mut d, reciprocal): (&[u64], u64),
    scratch: &mut [u64],
) -> bool {
    let (mut left, mut top_bit) = (q.len(), false);
    if rough_blocks_pay(context, q.len(), d.len() - unused_limbs(q.len(), d.len())) {
        let cut = unused_limbs(q.len(), d.len());
        (n, d) = (&mut n[cut..], &d[cut..]);
        top_bit = context.cpu.divide_top(n, d);
        if divide_in_blocks(context, blocks, q, n, d, true, scratch) {
            return top_bit;
        }
    }
    loop {
        let cut = unused_limbs(left, d.len());
        (n, d) = (&mut n[cut..], &d[cut..]);
        if takes_columns(context, left, d.len(), true) {
            let (part, above) = q.split_at_mut(left);
            let n = &mut n[..left + d.len()];
            top_bit |= add_limb(above, context.cpu.divide_top(n, d).into());
            if divide_in_columns(context, part, n, d, true, scratch) {
                return top_bit;
            }
        }
        let by_rows =
            (left > 0 && is_basecase_division(context, left / 2, d.len() / 2)).then(|| {
                context.cpu.divide_roughly_by_kernel(
                    &mut q[..left],
                    &mut n[..left + d.len()],
                    d,
                    reciprocal,
                )
            });
        let later = match by_rows.flatten() {
            Some(0) => return top_bit,
            Some(rest) if rest < left => {
                left = rest;
                continue;
            }
            // The top limbs are equal, and only an exact row tells whether the quotient carries.
            Some(_) => left - 1,
            // A part of a few limbs costs more to start than its shorter rows save.
            None if left <= 10 => 0,
            None => (left / 2).min(d.len() - 2),
        };
        let (part, n) = (&mut q[later..left], &mut n[later..left + d.len()]);
        let carry = divide_with_remainder(context, blocks, part, n, (d, reciprocal), scratch);
        top_bit |= add_limb(&mut q[left..], carry.into());
        if later == 0 {
            return top_bit;
        }
        left = later;
    }
}
