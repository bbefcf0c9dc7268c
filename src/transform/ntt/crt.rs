//! From residues back to limbs, by the Chinese remainder theorem.
//!
//! Garner's algorithm writes a coefficient as v0 + v1·p0 + v2·p0·p1 + …, with 0 ≤ v[i] < p[i].
//! Against the digits of those constants it becomes five column sums, of which the next two
//! coefficients overlap three. All of that is on vectors; `Simd::pack` then settles the carries.

use super::butterflies::garner_step;
use super::family::Family;
use super::grid::{Grid, RUN};
use super::primes::Prime;
use super::rows::leaves;
use crate::arch::{Field, Simd, kernel, opaque_reference};
use crate::limb::{add_limb, as_bytes_mut};
use crate::transform::Strip;
use std::cell::Cell;

/// Vectors that go through Garner's steps side by side, to hide the multipliers' latency.
const ABREAST: usize = 4;

/// The three columns that reach past the coefficients joined so far.
pub type Spill = [u64; 3];

/// The column sums of a run of coefficients, which fills whole limbs at any width.
#[repr(align(64))]
struct Columns([i64; 2 * RUN]);

/// What the residues come from.
#[derive(Clone, Copy)]
pub struct Convolution {
    /// The length of the transform, or if that is truncated, the power of two below it.
    pub len: usize,
    /// The length whose scaling a stored factor undoes already.
    pub scaled_for: Option<usize>,
}

impl Convolution {
    /// The power of two that undoes what is left of the transform's scaling.
    #[inline(always)]
    fn exponent<S: Simd>(self) -> i32 {
        let whole = |len| S::Field::PRODUCT_SHIFT as i32 - leaves::<S>(len).ilog2() as i32;
        whole(self.len) - self.scaled_for.map_or(0, whole)
    }

    /// Moves that power into a factor's transform modulo one prime, which spares each product a step.
    pub fn scale_stored<S: Simd>(self, simd: S, index: usize, transform: &mut [u64]) {
        kernel!(simd, {
            let (prime, exponent) =
                (Prime::new(simd, index), Self { scaled_for: None, ..self }.exponent::<S>());
            let (f, scale) =
                (prime.field(), simd.splat_root(prime.constants.power_of_two(exponent)));
            for words in transform.chunks_exact_mut(S::LANES) {
                simd.write(words, f.mul(simd.read(words), scale));
            }
        });
    }
}

/// For each prime, what a residue is multiplied by.
struct Scaling<const N: usize> {
    scales: [[u64; 2]; N],
    /// If not, the first is only brought into range.
    is_needed: bool,
}

/// Joins the residues modulo the first `N` primes.
#[derive(Clone, Copy)]
pub struct Crt<S, const N: usize> {
    pub simd: S,
    digit_bits: u32,
    /// Entry [i][k] is digit k of the product of the first i primes.
    places: [[u64; 4]; N],
}

impl<S: Simd, const N: usize> Crt<S, N> {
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

    /// Writes each of the first rows of coefficients to its row of `limbs`, and sets its spill. The
    /// residues came from the strips of `values`, and the next strips are fetched meanwhile.
    pub fn join(
        &self,
        of: Convolution,
        [residues, values]: [&[Grid; N]; 2],
        limbs: &mut Strip,
        spills: &mut [Spill],
    ) {
        kernel!(self.simd, {
            let (crt, simd, residues, values) = (*self, self.simd, *residues, *values);
            let mut scaling =
                Scaling::<N> { scales: [[0; 2]; N], is_needed: of.exponent::<S>() != 0 };
            for j in 0..N {
                let prime = Prime::new(simd, j);
                scaling.scales[j] = prime.constants.power_of_two(of.exponent::<S>());
            }
            let (mut columns, row_bytes) = (Columns([0; _]), 8 * limbs.stride());
            for (row, spill) in spills.iter_mut().enumerate() {
                let (places, bytes) =
                    (residues.map(|grid| grid.row::<S>(row)), as_bytes_mut(limbs.row(row)));
                let next =
                    (values.map(|grid| grid.beside(row)), bytes.as_ptr().wrapping_add(row_bytes));
                *spill = crt.join_row(places, &scaling, next, &mut columns, bytes);
            }
        });
    }

    /// What passes from run to run stays in registers. Added to the columns in memory, it would
    /// make their loads wait for every store before them.
    #[inline(always)]
    fn join_row(
        &self,
        places: [&[Cell<S::Words>]; N],
        scaling: &Scaling<N>,
        (next_values, next_bytes): ([*const u64; N], *const u8),
        Columns(columns): &mut Columns,
        bytes: &mut [u8],
    ) -> Spill {
        let (simd, zero) = (self.simd, self.simd.to_integers(self.simd.splat(0)));
        let (mut previous, mut carry) = ([zero; 3], 0);
        for first in (0..places[0].len() * S::LANES).step_by(RUN) {
            // The coefficients past the product's end are zero.
            let Some(bytes @ [_, ..]) = bytes.get_mut(first / 4 * self.digit_bits as usize..)
            else {
                return [0; _];
            };
            let run = places.map(|places| &places[first / S::LANES..][..RUN / S::LANES]);
            for i in 0..RUN / S::LANES / ABREAST {
                let v = &mut [[simd.splat(0); N]; ABREAST];
                let Scaling { scales, is_needed } = opaque_reference(scaling);
                for j in 0..N {
                    let (f, scale) = (Prime::new(simd, j).field(), simd.splat_root(scales[j]));
                    simd.prefetch_words(
                        next_values[j].wrapping_add(first + i * ABREAST * S::LANES),
                        ABREAST * S::LANES / 2,
                    );
                    for k in 0..ABREAST {
                        v[k][j] = simd.get(&run[j][i * ABREAST + k]);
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
                self.mixed_radix(Family::Long, v);
                for k in 0..ABREAST {
                    let at = S::LANES * (i * ABREAST + k);
                    self.overlap(
                        self.column_sums::<4>(&v[k]),
                        &mut previous,
                        &mut columns[2 * at..],
                    );
                    if k < N {
                        simd.prefetch_words(
                            next_values[k]
                                .wrapping_add(first + (2 * i + 1) * ABREAST * S::LANES / 2),
                            ABREAST * S::LANES / 2,
                        );
                    }
                    // Rows are too short and too far apart for the hardware to follow.
                    simd.prefetch_words(
                        next_bytes.wrapping_add((first + at) / 4 * self.digit_bits as usize).cast(),
                        2 * S::LANES,
                    );
                }
            }
            carry = simd.pack(columns, self.digit_bits, carry, bytes);
        }
        self.overlap([zero; 5], &mut previous, columns);
        [columns[0] + carry, columns[1], columns[2]].map(|column| column as u64)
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

    /// Adds to each coefficient's two columns what the two coefficients before reach them with.
    #[inline(always)]
    fn overlap(
        &self,
        sums: [S::Integers; 5],
        previous: &mut [S::Integers; 3],
        columns: &mut [i64],
    ) {
        let simd = self.simd;
        let third = sums[2] + simd.shift_in(sums[4], previous[2]);
        let even = sums[0] + simd.shift_in(third, previous[0]);
        let odd = sums[1] + simd.shift_in(sums[3], previous[1]);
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
