//! The product of two blocks of eight 52-bit digits.
//!
//! Digit s of one block multiplies all of the other, and belongs s lanes further up. So there is
//! one accumulator for each s, every load is aligned, and the lanes are moved once for each block
//! of output rather than once for each product.

use super::digits::Layout;
use super::{Avx512, avx512_fn};
use std::arch::x86_64::*;

pub const WIDTH: usize = 52;
pub const LAYOUT: &Layout = Layout::of(WIDTH as u32);

/// One digit of a block, in every lane.
#[inline(always)]
pub fn splat_digit(_: Avx512, block: &__m512i, place: usize) -> __m512i {
    // SAFETY: the token, and a vector is eight plain words. A plain read would often become a
    // shuffle, which takes a turn in the multipliers' pipes.
    unsafe {
        _mm512_set1_epi64(std::ptr::from_ref(block).cast::<i64>().add(place % 8).read_volatile())
    }
}

/// Partial sums for one block of output. Entry s belongs s lanes further up.
#[derive(Clone, Copy)]
pub struct Diagonals(pub [__m512i; 9]);

impl Diagonals {
    avx512_fn! {
        #[inline]
        pub fn zero() -> Self {
            Self([_mm512_setzero_si512(); 9])
        }
    }

    avx512_fn! {
        /// Adds the product of `a` and the first `DIGITS` digits of `b`.
        #[inline]
        pub fn add_product<const DIGITS: usize>(&mut self, a: &__m512i, b: &__m512i) {
            // SAFETY: this function is compiled for the token's features.
            let simd = unsafe { Avx512::new() };
            for s in 0..DIGITS {
                let digit = splat_digit(simd, b, s);
                self.0[s + 1] = _mm512_madd52hi_epu64(self.0[s + 1], *a, digit);
                self.0[s] = _mm512_madd52lo_epu64(self.0[s], *a, digit);
            }
        }
    }

    avx512_fn! {
        #[inline]
        pub fn double(&mut self) {
            for sum in &mut self.0 {
                *sum = _mm512_add_epi64(*sum, *sum);
            }
        }
    }

    avx512_fn! {
        /// The block's column sums, which take in the lanes that `previous` pushed out.
        #[inline]
        pub fn columns(&self, previous: &Self) -> __m512i {
            let mut sum = _mm512_add_epi64(self.0[0], previous.0[8]);
            macro_rules! add_moved {
                ($($s:literal)+) => {$(
                    let moved = _mm512_alignr_epi64::<{ 8 - $s }>(self.0[$s], previous.0[$s]);
                    sum = _mm512_add_epi64(sum, moved);
                )+};
            }
            add_moved!(1 2 3 4 5 6 7);
            sum
        }
    }
}
