//! Signed digits of 48 bits in doubles, four to a vector, which so holds three limbs.

use super::{Avx2, ROUNDER, TWO_TO_52};
use crate::arch::x86::intrinsic_methods;
use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::ops::Deref;

pub const WIDTH: usize = 48;
pub const RADIX: f64 = (1u64 << WIDTH) as f64;
pub const VECTOR_LIMBS: usize = 3;

/// The bits of the doubles from which the sums of products' low and high halves start.
pub const LOW: u64 = ROUNDER.to_bits();
pub const HIGH: u64 = (ROUNDER * RADIX).to_bits();

/// What a column gains so that it is positive, and its digit is rounded to nearest.
const LIFT: i64 = (1 << 62) + (1 << (WIDTH - 1));

/// Up to N vectors on the stack. A word can always be read after the last.
#[repr(C)]
pub struct Vectors<const N: usize> {
    vectors: [MaybeUninit<__m256d>; N],
    len: usize,
}

impl<const N: usize> Vectors<N> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { vectors: [MaybeUninit::uninit(); N], len: 0 }
    }

    /// Appends `vector(i)` for each i below `count`.
    #[inline(always)]
    pub fn extend(&mut self, count: usize, mut vector: impl FnMut(usize) -> __m256d) {
        for (i, place) in self.vectors[self.len..][..count].iter_mut().enumerate() {
            place.write(vector(i));
        }
        self.len += count;
    }

    /// Drops all but the last `count`.
    #[inline(always)]
    pub fn keep_last(&mut self, count: usize) {
        self.vectors.copy_within(self.len - count..self.len, 0);
        self.len = count;
    }
}

impl<const N: usize> Deref for Vectors<N> {
    type Target = [__m256d];

    #[inline(always)]
    fn deref(&self) -> &[__m256d] {
        // SAFETY: the first `len` are set.
        unsafe { std::slice::from_raw_parts(std::ptr::from_ref(self).cast(), self.len) }
    }
}

impl Avx2 {
    intrinsic_methods! {
        /// The unsigned digits of the first three limbs. Zeros follow the last, so the loads, which
        /// are for three limbs or more, stay within them.
        pub fn spread(self, limbs: &[u64]) -> __m256i {
            let pair = |low: u64, high: u64| _mm_set_epi64x(high as i64, low as i64);
            let pairs = match *limbs {
                [_, _, _, ..] => _mm256_loadu2_m128i(limbs[1..].as_ptr().cast(), limbs.as_ptr().cast()),
                [a, b] => _mm256_set_m128i(pair(b, 0), pair(a, b)),
                [a] => _mm256_zextsi128_si256(pair(a, 0)),
                [] => _mm256_setzero_si256(),
            };
            let six_from = |byte: i64| !0 << WIDTH | (0x0504_0302_0100 + 0x0101_0101_0101 * byte);
            _mm256_shuffle_epi8(pairs, _mm256_setr_epi64x(six_from(0), six_from(6), six_from(4), six_from(10)))
        }
    }
}

/// Moves a run of vectors up by a lane. It keeps the word that the next one starts with.
#[derive(Clone, Copy)]
pub struct Shifter(__m256i);

impl Shifter {
    intrinsic_methods! {
        pub fn new(_token: Avx2, first: u64) -> Self {
            Self(_mm256_set1_epi64x(first as i64))
        }

        pub fn move_up(&mut self, x: __m256i) -> __m256i {
            let rotated = _mm256_permute4x64_epi64::<0b10_01_00_11>(x);
            _mm256_blend_epi32::<0b11>(rotated, std::mem::replace(&mut self.0, rotated))
        }
    }
}

/// Turns columns into signed digits, from the lowest up. Each carry goes one place and no further,
/// so a digit may pass 2^47 in size by that carry. It does not if the columns were digits.
#[derive(Clone, Copy)]
pub struct Balancer {
    /// They are lifted.
    carries: Shifter,
}

impl Balancer {
    intrinsic_methods! {
        pub fn new(token: Avx2) -> Self {
            Self { carries: Shifter::new(token, LIFT as u64 >> WIDTH) }
        }

        /// For columns below 2^61 in size.
        pub fn digits(&mut self, columns: __m256i) -> __m256d {
            let lifted = _mm256_add_epi64(columns, _mm256_set1_epi64x(LIFT));
            let carries = self.carries.move_up(_mm256_srli_epi64::<{ WIDTH as i32 }>(lifted));
            let low = _mm256_blend_epi16::<0b1000_1000>(lifted, _mm256_castpd_si256(_mm256_set1_pd(TWO_TO_52)));
            let offset = TWO_TO_52 + RADIX / 2.0 + (LIFT >> WIDTH) as f64;
            _mm256_sub_pd(_mm256_castsi256_pd(_mm256_add_epi64(low, carries)), _mm256_set1_pd(offset))
        }

        /// Balances an operand's last four digits. The top one carries nothing out, and so is
        /// from 0 to 2^48.
        pub fn last_digits(&mut self, digits: __m256i) -> __m256d {
            let half = 1 << (WIDTH - 1);
            let lowered = self.digits(_mm256_sub_epi64(digits, _mm256_setr_epi64x(0, 0, 0, half)));
            _mm256_add_pd(lowered, _mm256_setr_pd(0.0, 0.0, 0.0, half as f64))
        }
    }
}

/// Writes the columns and the carry to three limbs, or as many as there are. Returns their carry.
#[inline(always)]
pub fn pack(columns: [i64; 4], mut carry: i64, limbs: &mut [u64]) -> i64 {
    let [a, b, c, d] = columns.map(|column| {
        let sum = column + carry;
        carry = sum >> WIDTH;
        sum as u64 & ((1 << WIDTH) - 1)
    });
    let words = [a | b << 48, b >> 16 | c << 32, c >> 32 | d << 16];
    for i in 0..VECTOR_LIMBS {
        if let Some(limb) = limbs.get_mut(i) {
            *limb = words[i];
        }
    }
    carry
}
