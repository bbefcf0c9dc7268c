//! The power of two that a convolution leaves on its coefficients.

use crate::arch::{Field, Simd, kernel};
use crate::transform::ntt::primes::ProductPrime;
use crate::transform::ntt::rows::leaves;

/// What the residues come from.
#[derive(Clone, Copy)]
pub struct Convolution {
    /// The length of the transform, or if that is truncated, the power of two below it.
    pub len: usize,
    /// The bits of a digit. In a lazy field, each operand was divided by 2 to that power.
    pub digit_bits: u32,
    /// The length whose scaling a stored factor undoes already.
    pub scaled_for: Option<usize>,
}

impl Convolution {
    /// The power of two that undoes what is left of the transform's scaling.
    #[inline(always)]
    pub fn exponent<S: Simd>(self) -> i32 {
        let lost = if S::ProductField::LAZY {
            2 * self.digit_bits
        } else {
            S::ProductField::PRODUCT_SHIFT
        };
        let whole = |len| lost as i32 - leaves(len).ilog2() as i32;
        whole(self.len) - self.scaled_for.map_or(0, whole)
    }

    /// Moves that power into a factor's transform modulo one prime, which spares each product a step.
    pub fn scale_stored<S: Simd>(self, simd: S, index: usize, transform: &mut [u64]) {
        kernel!(simd, {
            let (prime, exponent) = (
                ProductPrime::for_products(simd, index),
                Self { scaled_for: None, ..self }.exponent::<S>(),
            );
            let (f, scale) =
                (prime.field(), simd.splat_root(prime.constants.power_of_two(exponent)));
            for words in transform.chunks_exact_mut(S::LANES) {
                simd.write(words, f.mul(simd.read(words), scale));
            }
        });
    }
}
