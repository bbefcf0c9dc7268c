//! The vector traits on 512 bits.

use super::digits::{Layout, Packer, Splitter};
use super::field::IntegerField;
use super::{Avx512, avx512_fn};
use crate::arch::x86::{eight::eight_lanes, intrinsic_methods, lanes::Eight};
use crate::arch::{DigitVectors, FieldVectors, RootFormat, Vectors};
use std::arch::x86_64::*;

eight_lanes!(Avx512, avx512_fn);

impl Avx512 {
    intrinsic_methods! {
        pub fn zero(self) -> __m512i {
            _mm512_setzero_si512()
        }
    }
}

impl FieldVectors for Avx512 {
    type Field = IntegerField;
    type ProductField = IntegerField;
    const ROOT_FORMAT: RootFormat = RootFormat::Fraction;

    intrinsic_methods! {
        fn to_residues(self, digits: Eight) -> __m512i {
            digits.0
        }

        /// A constant moved to the top of its 52 bits splits each product at 2^width.
        fn place(self, terms: &[(__m512i, u64)], width: u32) -> [Eight; 2] {
            let [mut low, mut high] = [_mm512_setzero_si512(); 2];
            for &(x, constant) in terms {
                let constant = self.splat(constant << (52 - width));
                low = _mm512_madd52lo_epu64(low, x, constant);
                high = _mm512_madd52hi_epu64(high, x, constant);
            }
            [Eight(low) >> (52 - width), Eight(high)]
        }

        fn to_integers(self, x: __m512i) -> Eight {
            Eight(x)
        }
    }
}

impl DigitVectors for Avx512 {
    type Splitter = Splitter;

    intrinsic_methods! {
        /// The load takes the whole array.
        fn windows(self, bytes: &[u8; 32], selector: Eight) -> Eight {
            let bytes = _mm512_broadcast_i64x4(_mm256_loadu_si256(bytes.as_ptr().cast()));
            Eight(_mm512_permutexvar_epi8(selector.0, bytes)) & self.low_bits(48)
        }

        /// The loads take the whole array.
        fn gather(self, bytes: &[u8; 128], Eight(offsets): Eight) -> Eight {
            let first_bytes = _mm512_broadcast_i32x4(_mm_set_epi64x(0x0808_0808_0808_0808, 0));
            let steps = self.splat(0x0706_0504_0302_0100);
            let indices = _mm512_add_epi8(_mm512_shuffle_epi8(offsets, first_bytes), steps);
            let (low, high) = (bytes.as_ptr().cast(), bytes[64..].as_ptr().cast());
            Eight(_mm512_permutex2var_epi8(_mm512_loadu_si512(low), indices, _mm512_loadu_si512(high)))
        }

        fn splitter(self, width: u32) -> Splitter {
            Splitter::new(self, Layout::of(width))
        }

        fn split(self, splitter: Splitter, bytes: &[u8; 128]) -> [__m512i; 2] {
            splitter.split(bytes)
        }

        /// The slicing checks that both stores fit.
        fn interleave(self, Eight(even): Eight, Eight(odd): Eight, columns: &mut [u64]) {
            let to = columns[..16].as_mut_ptr().cast::<i64>();
            let [first, second] = self.interleaved(even, odd);
            _mm512_storeu_epi64(to, first);
            _mm512_storeu_epi64(to.add(8), second);
        }

        /// Each load takes one chunk. No column is negative, because `place` rounds down.
        fn pack(self, columns: &[u64], width: u32, carry: i64, bytes: &mut [u8]) -> i64 {
            let mut packer = Packer::new(self, Layout::of(width), bytes);
            packer.carry_in(carry);
            for chunk in columns.as_chunks::<8>().0 {
                packer.push_openly::<false>(_mm512_loadu_epi64(chunk.as_ptr().cast()));
            }
            packer.carry()
        }
    }
}
