//! The explicit Chinese remainder theorem (Bernstein and Sorenson), for the four Proth primes.
//!
//! With M their product, a coefficient is Σ y[j]·M/p[j] − k·M, where y[j] is its residue over M/p[j].
//! In the base β = 2^41 each prime is αβ + 1 for an α of under six bits. So the sum is a product of short
//! polynomials in β, whose terms all fit doubles: each pair of primes gives a number of three
//! digits, which is multiplied by the other pair. docs/exactness.md has the bounds.

use super::rows::{Columns, Overlap, Recombination, Run};
use crate::arch::{Field, Floats, Root, Simd, opaque_reference};
use crate::transform::ntt::family::{Family, PROTH_BITS};
use crate::transform::ntt::grid::RUN;
use crate::transform::ntt::primes::ProductPrime;

const BASE: f64 = (1u64 << PROTH_BITS) as f64;
/// Adding this rounds any double below 2^51 in size to an integer, which the sum's low bits then hold.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// A coefficient is from 0 to 63/64 of M. This is near the middle.
const MIDDLE: f64 = 63.0 / 128.0;

/// The α of prime `j`.
const fn multiplier(j: usize) -> f64 {
    (Family::Proth.primes()[j] >> PROTH_BITS) as f64
}

/// The digits of a pair's product, but for the lowest, which is 1.
const fn pair_product(pair: usize) -> [f64; 2] {
    let (first, second) = (multiplier(2 * pair), multiplier(2 * pair + 1));
    [first + second, first * second]
}

/// The constants for one product.
pub struct Explicit<S: Simd> {
    simd: S,
    digit_bits: u32,
    /// From each residue to its y.
    scales: [Root<S::Vector>; 4],
}

impl<S: Simd> Explicit<S> {
    /// For residues that are yet to be multiplied by 2^`exponent`.
    #[inline(always)]
    pub fn new(simd: S, digit_bits: u32, exponent: i32) -> Self {
        let mut scales = [simd.splat_root([0; 2]); 4];
        for j in 0..4 {
            let prime = ProductPrime::for_products(simd, j);
            let power = simd.splat_root(prime.constants.power_of_two(exponent));
            scales[j] = prime.field().scale_root(power, prime.constants.cofactor_inverse);
        }
        Self { simd, digit_bits, scales }
    }

    #[inline(always)]
    fn doubles(&self, x: S::Vector) -> S::Floats {
        Floats::from_bits(self.simd.bits(x))
    }

    #[inline(always)]
    fn vector(&self, x: S::Floats) -> S::Vector {
        self.simd.of_bits(x.to_bits())
    }

    /// x as `[low, high]`, with low at most β/2 in size.
    #[inline(always)]
    fn split(&self, x: S::Floats) -> [S::Floats; 2] {
        let float = |x| self.simd.float(x);
        let high = x.mul_add(float(1.0 / BASE), float(ROUNDER)) - float(ROUNDER);
        [high.mul_add(float(-BASE), x), high]
    }

    /// The digits of y·p′ + y′·p, for a pair of primes. The first two replace the residues, and
    /// the third waits in the columns.
    #[inline(always)]
    fn join_pair<const PAIR: usize>(&self, run: &Run<S, 4>, columns: &mut Columns) {
        let (simd, scales) = (self.simd, &opaque_reference(self).scales[2 * PAIR..]);
        let (places, next) = (&run.residues[2 * PAIR..], &run.next.0[2 * PAIR..]);
        let prime = |j| ProductPrime::for_products(simd, 2 * PAIR + j).field();
        for line in 0..RUN / 8 {
            simd.prefetch(next[0].wrapping_add(8 * line));
            simd.prefetch(next[1].wrapping_add(8 * line));
            let (mut sums, vectors) = ([[simd.float(0.0); 2]; 2], 8 / S::LANES);
            for k in 0..vectors {
                let i = line * vectors + k;
                let x = self.doubles(prime(0).mul(simd.get(&places[0][i]), scales[0]));
                let y = self.doubles(prime(1).mul(simd.get(&places[1][i]), scales[1]));
                let cross = x * simd.float(multiplier(2 * PAIR + 1));
                sums[k] =
                    [(x + y).pinned(), y.mul_add(simd.float(multiplier(2 * PAIR)), cross).pinned()];
            }
            for k in 0..vectors {
                let i = line * vectors + k;
                let ([first, carry], [second, third]) =
                    (self.split(sums[k][0]), self.split(sums[k][1]));
                simd.set(&places[0][i], self.vector(first));
                simd.set(&places[1][i], self.vector(second + carry));
                simd.write(&mut columns.0[(2 * i + PAIR) * S::LANES..], self.vector(third));
            }
        }
    }

    /// u·p2·p3 + v·p0·p1 − k·M, as five sums in the base β.
    #[inline(always)]
    fn join_pairs(&self, mut u: [S::Floats; 3], v: [S::Floats; 3]) -> [S::Integers; 5] {
        let float = |x| self.simd.float(x);
        let ([first, second], rounder) = ([pair_product(0), pair_product(1)], float(ROUNDER));
        let ratio = v[2].mul_add(float(1.0 / second[1]), float(-MIDDLE));
        let minus_k = rounder - (u[2].mul_add(float(1.0 / first[1]), ratio) + rounder);
        u[0] = u[0] + minus_k;
        u[1] = minus_k.mul_add(float(first[0]), u[1]);
        u[2] = minus_k.mul_add(float(first[1]), u[2]);
        let mut sums = [rounder; 5];
        for (digits, other) in [(v, first), (u, second)] {
            for i in 0..3 {
                sums[i] = sums[i] + digits[i];
                sums[i + 1] = digits[i].mul_add(float(other[0]), sums[i + 1]);
                sums[i + 2] = digits[i].mul_add(float(other[1]), sums[i + 2]);
            }
        }
        let mut integers = [rounder.to_bits(); 5];
        for i in 0..5 {
            integers[i] = sums[i].to_bits() - integers[i];
        }
        integers
    }
}

impl<S: Simd> Recombination<S, 4> for Explicit<S> {
    #[inline(always)]
    fn sum_run(&self, run: Run<S, 4>, overlap: &mut Overlap<S>, columns: &mut Columns) {
        let (simd, digit_bits) = (self.simd, self.digit_bits);
        self.join_pair::<0>(&run, columns);
        self.join_pair::<1>(&run, columns);
        for i in 0..RUN / S::LANES {
            let mut pairs = [[simd.float(0.0); 3]; 2];
            for pair in 0..2 {
                let third = simd.read(&columns.0[(2 * i + pair) * S::LANES..]);
                let places = &run.residues[2 * pair..];
                let (first, second) = (simd.get(&places[0][i]), simd.get(&places[1][i]));
                pairs[pair] = [self.doubles(first), self.doubles(second), self.doubles(third)];
            }
            let mut sums = self.join_pairs(pairs[0], pairs[1]);
            for k in 1..5 {
                sums[k] = sums[k] << (k as u32 * (PROTH_BITS - digit_bits));
            }
            overlap.write(simd, sums, columns, i);
            let bytes = run.next.1.wrapping_add(i * S::LANES / 4 * digit_bits as usize);
            simd.prefetch_words(bytes.cast(), 2 * S::LANES);
        }
    }
}
