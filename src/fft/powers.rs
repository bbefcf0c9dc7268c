//! Powers of two with rational exponents, for the weights of the irrational base.

use super::FftRing;
use crate::arch::{Cpu, Floats, Simd, SimdTask, kernel};

/// Adding this rounds any double below 2^51 in size to an integer, which its low bits then hold.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// (ln 2)^k/k!, correctly rounded.
const SERIES: [f64; 14] = [
    1.0,
    std::f64::consts::LN_2,
    0.24022650695910072,
    0.05550410866482158,
    0.009618129107628477,
    0.0013333558146428443,
    0.0001540353039338161,
    1.5252733804059841e-05,
    1.321548679014431e-06,
    1.01780860092397e-07,
    7.054911620801123e-09,
    4.4455382718708116e-10,
    2.5678435993488206e-11,
    1.3691488853904128e-12,
];

/// x/d as the nearest integer n, and 2^(x/d − n) to within 4.5ε. Both are multiples of 1/4 below 2^50.
#[inline(always)]
pub fn split_power<S: Simd>(simd: S, x: S::Floats, d: f64) -> (S::Integers, S::Floats) {
    let (reciprocal, rounder) = (simd.float(1.0 / d), simd.float(ROUNDER));
    let rounded = x.mul_add(reciprocal, rounder);
    let fraction = (rounded - rounder).mul_add(simd.float(-d), x) * reciprocal;
    // Estrin's scheme is soon done, and Horner's rule keeps the two great terms accurate.
    let (square, mut fours) = (fraction * fraction, [x; 3]);
    for i in 0..3 {
        let low = fraction.mul_add(simd.float(SERIES[4 * i + 3]), simd.float(SERIES[4 * i + 2]));
        let high = fraction.mul_add(simd.float(SERIES[4 * i + 5]), simd.float(SERIES[4 * i + 4]));
        fours[i] = high.mul_add(square, low);
    }
    let fourth = square * square;
    let tail = fours[2].mul_add(fourth, fours[1]).mul_add(fourth, fours[0]);
    let power =
        tail.mul_add(fraction, simd.float(SERIES[1])).mul_add(fraction, simd.float(SERIES[0]));
    (rounded.to_bits() - rounder.to_bits(), power)
}

/// x·2^n.
#[inline(always)]
pub fn scaled<F: Floats>(x: F, n: F::Bits) -> F {
    F::from_bits(x.to_bits() + (n << 52))
}

/// 2^(x/d).
#[inline(always)]
pub fn power<S: Simd>(simd: S, x: S::Floats, d: f64) -> S::Floats {
    let (n, power) = split_power(simd, x, d);
    scaled(power, n)
}

/// Places are taken so much short, so that an integer counts as one whatever the error. That is far
/// nearer to whole than a fraction with denominator N could be.
pub const HAIR: f64 = 1.0 / (1u64 << 40) as f64;

/// Times 2^g, this is what `rounder_at` takes.
pub const TO_ROUNDER: f64 = (1u64 << 53) as f64 * (1.0 - HAIR);

/// x/d in units of 2^−52, so that its whole part lies where a double's exponent does. It must be
/// below 256 in size, and is found to within 2^−43.
#[inline(always)]
pub fn fixed_point<S: Simd>(simd: S, x: S::Floats, d: f64) -> S::Integers {
    let middle = simd.float(768.0);
    (x.mul_add(simd.float(1.0 / d), middle).to_bits() - middle.to_bits()) << 9
}

/// From `TO_ROUNDER`·2^g, the number whose addition rounds to a multiple of 2^⌈g⌉.
#[inline(always)]
pub fn rounder_at<S: Simd>(simd: S, x: S::Floats) -> S::Floats {
    S::Floats::from_bits(
        x.to_bits() & simd.float(f64::INFINITY).to_bits() | simd.bits(simd.splat(1 << 51)),
    )
}

/// The digits as 2·`LANES` rows: first those of the real parts, then those of the imaginary ones.
///
/// Before rounding up, digit j starts at bit qj/N, which is the sum of its row's place and its
/// column's. Places are held times N, which makes them integers.
#[derive(Clone, Copy)]
pub struct Rows {
    pub bits: usize,
    pub digits: usize,
    pub count: usize,
}

impl Rows {
    #[inline(always)]
    pub fn of<S: Simd>(ring: FftRing) -> Self {
        Self { bits: ring.bits, digits: ring.digits(), count: 2 * S::LANES }
    }

    /// The byte in which a row's place falls.
    #[inline(always)]
    pub fn byte(self, row: usize) -> usize {
        self.bits * row / self.count / 8
    }

    /// What a row's place has past its byte.
    #[inline(always)]
    pub fn rest(self, row: usize) -> usize {
        self.bits * row % (8 * self.count) * (self.digits / self.count)
    }

    /// 2 to the power of `sign` times the sum of `extra`/N and a row's place in its byte; for the
    /// rows of each part, one to a lane.
    #[inline(always)]
    pub fn powers<S: Simd>(self, simd: S, sign: f64, extra: f64) -> [S::Floats; 2] {
        let mut places = [0.0; 16];
        for (row, place) in places[..self.count].iter_mut().enumerate() {
            *place = sign * (self.rest(row) as f64 + extra);
        }
        let digits = self.digits as f64;
        [
            power(simd, simd.floats(&places), digits),
            power(simd, simd.floats(&places[S::LANES..]), digits),
        ]
    }

    /// Walks so many columns at a time, counting in units of `unit`/N bits.
    #[inline(always)]
    pub fn steps(self, columns: usize, unit: usize) -> Place {
        let step = columns * self.bits;
        Place { whole: 0, rest: 0, step: [step / unit, step % unit], unit }
    }

    /// The places of the first columns, one to a lane.
    #[inline(always)]
    pub fn lanes<S: Simd>(self, simd: S) -> S::Floats {
        simd.floats(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) * simd.float(self.bits as f64)
    }

    /// Added to a place, this makes `split_power` round it down, with no ties.
    #[inline(always)]
    pub fn downwards(self) -> f64 {
        0.25 - (self.digits / 2) as f64
    }
}

/// A column's place, as whole units and the rest.
#[derive(Clone, Copy)]
pub struct Place {
    pub whole: usize,
    pub rest: usize,
    step: [usize; 2],
    unit: usize,
}

impl Place {
    #[inline(always)]
    pub fn advance(&mut self) {
        let passes = self.rest + self.step[1] >= self.unit;
        self.rest = self.rest + self.step[1] - if passes { self.unit } else { 0 };
        self.whole += self.step[0] + usize::from(passes);
    }

    /// The same walk, from another start.
    #[inline(always)]
    pub fn starting_at(self, whole: usize, rest: usize) -> Self {
        Self { whole, rest, ..self }
    }
}

/// For a block of columns and the one after: 2 to the power of what each one's place has past its
/// whole bits, plus [`Rows::downwards`]; and those whole bits.
pub struct Columns {
    rows: Rows,
    place: Place,
    pub ups: [f64; Self::BLOCK + 8],
    wholes: [u64; Self::BLOCK + 8],
}

impl Columns {
    pub const BLOCK: usize = 64;

    #[inline(always)]
    pub fn new(rows: Rows) -> Self {
        Self { rows, place: rows.steps(Self::BLOCK, rows.digits), ups: [0.0; _], wholes: [0; _] }
    }

    /// The whole bits from a column of the block to the next.
    #[inline(always)]
    pub fn width(&self, column: usize) -> u32 {
        (self.wholes[column + 1] - self.wholes[column]) as u32
    }

    /// Moves to the block that starts at `column`, if one does. Returns the column's place in its block.
    #[inline(always)]
    pub fn reach<S: Simd>(&mut self, simd: S, column: usize) -> usize {
        if column.is_multiple_of(Self::BLOCK) {
            let (rows, step) = (self.rows, simd.float((S::LANES * self.rows.bits) as f64));
            let mut places =
                rows.lanes(simd) + simd.float(self.place.rest as f64 + rows.downwards());
            for at in (0..Self::BLOCK + S::LANES).step_by(S::LANES) {
                let (whole, up) = split_power(simd, places, rows.digits as f64);
                simd.write(&mut self.wholes[at..], simd.of_bits(whole));
                self.ups[at..][..S::LANES].copy_from_slice(&simd.to_array(up)[..S::LANES]);
                places = places + step;
            }
            self.place.advance();
        }
        column % Self::BLOCK / S::LANES * S::LANES
    }
}

/// 2^(x/d) as the weights have it, if the CPU has vectors.
pub fn power_of_two(cpu: Cpu, x: i32, d: u32) -> Option<f64> {
    struct Task(i32, u32);
    impl SimdTask for Task {
        type Output = f64;
        fn run<S: Simd>(self, simd: S) -> f64 {
            kernel!(simd, {
                simd.to_array(power(simd, simd.float(self.0.into()), self.1.into()))[0]
            })
        }
    }
    cpu.vectorize(Task(x, d))
}
