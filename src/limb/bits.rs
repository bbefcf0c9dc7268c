//! Operations at an offset in bits.

use super::{add_limb, sub_limb};

/// r >>= bits, for 0 < bits < 64.
#[inline]
pub fn shift_right(r: &mut [u64], bits: u32) {
    for i in 1..r.len() {
        r[i - 1] = r[i - 1] >> bits | r[i] << (64 - bits);
    }
    if let Some(top) = r.last_mut() {
        *top >>= bits;
    }
}

/// r = a << bits, of equal lengths, for bits < 64.
#[inline]
pub fn shift_left(r: &mut [u64], a: &[u64], bits: u32) {
    r[0] = a[0] << bits;
    for ((place, &limb), &below) in r[1..].iter_mut().zip(&a[1..]).zip(a) {
        *place = limb << bits | below >> 1 >> (63 - bits);
    }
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
