//! The vector trait on 512 bits.

use super::digits::{Layout, Packer, Splitter};
use super::field::IntegerField;
use super::{Avx512, avx512_fn};
use crate::arch::x86::intrinsic_methods;
use crate::arch::{Modulus, RootFormat, Simd};
use std::arch::x86_64::*;

impl Simd for Avx512 {
    type Vector = __m512i;
    type Integers = __m512i;
    type Words = [u64; 8];
    type Field = IntegerField;
    type Splitter = Splitter;

    const LANES: usize = 8;
    const ROOT_FORMAT: RootFormat = RootFormat::Fraction;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        avx512_fn! {
            #[inline(never)]
            fn enabled<R>(body: impl FnOnce() -> R) -> R {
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

    intrinsic_methods! {
        fn field(self, modulus: &Modulus) -> IntegerField {
            IntegerField::new(self, modulus)
        }

        fn splat(self, word: u64) -> __m512i {
            _mm512_set1_epi64(word as i64)
        }

        fn one(self) -> __m512i {
            self.splat(1)
        }

        fn prefetch(self, address: *const u64) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }

        fn transpose(self, rows: &mut [__m512i; 8]) {
            for i in [0, 2, 4, 6] {
                let (x, y) = (rows[i], rows[i + 1]);
                (rows[i], rows[i + 1]) = (_mm512_unpacklo_epi64(x, y), _mm512_unpackhi_epi64(x, y));
            }
            for (gap, firsts) in [(2, [0, 1, 4, 5]), (4, [0, 1, 2, 3])] {
                for i in firsts {
                    let (x, y) = (rows[i], rows[i + gap]);
                    rows[i] = _mm512_shuffle_i64x2::<0b10_00_10_00>(x, y);
                    rows[i + gap] = _mm512_shuffle_i64x2::<0b11_01_11_01>(x, y);
                }
            }
        }

        fn splitter(self, width: u32) -> Splitter {
            Splitter::new(self, Layout::of(width))
        }

        fn split(self, splitter: Splitter, bytes: &[u8]) -> [__m512i; 2] {
            splitter.split(bytes)
        }

        /// A constant moved to the top of its 52 bits splits each product at 2^width.
        fn place(self, terms: &[(__m512i, u64)], width: u32) -> [__m512i; 2] {
            let [mut low, mut high] = [_mm512_setzero_si512(); 2];
            for &(x, constant) in terms {
                let constant = self.splat(constant << (52 - width));
                low = _mm512_madd52lo_epu64(low, x, constant);
                high = _mm512_madd52hi_epu64(high, x, constant);
            }
            [_mm512_srlv_epi64(low, self.splat((52 - width).into())), high]
        }

        fn to_integers(self, x: __m512i) -> __m512i {
            x
        }

        fn add_integers(self, x: __m512i, y: __m512i) -> __m512i {
            _mm512_add_epi64(x, y)
        }

        fn shift_in(self, x: __m512i, previous: __m512i) -> __m512i {
            _mm512_alignr_epi64::<7>(x, previous)
        }

        /// The slicing checks that both stores fit.
        fn interleave(self, even: __m512i, odd: __m512i, columns: &mut [i64]) {
            let to = columns[..16].as_mut_ptr();
            let first = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
            let second = _mm512_add_epi64(first, self.splat(4));
            _mm512_storeu_epi64(to, _mm512_permutex2var_epi64(even, first, odd));
            _mm512_storeu_epi64(to.add(8), _mm512_permutex2var_epi64(even, second, odd));
        }

        /// Each load takes one chunk. No column is negative, because `place` rounds down.
        fn pack(self, columns: &[i64], width: u32, bytes: &mut [u8]) -> i64 {
            let mut packer = Packer::new(self, Layout::of(width), bytes);
            for chunk in columns.as_chunks::<8>().0 {
                packer.push(_mm512_loadu_epi64(chunk.as_ptr()));
            }
            packer.carry()
        }
    }
}
