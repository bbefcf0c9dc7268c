//! Garner's algorithm, which writes a coefficient as v0 + v1·p0 + v2·p0·p1 + …, with 0 ≤ v[i] < p[i].
//! Its column sums are those of the v[i] against the digits of the constants.

use super::rows::{Columns, Overlap, Recombination, Run};
use crate::arch::{Field, Simd, opaque_reference};
use crate::transform::ntt::butterflies::garner_step;
use crate::transform::ntt::family::Family;
use crate::transform::ntt::grid::RUN;
use crate::transform::ntt::primes::Prime;

/// Vectors that go through the steps side by side, to hide the multipliers' latency.
const ABREAST: usize = 4;

/// Joins the residues modulo the first `N` primes.
#[derive(Clone, Copy)]
pub struct Garner<S, const N: usize> {
    pub simd: S,
    digit_bits: u32,
    /// Entry [i][k] is digit k of the product of the first i primes.
    places: [[u64; 4]; N],
}

impl<S: Simd, const N: usize> Garner<S, N> {
    pub fn new(simd: S, family: Family, digit_bits: u32) -> Self {
        let digit =
            |i, k: usize| family.product_bits(i, k as u32 * digit_bits) & ((1 << digit_bits) - 1);
        Self {
            simd,
            digit_bits,
            places: std::array::from_fn(|i| std::array::from_fn(|k| digit(i, k))),
        }
    }

    /// From residues in the inverse range, the first as `Field::mul` leaves it, to the v[i].
    #[inline(always)]
    pub fn mixed_radix(&self, family: Family, v: &mut [[S::Vector; N]; ABREAST]) {
        for i in 0..N {
            let f = Prime::of(self.simd, family, i).field();
            for k in 0..ABREAST {
                v[k][i] = f.canonical(v[k][i]);
            }
            for j in i + 1..N {
                let prime = Prime::of(self.simd, family, j);
                let (f, inverse) =
                    (prime.field(), self.simd.splat_root(prime.constants.inverses[i]));
                for k in 0..ABREAST {
                    v[k][j] = garner_step(f, inverse, v[k][j], v[k][i]);
                }
            }
        }
    }

    /// The coefficient with these v[i], in five digits that may be negative or too large. The
    /// product of all primes but the last has no more than `DIGITS`.
    #[inline(always)]
    pub fn column_sums<const DIGITS: usize>(&self, v: &[S::Vector; N]) -> [S::Integers; 5] {
        let simd = self.simd;
        let mut sums = [simd.integer(0); 5];
        sums[0] = simd.to_integers(v[0]);
        for k in 0..DIGITS {
            let mut terms = [(v[0], 0); N];
            for i in 0..N {
                terms[i] = (v[i], self.places[i][k]);
            }
            // The product of i primes has i + 1 digits, but the last may have four.
            let [low, high] = simd.place(&terms[k.clamp(1, N - 1)..], self.digit_bits);
            (sums[k], sums[k + 1]) = (sums[k] + low, high);
        }
        sums
    }

    /// For a full product, whose residues are yet to be multiplied by 2^`exponent`.
    pub fn scaled(self, exponent: i32) -> Scaled<S, N> {
        let scale = |j| Prime::of(self.simd, Family::Long, j).constants.power_of_two(exponent);
        Scaled { garner: self, scales: std::array::from_fn(scale), is_needed: exponent != 0 }
    }
}

/// With what each prime's residues are multiplied by.
pub struct Scaled<S, const N: usize> {
    garner: Garner<S, N>,
    scales: [[u64; 2]; N],
    /// If not, the first is only brought into range.
    is_needed: bool,
}

impl<S: Simd, const N: usize> Recombination<S, N> for Scaled<S, N> {
    #[inline(always)]
    fn sum_run(&self, run: Run<S, N>, overlap: &mut Overlap<S>, columns: &mut Columns) {
        let (garner @ Garner { simd, digit_bits, .. }, (next_values, next_bytes)) =
            (self.garner, run.next);
        let half = ABREAST * S::LANES / 2;
        for i in 0..RUN / S::LANES / ABREAST {
            let v = &mut [[simd.splat(0); N]; ABREAST];
            let Self { scales, is_needed, .. } = opaque_reference(self);
            for j in 0..N {
                let (f, scale) =
                    (Prime::of(simd, Family::Long, j).field(), simd.splat_root(scales[j]));
                simd.prefetch_words(next_values[j].wrapping_add(2 * i * half), half);
                for k in 0..ABREAST {
                    v[k][j] = simd.get(&run.residues[j][i * ABREAST + k]);
                }
                if *is_needed {
                    for k in 0..ABREAST {
                        v[k][j] = f.mul(v[k][j], scale);
                    }
                } else if j == 0 {
                    for k in 0..ABREAST {
                        v[k][j] = f.narrow(v[k][j]);
                    }
                }
            }
            garner.mixed_radix(Family::Long, v);
            for k in 0..ABREAST {
                let vector = i * ABREAST + k;
                overlap.write(simd, garner.column_sums::<4>(&v[k]), columns, vector);
                if k < N {
                    simd.prefetch_words(next_values[k].wrapping_add((2 * i + 1) * half), half);
                }
                let bytes = next_bytes.wrapping_add(vector * S::LANES / 4 * digit_bits as usize);
                simd.prefetch_words(bytes.cast(), 2 * S::LANES);
            }
        }
    }
}
