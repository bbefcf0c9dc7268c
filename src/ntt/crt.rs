//! From residues back to limbs, by the Chinese remainder theorem.
//!
//! Garner's algorithm writes a coefficient as v0 + v1·p0 + v2·p0·p1 + …, with 0 ≤ v[i] < p[i].
//! Against the digits of those constants it becomes five column sums, of which the next two
//! coefficients overlap three. All of that is on vectors; `Simd::pack` then settles the carries.

use super::grid::{Grid, RUN};
use super::primes::{Prime, product_bits};
use crate::arch::{Field, Simd, kernel};
use crate::limb::{Strip, add_limb, add_shifted, as_bytes_mut};
use std::cell::Cell;

/// Vectors that go through Garner's steps side by side, to hide the multipliers' latency.
const ABREAST: usize = 4;

/// The three columns that reach past the coefficients joined so far.
pub type Spill = [u64; 3];

/// The column sums of a run of coefficients, which fills whole limbs at any width, and its spill.
#[repr(align(64))]
struct Columns([i64; 2 * RUN + 16]);

/// Joins the residues modulo the first `N` primes.
#[derive(Clone, Copy)]
pub struct Crt<S, const N: usize> {
    simd: S,
    digit_bits: u32,
    /// The power of two that undoes the transform's scaling.
    exponent: i32,
    /// The binary logarithm of `len`, if coefficients may be negative.
    signed_levels: Option<u32>,
    /// Entry [i][k] is digit k of the product of the first i primes.
    places: [[u64; 4]; N],
}

impl<S: Simd, const N: usize> Crt<S, N> {
    /// For a transform of `len` coefficients.
    pub fn new(simd: S, digit_bits: u32, len: usize, is_signed: bool) -> Self {
        let digit = |i, k: usize| product_bits(i, k as u32 * digit_bits) & ((1 << digit_bits) - 1);
        let exponent = S::Field::PRODUCT_SHIFT as i32 - (len / (S::LANES / 2)).ilog2() as i32;
        Self {
            simd,
            digit_bits,
            exponent,
            signed_levels: is_signed.then(|| len.ilog2()),
            places: std::array::from_fn(|i| std::array::from_fn(|k| digit(i, k))),
        }
    }

    /// With x = 2^(2·digit_bits), a signed coefficient is below len·(x − 1)² in size, so adding
    /// len·x·(x − 1) makes it positive. This is that, before the scaling is undone.
    #[inline(always)]
    fn bias(&self, prime: Prime<S>) -> S::Vector {
        let (simd, f) = (self.simd, prime.field());
        let Some(levels) = self.signed_levels else { return simd.splat(0) };
        let power = |exponent| prime.constants.power_of_two(exponent);
        let mut powers =
            [f.mul(simd.one(), simd.splat_root(power(levels as i32 - self.exponent))); 5];
        for i in 1..5 {
            powers[i] = f.mul(powers[i - 1], simd.splat_root(power(self.digit_bits as i32)));
        }
        f.reduce_inverse(f.sub_lifted(powers[4], powers[2]))
    }

    /// The biases sum to len·x·(x^len − 1), which is −2·len·x modulo x^len + 1.
    pub fn remove_bias(&self, r: &mut [u64]) {
        if let Some(levels) = self.signed_levels {
            add_shifted(r, 2, (levels + 2 * self.digit_bits) as usize);
        }
    }

    /// Replaces the residues by the v[i].
    pub fn garner(&self, residues: &[Grid; N], rows: usize) {
        kernel!(self.simd, {
            let (crt, residues, mut biases) = (*self, *residues, [self.simd.splat(0); N]);
            for j in 0..N {
                biases[j] = crt.bias(Prime::new(crt.simd, j));
            }
            for row in 0..rows {
                let places = residues.map(|grid| grid.row::<S>(row).as_chunks().0);
                for column in 0..places[0].len() {
                    crt.mixed_radix(places.map(|places| &places[column]), biases);
                }
            }
        });
    }

    #[inline(always)]
    fn mixed_radix(&self, places: [&[Cell<S::Words>; ABREAST]; N], biases: [S::Vector; N]) {
        let (simd, mut v) = (self.simd, [[self.simd.splat(0); ABREAST]; N]);
        for j in 0..N {
            let prime = Prime::new(simd, j);
            let (f, scale) = (prime.field(), prime.constants.power_of_two(self.exponent));
            for k in 0..ABREAST {
                v[j][k] = f.mul(f.add(simd.get(&places[j][k]), biases[j]), simd.splat_root(scale));
            }
            for i in 0..j {
                let inverse = simd.splat_root(prime.constants.inverses[i]);
                for k in 0..ABREAST {
                    v[j][k] = f.mul(f.sub_lifted(v[j][k], v[i][k]), inverse);
                }
            }
            for k in 0..ABREAST {
                v[j][k] = f.canonical(v[j][k]);
                simd.set(&places[j][k], v[j][k]);
            }
        }
    }

    /// Writes each of the first rows of coefficients to its row of `limbs`, and sets its spill.
    pub fn join(&self, v: &[Grid; N], limbs: &mut Strip, spills: &mut [Spill]) {
        kernel!(self.simd, {
            let (crt, v, mut columns) = (*self, *v, Columns([0; _]));
            for (row, spill) in spills.iter_mut().enumerate() {
                let (places, bytes) =
                    (v.map(|grid| grid.row::<S>(row)), as_bytes_mut(limbs.row(row)));
                *spill = [0; _];
                for first in (0..v[0].width()).step_by(RUN) {
                    let run = places.map(|places| &places[first / S::LANES..][..RUN / S::LANES]);
                    let bytes = bytes.get_mut(first / 4 * crt.digit_bits as usize..);
                    *spill = crt.join_run(run, *spill, &mut columns, bytes.unwrap_or_default());
                }
            }
        });
    }

    /// Writes a run of coefficients with the spill of the run before, and returns its own.
    #[inline(always)]
    fn join_run(
        &self,
        places: [&[Cell<S::Words>]; N],
        spill: Spill,
        Columns(columns): &mut Columns,
        bytes: &mut [u8],
    ) -> Spill {
        let (simd, zero) = (self.simd, self.simd.to_integers(self.simd.splat(0)));
        let mut previous = [zero; 3];
        for i in 0..RUN / S::LANES {
            let mut v = [simd.splat(0); N];
            for j in 0..N {
                v[j] = simd.get(&places[j][i]);
            }
            self.overlap(self.column_sums(v), &mut previous, &mut columns[2 * S::LANES * i..]);
        }
        self.overlap([zero; 5], &mut previous, &mut columns[2 * RUN..]);
        for (column, spilt) in columns.iter_mut().zip(spill) {
            *column += spilt as i64;
        }
        columns[2 * RUN] += simd.pack(&columns[..2 * RUN], self.digit_bits, bytes);
        std::array::from_fn(|i| columns[2 * RUN + i] as u64)
    }

    #[inline(always)]
    fn column_sums(&self, v: [S::Vector; N]) -> [S::Integers; 5] {
        let simd = self.simd;
        let mut sums = [simd.to_integers(v[0]); 5];
        for k in 0..4 {
            let mut terms = [(v[0], 0); N];
            for i in 0..N {
                terms[i] = (v[i], self.places[i][k]);
            }
            // The product of i primes has i + 1 digits, but the last may have four.
            let [low, high] = simd.place(&terms[k.clamp(1, N - 1)..], self.digit_bits);
            (sums[k], sums[k + 1]) = (simd.add_integers(sums[k], low), high);
        }
        sums
    }

    /// Adds to each coefficient's two columns what the two coefficients before reach them with.
    #[inline(always)]
    fn overlap(
        &self,
        sums: [S::Integers; 5],
        previous: &mut [S::Integers; 3],
        columns: &mut [i64],
    ) {
        let simd = self.simd;
        let third = simd.add_integers(sums[2], simd.shift_in(sums[4], previous[2]));
        let even = simd.add_integers(sums[0], simd.shift_in(third, previous[0]));
        let odd = simd.add_integers(sums[1], simd.shift_in(sums[3], previous[1]));
        *previous = [third, sums[3], sums[4]];
        simd.interleave(even, odd, columns);
    }
}

/// Adds a spill at `offset`, as far as that falls in `part`, and returns what carries out. Its
/// columns may be negative, but their sum is not.
pub fn add_spill(part: &mut [u64], offset: isize, spill: Spill, digit_bits: u32) -> u64 {
    let [first, second, third] = spill.map(|column| i128::from(column as i64));
    let low = first + (second << digit_bits);
    let high = (low >> 64) + (third << (2 * digit_bits - 64));
    let add = |(limb, at): (u64, isize)| match part.get_mut(at as usize..) {
        Some(above @ [_, ..]) => add_limb(above, limb).into(),
        _ => 0,
    };
    [low as u64, high as u64, (high >> 64) as u64].into_iter().zip(offset..).map(add).sum()
}
