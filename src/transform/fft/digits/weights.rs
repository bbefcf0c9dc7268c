//! The weights of the irrational base.
//!
//! A digit's place is the sum of its row's, its block's and its column's. Each has whole bits and a
//! fraction, so a weight is the product of three powers of two, and no table grows with the length.

use super::powers::{ROUNDER, scaled, series};
use super::rows::{BLOCK, CLASSES};
use super::sums::BIAS;
use super::windows::selector;
use crate::arch::{Floats, Integers, Simd, kernel};
use crate::transform::fft::Dwt;

/// A bit, in fixed point. A place's whole bits then lie where a double's exponent does.
pub const BIT: u64 = 1 << 52;

/// More than the error of a place in fixed point, and less than a fraction with denominator N.
pub const HAIR: u64 = BIT >> 40;

/// The blocks whose powers are found together.
const BATCH: usize = 8;

/// The columns of a block that starts at bit 0. With f the fraction of each one's place:
pub struct Weights {
    /// The whole bits from the column before. The first column's are the narrow digits' width.
    pub steps: [u64; BLOCK],
    /// A copy of `steps`, for a shift to take from memory.
    pub shifts: [u64; BLOCK],
    /// What `sums` adds to a digit after such a step.
    pub biases: [u64; BLOCK],
    /// f and a `HAIR`, as a phase.
    pub phases: [u64; BLOCK],
    /// 2^(f + 1/2).
    pub ups: [f64; BLOCK],
    /// The byte of each vector's first column.
    pub starts: [u8; BLOCK / 4],
    /// For a window at each column's own byte.
    pub selectors: [u64; BLOCK],
    /// The place g in that window, in fixed point, and 2^−(g + 1/2).
    pub places: [u64; BLOCK],
    pub downs: [f64; BLOCK],
    /// q/N in fixed point, to within 2^−48.
    pub width: u64,
    /// The whole bits of the last column's place.
    pub last: usize,
    pub blocks: Blocks,
}

/// Its place is whole bits and a fraction f, which may be 1 but not 0: the first has −1 whole bits.
/// Those, f in fixed point, 2^(f − 1/2) and 2^(1/2 − f).
#[derive(Clone, Copy)]
pub struct Block {
    pub bit: usize,
    pub fraction: u64,
    pub up: f64,
    pub down: f64,
}

/// How far a fraction in fixed point is shifted to make a phase, in which 2 wraps round.
const PHASE_SHIFT: u32 = BIT.leading_zeros();

impl Block {
    /// For `class_of`. Taking off more than the column's hair puts a whole sixteenth in the class below.
    #[inline(always)]
    pub fn phase(self) -> u64 {
        self.fraction.wrapping_sub(2 * HAIR) << PHASE_SHIFT
    }
}

/// From a column's phase and its block's.
#[inline(always)]
pub fn class_of(column: u64, block: u64) -> usize {
    (column.wrapping_add(block) >> (64 - CLASSES.ilog2())) as usize
}

/// A row's blocks, in order. Fractions are held times N, which makes them integers.
#[derive(Clone)]
pub struct Blocks {
    digits: usize,
    /// The next block's number, and its place as whole bits and a fraction.
    next: usize,
    place: [usize; 2],
    step: [usize; 2],
    /// 1/N in fixed point.
    unit: f64,
    powers: [[f64; BATCH]; 2],
}

/// The whole part of (x + `nudge`)/d, and 2^(1/2 − f) for the rest f of x/d. Both are integers below
/// 2^50, and the nudge of a quarter either way leaves no ties.
#[inline(always)]
fn whole_and_power<S: Simd>(simd: S, x: S::Floats, nudge: f64, d: f64) -> (S::Integers, S::Floats) {
    let (reciprocal, rounder) = (simd.float(1.0 / d), simd.float(ROUNDER));
    let centred = x - simd.float(d / 2.0);
    let rounded = (centred + simd.float(nudge)).mul_add(reciprocal, rounder);
    let exponent = (rounded - rounder).mul_add(simd.float(d), -centred) * reciprocal;
    (rounded.to_bits() - rounder.to_bits(), series(simd, exponent))
}

impl Weights {
    pub const EMPTY: Self = Self {
        steps: [0; _],
        shifts: [0; _],
        biases: [0; _],
        phases: [0; _],
        ups: [0.0; _],
        starts: [0; _],
        selectors: [0; _],
        places: [0; _],
        downs: [0.0; _],
        width: 0,
        last: 0,
        blocks: Blocks {
            digits: 0,
            next: 0,
            place: [0; 2],
            step: [0; 2],
            unit: 0.0,
            powers: [[0.0; _]; 2],
        },
    };

    /// In place, which spares a copy.
    pub fn fill<S: Simd>(&mut self, simd: S, dwt: Dwt) {
        kernel!(simd, {
            let (bits, digits) = (dwt.bits, dwt.digits());
            let (step, unit) = (BLOCK * bits, BIT as f64 / digits as f64);
            let step = [step / digits, step % digits];
            self.blocks = Blocks { digits, place: [!0, digits], step, unit, ..Self::EMPTY.blocks };
            self.blocks.find_powers(simd);

            let width = (bits as f64 / digits as f64 * BIT as f64) as i64 as u64;
            let mut exact = simd.lane_numbers() * simd.float(bits as f64);
            let mut fixed = simd.integers(&[0, 1, 2, 3, 4, 5, 6, 7].map(|lane| lane * width));
            let mut before = simd.integer((step[0] / BLOCK).wrapping_neg() as u64);
            for first in (0..BLOCK).step_by(S::LANES) {
                let (whole, half_down) = whole_and_power(simd, exact, 0.25, digits as f64);
                let (bytes, bit) = (whole >> 3, whole & simd.low_bits(3));
                let start = (first as u64 * width + HAIR) / BIT / 8;
                let (steps, bias) = (whole - simd.shift_in(whole, before), simd.integer(BIAS));
                simd.write_integers(&mut self.steps[first..], steps);
                simd.write_integers(&mut self.shifts[first..], steps);
                simd.write_integers(&mut self.biases[first..], bias - bias.shr_each(steps));
                let fractions = (fixed + simd.integer(HAIR)) & simd.integer(BIT - 1);
                simd.write_integers(&mut self.phases[first..], fractions << PHASE_SHIFT);
                simd.write_floats(&mut self.ups[first..], simd.float(2.0) / half_down);
                self.starts[first / S::LANES] = start as u8;
                let selector = selector(simd, bytes - simd.integer(start));
                simd.write_integers(&mut self.selectors[first..], selector);
                simd.write_integers(&mut self.places[first..], fixed - (bytes << 55));
                simd.write_floats(
                    &mut self.downs[first..],
                    scaled(half_down, simd.integer(!0) - bit),
                );
                exact = exact + simd.float((S::LANES * bits) as f64);
                (fixed, before) = (fixed + simd.integer(S::LANES as u64 * width), whole);
            }
            (self.width, self.last) = (width, (((BLOCK as u64 - 1) * width + HAIR) / BIT) as usize);
        });
    }
}

impl Blocks {
    /// The next block.
    #[inline(always)]
    pub fn peek(&self) -> Block {
        let ([bit, fraction], i) = (self.place, self.next % BATCH);
        let fraction = (fraction as i64 as f64 * self.unit) as i64 as u64;
        Block { bit, fraction, up: self.powers[0][i], down: self.powers[1][i] }
    }

    /// Returns the next block, and moves past it.
    #[inline(always)]
    pub fn advance<S: Simd>(&mut self, simd: S) -> Block {
        let (block, [bit, fraction]) = (self.peek(), self.place);
        let fraction = fraction + self.step[1];
        let passes = usize::from(fraction > self.digits);
        self.place = [bit.wrapping_add(self.step[0] + passes), fraction - passes * self.digits];
        self.next += 1;
        if self.next.is_multiple_of(BATCH) {
            self.find_powers(simd);
        }
        block
    }

    #[inline(always)]
    fn find_powers<S: Simd>(&mut self, simd: S) {
        for first in (0..BATCH).step_by(S::LANES) {
            let start = simd.float((self.place[1] + first * self.step[1]) as i64 as f64);
            let places = simd.lane_numbers().mul_add(simd.float(self.step[1] as i64 as f64), start);
            let (_, down) = whole_and_power(simd, places, -0.25, self.digits as i64 as f64);
            simd.write_floats(&mut self.powers[0][first..], simd.float(1.0) / down);
            simd.write_floats(&mut self.powers[1][first..], down);
        }
    }
}
