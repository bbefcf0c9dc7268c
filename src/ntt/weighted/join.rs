//! From weighted residues back to limbs.

use super::cuts::Cuts;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Integers, Simd, kernel};
use crate::limb::{Strip, Wrap};
use crate::ntt::crt::Crt;
use crate::ntt::family::Family;
use crate::ntt::grid::Grid;
use crate::ntt::primes::Prime;
use crate::ntt::roots::Direction;

/// More limbs than a tile of coefficients and one more transposition span.
const RING: usize = 32;

/// What a row of a strip leaves to the limbs after its own: the bits of a limb that it began, and
/// three signed digits above them.
pub type Spill = [u64; 4];

/// Sums coefficients into `LANES` rows side by side.
struct Writer<S: Simd> {
    simd: S,
    /// The limbs that are not yet written out, by their place in the strip.
    ring: [S::Integers; RING],
    written: usize,
    /// Where the next coefficient starts.
    bit: usize,
    /// What the coefficients so far add from there on, in signed digits.
    pending: [S::Integers; 3],
}

impl<S: Simd> Writer<S> {
    #[inline(always)]
    fn restart(&mut self, bit: usize) {
        let zero = self.simd.low_bits(0);
        (self.ring[0], self.written, self.bit, self.pending) = (zero, 0, bit, [zero; 3]);
    }

    /// Adds a coefficient of five signed digits, and settles `width` bits.
    #[inline(always)]
    fn push(&mut self, mut sums: [S::Integers; 5], width: u32) {
        let (simd, digit, extra) = (self.simd, self.simd.low_bits(DIGIT_BITS), width - DIGIT_BITS);
        for i in 0..3 {
            sums[i] = sums[i] + self.pending[i];
        }
        sums[1] = sums[1] + sums[0].shr_signed(DIGIT_BITS);
        for i in 0..3 {
            let above = sums[i + 2] << (DIGIT_BITS - extra);
            self.pending[i] =
                sums[i + 1].shr_signed(extra) + if i < 2 { above & digit } else { above };
        }

        let high = sums[1] & simd.low_bits(extra);
        let (first, second) = (sums[0] & digit | high << DIGIT_BITS, high >> (64 - DIGIT_BITS));
        let (at, shift) = (self.bit / 64, self.bit as u32 % 64);
        self.ring[at % RING] = self.ring[at % RING] | first << shift;
        self.ring[(at + 1) % RING] = first >> (64 - shift) | second << shift;
        self.ring[(at + 2) % RING] = second >> (64 - shift);
        self.bit += width as usize;
    }

    /// The next `LANES` limbs of each row.
    #[inline(always)]
    fn next_limbs(&self) -> [S::Vector; 8] {
        let mut tile = [self.simd.splat(0); 8];
        for k in 0..S::LANES {
            tile[k] = self.simd.of_bits(self.ring[(self.written + k) % RING]);
        }
        self.simd.transpose(&mut tile);
        tile
    }

    /// Writes the whole vectors of limbs that are settled, to the rows from `row` on.
    #[inline(always)]
    fn flush(&mut self, limbs: &mut Strip, row: usize) {
        while self.written + S::LANES <= self.bit / 64 {
            let tile = self.next_limbs();
            for lane in 0..S::LANES {
                self.simd.write(&mut limbs.row(row + lane)[self.written..], tile[lane]);
            }
            self.written += S::LANES;
        }
    }

    #[inline(always)]
    fn finish(&self, limbs: &mut Strip, row: usize, spills: &mut [Spill]) {
        let (simd, tile, mut words) = (self.simd, self.next_limbs(), [0; 8]);
        for lane in 0..S::LANES {
            simd.write(&mut words, tile[lane]);
            limbs.row(row + lane)[self.written..].iter_mut().zip(words).for_each(|(x, y)| *x = y);
        }
        let [first, second, third] = self.pending;
        for (i, part) in
            [self.ring[self.bit / 64 % RING], first, second, third].into_iter().enumerate()
        {
            simd.write_integers(&mut words, part);
            spills.iter_mut().zip(words).for_each(|(spill, word)| spill[i] = word);
        }
    }
}

/// Writes the rows of a strip that starts at `start`, and sets their spills. The residues came from
/// the strips of `values`, and the next strips are fetched meanwhile.
pub fn join<S: Simd, const N: usize>(
    crt: &Crt<S, N>,
    [residues, values]: [&[Grid; N]; 2],
    (start, weights): (Cuts, Weights),
    &WeightedPlan { wrap, family, .. }: &WeightedPlan,
    limbs: &mut Strip,
    spills: &mut [Spill],
) {
    let simd = crt.simd;
    kernel!(simd, {
        let (zero, residues, values) = (simd.low_bits(0), *residues, *values);
        let mut writer =
            Writer { simd, ring: [zero; RING], written: 0, bit: 0, pending: [zero; 3] };
        let (mut digits, center) = ([[simd.splat(0); N]; 8], Center::new::<N>(simd, family));
        for (group, spills) in spills.chunks_exact_mut(S::LANES).enumerate() {
            let (row, mut cuts) = (group * S::LANES, start);
            writer.restart(start.bit % 64);
            for column in 0..residues[0].width() / S::LANES {
                let mut widths = [0; 8];
                let mut entries = [&weights.columns[0]; 8];
                for k in 0..S::LANES {
                    (entries[k], widths[k]) = (&weights.columns[cuts.phase], cuts.advance());
                }
                for j in 0..N {
                    let f = Prime::of(simd, family, j).field();
                    let mut tile = residues[j].get_across(simd, row, column);
                    if let Some(weight) = weights.of_rows(simd, Direction::Inverse, j, row) {
                        for k in 0..S::LANES {
                            tile[k] = f.mul(tile[k], weight);
                        }
                    }
                    for k in 0..S::LANES {
                        simd.prefetch(values[j].beside(row + k, column * S::LANES));
                        digits[k][j] = f.mul(tile[k], simd.splat_root(entries[k][1][j]));
                    }
                }
                for abreast in digits[..S::LANES].as_chunks_mut().0 {
                    crt.mixed_radix(family, abreast);
                }
                for k in 0..S::LANES {
                    let mut sums = crt.column_sums(&digits[k]);
                    if wrap == Wrap::Fermat {
                        center.apply(&mut sums, simd.to_integers(digits[k][N - 1]));
                    }
                    writer.push(sums, widths[k]);
                }
                writer.flush(limbs, row);
            }
            writer.finish(limbs, row, spills);
        }
    });
}

/// Takes the primes' product from the coefficients whose top digit puts them in its upper half.
struct Center<S: Simd> {
    half: S::Integers,
    product: [S::Integers; 5],
}

impl<S: Simd> Center<S> {
    #[inline(always)]
    fn new<const N: usize>(simd: S, family: Family) -> Self {
        let half = simd.integer(family.primes()[N - 1] / 2);
        let mut product = [half; 5];
        for k in 0..5 {
            let digit = family.product_bits(N, k as u32 * DIGIT_BITS) % (1 << DIGIT_BITS);
            product[k] = simd.integer(digit);
        }
        Self { half, product }
    }

    #[inline(always)]
    fn apply(&self, sums: &mut [S::Integers; 5], top: S::Integers) {
        let is_negative = (self.half - top).shr_signed(63);
        for k in 0..5 {
            sums[k] = sums[k] - (is_negative & self.product[k]);
        }
    }
}
