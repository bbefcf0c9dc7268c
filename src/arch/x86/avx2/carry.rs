//! Carry chains on four limbs at a time.

use crate::arch::x86::butterfly::{self, LimbBlock, ripple};
use crate::arch::x86::intrinsic_methods;
use std::arch::x86_64::*;

/// Entry i holds the bits of i, one to a lane.
static LANE_BITS: [[u64; 4]; 16] = {
    let (mut table, mut i) = ([[0; 4]; 16], 0);
    while i < 64 {
        table[i / 4][i % 4] = (i as u64 / 4) >> (i % 4) & 1;
        i += 1;
    }
    table
};

/// 1 in the lanes that receive a carry: it arises where `low` < `high`, and passes on where
/// `same` holds two equal values.
#[target_feature(enable = "avx2")]
#[inline]
fn carries(low: __m256i, high: __m256i, same: [__m256i; 2], carry: &mut u64) -> __m256i {
    let bits = |lanes| _mm256_movemask_pd(_mm256_castsi256_pd(lanes)) as u32 as u64;
    // AVX2 compares only signed numbers.
    let signed = |x| _mm256_xor_si256(x, _mm256_set1_epi64x(i64::MIN));
    let generate = bits(_mm256_cmpgt_epi64(signed(high), signed(low)));
    let lanes = ripple::<4>(generate, bits(_mm256_cmpeq_epi64(same[0], same[1])), carry);
    // SAFETY: an entry has four limbs.
    unsafe { __m256i::load(LANE_BITS[lanes as usize % 16].as_ptr()) }
}

impl LimbBlock for __m256i {
    const LANES: usize = 4;

    intrinsic_methods! {
        unsafe fn load(from: *const u64) -> Self {
            _mm256_loadu_si256(from.cast())
        }

        unsafe fn store(self, to: *mut u64) {
            _mm256_storeu_si256(to.cast(), self);
        }

        unsafe fn splat(limb: u64) -> Self {
            _mm256_set1_epi64x(limb as i64)
        }

        unsafe fn complement(self) -> Self {
            _mm256_xor_si256(self, Self::splat(!0))
        }

        unsafe fn shift_left(self, below: Self, bits: u32) -> Self {
            let lower = _mm256_alignr_epi8::<8>(self, _mm256_permute2x128_si256::<0x21>(below, self));
            let incoming = _mm256_srlv_epi64(lower, Self::splat((64 - bits).into()));
            _mm256_or_si256(_mm256_sllv_epi64(self, Self::splat(bits.into())), incoming)
        }

        unsafe fn add(self, other: Self, carry: &mut u64) -> Self {
            let sum = _mm256_add_epi64(self, other);
            _mm256_add_epi64(sum, carries(sum, self, [sum, Self::splat(!0)], carry))
        }

        unsafe fn sub(self, other: Self, borrow: &mut u64) -> Self {
            _mm256_sub_epi64(_mm256_sub_epi64(self, other), carries(self, other, [self, other], borrow))
        }
    }
}

/// A `ButterflyKernel`.
#[target_feature(enable = "avx2,bmi1,bmi2")]
pub unsafe fn butterfly(
    x: *mut u64,
    diff: *mut u64,
    y: *const u64,
    len: usize,
    shift: usize,
) -> [u64; 2] {
    // SAFETY: the caller's contract.
    unsafe { butterfly::butterfly::<__m256i>(x, diff, y, len, shift) }
}
