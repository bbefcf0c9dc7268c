//! Operations at an offset in bits.

use super::{add_limb, sub_limb};
use crate::arch::{opaque_word, scalar_word};

/// Below so many limbs, a shift goes limb by limb. Vectors are slow to start, and to load limbs that were
/// just stored one by one.
const VECTOR_SHIFT_LIMBS: usize = 20;

/// r >>= bits, for bits < 64.
#[inline]
pub fn shift_right(r: &mut [u64], bits: u32) {
    for i in 1..r.len() {
        r[i - 1] = r[i - 1] >> bits | r[i] << 1 << (63 - bits);
    }
    if let Some(top) = r.last_mut() {
        *top >>= bits;
    }
}

/// r = a >> bits, of equal lengths, for bits < 64.
#[inline(always)]
pub fn shift_right_into(r: &mut [u64], a: &[u64], bits: u32) {
    if a.len() >= VECTOR_SHIFT_LIMBS {
        return copy_bits(r, a, bits as usize, 64 * a.len());
    }
    let mut above = 0;
    for (place, &limb) in r.iter_mut().zip(a).rev() {
        (*place, above) = (scalar_word(limb >> bits) | above, limb << 1 << (63 - bits));
    }
}

/// r = a << bits, of equal lengths, for bits < 64. Returns the bits that leave.
#[inline(always)]
pub fn shift_left(r: &mut [u64], a: &[u64], bits: u32) -> u64 {
    #[inline(never)]
    fn on_vectors(r: &mut [u64], a: &[u64], bits: u32) -> u64 {
        r[0] = a[0] << bits;
        for ((place, &limb), &below) in r[1..].iter_mut().zip(&a[1..]).zip(a) {
            *place = limb << bits | below >> 1 >> (63 - bits);
        }
        a[a.len() - 1] >> 1 >> (63 - bits)
    }
    if a.len() >= VECTOR_SHIFT_LIMBS {
        return on_vectors(r, a, bits);
    }
    let (factor, mut below) = (opaque_word(1 << bits), 0);
    for (place, &limb) in r.iter_mut().zip(a) {
        let (low, high) = limb.carrying_mul(factor, 0);
        (*place, below) = (scalar_word(low) | below, high);
    }
    below
}

/// r = the top limbs of a << bits, with zeros below if `r` is the longer. Returns the bits that leave.
#[inline]
pub fn copy_top(r: &mut [u64], a: &[u64], bits: u32) -> u64 {
    let len = r.len().min(a.len());
    let ((zeros, r), (below, a)) = (r.split_at_mut(r.len() - len), a.split_at(a.len() - len));
    if !zeros.is_empty() {
        zeros.fill(0);
    }
    let leaving = shift_left(r, a, bits);
    r[0] |= below.last().map_or(0, |below| below >> 1 >> (63 - bits));
    leaving
}

/// r = the `count` bits of `a` from bit `first` on. Zeros follow the last limb of `a`.
pub fn copy_bits(r: &mut [u64], a: &[u64], first: usize, count: usize) {
    let (a, bits) = (a.get(first / 64..).unwrap_or_default(), first % 64);
    let (piece, rest) = r.split_at_mut(count.div_ceil(64).min(a.len()));
    for ((place, &limb), &above) in piece.iter_mut().zip(a).zip(a.iter().skip(1)) {
        *place = limb >> bits | above << 1 << (63 - bits);
    }
    if let ([.., top], true) = (a, piece.len() == a.len()) {
        piece[a.len() - 1] = top >> bits;
    }
    if let Some(partial) = piece.get_mut(count / 64) {
        *partial &= (1 << (count % 64)) - 1;
    }
    rest.fill(0);
}

/// r += value·2^bit, where `r` reaches a limb past that bit's. What carries out is dropped.
#[inline]
pub fn add_shifted(r: &mut [u64], value: u32, bit: usize) {
    let (r, value) = (&mut r[bit / 64..], u128::from(value) << (bit % 64));
    let carry;
    (r[0], carry) = r[0].overflowing_add(value as u64);
    add_limb(&mut r[1..], (value >> 64) as u64 + u64::from(carry));
}

/// r −= value·2^bit, where `r` reaches a limb past that bit's. What borrows out is dropped.
#[inline]
pub fn sub_shifted(r: &mut [u64], value: u32, bit: usize) {
    let (r, value) = (&mut r[bit / 64..], u128::from(value) << (bit % 64));
    let borrow;
    (r[0], borrow) = r[0].overflowing_sub(value as u64);
    sub_limb(&mut r[1..], (value >> 64) as u64 + u64::from(borrow));
}
