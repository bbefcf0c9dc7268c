//! A number modulo a 50-bit prime, as the sum of its limbs times their weights.
//!
//! Nothing is reduced on the way: a limb takes four products of 32 bits by 25, and Horner's rule takes
//! a block's sums into the next as if they were limbs.

use crate::arch::{Cpu, Integers, Modulus, Simd, SimdTask, Vectors, kernel};

/// The limbs that share a weight, each with sums of its own.
const ROW: usize = 16;
/// A weight is cut in two parts of so many bits.
const PART_BITS: u32 = 25;
/// A row adds two products to a sum, which has 64 bits. The sums of the block above count as two rows.
const BLOCK_ROWS: usize = (1 << (64 - 32 - PART_BITS)) / 2 - 2;

type Row = [u64; ROW];
/// A row, in as many of these as it fills.
type Accumulators<S> = [<S as Vectors>::Integers; 4];

/// The parts of a residue w, and those of 2^32·w.
#[derive(Clone, Copy, Debug)]
struct Weight([[u64; 2]; 2]);

impl Weight {
    fn of_bit(modulus: &Modulus, bit: usize) -> Self {
        let w = modulus.pow(2, bit as u64);
        Self([w, modulus.mul(w, 1 << 32)].map(|w| [w % (1 << PART_BITS), w >> PART_BITS]))
    }

    /// sums[0] + 2^25·sums[1] gains w times the row.
    #[inline(always)]
    fn add_row<S: Simd>(&self, simd: S, sums: &mut [Accumulators<S>; 2], row: Accumulators<S>) {
        let Self([low, high]) = *self;
        for (i, &x) in row[..ROW / S::LANES].iter().enumerate() {
            for part in 0..2 {
                let (low, high) = (simd.integer(low[part]), simd.integer(high[part]));
                sums[part][i] = sums[part][i] + (x.mul_halves(low) + (x >> 32).mul_halves(high));
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Weights {
    pub modulus: Modulus,
    /// Of each row in a block, and of the one after it.
    rows: [Weight; BLOCK_ROWS + 1],
    /// 2^25 times the last.
    upper: Weight,
}

impl Weights {
    pub fn new(modulus: Modulus) -> Self {
        Self {
            modulus,
            rows: std::array::from_fn(|row| Weight::of_bit(&modulus, 64 * ROW * row)),
            upper: Weight::of_bit(&modulus, 64 * ROW * BLOCK_ROWS + PART_BITS as usize),
        }
    }

    pub fn residue(&self, cpu: Cpu, limbs: &[u64]) -> u64 {
        match cpu.vectorize(Sums { weights: self, limbs }) {
            Some([low, high]) => self
                .horner((0..ROW).map(|i| u128::from(low[i]) + (u128::from(high[i]) << PART_BITS))),
            None => self.horner(limbs.iter().map(|&limb| limb.into())),
        }
    }

    /// Σ terms[i]·B^i.
    fn horner(&self, terms: impl DoubleEndedIterator<Item = u128>) -> u64 {
        terms.rfold(0, |above, term| ((above << 64) + term) % u128::from(self.modulus.p)) as u64
    }
}

struct Sums<'a> {
    weights: &'a Weights,
    limbs: &'a [u64],
}

impl SimdTask for Sums<'_> {
    /// The number is congruent to Σ (sums[0][i] + 2^25·sums[1][i])·B^i.
    type Output = [Row; 2];

    fn run<S: Simd>(self, simd: S) -> [Row; 2] {
        let (weights, (rows, top)) = (self.weights, self.limbs.as_chunks::<ROW>());
        let mut words = [[0; ROW]; 2];
        words[0][..top.len()].copy_from_slice(top);
        kernel!(simd, {
            let (zeros, mut words) = ([simd.integer(0); 4], words);
            let mut sums = [read(simd, &words[0]), zeros];
            // Only the first may be short, and then the upper sums are still zero.
            for block in rows.chunks(BLOCK_ROWS).rev() {
                let [lower, upper] = std::mem::replace(&mut sums, [zeros; 2]);
                weights.rows[block.len()].add_row(simd, &mut sums, lower);
                weights.upper.add_row(simd, &mut sums, upper);
                for (weight, row) in weights.rows.iter().zip(block).rev() {
                    simd.prefetch_words(row.as_ptr().wrapping_sub(16 * ROW), ROW);
                    weight.add_row(simd, &mut sums, read(simd, row));
                }
            }
            for (words, sums) in words.iter_mut().zip(sums) {
                for (words, sum) in words.chunks_exact_mut(S::LANES).zip(sums) {
                    simd.write_integers(words, sum);
                }
            }
            words
        })
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, row: &Row) -> Accumulators<S> {
    let mut vectors = [simd.integer(0); 4];
    for (vector, words) in vectors.iter_mut().zip(row.chunks_exact(S::LANES)) {
        *vector = simd.integers(words);
    }
    vectors
}
