//! The vectors of words and of doubles on 512 bits, which need no more than Skylake-SP has.

/// Implements them for a token, whose functions the macro `$enable` compiles.
macro_rules! eight_lanes {
    ($token:ident, $enable:ident) => {
        impl $token {
            intrinsic_methods! {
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

        impl $crate::arch::Vectors for $token {
            type Vector = __m512i;
            type Integers = Eight;
            type Words = [u64; 8];
            const LANES: usize = 8;

            #[inline(always)]
            fn enter<R>(self, body: impl FnOnce() -> R) -> R {
                $enable! {
                    #[inline(never)]
                    fn enabled<R>(body: impl FnOnce() -> R) -> R {
                        $crate::arch::opaque::align_stack();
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

        impl $crate::arch::FloatVectors for $token {
            type Floats = $crate::arch::x86::lanes::EightFloats;
        }
    };
}
pub(super) use eight_lanes;
