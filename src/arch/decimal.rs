//! Sixteen decimal digits at once, the most significant first. SSE2 is part of x86-64, and elsewhere a
//! word serves as a vector of eight bytes.

#[cfg(target_arch = "x86_64")]
pub use sse2::{digits_of, values_of};
#[cfg(not(target_arch = "x86_64"))]
pub use words::{digits_of, values_of};

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;

    /// The digits of two numbers below 10^8, each added to `zero`. Every lane is halved in turn, by a product with
    /// a reciprocal that is exact in its range.
    #[inline(always)]
    pub fn digits_of(eights: [u64; 2], zero: u8) -> [u8; 16] {
        // SAFETY: every x86-64 has SSE2, and any sixteen bytes are a vector.
        unsafe {
            let eights = _mm_set_epi64x(eights[1] as i64, eights[0] as i64);
            let high = _mm_srli_epi64::<40>(_mm_mul_epu32(eights, _mm_set1_epi64x(109_951_163)));
            let low = _mm_sub_epi64(eights, _mm_mul_epu32(high, _mm_set1_epi64x(10_000)));
            let fours = _mm_or_si128(high, _mm_slli_epi64::<32>(low));
            let high = _mm_srli_epi16::<3>(_mm_mulhi_epu16(fours, _mm_set1_epi32(5243)));
            let low = _mm_sub_epi16(fours, _mm_mullo_epi16(high, _mm_set1_epi32(100)));
            let twos = _mm_or_si128(high, _mm_slli_epi32::<16>(low));
            let high = _mm_mulhi_epu16(twos, _mm_set1_epi16(6554));
            let digits = _mm_sub_epi16(
                _mm_slli_epi16::<8>(twos),
                _mm_mullo_epi16(high, _mm_set1_epi16(2559)),
            );
            std::mem::transmute(_mm_add_epi8(digits, _mm_set1_epi8(zero as i8)))
        }
    }

    /// The values of each eight digits, which are in the low four bits of each byte.
    #[inline(always)]
    pub fn values_of(digits: [u8; 16]) -> [u64; 2] {
        // SAFETY: every x86-64 has SSE2, and any sixteen bytes are a vector.
        let eights = unsafe {
            let digits =
                _mm_and_si128(std::mem::transmute::<[u8; 16], __m128i>(digits), _mm_set1_epi8(15));
            let twos = _mm_srli_epi16::<8>(_mm_mullo_epi16(digits, _mm_set1_epi16(2561)));
            let fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
            _mm_cvtsi128_si64(_mm_madd_epi16(
                _mm_packs_epi32(fours, fours),
                _mm_set1_epi32(1 << 16 | 10_000),
            )) as u64
        };
        [eights % (1 << 32), eights >> 32]
    }
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod words {

    /// The digits of two numbers below 10^8, each added to `zero`.
    #[inline(always)]
    pub fn digits_of(eights: [u64; 2], zero: u8) -> [u8; 16] {
        let [first, second] = eights.map(|eight| {
            let fours = (eight / 10_000) | (eight % 10_000) << 32;
            let high = (fours * 5243) >> 19 & 0x7f_0000_007f;
            let twos = high | (fours - 100 * high) << 16;
            let high = (twos * 103) >> 10 & 0x000f_000f_000f_000f;
            (high | (twos - 10 * high) << 8) + u64::from_le_bytes([zero; 8])
        });
        (u128::from(second) << 64 | u128::from(first)).to_le_bytes()
    }

    /// The values of each eight digits, which are in the low four bits of each byte.
    #[inline(always)]
    pub fn values_of(digits: [u8; 16]) -> [u64; 2] {
        [0, 1].map(|half| {
            let digits = u64::from_le_bytes(digits.as_chunks().0[half]) & 0x0f0f_0f0f_0f0f_0f0f;
            let twos = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
            let fours = twos.wrapping_mul(100 << 16 | 1) >> 16 & 0xffff_0000_ffff;
            fours.wrapping_mul(10_000 << 32 | 1) >> 32
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each group of four digits takes every value, and each group of eight meets every multiple of 10^4.
    #[test]
    fn both_forms_agree_with_the_standard_library() {
        for x in (0..10_000).flat_map(|i| {
            [i * 1_0001_0001_0001, i * 1_0000_0001_0000, i * 1_0000_0001_0000 + 9999_0000_9999]
        }) {
            let text: [u8; 16] = format!("{x:016}").as_bytes().try_into().unwrap();
            let x = [x / 100_000_000, x % 100_000_000];
            assert_eq!([digits_of(x, b'0'), words::digits_of(x, b'0')], [text; 2]);
            assert_eq!([values_of(text), words::values_of(text)], [x; 2]);
        }
    }
}
