//! From signed columns to bytes, eight columns at a time.
//!
//! A digit is its column's low bits and the high bits of the one before. That seldom carries again, and
//! if it does, the columns are taken in order instead.

use crate::arch::Integers;
use crate::arch::simd::{PACKED_BYTES, pack_in_order};
use crate::arch::x86::lanes::Four;
use std::arch::x86_64::*;

/// `DigitVectors::pack`, for eight columns or more.
#[target_feature(enable = "avx2,bmi2")]
pub fn pack(columns: &[u64], width: u32, carry: i64, bytes: &mut [u8]) -> i64 {
    let count = columns.len() / 8 * width as usize;
    let carry_out = if bytes.len() >= count + 16 {
        try_pack(columns, width, carry, bytes)
    } else {
        let (mut staged, count) = ([0; PACKED_BYTES], count.min(bytes.len()));
        let carry_out = try_pack(columns, width, carry, &mut staged);
        bytes[..count].copy_from_slice(&staged[..count]);
        carry_out
    };
    carry_out.unwrap_or_else(|| pack_in_order(columns, width, carry, bytes))
}

/// Writes up to 16 bytes past the digits. Returns their carry, unless one is out of range.
#[target_feature(enable = "avx2,bmi2")]
#[inline(never)]
fn try_pack(columns: &[u64], width: u32, carry: i64, bytes: &mut [u8]) -> Option<i64> {
    let (groups, step) = (columns.len() / 8, width as usize);
    assert!(groups > 0 && width <= 48 && bytes.len() >= groups * step + 16);
    let splat = |word: u64| Four(_mm256_set1_epi64x(word as i64));
    // The lanes hold pairs of digits 0, 2, 1 and 3. Each starts so many bits into its byte.
    let starts = [0, 4, 2, 6].map(|digit| digit * step);
    let [first, second, third, fourth] = starts.map(|bit| (bit % 8) as i64);
    let (skipped, widths) =
        (Four(_mm256_setr_epi64x(first, second, third, fourth)), splat(width.into()));
    let (mask, sign) = (splat((1 << width) - 1), splat(1 << 63));
    // SAFETY: each use below reads four of the columns.
    let load = |i: usize| Four(unsafe { _mm256_loadu_si256(columns.as_ptr().add(i).cast()) });
    let digits = |column: Four, before: Four| {
        (column & mask) + (before ^ sign).shr_each(widths) - sign.shr_each(widths)
    };
    let before = [(carry << width) as u64, columns[0], columns[1], columns[2]].map(|it| it as i64);
    let (mut before, mut seen) =
        (Four(_mm256_setr_epi64x(before[0], before[1], before[2], before[3])), splat(0));
    for i in 0..groups {
        if i > 0 {
            before = load(8 * i - 1);
        }
        let (low, high) = (digits(load(8 * i), before), digits(load(8 * i + 4), load(8 * i + 3)));
        seen = seen | low | high;
        let (even, odd) = (
            Four(_mm256_unpacklo_epi64(low.0, high.0)),
            Four(_mm256_unpackhi_epi64(low.0, high.0)),
        );
        // A pair's first byte has the top of the pair before.
        let shared =
            Four(_mm256_permute4x64_epi64::<0b01_00_10_00>(odd.0)).shr_each(widths - skipped);
        let low = shared | even.shl_each(skipped) | odd.shl_each(widths + skipped);
        let high = odd.shr_each(splat(64) - widths - skipped);
        let pairs = [_mm256_unpacklo_epi64(low.0, high.0), _mm256_unpackhi_epi64(low.0, high.0)];
        for (lane, words) in [(0, pairs[0]), (2, pairs[0]), (1, pairs[1]), (3, pairs[1])] {
            let half = if lane < 2 {
                _mm256_castsi256_si128(words)
            } else {
                _mm256_extracti128_si256::<1>(words)
            };
            // SAFETY: the pair starts inside its group's bytes, and 16 more follow the last group.
            unsafe {
                _mm_storeu_si128(bytes.as_mut_ptr().add(i * step + starts[lane] / 8).cast(), half)
            };
        }
    }
    (_mm256_testc_si256(mask.0, seen.0) != 0).then(|| columns[8 * groups - 1] as i64 >> width)
}
