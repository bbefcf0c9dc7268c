//! A number modulo one limb, as the sum of its rows of limbs times their weights, on vectors of integers.
//!
//! Nothing is reduced on the way: each half of a limb meets each part of a weight. Horner's rule takes a
//! block's sums into the next as if they were rows.

use super::remainder::Powers;
use crate::arch::{Cpu, Integers, Simd, SimdTask, Vectors, kernel};

/// The vectors in a row.
const ROW: usize = 2;
/// The most rows in a block. With the sums from above, that is at most 64 products, each under 2^58.
const MAX_ROWS: usize = 29;

/// As `remainders_of_parts`. Returns false if the CPU has no vectors.
#[inline(never)]
pub fn residues_on_vectors(
    cpu: Cpu,
    powers: &Powers,
    x: &[u64],
    len: usize,
    remainders: &mut [u64],
) -> bool {
    cpu.vectorize_integers(Residues { powers, x, len, remainders }).is_some()
}

struct Residues<'a> {
    powers: &'a Powers,
    x: &'a [u64],
    len: usize,
    remainders: &'a mut [u64],
}

impl SimdTask for Residues<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.powers.d >> 52 {
            0 => kernel!(simd, { self.in_parts::<S, 2, 26>(simd) }),
            _ => kernel!(simd, { self.in_parts::<S, 3, 22>(simd) }),
        }
    }
}

/// The parts of a residue w, and those of 2^32·w.
#[derive(Clone, Copy)]
struct Weight<const PARTS: usize>([[u64; PARTS]; 2]);

/// For each part of the weights, a row of sums.
type Sums<S, const PARTS: usize> = [[<S as Vectors>::Integers; ROW]; PARTS];

impl<const PARTS: usize> Weight<PARTS> {
    #[inline(always)]
    fn new(powers: &Powers, w: u64, bits: u32) -> Self {
        let (mut parts, high) = ([[0; PARTS]; 2], powers.reduce(u128::from(w) << 32));
        for part in 0..PARTS {
            let cut = |w: u64| w >> (bits * part as u32) & ((1 << bits) - 1);
            (parts[0][part], parts[1][part]) = (cut(w), cut(high));
        }
        Self(parts)
    }

    #[inline(always)]
    fn add_row<S: Simd>(&self, simd: S, sums: &mut Sums<S, PARTS>, row: [S::Integers; ROW]) {
        for part in 0..PARTS {
            let (low, high) = (simd.factor(self.0[0][part]), simd.factor(self.0[1][part]));
            for (sum, x) in sums[part].iter_mut().zip(row) {
                *sum = *sum + (x.mul_halves(low) + (x >> 32).mul_halves(high));
            }
        }
    }
}

impl Residues<'_> {
    /// With weights cut into so many parts of so many bits.
    #[inline(always)]
    fn in_parts<S: Simd, const PARTS: usize, const BITS: u32>(self, simd: S) {
        let (Self { powers, mut x, len, remainders }, row_limbs) = (self, ROW * S::LANES);
        let mut step = powers.powers[3];
        for _ in 0..(row_limbs / 4).ilog2() {
            step = powers.product(step, step);
        }
        // A weight takes about as long as four rows, and a block costs as many more rows as it has parts.
        let rows = (x.len() / row_limbs * PARTS / 4).isqrt().clamp(2, MAX_ROWS);
        let mut residues = [powers.reduce(1); MAX_ROWS + 1];
        residues[1] = step;
        for i in 2..=rows {
            residues[i] = powers.product(residues[i / 2], residues[i - i / 2]);
        }
        let (mut weights, mut carried) =
            ([Weight([[0; PARTS]; 2]); MAX_ROWS], [Weight([[0; PARTS]; 2]); PARTS]);
        for (weight, &residue) in weights.iter_mut().zip(&residues[..rows]) {
            *weight = Weight::new(powers, residue, BITS);
        }
        for (part, weight) in carried.iter_mut().enumerate() {
            *weight = Weight::new(
                powers,
                powers.product(residues[rows], 1 << (BITS * part as u32)),
                BITS,
            );
        }
        let (zeros, mut above) = ([[simd.integer(0); ROW]; PARTS], 0);
        for (part, remainder) in remainders.iter_mut().enumerate().rev() {
            let limbs;
            (x, limbs) = x.split_at(part * len);
            // What is above the whole rows makes a row of its own, the top one of the first block.
            let (whole, top) = limbs.split_at(limbs.len() / row_limbs * row_limbs);
            let (mut blocks, mut words, mut sums) =
                (whole.chunks_exact(rows * row_limbs), [[0; 8 * ROW]; PARTS], zeros);
            words[0][..top.len()].copy_from_slice(top);
            words[0][top.len()] = above;
            let mut block = blocks.remainder();
            weights[block.len() / row_limbs].add_row(
                simd,
                &mut sums,
                [simd.integers(&words[0]), simd.integers(&words[0][S::LANES..])],
            );
            loop {
                for (weight, row) in weights.iter().zip(block.chunks_exact(row_limbs)) {
                    weight.add_row(
                        simd,
                        &mut sums,
                        [simd.integers(row), simd.integers(&row[S::LANES..])],
                    );
                }
                let Some(next) = blocks.next_back() else { break };
                let upper = std::mem::replace(&mut sums, zeros);
                (0..PARTS).for_each(
                    #[inline(always)]
                    |part| carried[part].add_row(simd, &mut sums, upper[part]),
                );
                block = next;
            }
            for (words, [first, second]) in words.iter_mut().zip(sums) {
                simd.write_integers(words, first);
                simd.write_integers(&mut words[S::LANES..], second);
            }
            // The sums make a number of one limb more than a row.
            let (mut number, mut carry) = ([0; 8 * ROW], 0);
            for (i, limb) in number[..row_limbs].iter_mut().enumerate() {
                let sum = (0..PARTS).fold(u128::from(carry), |sum, part| {
                    sum + (u128::from(words[part][i]) << (BITS * part as u32))
                });
                (*limb, carry) = (sum as u64, (sum >> 64) as u64);
            }
            above = powers.residue(carry, &number[..row_limbs]);
            *remainder = above;
        }
    }
}
