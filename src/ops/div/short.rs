//! The divisions of `general` and `exact` that are over before a plan would be made.
//!
//! Scratch: [`SMALL_LIMBS`], which holds the operands, or a quotient and its product by the divisor.

use super::basecase::top_two;
use super::general::{
    estimate, has_zero_top_limb, is_whole, quotient_by, remainder_of, significant,
};
use super::limb::divide_by_limb;
use super::normalized::is_basecase_division;
use super::{Divisor, Remainder};
use crate::arch::{Cpu, TINY, divide_wide, divides_quickly, opaque_word, seldom};
use crate::mul::Context;
use crate::scratch::{SMALL_LIMBS, take_padded};
use std::hint::select_unpredictable;

/// Whether `div_rem_on_limbs` takes a dividend and a divisor of these lengths, if the basecase takes
/// divisors below `limit`.
#[inline(always)]
pub fn is_division_on_limbs(nn: usize, dn: usize, limit: usize, has_remainder: bool) -> bool {
    dn == 1 || dn < limit && nn + dn + 16 <= SMALL_LIMBS && is_whole(nn - dn + 1, dn, has_remainder)
}

/// As `QuotientPlan::div_rem`, by the basecase alone.
#[inline(always)]
pub fn div_rem_on_limbs<'s>(
    cpu: Cpu,
    q: &mut [u64],
    n: &[u64],
    d: &[u64],
    mut scratch: &'s mut [u64],
) -> Remainder<'s> {
    let (moved, shift) = match *d {
        [d] => {
            scratch[0] = divide_by_limb(cpu, q, Some(n), d);
            (&mut scratch[..1], 0)
        }
        [_, _] if q.len() <= 4 && divides_quickly() => {
            let shift;
            ([scratch[0], scratch[1]], shift) = divide_by_two_limbs(q, n, top_two(d));
            (&mut scratch[..2], shift)
        }
        _ => {
            let divisor = Divisor::new(d, take_padded(&mut scratch, d.len()));
            return divisor.div_rem_on_limbs(cpu, q, n, scratch);
        }
    };
    Remainder { moved, shift }
}

/// Whether `short_div_rem` and `short_quotient` take a dividend and a divisor of these lengths.
#[inline(always)]
pub fn is_short_division(context: &Context, nn: usize, dn: usize) -> bool {
    // An estimate has a limb more than the quotient, and the top limbs of both operands beside it. Its
    // product by the divisor must be a schoolbook one.
    let qn = nn - dn + 1;
    dn > 1
        && nn + dn + qn + 28 <= SMALL_LIMBS
        && qn.min(dn) <= TINY
        && is_basecase_division(context, qn + 1, dn)
}

/// As `QuotientPlan::div_rem`, by an estimate.
pub fn short_div_rem<'s>(
    context: &Context,
    q: &mut [u64],
    n: &[u64],
    d: &[u64],
    scratch: &'s mut [u64],
) -> Remainder<'s> {
    let is_short = has_zero_top_limb(n, d);
    let q = significant(q, is_short);
    estimate(context, None, q, [n, d], is_short, scratch);
    remainder_of(context, q, n, d, scratch)
}

/// As `QuotientPlan::quotient`, by an estimate.
pub fn short_quotient(context: &Context, q: &mut [u64], n: &[u64], d: &[u64], scratch: &mut [u64]) {
    let is_short = has_zero_top_limb(n, d);
    quotient_by(context, significant(q, is_short), [n, d], scratch, |q, scratch| {
        estimate(context, None, q, [n, d], is_short, scratch)
    });
}

/// Knuth's algorithm D by two limbs, on the CPU's own division and with the remainder in registers. Returns that,
/// moved up as the divisor was, and by how many bits.
#[inline(always)]
fn divide_by_two_limbs(q: &mut [u64], n: &[u64], d: u128) -> ([u64; 2], u32) {
    let shift = ((d >> 64) as u64).leading_zeros() % 64;
    let (d, factor) = (d << shift, opaque_word(1 << shift));
    let (low, high) = (d as u64, (d >> 64) as u64);
    let last = q.len() - 1;
    // The remainder, and the bits of the limbs so far that have yet to join it.
    let (next, top) = n[last + 1].carrying_mul(factor, 0);
    let (mut pending, carried) = n[last].carrying_mul(factor, 0);
    let (mut r, mut len) = (top_two(&[next | carried, top]), q.len());
    let mut limb_at = |i: usize| {
        let (below, carried) =
            n.get(i.wrapping_sub(1)).map_or((0, 0), |limb| limb.carrying_mul(factor, 0));
        std::mem::replace(&mut pending, below) | carried
    };
    if r < high.into() {
        (r, q[last], len) = (r << 64 | u128::from(limb_at(last)), 0, last);
    }
    for i in (0..len).rev() {
        let (limb, upper) = (limb_at(i), (r >> 64) as u64);
        // The estimate is at most 2 too high.
        let (digit, (left, is_negative)) = if upper < high {
            let (digit, rest) = divide_wide(upper, r as u64, high);
            (digit, top_two(&[limb, rest]).overflowing_sub(u128::from(digit) * u128::from(low)))
        } else {
            seldom();
            (!0, d.overflowing_sub(((d - r) << 64) - u128::from(limb)))
        };
        let is_restored;
        (r, is_restored) = left.overflowing_add(select_unpredictable(is_negative, d, 0));
        q[i] = digit - u64::from(is_negative);
        if is_negative != is_restored {
            seldom();
            (q[i], r) = (q[i] - 1, r.wrapping_add(d));
        }
    }
    ([r as u64, (r >> 64) as u64], shift)
}
