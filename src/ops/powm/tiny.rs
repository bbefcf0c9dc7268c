//! Residues of so few limbs that a call for each product would cost as much as the product.

use super::residue::shifted_residue;
use super::{Power, Residues};
use crate::arch::opaque_word;
use crate::mul::Context;
use crate::ops::binvert::negated_limb_inverse;
use crate::scratch::{padded, take_padded};
use std::hint::select_unpredictable;

pub const MAX_LIMBS: usize = 4;

/// For a base of so many limbs: the dividend, the divisor and the quotient that take it into its
/// form. Their rows need no more.
pub const fn entry_limbs(base_limbs: usize) -> usize {
    padded(base_limbs + MAX_LIMBS + 1) + padded(MAX_LIMBS) + padded(base_limbs + 1)
}

/// Least residues, with R = B^N.
struct Tiny<const N: usize> {
    m: [u64; N],
    /// 1/m modulo B.
    inverse: u64,
}

/// x ± y, and what carries or borrows out.
#[inline(always)]
fn chain<const N: usize>(
    mut x: [u64; N],
    y: [u64; N],
    step: fn(u64, u64, bool) -> (u64, bool),
) -> ([u64; N], bool) {
    let mut carry = false;
    for i in 0..N {
        (x[i], carry) = step(x[i], y[i], carry);
    }
    (x, carry)
}

/// Reads a limb at a time. A wider load would wait until the stores of those limbs were done.
#[inline(always)]
fn read<const N: usize>(limbs: &[u64]) -> [u64; N] {
    std::array::from_fn(|i| opaque_word(limbs[i]))
}

impl<const N: usize> Tiny<N> {
    /// The multiple of m with the same low half as the product leaves the difference of the high
    /// halves, which is above −m.
    #[inline(always)]
    fn product(&self, x: [u64; N], y: [u64; N]) -> [u64; N] {
        let (mut high, mut multiple) = ([0; N], [0; N]);
        for limb in y {
            let low = Self::add_row(&mut high, x, limb);
            // The two sums agree in all lower limbs, and this makes them agree in the next.
            let factor = low.wrapping_sub(multiple[0]).wrapping_mul(self.inverse);
            Self::add_row(&mut multiple, self.m, factor);
        }
        self.difference(high, multiple)
    }

    /// Adds a·factor to `window`, slides that up a limb, and returns the limb that leaves.
    #[inline(always)]
    fn add_row(window: &mut [u64; N], a: [u64; N], factor: u64) -> u64 {
        let (low, mut carry) = a[0].carrying_mul(factor, window[0]);
        for i in 1..N {
            (window[i - 1], carry) = a[i].carrying_mul_add(factor, window[i], carry);
        }
        window[N - 1] = carry;
        low
    }

    #[inline(always)]
    fn difference(&self, x: [u64; N], y: [u64; N]) -> [u64; N] {
        let (difference, is_negative) = chain(x, y, u64::borrowing_sub);
        let lifted = chain(difference, self.m, u64::carrying_add).0;
        std::array::from_fn(|i| select_unpredictable(is_negative, lifted[i], difference[i]))
    }
}

impl<const N: usize> Residues for Tiny<N> {
    type Word = [u64; N];

    #[inline(always)]
    fn mul(&mut self, x: &mut [[u64; N]], y: Option<&[[u64; N]]>) {
        x[0] = self.product(x[0], y.map_or(x[0], |y| read(&y[0])));
    }

    #[inline(always)]
    fn scale(&mut self, x: &mut [[u64; N]]) {
        x[0] = self.difference(x[0], chain(self.m, x[0], u64::borrowing_sub).0);
    }
}

#[inline]
pub fn power(context: &Context, r: &mut [u64], power: &Power, scratch: &mut [u64]) {
    match r.len() {
        1 => power_of::<1>(context, r, power, scratch),
        2 => power_of::<2>(context, r, power, scratch),
        3 => power_of::<3>(context, r, power, scratch),
        _ => power_of::<MAX_LIMBS>(context, r, power, scratch),
    }
}

#[inline(never)]
fn power_of<const N: usize>(
    context: &Context,
    r: &mut [u64],
    power: &Power,
    mut scratch: &mut [u64],
) {
    let m: [u64; N] = power.modulus.try_into().expect("chosen by its length");
    if N == 1 {
        let limbs = power.base.iter().rev().chain(&[0]);
        r[0] = limbs.fold(0, |rest, &limb| {
            ((u128::from(rest) << 64 | u128::from(limb)) % u128::from(m[0])) as u64
        });
    } else if let Ok(base) = <&[u64; N]>::try_from(power.base) {
        // The usual case gains a tenth by known lengths.
        shifted_residue(context, &mut r[..N], base, 64 * N, &m, scratch);
    } else {
        shifted_residue(context, r, power.base, 64 * N, &m, scratch);
    }
    let mut ring = Tiny { m, inverse: negated_limb_inverse(m[0]).wrapping_neg() };
    let (mut x, table) = ([read(r)], take_padded(&mut scratch, power.table_limbs(N)));
    power.exponent.raise(&mut ring, &mut x, table.as_chunks_mut().0);
    r.copy_from_slice(&ring.product(x[0], std::array::from_fn(|i| u64::from(i == 0))));
}
