//! The vector traits on eight doubles. Bytes cross lanes only within words, so digits are cut out of those.

use super::{Avx512F, avx512f_fn};
use crate::arch::double_field::InDoubles;
use crate::arch::x86::{eight::eight_lanes, intrinsic_methods, lanes::Eight};
use crate::arch::{DigitVectors, FieldVectors, Integers, Vectors};
use std::arch::x86_64::*;

eight_lanes!(Avx512F, avx512f_fn);

impl InDoubles for Avx512F {}

impl Avx512F {
    intrinsic_methods! {
        /// In each lane, the 64 bits from its bit on, which is below 960. The loads take the whole array.
        fn words_at(self, bytes: &[u8; 128], bits: Eight) -> Eight {
            let (low, high) = (_mm512_loadu_si512(bytes.as_ptr().cast()), _mm512_loadu_si512(bytes[64..].as_ptr().cast()));
            let (index, shift) = (bits >> 6, bits & self.low_bits(6));
            let first = Eight(_mm512_permutex2var_epi64(low, index.0, high));
            let second = Eight(_mm512_permutex2var_epi64(low, (index + self.integer(1)).0, high));
            first.shr_each(shift) | second.shl_each(self.integer(64) - shift)
        }
    }
}

impl DigitVectors for Avx512F {
    /// The bits at which the even and the odd digits start, and a digit's mask.
    type Splitter = [Eight; 3];

    intrinsic_methods! {
        /// The loads take the whole array. Bit 4 of an index chooses between its halves.
        fn windows(self, bytes: &[u8; 32], Eight(selector): Eight) -> Eight {
            let low = _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast()));
            let high = _mm512_broadcast_i32x4(_mm_loadu_si128(bytes[16..].as_ptr().cast()));
            let is_high = _mm512_test_epi8_mask(selector, _mm512_set1_epi8(16));
            Eight(_mm512_mask_shuffle_epi8(_mm512_shuffle_epi8(low, selector), is_high, high, selector))
        }

        fn gather(self, bytes: &[u8; 128], offsets: Eight) -> Eight {
            self.words_at(bytes, offsets << 3)
        }

        fn splitter(self, width: u32) -> [Eight; 3] {
            let even = Eight(_mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14)).mul_halves(self.integer(width.into()));
            [even, even + self.integer(width.into()), self.low_bits(width)]
        }

        fn split(self, [even, odd, mask]: [Eight; 3], bytes: &[u8; 128]) -> [__m512i; 2] {
            [self.to_residues(self.words_at(bytes, even) & mask), self.to_residues(self.words_at(bytes, odd) & mask)]
        }

        /// The slicing checks that both stores fit.
        fn interleave(self, Eight(even): Eight, Eight(odd): Eight, columns: &mut [u64]) {
            let (to, [first, second]) = (columns[..16].as_mut_ptr().cast::<i64>(), self.interleaved(even, odd));
            _mm512_storeu_epi64(to, first);
            _mm512_storeu_epi64(to.add(8), second);
        }
    }
}
