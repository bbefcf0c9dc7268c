//! From the rows that `join` leaves, and their spills, to one number.

use super::join::Spill;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Simd, kernel};
use crate::limb::{Wrap, add_signed, copy_bits, shift_left};

/// What a row passes to the next, as signed words.
type Carry = [i128; 4];

/// A ragged row's sum has so many limbs past its whole ones, sign and all.
pub const TAIL_LIMBS: usize = 5;

/// For rows that are in their places in `r` already. Returns what carries out of it.
pub fn add_in_place(plan: &WeightedPlan, r: &mut [u64], spills: &[Spill]) -> i64 {
    let rows = r[..plan.bits / 64].chunks_exact_mut(plan.row_limbs()).enumerate();
    let carry =
        rows.fold([0; 4], |carry, (row, limbs)| add_spills(plan, row, limbs, carry, spills));
    wrap_round(plan, r, carry)
}

/// The same for ragged `rows`, which have their tails and are spoilt. `r` holds at least Q bits.
pub fn add_ragged<S: Simd>(
    simd: S,
    plan: &WeightedPlan,
    r: &mut [u64],
    rows: &mut [u64],
    spills: &[Spill],
) -> i64 {
    let (mut carry, mut start) = ([0; 4], 0);
    for (row, limbs) in rows.chunks_exact_mut(plan.row_stride()).enumerate() {
        let (whole, tail) = limbs.split_at_mut(plan.row_limbs());
        tail.fill(0);
        add_signed(tail, add_spills(plan, row, whole, carry, spills));

        let (end, mut above) = (plan.bits * (row + 1) / plan.rows, [0; 3]);
        let (width, shift) = (end - start, start % 64);
        copy_bits(&mut above, limbs, width, 192);
        carry = [above[0].into(), above[1].into(), (above[2] as i64).into(), 0];
        limbs[width / 64] &= (1 << (width % 64)) - 1;
        limbs[width / 64 + 1] = 0;

        let to = &mut r[start / 64..end.div_ceil(64)];
        let (before, from) = (to[0] & ((1 << shift) - 1), &limbs[..to.len()]);
        kernel!(simd, {
            shift_left(to, from, shift as u32);
            to[0] |= before;
        });
        start = end;
    }
    wrap_round(plan, r, carry)
}

/// Adds each spill to the limbs after its own, in order, so that no carry passes a limb twice.
fn add_spills(
    plan: &WeightedPlan,
    row: usize,
    limbs: &mut [u64],
    mut words: Carry,
    spills: &[Spill],
) -> Carry {
    let mut start = 0;
    for (strip, spills) in spills.chunks_exact(plan.rows).enumerate() {
        let end = plan.strip_bit(strip + 1);
        let carry = add_signed(&mut limbs[start / 64..end / 64], words);
        (words, start) = (spilt_words(spills[row], end as u32 % 64, carry), end);
    }
    words
}

fn wrap_round(plan: &WeightedPlan, r: &mut [u64], carry: Carry) -> i64 {
    r[plan.bits.div_ceil(64)..].fill(0);
    add_signed(r, if plan.wrap == Wrap::Fermat { carry.map(|word| -word) } else { carry })
}

/// The spill, whose digits start at bit `shift`, and `carry`, as four signed words.
fn spilt_words(spill: Spill, shift: u32, carry: i64) -> [i128; 4] {
    let [first, second, third] = [1, 2, 3].map(|i| i128::from(spill[i] as i64));
    let low = first + (second << DIGIT_BITS);
    let high = (low >> 64) + (third << (2 * DIGIT_BITS - 64));
    let shifted = [(low as u64).into(), (high as u64).into(), high >> 64].map(|word| word << shift);
    let [a, b, c] = shifted.map(|word| i128::from(word as u64));
    let [x, y, z] = shifted.map(|word| word >> 64);
    [a + i128::from(spill[0]) + i128::from(carry), b + x, c + y, z]
}
