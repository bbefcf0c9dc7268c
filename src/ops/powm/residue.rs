//! The divisions at the two ends of a power: into a form of residue, and out of it.

use super::trimmed;
use crate::arch::opaque_word;
use crate::limb::{is_less, shift_left};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::{divide, division_scratch, reciprocal};
use crate::scratch::{padded, take_padded};

/// For `shifted_residue` modulo n limbs, when the shifted number has under `len` − 1.
#[inline]
pub(super) fn residue_scratch(context: &Context, len: usize, n: usize) -> ScratchSize {
    division_scratch(context, len - n, n).beside(2 * padded(len) + padded(n))
}

/// r = the least residue of x, which is clobbered. It is in two's complement, a limb longer than m.
pub(super) fn signed_residue(
    context: &Context,
    r: &mut [u64],
    x: &mut [u64],
    m: &[u64],
    scratch: &mut [u64],
) {
    let is_negative = x[x.len() - 1] >> 63 == 1;
    if is_negative {
        x.iter_mut().for_each(|limb| *limb = !*limb);
    }
    if x[m.len()] == 0 && x[m.len() - 1] / 4 < m[m.len() - 1] {
        while !is_less(x, m) {
            context.cpu.sub_assign(x, m);
        }
        r.copy_from_slice(&x[..m.len()]);
    } else {
        shifted_residue(context, r, x, 0, m, scratch);
    }
    if is_negative {
        r.iter_mut().for_each(|limb| *limb = !*limb);
        context.cpu.add_assign(r, m);
    }
}

/// r = the least residue of x·2^bits modulo `m`, which has two limbs or more.
#[inline(always)]
pub(super) fn shifted_residue(
    context: &Context,
    r: &mut [u64],
    x: &[u64],
    bits: usize,
    m: &[u64],
    mut scratch: &mut [u64],
) {
    let (n, shift) = (m.len(), m[m.len() - 1].leading_zeros());
    // In this form the compiler knows `zeros` when it knows that `bits` is whole limbs.
    let x_shift = (bits % 64) as u32 + shift % 64;
    let (zeros, x_shift) = (bits / 64 + x_shift as usize / 64, x_shift % 64);
    let (dividend, divisor) =
        (take_padded(&mut scratch, (zeros + x.len() + 1).max(n)), take_padded(&mut scratch, n));
    let (low, high) = dividend.split_at_mut(zeros);
    low.fill(0);
    high[x.len()..].fill(0);
    high[x.len()] = x.last().map_or(0, |top| top >> 1 >> (63 - x_shift));
    if !x.is_empty() {
        shift_left(&mut high[..x.len()], x, x_shift);
    }
    shift_left(divisor, m, shift);
    let len = trimmed(dividend).len().max(n);
    let quotient = take_padded(&mut scratch, len - n);
    divide(context, quotient, &mut dividend[..len], divisor, reciprocal(divisor), scratch);
    // A limb at a time: a wider load would wait for the stores of a short remainder.
    for (i, limb) in r[..n].iter_mut().enumerate() {
        let above = if i + 1 < n { dividend[i + 1] } else { 0 };
        *limb = opaque_word(dividend[i]) >> shift | above << 1 << (63 - shift);
    }
}
