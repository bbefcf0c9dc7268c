//! From limbs to weighted residues.

use super::cuts::Cuts;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Simd, kernel};
use crate::ntt::grid::Grid;
use crate::ntt::primes::Prime;
use crate::ntt::roots::Direction;

/// More limbs than a tile of coefficients and one more transposition span.
const RING: usize = 32;

/// Reads `LANES` rows side by side. Zeros follow the operand's last limb.
struct Reader<'a, S: Simd> {
    simd: S,
    limbs: &'a [u64],
    is_ragged: bool,
    /// The bit at which each row starts.
    starts: [usize; 8],
    /// Limbs from these rows to the next.
    ahead: usize,
    /// The limb in which the longest rows end, and the bits of it that are each row's own.
    last: (usize, [u64; 8]),
    /// The last limbs to have been read, by their place in the row.
    ring: [S::Integers; RING],
    end: usize,
}

impl<'a, S: Simd> Reader<'a, S> {
    #[inline(always)]
    fn new(simd: S, plan: &WeightedPlan, limbs: &'a [u64]) -> Self {
        Self {
            simd,
            limbs,
            is_ragged: plan.is_ragged(),
            starts: [0; 8],
            ahead: S::LANES * plan.row_limbs(),
            last: ((plan.row_start(1) - 1) / 64, [0; 8]),
            ring: [simd.low_bits(0); RING],
            end: 0,
        }
    }

    /// Moves to a bit of the rows from `row` on.
    #[inline(always)]
    fn seek(&mut self, plan: &WeightedPlan, row: usize, bit: usize) {
        for lane in 0..S::LANES {
            self.starts[lane] = plan.row_start(row + lane);
            let own = plan.row_start(row + lane + 1) - self.starts[lane] - 64 * self.last.0;
            self.last.1[lane] = ((1u128 << own) - 1) as u64;
        }
        self.end = bit / 64 / S::LANES * S::LANES;
    }

    /// Reads as far as a coefficient that ends at `bit` may need.
    #[inline(always)]
    fn reach(&mut self, bit: usize) {
        let simd = self.simd;
        while self.end <= bit / 64 {
            let (rest, mut tile) =
                (self.limbs.get(self.end..).unwrap_or_default(), [simd.splat(0); 8]);
            for lane in 0..S::LANES {
                let (start, shift) = (self.starts[lane] / 64, self.starts[lane] as u32 % 64);
                let mut room = None;
                let words = match rest.get(start..=start + S::LANES) {
                    Some(words) => words,
                    None => room.insert(padded(rest, start)),
                };
                tile[lane] = simd.read(words);
                if self.is_ragged {
                    let (low, high) = (simd.bits(tile[lane]), simd.integers(&words[1..]));
                    tile[lane] = simd.of_bits(low >> shift | high << (64 - shift));
                }
                simd.prefetch(rest.as_ptr().wrapping_add(start + self.ahead));
            }
            simd.transpose(&mut tile);
            for k in 0..S::LANES {
                self.ring[(self.end + k) % RING] = simd.bits(tile[k]);
            }
            if self.last.0.wrapping_sub(self.end) < S::LANES {
                let last = &mut self.ring[self.last.0 % RING];
                *last = *last & simd.integers(&self.last.1);
            }
            self.end += S::LANES;
        }
    }

    /// The two digits of the coefficient at `bit`.
    #[inline(always)]
    fn digits(&self, bit: usize, width: u32) -> [S::Vector; 2] {
        let (simd, shift) = (self.simd, bit as u32 % 64);
        let [x, y, z] = [0, 1, 2].map(|i| self.ring[(bit / 64 + i) % RING]);
        let (first, second) = (x >> shift | y << (64 - shift), y >> shift | z << (64 - shift));
        let high = first >> DIGIT_BITS | second << (64 - DIGIT_BITS);
        let low = first & simd.low_bits(DIGIT_BITS);
        [simd.to_residues(low), simd.to_residues(high & simd.low_bits(width - DIGIT_BITS))]
    }
}

/// The limbs from `start` on, and zeros after them.
#[cold]
fn padded(limbs: &[u64], start: usize) -> [u64; 9] {
    let mut words = [0; 9];
    words.iter_mut().zip(limbs.get(start..).unwrap_or_default()).for_each(|(x, &y)| *x = y);
    words
}

/// Cuts a strip from `start` on into a grid for each of the primes from number `first` on.
pub fn split<S: Simd>(
    simd: S,
    plan: &WeightedPlan,
    limbs: &[u64],
    (start, weights): (Cuts, Weights),
    first: usize,
    to: &[Grid],
) {
    kernel!(simd, {
        let (zero, family, mut reader) =
            (simd.splat(0), plan.family, Reader::new(simd, plan, limbs));
        let (mut digits, mut entries) = ([[zero; 2]; 8], [&weights.columns[0]; 8]);
        for row in (0..to[0].height()).step_by(S::LANES) {
            reader.seek(plan, row, start.bit);
            let mut cuts = start;
            for column in 0..to[0].width() / S::LANES {
                reader.reach(cuts.bit + S::LANES * 2 * DIGIT_BITS as usize);
                for k in 0..S::LANES {
                    entries[k] = &weights.columns[cuts.phase];
                    digits[k] = reader.digits(cuts.bit, cuts.advance());
                }
                for (grid, index) in to.iter().zip(first..4) {
                    let (prime, mut tile) = (Prime::of(simd, family, index), [zero; 8]);
                    let f = prime.field();
                    let radix = simd.splat_root(prime.constants.power_of_two(DIGIT_BITS as i32));
                    for k in 0..S::LANES {
                        tile[k] = f.add(digits[k][0], f.mul(digits[k][1], radix));
                    }
                    if let Some(weight) = weights.of_rows(simd, Direction::Forward, index, row) {
                        for k in 0..S::LANES {
                            tile[k] = f.mul(tile[k], weight);
                        }
                    }
                    for k in 0..S::LANES {
                        let weight = simd.splat_root(entries[k][0][index]);
                        tile[k] = f.lift_digit(f.mul_centered(tile[k], weight));
                    }
                    grid.set_across(simd, row, column, tile);
                }
            }
        }
    });
}
