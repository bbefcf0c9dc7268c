//! The sum of each row's digits, as limbs. Each lane takes a row.
//!
//! A limb is the wrapping sum of the digits that start in it, and of what the sum before those has
//! from the limb's first bit up.

use super::output::{Limbs, QUEUE, Queue};
use super::tile::Tiles;
use super::unweighting::Rounder;
use super::weights::Weights;
use crate::arch::{Floats, Simd, for_each_lane, kernel};
use crate::transform::fft::Dwt;
use crate::transform::fft::kernels::complex::Complex;

/// Sums are kept positive, since four lanes have no signed shift: each digit gets this much, less
/// what comes down from the digit before. For any step of 8 bits or more, and a digit below 2^50 in
/// size, that gives the bits of a double with this one exponent.
pub const BIAS: u64 = 127 << 52 | 3 << 50;
/// The last place of such a double.
pub const UNIT: f64 = f64::from_bits((127 - 52) << 52);

/// A shift takes its count from memory at less cost than from a register.
static COUNTS: [u32; 64] = {
    let (mut counts, mut i) = ([0; _], 0);
    while i < 64 {
        (counts[i], i) = (i as u32, i + 1);
    }
    counts
};

/// How digits of one width are rounded: to integers, quarters or sixteenths, whichever is the coarsest that the
/// bound allows. One that comes to an integer in k-ths is within 1/2k of that, and so no error below
/// 1 − 1/2k could have brought it from another.
#[derive(Clone, Copy)]
pub struct Rounding {
    width: usize,
    /// The bits below a digit that are kept, and must be zero. The sums start so many bits early.
    pub guard_bits: usize,
    /// From a convolution to multiples of `UNIT`.
    scale: f64,
}

impl Rounding {
    /// For a `bound` on the errors.
    #[inline(always)]
    pub fn new(dwt: Dwt, bound: f64) -> Self {
        let (guard_bits, parts) = match bound {
            ..0.5 => (0, 1.0),
            ..0.875 => (2, 4.0),
            _ => (4, 16.0),
        };
        Self { width: dwt.width(), guard_bits, scale: parts * UNIT / dwt.gain() as f64 }
    }
}

/// What splitting has done to a tile, and joining must undo.
pub struct FirstLevel;

impl FirstLevel {
    pub const NONE: u8 = 0;
    pub const FOLDS: u8 = 1;
    /// The level from a right angle to its halves.
    pub const HALVES: u8 = 2;
}

#[derive(Clone, Copy)]
pub struct Sums<S: Simd> {
    /// The limb in hand, which is number `count` and has the last digit at `place`.
    limbs: Limbs<S>,
    pub count: usize,
    place: usize,
    /// Each whole sum from there up, rounded down.
    tops: Limbs<S>,
}

impl<S: Simd> Sums<S> {
    /// As after a zero digit, one step before the first.
    #[inline(always)]
    pub fn new(simd: S, step: usize) -> Self {
        let bias = [simd.integer(BIAS); 2];
        Self { limbs: bias, count: !0, place: 64 - step, tops: bias }
    }

    /// Adds biased digits that lie `step` bits past the last, which `shift` also has.
    #[inline(always)]
    fn add(&mut self, digits: Limbs<S>, step: usize, shift: &u64, queue: &mut Queue<S>) {
        self.place = self.place.wrapping_add(step);
        if self.place >= 64 {
            queue[self.count % QUEUE] = self.limbs;
            let rest = COUNTS[step.wrapping_sub(self.place) % 64];
            self.limbs = [self.tops[0] >> rest, self.tops[1] >> rest];
            (self.count, self.place) = (self.count.wrapping_add(1), self.place % 64);
        }
        for part in 0..2 {
            self.limbs[part] = self.limbs[part] + (digits[part] << COUNTS[self.place]);
            self.tops[part] = (self.tops[part] >> *shift as u32) + digits[part];
        }
    }

    /// Passes over a few bits.
    #[inline(always)]
    pub fn skip(&mut self, simd: S, bits: usize, queue: &mut Queue<S>) {
        self.add([simd.integer(BIAS - (BIAS >> bits)); 2], bits, &(bits as u64), queue);
    }

    /// Adds a block of weighted digits, and ors their stray bits into `strays`.
    #[inline(never)]
    pub fn add_weighted<const FOLDED: bool, const ROUGH: bool>(
        &mut self,
        simd: S,
        tiles: Tiles<S>,
        (rounder, strays): (Rounder<S>, &mut S::Integers),
        queue: &mut Queue<S>,
    ) {
        kernel!(simd, {
            let (mut sums, mut seen, rounder) = (*self, [simd.integer(0); 2], rounder.in_memory());
            let Weights { steps, shifts, .. } = rounder.weights;
            for i in tiles.all() {
                let level = if FOLDED { FirstLevel::FOLDS } else { FirstLevel::NONE };
                let parts = columns(simd, level, &tiles, i, |x| x);
                for_each_lane!(k < S::LANES, {
                    let column = i * S::LANES + k;
                    let digits = rounder.round::<ROUGH>(simd, column, parts[k], &mut seen);
                    sums.add(digits, steps[column] as usize, &shifts[column], queue);
                });
            }
            (*self, *strays) = (sums, *strays | rounder.strays::<ROUGH>(seen));
        });
    }

    /// Adds a block of digits of one width, after their `FirstLevel`, and ors their guard bits into `strays`.
    #[inline(never)]
    pub fn add_uniform<const LEVEL: u8>(
        &mut self,
        simd: S,
        tiles: Tiles<S>,
        (Rounding { width, guard_bits, scale }, strays): (Rounding, &mut S::Integers),
        queue: &mut Queue<S>,
    ) {
        kernel!(simd, {
            let (scale, bias) =
                (simd.float(scale), simd.float(f64::from_bits(BIAS - (BIAS >> width))));
            let (mut sums, mut seen) = (*self, simd.integer(0));
            for i in tiles.all() {
                let digits = columns(
                    simd,
                    LEVEL,
                    &tiles,
                    i,
                    #[inline(always)]
                    |x| x.mul_add(scale, bias),
                );
                for_each_lane!(k < S::LANES, {
                    seen = seen | digits[k][0] | digits[k][1];
                    sums.add(digits[k], width, &(width as u64), queue)
                });
            }
            (*self, *strays) = (sums, *strays | seen & simd.low_bits(guard_bits as u32));
        });
    }

    /// Queues two more limbs. Returns each sum from the last digit's place up, and that place.
    #[inline(always)]
    pub fn finish(self, simd: S, queue: &mut Queue<S>) -> (Limbs<S>, usize) {
        let (Self { limbs, count, place, tops }, bias) = (self, simd.integer(BIAS));
        queue[count % QUEUE] = limbs;
        queue[(count + 1) % QUEUE] =
            [tops[0] >> (64 - place) as u32, tops[1] >> (64 - place) as u32];
        ([tops[0] - bias, tops[1] - bias], 64 * count + place)
    }
}

/// The bits of a tile's columns, with the first `level` undone, and after `round`.
#[inline(always)]
fn columns<S: Simd>(
    simd: S,
    level: u8,
    tiles: &Tiles<S>,
    tile: usize,
    round: impl Fn(S::Floats) -> S::Floats,
) -> [Limbs<S>; 8] {
    let points = if level != FirstLevel::NONE {
        let mut points = tiles.read(simd, tile);
        match level {
            FirstLevel::FOLDS => points.fold::<true>(0..tiles.folds(true)),
            _ => points.halve::<true>(simd, false),
        }
        points.transpose(simd);
        points
    } else {
        tiles.read_transposed(simd, tile)
    };
    let mut columns = [[simd.integer(0); 2]; 8];
    // Otherwise the compiler moves this work in among the sums' branches, and runs out of registers.
    for_each_lane!(k < S::LANES, {
        let Complex { re, im } = points.0[k];
        columns[k] = [round(re).pinned().to_bits(), round(im).pinned().to_bits()];
    });
    columns
}
