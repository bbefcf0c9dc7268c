//! Stein's binary algorithm, for numbers in registers. With no matrix to keep, it is quicker than dividing.

use crate::arch::scalar_word;
use std::hint::select_unpredictable;
use std::num::NonZero;

/// A number of up to two limbs.
#[inline(always)]
pub fn double_word(x: &[u64]) -> u128 {
    let limb = |i: usize| u128::from(x.get(i).copied().unwrap_or(0));
    limb(1) << 64 | limb(0)
}

/// The gcd of two numbers of up to two limbs each, of which the second is not zero.
pub fn gcd_of_two_limbs(a: &[u64], b: &[u64]) -> [u64; 2] {
    let (a, b) = (double_word(a), double_word(b));
    let a = if a == 0 { b } else { a };
    let gcd =
        of_odd(a >> a.trailing_zeros(), b >> b.trailing_zeros()).0 << (a | b).trailing_zeros();
    [gcd as u64, (gcd >> 64) as u64]
}

/// (a/b), for an odd b.
pub fn jacobi_of_two_limbs(a: u128, b: u128) -> i32 {
    if a == 0 {
        return (b == 1).into();
    }
    let (gcd, flips) = of_odd(a >> a.trailing_zeros(), b);
    if gcd == 1 { 1 - ((flips ^ halvings(a.trailing_zeros(), b as u64)) & 2) as i32 } else { 0 }
}

/// Bit 1 is set if (2/n) to this power is −1, for an odd n. That is so for 2 where bits 1 and 2 of n differ.
#[inline(always)]
pub fn halvings(twos: u32, n: u64) -> u64 {
    u64::from(twos) << 1 & (n ^ n >> 1)
}

/// The gcd of two odd numbers; and in bit 1, whether their Jacobi symbol has changed its sign on the way.
#[inline(always)]
fn of_odd(mut a: u128, mut b: u128) -> (u128, u64) {
    let mut flips = 0;
    while (a | b) >> 64 != 0 {
        let ((difference, is_less), negative) = (a.overflowing_sub(b), b.wrapping_sub(a));
        flips ^= a as u64 & b as u64 & u64::from(is_less).wrapping_neg();
        // Half by half, or else the compiler would branch.
        let choose = |x: u128, y: u128| {
            [0, 64].map(|bit| {
                select_unpredictable(is_less, scalar_word((x >> bit) as u64), (y >> bit) as u64)
            })
        };
        let ([low, high], lesser) = (choose(negative, difference), choose(a, b));
        b = double_word(&lesser);
        let twos = match NonZero::new(difference as u64) {
            Some(bits) => {
                let twos = bits.trailing_zeros();
                a = double_word(&[low >> twos | high << (twos.wrapping_neg() % 64), high >> twos]);
                twos
            }
            None if high == 0 => return (b, flips),
            None => {
                a = (high >> high.trailing_zeros()).into();
                high.trailing_zeros()
            }
        };
        flips ^= halvings(twos, b as u64);
    }
    let (mut a, mut b) = (a as u64, b as u64);
    while let Some(difference) = NonZero::new(scalar_word(a.wrapping_sub(b))) {
        flips ^= a & b & u64::from(a < b).wrapping_neg();
        (a, b) = (a.abs_diff(b) >> difference.trailing_zeros(), a.min(b));
        flips ^= halvings(difference.trailing_zeros(), b);
    }
    (a.into(), flips)
}
