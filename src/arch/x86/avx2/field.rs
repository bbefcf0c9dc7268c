//! Arithmetic modulo p on doubles, in ranges about zero. docs/exactness.md proves them:
//!
//! | factor | forward | inverse | term |
//! | --- | --- | --- | --- |
//! | ±2^52 | ±2.4p | ±(2p + 4) | ±(p/2 + 1) |

use super::{Avx2, ROUNDER};
use crate::arch::x86::intrinsic_methods;
use crate::arch::{Field, Modulus, Root};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
pub struct DoubleField {
    p: f64,
    reciprocal: [f64; 2],
}

impl DoubleField {
    #[inline(always)]
    pub fn new(_: Avx2, modulus: &Modulus) -> Self {
        Self { p: modulus.p as i64 as f64, reciprocal: modulus.reciprocal }
    }

    intrinsic_methods! {
        /// x − p·round(u·v), exact whenever that is an integer below 2^53 and |u·v| < 2^51.
        fn sub_quotient(self, x: __m256d, u: __m256d, v: __m256d) -> __m256d {
            let rounder = _mm256_set1_pd(ROUNDER);
            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(u, v, rounder), rounder);
            _mm256_fnmadd_pd(quotient, _mm256_set1_pd(self.p), x)
        }

        /// → ±(p/2 + 1).
        fn reduce(self, x: __m256d) -> __m256d {
            self.sub_quotient(x, x, _mm256_set1_pd(self.reciprocal[0]))
        }
    }
}

impl Field for DoubleField {
    type Vector = __m256d;
    /// Each product is reduced as it comes.
    type Products = __m256d;

    const ROOMY: bool = true;
    const PRODUCT_SHIFT: u32 = 0;
    const NEGATION: u64 = 1 << 63;

    intrinsic_methods! {
        fn add(self, x: __m256d, y: __m256d) -> __m256d {
            _mm256_add_pd(x, y)
        }

        fn sub(self, x: __m256d, y: __m256d) -> __m256d {
            _mm256_sub_pd(x, y)
        }

        /// A product by a power of two is exact.
        fn join_digits(self, [low, high]: [__m256d; 2], _: u32, radix: Root<__m256d>) -> __m256d {
            self.add(self.sub_quotient(_mm256_mul_pd(high, radix.0), high, radix.1), low)
        }

        fn lift(self, joined: __m256d) -> __m256d {
            joined
        }

        fn mul_centered(self, x: __m256d, root: Root<__m256d>) -> __m256d {
            self.mul(x, root)
        }

        fn reduce_forward(self, x: __m256d) -> __m256d {
            self.reduce(x)
        }

        fn mul(self, x: __m256d, root: Root<__m256d>) -> __m256d {
            let high = _mm256_mul_pd(x, root.0);
            self.add(self.sub_quotient(high, x, root.1), _mm256_fmsub_pd(x, root.0, high))
        }

        fn sub_lifted(self, x: __m256d, y: __m256d) -> __m256d {
            self.sub(x, y)
        }

        fn reduce_inverse(self, x: __m256d) -> __m256d {
            self.reduce(x)
        }

        fn narrow(self, x: __m256d) -> __m256d {
            self.reduce(x)
        }

        fn canonical(self, x: __m256d) -> __m256d {
            let negative = _mm256_cmp_pd::<_CMP_LT_OQ>(x, _mm256_setzero_pd());
            self.add(x, _mm256_and_pd(negative, _mm256_set1_pd(self.p)))
        }

        fn to_term(self, x: __m256d) -> __m256d {
            self.reduce(x)
        }

        /// The compiler drops an addition of −0, but not one of +0.
        fn no_products(self) -> __m256d {
            _mm256_set1_pd(-0.0)
        }

        fn add_product(self, sum: __m256d, x: __m256d, y: __m256d) -> __m256d {
            let high = _mm256_mul_pd(x, y);
            let reduced = self.sub_quotient(high, high, _mm256_set1_pd(self.reciprocal[0]));
            self.add(sum, self.add(reduced, _mm256_fmsub_pd(x, y, high)))
        }

        fn double_products(self, sum: __m256d) -> __m256d {
            self.add(sum, sum)
        }

        fn reduce_products(self, sum: __m256d, count: usize) -> __m256d {
            if count > 2 { self.reduce(sum) } else { sum }
        }

        fn scale_root(self, root: Root<__m256d>, factor: u64) -> Root<__m256d> {
            let w = self.reduce(self.mul(_mm256_set1_pd(factor as i64 as f64), root));
            let correction = _mm256_mul_pd(w, _mm256_set1_pd(self.reciprocal[1]));
            Root(w, _mm256_fmadd_pd(w, _mm256_set1_pd(self.reciprocal[0]), correction))
        }
    }
}
