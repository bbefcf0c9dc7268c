//! The vector traits on four doubles.

use super::Avx2;
use crate::arch::double_field::InDoubles;
use crate::arch::opaque::{align_stack, opaque_reference};
use crate::arch::x86::{
    intrinsic_methods,
    lanes::{Four, FourFloats},
};
use crate::arch::{DigitVectors, FieldVectors, FloatVectors, Floats, Vectors};
use std::arch::x86_64::*;

/// Four pairs of digits take `width` bytes; each pair is read as 16 bytes from where it starts.
#[derive(Clone, Copy)]
pub struct Splitter {
    offsets: [usize; 4],
    /// The bits at which the even and the odd digits start, and 64 less the latter.
    shifts: [__m256i; 3],
    mask: __m256i,
}

impl Vectors for Avx2 {
    type Vector = __m256d;
    type Integers = Four;
    type Words = [u64; 4];
    const LANES: usize = 4;

    #[inline(always)]
    fn enter<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,fma,bmi1,bmi2")]
        #[inline(never)]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            align_stack();
            body()
        }
        // SAFETY: the token.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    unsafe fn load(self, from: *const u64) -> __m256d {
        // SAFETY: the token, and the caller's promise.
        unsafe { _mm256_loadu_pd(from.cast()) }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u64, x: __m256d) {
        // SAFETY: the token, and the caller's promise.
        unsafe { _mm256_storeu_pd(to.cast(), x) }
    }

    intrinsic_methods! {
        fn splat(self, word: u64) -> __m256d {
            _mm256_set1_pd(f64::from_bits(word))
        }

        fn prefetch(self, address: *const u64) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }

        fn prefetch_near(self, address: *const u64) {
            _mm_prefetch::<_MM_HINT_T0>(address.cast());
        }

        fn transpose(self, rows: &mut [__m256d; 8]) {
            let [a, b, c, d, ..] = *rows;
            let even = (_mm256_unpacklo_pd(a, b), _mm256_unpacklo_pd(c, d));
            let odd = (_mm256_unpackhi_pd(a, b), _mm256_unpackhi_pd(c, d));
            rows[0] = _mm256_permute2f128_pd::<0x20>(even.0, even.1);
            rows[1] = _mm256_permute2f128_pd::<0x20>(odd.0, odd.1);
            rows[2] = _mm256_permute2f128_pd::<0x31>(even.0, even.1);
            rows[3] = _mm256_permute2f128_pd::<0x31>(odd.0, odd.1);
        }

        fn unzip(self, x: __m256d, y: __m256d) -> [__m256d; 2] {
            let (even, odd) = (_mm256_unpacklo_pd(x, y), _mm256_unpackhi_pd(x, y));
            [_mm256_permute4x64_pd::<0b11_01_10_00>(even), _mm256_permute4x64_pd::<0b11_01_10_00>(odd)]
        }

        fn bits(self, x: __m256d) -> Four {
            Four(_mm256_castpd_si256(x))
        }

        fn of_bits(self, x: Four) -> __m256d {
            _mm256_castsi256_pd(x.0)
        }

        fn shift_in(self, Four(x): Four, Four(previous): Four) -> Four {
            Four(_mm256_alignr_epi8::<8>(x, _mm256_permute2x128_si256::<0x21>(previous, x)))
        }
    }
}

impl FloatVectors for Avx2 {
    type Floats = FourFloats;

    intrinsic_methods! {
        /// Halves are exchanged by the loads, since only one pipe may shuffle them.
        fn read_transposed(self, rows: [&FourFloats; 8]) -> [FourFloats; 8] {
            // A vector has two halves.
            let half = |row: usize, half: usize| std::ptr::from_ref(rows[row]).cast::<f64>().add(2 * half);
            let both = |row: usize, which: usize| FourFloats(_mm256_loadu2_m128d(half(row + 2, which), half(row, which))).pinned().0;
            let (low, high) = ((both(0, 0), both(1, 0)), (both(0, 1), both(1, 1)));
            let mut tile = [FourFloats(_mm256_unpacklo_pd(low.0, low.1)); 8];
            tile[1] = FourFloats(_mm256_unpackhi_pd(low.0, low.1));
            tile[2] = FourFloats(_mm256_unpacklo_pd(high.0, high.1));
            tile[3] = FourFloats(_mm256_unpackhi_pd(high.0, high.1));
            tile
        }

        /// Zen 1 takes eight operations to exchange halves at once, and the compiler would, unless
        /// the load were hidden. It reads the vector's first half.
        fn shifts_in(self, x: &FourFloats, FourFloats(previous): FourFloats, is_in_memory: bool) -> [FourFloats; 3] {
            let low = _mm_load_pd(std::ptr::from_ref(if is_in_memory { opaque_reference(x) } else { x }).cast());
            let by_two = _mm256_set_m128d(low, _mm256_extractf128_pd::<1>(previous));
            [FourFloats(_mm256_shuffle_pd::<5>(by_two, x.0)), FourFloats(by_two), FourFloats(_mm256_shuffle_pd::<5>(previous, by_two))]
        }
    }
}

impl InDoubles for Avx2 {}

impl DigitVectors for Avx2 {
    type Splitter = Splitter;

    intrinsic_methods! {
        /// The load takes half the array.
        fn windows(self, bytes: &[u8; 32], selector: Four) -> Four {
            let bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes.as_ptr().cast()));
            Four(_mm256_shuffle_epi8(bytes, selector.0))
        }

        /// Each load ends within 72 bytes.
        fn gather(self, bytes: &[u8; 128], Four(offsets): Four) -> Four {
            let offsets: [usize; 4] = std::mem::transmute(offsets);
            let at = |lane: usize| _mm256_set1_epi64x(bytes.as_ptr().add(offsets[lane] % 64).cast::<i64>().read_unaligned());
            let (low, high) = (_mm256_blend_epi32::<0x0c>(at(0), at(1)), _mm256_blend_epi32::<0xc0>(at(2), at(3)));
            Four(_mm256_blend_epi32::<0xf0>(low, high))
        }

        fn splitter(self, width: u32) -> Splitter {
            assert!(width <= 48);
            let starts = [0, 2, 4, 6].map(|digit| digit * i64::from(width));
            let even = _mm256_setr_epi64x(0, starts[1] % 8, starts[2] % 8, starts[3] % 8);
            let odd = _mm256_add_epi64(even, _mm256_set1_epi64x(width.into()));
            Splitter {
                offsets: starts.map(|bit| bit as usize / 8),
                shifts: [even, odd, _mm256_sub_epi64(_mm256_set1_epi64x(64), odd)],
                mask: _mm256_set1_epi64x((1 << width) - 1),
            }
        }

        /// Reads at most 3·48/4 + 16 of the bytes.
        fn split(self, splitter: Splitter, bytes: &[u8; 128]) -> [__m256d; 2] {
            let Splitter { offsets, shifts, mask } = splitter;
            let at = |pair: usize| bytes.as_ptr().add(offsets[pair]).cast();
            let (x, y) = (_mm256_loadu2_m128i(at(2), at(0)), _mm256_loadu2_m128i(at(3), at(1)));
            let (low, high) = (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y));
            let even = _mm256_srlv_epi64(low, shifts[0]);
            let odd = _mm256_or_si256(_mm256_srlv_epi64(low, shifts[1]), _mm256_sllv_epi64(high, shifts[2]));
            [self.to_residues(Four(_mm256_and_si256(even, mask))), self.to_residues(Four(_mm256_and_si256(odd, mask)))]
        }

        /// The slicing checks that the four stores fit.
        fn interleave(self, Four(even): Four, Four(odd): Four, columns: &mut [u64]) {
            let to = columns[..8].as_mut_ptr().cast::<__m128i>();
            _mm256_storeu2_m128i(to.add(2), to, _mm256_unpacklo_epi64(even, odd));
            _mm256_storeu2_m128i(to.add(3), to.add(1), _mm256_unpackhi_epi64(even, odd));
        }

        fn pack(self, columns: &[u64], width: u32, carry: i64, bytes: &mut [u8]) -> i64 {
            super::pack::pack(columns, width, carry, bytes)
        }
    }
}
