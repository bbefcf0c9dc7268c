//! Arithmetic modulo p = 2^50 − c on IFMA. docs/exactness.md proves these ranges:
//!
//! | factor | forward | inverse | term |
//! | --- | --- | --- | --- |
//! | [0, 2^52) | a factor, with p/2 to spare on each side | [0, 2p) | a factor |

use super::Avx512;
use crate::arch::x86::intrinsic_methods;
use crate::arch::{Field, FieldOn, Modulus, Root};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct IntegerField {
    p: i64,
    /// −1/p modulo 2^104, in two digits.
    negated_inverse: [i64; 2],
}

impl FieldOn<Avx512> for IntegerField {
    #[inline(always)]
    fn new(_: Avx512, modulus: &Modulus) -> Self {
        let negated = modulus.inverse.wrapping_neg();
        Self { p: modulus.p as i64, negated_inverse: [negated as i64, (negated >> 52) as i64] }
    }
}

impl IntegerField {
    intrinsic_methods! {
        fn times_p(self, k: i64) -> __m512i {
            _mm512_set1_epi64(k * self.p)
        }

        /// x − k·p unless that is negative. Read as a double, a negative difference is a NaN, for
        /// which `vminpd` returns its second operand; other integers order as their doubles do.
        /// The integer minimum would take a turn in the multipliers' pipe on Zen 4.
        fn less_multiple(self, x: __m512i, k: i64) -> __m512i {
            let difference = _mm512_castsi512_pd(self.sub(x, self.times_p(k)));
            _mm512_castpd_si512(_mm512_min_pd(difference, _mm512_castsi512_pd(x)))
        }

        /// base + ⌊p·frac(x·w/p + offset/2^52)⌋. The fraction comes out less than 2/2^52 too low,
        /// and p/2^52 < 1/4, so an offset that is 2 too high makes the floor exact.
        fn mul_with(self, x: __m512i, root: Root<__m512i>, offset: i64, base: __m512i) -> __m512i {
            let fraction = _mm512_madd52hi_epu64(_mm512_set1_epi64(offset), x, root.0);
            let fraction = _mm512_madd52lo_epu64(fraction, x, root.1);
            _mm512_madd52hi_epu64(base, fraction, self.times_p(1))
        }
    }
}

impl Field for IntegerField {
    type Vector = __m512i;
    /// The sums of the low and of the high halves.
    type Products = [__m512i; 2];

    const ROOMY: bool = false;
    const PRODUCT_SHIFT: u32 = 52;
    /// The fraction is never whole, so the floor of its negative is its complement.
    const NEGATION: u64 = !0;

    intrinsic_methods! {
        fn add(self, x: __m512i, y: __m512i) -> __m512i {
            _mm512_add_epi64(x, y)
        }

        fn sub(self, x: __m512i, y: __m512i) -> __m512i {
            _mm512_sub_epi64(x, y)
        }

        /// Barrett's reduction, to below 17p/16 + 2^48. Only the low 52 bits are right.
        fn join_digits(self, [low, high]: [__m512i; 2], width: u32, radix: Root<__m512i>) -> __m512i {
            let quotient = _mm512_madd52hi_epu64(_mm512_setzero_si512(), high, radix.1);
            let whole = self.add(low, _mm512_sllv_epi64(high, _mm512_set1_epi64(width.into())));
            _mm512_madd52lo_epu64(whole, quotient, self.times_p(-1))
        }

        fn lift(self, joined: __m512i) -> __m512i {
            self.add(_mm512_and_si512(joined, _mm512_set1_epi64((1 << 52) - 1)), self.times_p(2))
        }

        /// 2^51 − 2 is (p − 1)/2p of a turn, rounded up.
        fn mul_centered(self, x: __m512i, root: Root<__m512i>) -> __m512i {
            self.mul_with(x, root, 1 << 51, _mm512_set1_epi64(-(self.p / 2)))
        }

        /// Adds the multiple of p that the top three bits select.
        fn reduce_forward(self, x: __m512i) -> __m512i {
            let table = _mm512_mullo_epi64(_mm512_setr_epi64(2, 1, 1, 0, 0, -1, -1, -2), self.times_p(1));
            self.add(x, _mm512_permutexvar_epi64(_mm512_srli_epi64::<49>(x), table))
        }

        fn mul(self, x: __m512i, root: Root<__m512i>) -> __m512i {
            self.mul_with(x, root, 2, _mm512_setzero_si512())
        }

        fn mul_forward(self, x: __m512i, root: Root<__m512i>) -> __m512i {
            self.mul_with(x, root, 1 << 51, _mm512_set1_epi64(2 * self.p - self.p / 2))
        }

        fn sub_lifted(self, x: __m512i, y: __m512i) -> __m512i {
            self.sub(self.add(x, self.times_p(2)), y)
        }

        fn reduce_inverse(self, x: __m512i) -> __m512i {
            self.less_multiple(x, 2)
        }

        fn narrow(self, x: __m512i) -> __m512i {
            self.less_multiple(x, 1)
        }

        fn canonical(self, x: __m512i) -> __m512i {
            x
        }

        fn to_term(self, x: __m512i) -> __m512i {
            x
        }

        fn no_products(self) -> [__m512i; 2] {
            [_mm512_setzero_si512(); 2]
        }

        fn add_product(self, sum: [__m512i; 2], x: __m512i, y: __m512i) -> [__m512i; 2] {
            [_mm512_madd52lo_epu64(sum[0], x, y), _mm512_madd52hi_epu64(sum[1], x, y)]
        }

        fn double_products(self, sum: [__m512i; 2]) -> [__m512i; 2] {
            [self.add(sum[0], sum[0]), self.add(sum[1], sum[1])]
        }

        /// Montgomery's reduction, to below 54·2^50, and then 2^50 = c. Adding the multiple of p
        /// clears the low digit, so its effect there is to round up.
        fn reduce_products(self, sum: [__m512i; 2], _: usize) -> __m512i {
            let [low, high] = sum;
            let inverse = _mm512_set1_epi64(self.negated_inverse[0]);
            let multiple = _mm512_madd52lo_epu64(_mm512_setzero_si512(), low, inverse);
            let carry = _mm512_srli_epi64::<52>(self.add(low, _mm512_set1_epi64((1 << 52) - 1)));
            let residue = _mm512_madd52hi_epu64(self.add(high, carry), multiple, self.times_p(1));
            let kept = _mm512_and_si512(residue, _mm512_set1_epi64((1 << 50) - 1));
            _mm512_madd52lo_epu64(kept, _mm512_srli_epi64::<50>(residue), _mm512_set1_epi64((1 << 50) - self.p))
        }

        /// With r = 2^104·w mod p, the fraction is (2^104·w − r)/p, which is −r/p modulo 2^104.
        fn scale_root(self, root: Root<__m512i>, factor: u64) -> Root<__m512i> {
            let r = self.mul(_mm512_set1_epi64(factor as i64), root);
            let (zero, [low, high]) = (_mm512_setzero_si512(), self.negated_inverse);
            let (low, high) = (_mm512_set1_epi64(low), _mm512_set1_epi64(high));
            let middle = _mm512_madd52hi_epu64(zero, r, low);
            Root(_mm512_madd52lo_epu64(zero, r, low), _mm512_madd52lo_epu64(middle, r, high))
        }
    }
}
