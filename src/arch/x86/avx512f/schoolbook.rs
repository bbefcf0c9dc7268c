//! The schoolbook product on eight lanes of unsigned 48-bit digits. No branch depends on a digit.
//!
//! Each product splits exactly into halves, as on AVX2. Sixteen columns are summed at a time: each digit of
//! the short operand meets two vectors of the long one, which are loaded wherever they lie. The columns'
//! ends are wasted, so short products, and squares and low products, which are triangles, keep to AVX2.

use super::Avx512F;
use crate::arch::Frame;
use crate::arch::x86::{avx2, intrinsic_methods, lanes::Eight, mxcsr::with_default};
use crate::arch::{FieldVectors, FloatVectors, Floats, Schoolbook, Vectors, kernel};
use std::arch::x86_64::*;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// From so many limbs in the short operand, under a third of the lanes are wasted.
const LEAST_LIMBS: usize = 36;
/// The columns that are summed at a time, and their limbs.
const COLUMNS: usize = 16;
const COLUMN_LIMBS: usize = 12;
/// The most digits in the short operand.
const DIGITS: usize = avx2::SCHOOLBOOK.max_limbs / COLUMN_LIMBS * COLUMNS;
/// The terms that the sums take before they must become integers.
const RUN: usize = 16;
/// Where the high and the low halves' sums start.
const HIGH: f64 = (1u128 << 100) as f64;
const LOW: f64 = (3u64 << 51) as f64;

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    mul: |an, bn| if bn < LEAST_LIMBS { (avx2::SCHOOLBOOK.mul)(an, bn) } else { mul },
    ..avx2::SCHOOLBOOK
};

/// A `MulKernel`.
unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, the CPU's features included.
    let (simd, r, a, b) = unsafe {
        (
            Avx512F::new(),
            from_raw_parts_mut(r, an + bn),
            from_raw_parts(a, an),
            from_raw_parts(b, bn),
        )
    };
    with_default(|| product(simd, r, a, b));
    r[an + bn - 1]
}

impl Avx512F {
    intrinsic_methods! {
        /// The digits of the first six limbs, as doubles. Zeros follow the last, at which the mask stops.
        fn spread(self, limbs: &[u64]) -> __m512i {
            let words = _mm512_maskz_loadu_epi64((1 << limbs.len().min(6)) - 1, limbs.as_ptr().cast());
            let thirds = _mm512_setr_epi64(0, 3, 6, 9, 12, 15, 18, 21);
            let indices = _mm512_add_epi64(_mm512_mullo_epi64(thirds, self.splat(0x1_0001_0001)), self.splat(0x2_0001_0000));
            self.to_residues(Eight(_mm512_maskz_permutexvar_epi16(0x7777_7777, indices, words)))
        }
    }

    /// digits = those of the first limbs.
    #[inline(always)]
    fn unpack(self, digits: &mut [u64], limbs: &[u64]) {
        for (i, vector) in digits.chunks_exact_mut(8).enumerate() {
            self.write(vector, self.spread(&limbs[limbs.len().min(6 * i)..]));
        }
    }
}

/// The long operand passes through a window, in which as many digits as the short one has come before the newest.
#[inline(always)]
fn product(simd: Avx512F, r: &mut [u64], a: &[u64], b: &[u64]) {
    kernel!(simd, {
        let (mut short, mut window) =
            (Frame::<{ DIGITS / 8 }>::uninit(), Frame::<{ 2 * DIGITS / 8 }>::uninit());
        let (len, total) = ((4 * b.len()).div_ceil(3), (4 * a.len()).div_ceil(3));
        let (short, window, kept) = (short.limbs(), window.limbs(), len.next_multiple_of(COLUMNS));
        simd.unpack(&mut short[..kept], b);
        window[..kept].fill(0);
        let (mut end, mut highs, mut carry) = (kept, simd.integer(0), 0);
        for (turn, limbs) in r.chunks_mut(COLUMN_LIMBS).enumerate() {
            if end == window.len() {
                window.copy_within(end - kept.., 0);
                end = kept;
            }
            simd.unpack(&mut window[end..end + COLUMNS], &a[a.len().min(COLUMN_LIMBS * turn)..]);
            // Only these digits of the short operand meet any of the long one.
            let first = COLUMNS * turn;
            let (from, to) = ((first + 1).saturating_sub(total).min(len), len.min(first + COLUMNS));
            let [[low, high], [upper_low, upper_high]] =
                sums(simd, &window[end + 1 - to..end + COLUMNS - from], &short[from..to]);
            let mut columns = [0; COLUMNS];
            simd.write_integers(&mut columns, low + simd.shift_in(high, highs));
            simd.write_integers(&mut columns[8..], upper_low + simd.shift_in(upper_high, high));
            for (columns, limbs) in columns.as_chunks().0.iter().zip(limbs.chunks_mut(3)) {
                carry = avx2::pack(columns.map(|column| column as i64), carry, limbs);
            }
            (end, highs) = (end + COLUMNS, upper_high);
        }
    })
}

/// For each of two vectors, the sums of the low and of the high halves. The last of `factors` meets the first digits.
#[inline(always)]
fn sums(simd: Avx512F, digits: &[u64], factors: &[u64]) -> [[Eight; 2]; 2] {
    let mut totals = [[simd.integer(0); 2]; 2];
    for (run, factors) in factors.rchunks(RUN).enumerate() {
        let mut sums = [[simd.float(LOW), simd.float(HIGH)]; 2];
        for (&factor, digits) in factors.iter().rev().zip(digits[RUN * run..].windows(COLUMNS)) {
            let factor = simd.float(f64::from_bits(factor));
            for (i, [low, high]) in sums.iter_mut().enumerate() {
                let digits = Floats::from_bits(simd.integers(&digits[8 * i..]));
                let rounded = factor.mul_add(digits, *high);
                (*low, *high) = (*low + factor.mul_add(digits, *high - rounded), rounded);
            }
        }
        for ([all_low, all_high], [low, high]) in totals.iter_mut().zip(sums) {
            *all_low = *all_low + (low.to_bits() - simd.integer(LOW.to_bits()));
            *all_high = *all_high + (high.to_bits() - simd.integer(HIGH.to_bits()));
        }
    }
    totals
}
