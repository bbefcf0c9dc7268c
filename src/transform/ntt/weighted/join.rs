//! From weighted residues back to limbs.

use super::cuts::Cuts;
use super::plan::limb_before;
use super::ragged::RaggedStrip;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Field, Integers, Simd, for_each_lane, kernel};
use crate::limb::Wrap;
use crate::transform::ntt::butterflies;
use crate::transform::ntt::crt::Garner;
use crate::transform::ntt::family::Family;
use crate::transform::ntt::grid::Grid;
use crate::transform::ntt::primes::Prime;
use crate::transform::ntt::roots::Direction;

/// The columns that take each step before any takes the next. One vector's chain of results, through
/// all the steps, is longer than a core can look past.
const BATCH: usize = 32;
/// More limbs than a tile of coefficients and one more transposition span.
const RING: usize = 32;

/// What a row of a strip leaves to the limbs after its own: its last bits, in two limbs, and three
/// signed digits that start where those end.
pub type Spill = [u64; 5];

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
    /// The bit of a limb at which each row starts. Limbs move up by it as they are written.
    shifts: S::Integers,
}

impl<S: Simd> Writer<S> {
    /// For a `bit` of up to 64.
    #[inline(always)]
    fn restart(&mut self, bit: usize, shifts: S::Integers) {
        let zero = self.simd.low_bits(0);
        (self.ring[RING - 1], self.ring[0], self.ring[1]) = (zero, zero, zero);
        (self.written, self.bit, self.pending, self.shifts) = (0, bit, [zero; 3], shifts);
    }

    /// Limb number `at` of each row, moved up.
    #[inline(always)]
    fn shifted(&self, at: usize) -> S::Integers {
        let (limb, below) = (self.ring[at % RING], self.ring[at.wrapping_sub(1) % RING]);
        limb.shl_each(self.shifts) | below.shr_each(self.simd.integer(64) - self.shifts)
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
            tile[k] = self.simd.of_bits(self.shifted(self.written + k));
        }
        self.simd.transpose(&mut tile);
        tile
    }

    /// Writes the whole vectors of limbs that are settled. Those so far `ahead` are fetched.
    #[inline(always)]
    fn flush(&mut self, limbs: &mut [&mut [u64]; 8], ahead: usize) {
        while self.written + S::LANES <= (self.bit - 1) / 64 {
            let tile = self.next_limbs();
            for lane in 0..S::LANES {
                let to = &mut limbs[lane][self.written..];
                self.simd.prefetch(to.as_ptr().wrapping_add(ahead));
                self.simd.write(to, tile[lane]);
            }
            self.written += S::LANES;
        }
    }

    #[inline(always)]
    fn finish(&self, limbs: &mut [&mut [u64]; 8], mut spill: impl FnMut(usize, Spill)) {
        let (simd, tile, mut words) = (self.simd, self.next_limbs(), [0; 8]);
        for lane in 0..S::LANES {
            simd.write(&mut words, tile[lane]);
            limbs[lane][self.written..].iter_mut().zip(words).for_each(|(x, y)| *x = y);
        }
        let ([first, second, third], last) = (self.pending, (self.bit - 1) / 64);
        let (over, mut parts) =
            (self.ring[last % RING].shr_each(simd.integer(64) - self.shifts), [[0; 8]; 5]);
        for (to, part) in parts.iter_mut().zip([self.shifted(last), over, first, second, third]) {
            simd.write_integers(to, part);
        }
        (0..S::LANES).for_each(|lane| spill(lane, parts.map(|part| part[lane])));
    }
}

/// Takes the last levels of the strip from column `start` on, a radix of `LANES`. Writes its rows, and
/// sets their spills.
pub fn join<S: Simd, const N: usize, const LANES: usize>(
    crt: &Garner<S, N>,
    (plan, weights): (&WeightedPlan, &Weights),
    (start, values): (usize, &[Grid; N]),
    mut limbs: RaggedStrip,
    spills: &mut [Spill],
) {
    let (simd, &WeightedPlan { wrap, family, .. }) = (crt.simd, plan);
    kernel!(simd, {
        let (zero, values, first, height) =
            (simd.low_bits(0), *values, Cuts::at(plan, start), plan.rows / LANES);
        let mut writer = Writer {
            simd,
            ring: [zero; RING],
            written: 0,
            bit: 0,
            pending: [zero; 3],
            shifts: zero,
        };
        let (mut residues, center) = ([[simd.splat(0); N]; BATCH], Center::new::<N>(simd, family));
        let order = weights.rows.order;
        for place in 0..height {
            let (mut cuts, (mut limbs, shifts)) =
                (first, limbs.rows(order.row(place), order.row(height)));
            let (signs, unrounded) =
                (weights.rows.signs::<S, LANES>(place), weights.rows.unrounded::<LANES>(place));
            let ahead = limbs[0].len();
            writer.restart(cuts.bit - 64 * limb_before(cuts.bit), simd.integers(&shifts));
            for batch in (0..values[0].width()).step_by(BATCH) {
                let first_weights = weights.columns_from(start + batch);
                for j in 0..N {
                    let (prime, mut of_columns) = (Prime::of(simd, family, j), first_weights);
                    let roots = weights.rows.top(prime, Direction::Inverse, j).heap(simd);
                    let (f, grid) = (prime.field(), values[j]);
                    for at in (0..BATCH).step_by(LANES) {
                        let mut x = grid.get_down::<S, LANES>(simd, [place, (batch + at) / LANES]);
                        butterflies::inverse_to_factors(f, &mut x, &roots);
                        if unrounded != 0 {
                            let half = simd.splat_root(prime.constants.power_of_two(-1));
                            for_each_lane!(k < LANES, {
                                if unrounded >> k & 1 == 1 {
                                    x[k % LANES] = f.mul(x[k % LANES], half);
                                }
                            });
                        }
                        let of_halves = of_columns.advance(LANES).get(simd, Direction::Inverse, j);
                        let mut tile = [x[0]; 8];
                        signs.for_each(
                            simd,
                            of_halves,
                            #[inline(always)]
                            |k, weight| tile[k] = f.mul(x[k], weight),
                        );
                        simd.transpose(&mut tile);
                        for k in 0..LANES {
                            residues[at + k][j] = tile[k];
                        }
                    }
                }
                for abreast in residues.as_chunks_mut().0 {
                    crt.mixed_radix(family, abreast);
                }
                for tile in residues.as_chunks::<LANES>().0 {
                    for digits in tile {
                        let mut sums = crt.column_sums::<N>(digits);
                        if wrap == Wrap::Fermat {
                            center.apply::<N>(&mut sums, simd.to_integers(digits[N - 1]));
                        }
                        writer.push(sums, cuts.advance());
                    }
                    writer.flush(&mut limbs, ahead);
                }
            }
            writer
                .finish(&mut limbs, |lane, spill| spills[order.row(place + lane * height)] = spill);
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
    fn apply<const N: usize>(&self, sums: &mut [S::Integers; 5], top: S::Integers) {
        let is_negative = (self.half - top).shr_signed(63);
        for k in 0..=N {
            sums[k] = sums[k] - (is_negative & self.product[k]);
        }
    }
}
