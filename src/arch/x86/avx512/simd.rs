//! The vector traits on 512 bits.

use super::digits::{Layout, Packer, Splitter};
use super::field::IntegerField;
use super::{Avx512, avx512_fn};
use crate::arch::opaque::align_stack;
use crate::arch::x86::{
    intrinsic_methods,
    lanes::{Eight, EightFloats},
};
use crate::arch::{DigitVectors, FieldVectors, FloatVectors, Modulus, RootFormat, Vectors};
use std::arch::x86_64::*;

impl Avx512 {
    intrinsic_methods! {
        pub fn zero(self) -> __m512i {
            _mm512_setzero_si512()
        }

        /// `even[0], odd[0], even[1], …`.
        pub fn interleaved(self, even: __m512i, odd: __m512i) -> [__m512i; 2] {
            let first = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let second = _mm512_add_epi64(first, _mm512_set1_epi64(4));
            [_mm512_permutex2var_epi64(even, first, odd), _mm512_permutex2var_epi64(even, second, odd)]
        }

        /// The even lanes of both, in turn; and the odd ones.
        fn zip(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
            [_mm512_unpacklo_epi64(x, y), _mm512_unpackhi_epi64(x, y)]
        }

        /// The even pairs of lanes of `x` and then of `y`; and the odd ones.
        fn unzip_pairs(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
            [_mm512_shuffle_i64x2::<0b10_00_10_00>(x, y), _mm512_shuffle_i64x2::<0b11_01_11_01>(x, y)]
        }
    }
}

impl Vectors for Avx512 {
    type Vector = __m512i;
    type Integers = Eight;
    type Words = [u64; 8];
    const LANES: usize = 8;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        avx512_fn! {
            #[inline(never)]
            fn enabled<R>(body: impl FnOnce() -> R) -> R {
                align_stack();
                body()
            }
        }
        // SAFETY: the token.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u64) -> __m512i {
        // SAFETY: the token, and the caller's promise.
        unsafe { _mm512_loadu_si512(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, x: __m512i) {
        // SAFETY: the token, and the caller's promise.
        unsafe { _mm512_storeu_si512(to.cast(), x) }
    }
    const STREAMS: bool = true;

    #[inline(always)]
    unsafe fn stream(self, to: *mut u64, x: __m512i) {
        // SAFETY: the token, and the caller's promises.
        unsafe { _mm512_stream_si512(to.cast(), x) }
    }

    intrinsic_methods! {
        fn end_streams(self) {
            _mm_sfence();
        }

        fn splat(self, word: u64) -> __m512i {
            _mm512_set1_epi64(word as i64)
        }

        fn prefetch(self, address: *const u64) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }

        fn prefetch_near(self, address: *const u64) {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }

        /// It has no loops, or the compiler would keep its callers' tiles in memory.
        fn transpose(self, rows: &mut [__m512i; 8]) {
            let [a, b, c, d, e, f, g, h] = *rows;
            let ([a, b], [c, d], [e, f], [g, h]) = (self.zip(a, b), self.zip(c, d), self.zip(e, f), self.zip(g, h));
            let ([a, c], [b, d], [e, g], [f, h]) = (self.unzip_pairs(a, c), self.unzip_pairs(b, d), self.unzip_pairs(e, g), self.unzip_pairs(f, h));
            let ([a, e], [b, f], [c, g], [d, h]) = (self.unzip_pairs(a, e), self.unzip_pairs(b, f), self.unzip_pairs(c, g), self.unzip_pairs(d, h));
            *rows = [a, b, c, d, e, f, g, h];
        }

        fn unzip(self, x: __m512i, y: __m512i) -> [__m512i; 2] {
            let even = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14);
            let odd = _mm512_add_epi64(even, self.splat(1));
            [_mm512_permutex2var_epi64(x, even, y), _mm512_permutex2var_epi64(x, odd, y)]
        }

        fn bits(self, x: __m512i) -> Eight {
            Eight(x)
        }

        fn of_bits(self, x: Eight) -> __m512i {
            x.0
        }

        fn shift_in(self, x: Eight, previous: Eight) -> Eight {
            Eight(_mm512_alignr_epi64::<7>(x.0, previous.0))
        }
    }
}

impl FloatVectors for Avx512 {
    type Floats = EightFloats;
}

impl FieldVectors for Avx512 {
    type Field = IntegerField;
    const ROOT_FORMAT: RootFormat = RootFormat::Fraction;

    intrinsic_methods! {
        fn field(self, modulus: &Modulus) -> IntegerField {
            IntegerField::new(self, modulus)
        }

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
        fn interleave(self, Eight(even): Eight, Eight(odd): Eight, columns: &mut [i64]) {
            let to = columns[..16].as_mut_ptr();
            let [first, second] = self.interleaved(even, odd);
            _mm512_storeu_epi64(to, first);
            _mm512_storeu_epi64(to.add(8), second);
        }

        /// Each load takes one chunk. No column is negative, because `place` rounds down.
        fn pack(self, columns: &[i64], width: u32, carry: i64, bytes: &mut [u8]) -> i64 {
            let mut packer = Packer::new(self, Layout::of(width), bytes);
            packer.carry_in(carry);
            for chunk in columns.as_chunks::<8>().0 {
                packer.push_openly::<false>(_mm512_loadu_epi64(chunk.as_ptr()));
            }
            packer.carry()
        }
    }
}
