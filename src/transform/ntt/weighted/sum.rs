//! From the rows that `join` leaves, and their spills, to one number.

use super::join::Spill;
use super::plan::limb_before;
use super::{DIGIT_BITS, WeightedPlan};
use crate::limb::{Wrap, add_signed};

/// Adds each spill to the limbs after its own, in order, so that no carry passes a limb twice.
/// Returns what carries out of `r`.
pub fn add_spills(plan: &WeightedPlan, r: &mut [u64], spills: &[Spill]) -> i64 {
    let row_start = |row| (plan.bits * row) >> plan.rows.ilog2();
    let (mut words, mut start, mut last) = ([0; 5], 0, [0; 5]);
    for row in 0..plan.rows {
        for (strip, spills) in spills.chunks_exact(plan.rows).enumerate() {
            let bit = plan.strip_bit(strip + 1);
            let end = row_start(row) / 64 + limb_before(bit);
            let carry = add_signed(&mut r[start..end], words);
            (last, start) = (spills[row], end);
            words = [i128::from(last[0]) + i128::from(carry), last[1].into(), 0, 0, 0];
            if (row + 1, strip + 1) != (plan.rows, plan.strips()) {
                add_digits(&mut words, last, row_start(row) + bit - 64 * end);
            }
        }
        let next = if row + 1 < plan.rows { row_start(row + 1) / 64 } else { r.len() };
        r[start..next].fill(0);
    }
    // The last digits start at bit Q, and so wrap round.
    let (carry, mut wrapped) = (add_signed(&mut r[start..], [words[0], words[1]]), [0; 5]);
    add_digits(&mut wrapped, last, 0);
    carry
        + add_signed(r, if plan.wrap == Wrap::Fermat { wrapped.map(|word| -word) } else { wrapped })
}

/// Adds a spill's digits to signed words, from a `bit` below 128 on.
fn add_digits(words: &mut [i128; 5], [_, _, digits @ ..]: Spill, bit: usize) {
    let [first, second, third] = digits.map(|digit| i128::from(digit as i64));
    let low = first + (second << DIGIT_BITS);
    let high = (low >> 64) + (third << (2 * DIGIT_BITS - 64));
    for (i, word) in [(low as u64).into(), (high as u64).into(), high >> 64].into_iter().enumerate()
    {
        let shifted: i128 = word << (bit % 64);
        words[bit / 64 + i] += i128::from(shifted as u64);
        words[bit / 64 + i + 1] += shifted >> 64;
    }
}
