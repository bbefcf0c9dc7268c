//! Lehmer's algorithm on vectors of doubles, in radix β = 2^50.
//!
//! Digits have a sign and are under 3β in size, so nothing is ever carried. A run of steps has columns
//! that add up to under 0.51·β. Fused multiply-adds split each product exactly, as in `div::columns`.
//! A new digit is two low halves, of at most β/2 each, and the high halves from below: under 2.6·β.
//!
//! Scratch: the digits of both numbers, and of each cofactor that is kept.

use super::cofactors::Cofactors;
use super::pair::{Goal, Pair};
use super::words::{floor_of_double_words, steps_of_double_words};
use crate::arch::{FloatVectors, Floats, Isa, Simd, SimdTask, kernel};
use crate::mul::Context;
use crate::scratch::{padded, take};

const DIGIT_BITS: u32 = 50;
const RADIX: f64 = (1u64 << DIGIT_BITS) as f64;
/// Where the high halves' sum starts: doubles there are β apart.
const HIGH: f64 = 1.5 * (1u64 << 52) as f64 * RADIX;
/// The top bits are under 2^127·(1 + 2^−48), and within 2^28 of the numbers. So at this floor the rows
/// add up to under 2^48·(1 + 2^−48), and the error takes under 2^78 from a number.
const MARGIN: u128 = 1 << 79;
/// The top bits take three digits, and one more may be about to cancel.
const MIN_DIGITS: usize = 4;
/// Fewer limbs to go do not repay the conversions.
const MIN_EXCESS_LIMBS: usize = 6;

/// The words for a number of n limbs: its digits, a redundant one or two, and the rest of a vector.
#[inline(always)]
fn words(n: usize) -> usize {
    padded(64 * n / DIGIT_BITS as usize + 4)
}

/// Limbs of scratch, for numbers of n limbs and so many rows of cofactors of up to `len`.
#[inline(always)]
pub fn scratch_limbs(n: usize, rows: usize, len: usize) -> usize {
    2 * words(n) + 2 * rows * words(len)
}

/// The limbs that a run must pass over for vectors to pay.
#[inline(always)]
pub fn threshold(context: &Context) -> usize {
    if context.cpu.isa() == Isa::Portable {
        usize::MAX
    } else {
        context.params.mul.modular.gcd_vector
    }
}

#[inline(always)]
pub fn pay(context: &Context, pair: &Pair, goal: Goal, cofactors: &Cofactors) -> bool {
    pair.len() + cofactors.rows * cofactors.len >= threshold(context)
        && pair.len() >= goal.last + MIN_EXCESS_LIMBS
}

/// Takes steps for as long as the top bits show any, and vectors pay. Returns false, and does nothing, if
/// scratch is short.
#[inline(never)]
pub fn reduce(
    context: &Context,
    pair: &mut Pair,
    goal: Goal,
    cofactors: &mut Cofactors,
    scratch: &mut [u64],
) -> bool {
    let room = cofactors
        .rows_mut()
        .first()
        .map_or(0, |row| row[0].len())
        .min(cofactors.len + pair.len() + 1);
    let has_room = context.has_room(scratch, scratch_limbs(pair.len(), cofactors.rows, room));
    if has_room {
        // Once the numbers are in digits, vectors pay for fewer.
        let least = threshold(context) * 2 / 3;
        context
            .cpu
            .vectorize(Reduction { pair, goal, cofactors, least, room, scratch })
            .expect("planned for vectors");
    }
    has_room
}

/// A digit's value, from its bits as a double.
#[inline(always)]
fn as_integer(digit: u64) -> i64 {
    f64::from_bits(digit) as i64
}

/// Two numbers of one length, as the bits of doubles. Zeros follow.
struct Digits<'a> {
    words: [&'a mut [u64]; 2],
    len: usize,
}

impl<'a> Digits<'a> {
    #[inline(always)]
    fn new(numbers: [&[u64]; 2], room: usize, scratch: &mut &'a mut [u64]) -> Self {
        let len = (64 * numbers[0].len()).div_ceil(DIGIT_BITS as usize);
        let mut digits =
            Self { words: [take(scratch, words(room)), take(scratch, words(room))], len };
        for (words, x) in digits.words.iter_mut().zip(numbers) {
            let limb = |i: usize| x.get(i).map_or(0, |&limb| u128::from(limb));
            for (word, bit) in words[..len].iter_mut().zip((0..).step_by(DIGIT_BITS as usize)) {
                let digit = ((limb(bit / 64 + 1) << 64 | limb(bit / 64)) >> (bit % 64)) as i64
                    & ((1 << DIGIT_BITS) - 1);
                *word = (digit as f64).to_bits();
            }
            words[len..].fill(0);
        }
        digits.trim();
        digits
    }

    #[inline(always)]
    fn digit(&self, number: usize, i: usize) -> f64 {
        f64::from_bits(self.words[number][i])
    }

    /// Joins the top digits to those below, until that would leave one over β in size.
    #[inline(always)]
    fn trim(&mut self) {
        while let top @ 1.. = self.len - 1 {
            // A sum that is rounded is too great in any case.
            let join = |k| self.digit(k, top).mul_add(RADIX, self.digit(k, top - 1));
            let joined = [join(0), join(1)];
            if joined[0].abs().max(joined[1].abs()) > RADIX {
                break;
            }
            for (words, digit) in self.words.iter_mut().zip(joined) {
                [words[top - 1], words[top]] = [digit.to_bits(), 0];
            }
            self.len = top;
        }
    }

    /// The value of a number's top two digits, and the third.
    #[inline(always)]
    fn top_digits(&self, number: usize) -> (i128, i64) {
        let &[third, second, top] =
            self.words[number][..self.len].last_chunk().expect("three digits or more");
        (
            (i128::from(as_integer(top)) << DIGIT_BITS) + i128::from(as_integer(second)),
            as_integer(third),
        )
    }

    /// As `Pair::top_bits`, from the top three digits.
    #[inline(always)]
    fn top_bits(&self) -> ([u128; 2], isize) {
        let [a, b] = [self.top_digits(0), self.top_digits(1)];
        // The greater has from 51 to 102 bits.
        let shift = (a.0.max(b.0).leading_zeros() - 1) % 128;
        let aligned = |(upper, third): (i128, i64)| match upper {
            ..4 => 0,
            _ => ((upper as u128) << shift).wrapping_add_signed(
                (i128::from(third) * i128::from(1i64 << (shift - 24))) >> (DIGIT_BITS - 24),
            ),
        };
        let bits = [aligned(a), aligned(b)];
        (bits, DIGIT_BITS as isize * (self.len as isize - 2) - shift as isize)
    }

    /// The row (x, y) times a matrix.
    #[inline(always)]
    fn multiply<S: FloatVectors>(&mut self, simd: S, matrix: [[i64; 2]; 2]) {
        let end = (self.len + 1).next_multiple_of(S::LANES);
        let (origin, unit) = (simd.float(HIGH), simd.float(1.0 / RADIX));
        // The first low half takes off what the high halves' origin comes to, one digit up.
        let offset = simd.float(HIGH - HIGH / RADIX);
        let mut factors = [[origin; 2]; 2];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            factors[i][j] = simd.float(matrix[i][j] as f64);
        }
        let ([left, right], mut below) = (&mut self.words, [origin.to_bits(); 2]);
        for (left, right) in
            left[..end].chunks_exact_mut(S::LANES).zip(right[..end].chunks_exact_mut(S::LANES))
        {
            let (x, y) = (
                S::Floats::from_bits(simd.integers(left)),
                S::Floats::from_bits(simd.integers(right)),
            );
            for (j, words) in [(0, left), (1, right)] {
                let first = x.mul_add(factors[0][j], origin);
                let high = y.mul_add(factors[1][j], first);
                let low = x.mul_add(factors[0][j], offset - first)
                    + y.mul_add(factors[1][j], first - high);
                let carried = S::Floats::from_bits(simd.shift_in(high.to_bits(), below[j]));
                simd.write_integers(words, carried.mul_add(unit, low).to_bits());
                below[j] = high.to_bits();
            }
        }
        self.len += 1;
        self.trim();
    }

    /// Carries the digits into limbs, which hold the numbers.
    #[inline(always)]
    fn write(&self, numbers: [&mut [u64]; 2]) {
        for (k, x) in numbers.into_iter().enumerate() {
            let (mut sum, mut bits, mut digits) = (0i128, 0, 0..self.len);
            for limb in x {
                while bits < 64 {
                    sum += i128::from(digits.next().map_or(0, |i| as_integer(self.words[k][i])))
                        << (bits % 64);
                    bits += DIGIT_BITS;
                }
                (*limb, sum, bits) = (sum as u64, sum >> 64, bits - 64);
            }
        }
    }
}

struct Reduction<'a, 'p, 'c> {
    pair: &'a mut Pair<'p>,
    goal: Goal,
    cofactors: &'a mut Cofactors<'c>,
    /// The limbs that a run must pass over.
    least: usize,
    /// The limbs that a cofactor may come to.
    room: usize,
    scratch: &'a mut [u64],
}

impl SimdTask for Reduction<'_, '_, '_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let Self { pair, goal, cofactors, least, room, mut scratch } = self;
        kernel!(simd, {
            let (mut numbers, len) =
                (Digits::new([pair.0[0], pair.0[1]], pair.len(), &mut scratch), cofactors.len);
            let mut rows = [None, None];
            for (row, [x, y]) in rows.iter_mut().zip(cofactors.rows_mut()) {
                *row = Some(Digits::new([&x[..len], &y[..len]], room, &mut scratch));
            }
            let [least, last] = [least, goal.last].map(|limbs| 64 * limbs / DIGIT_BITS as usize);
            while numbers.len > last.max(MIN_DIGITS)
                && rows.iter().flatten().fold(numbers.len, |sum, row| sum + row.len) >= least
            {
                let ([a, b], scale) = numbers.top_bits();
                let Some(floor) = floor_of_double_words(goal.floor, scale, MARGIN) else { break };
                let Some(steps) = steps_of_double_words(a, b, floor) else { break };
                let matrix @ [[m00, m01], [m10, m11]] =
                    steps.matrix.map(|row| row.map(|entry| entry as i64));
                numbers.multiply(simd, [[m11, -m10], [-m01, m00]]);
                for row in rows.iter_mut().flatten() {
                    row.multiply(simd, matrix);
                }
                cofactors.note(&steps);
            }
            numbers.write(pair.0.each_mut().map(|x| &mut **x));
            pair.trim();
            for (row, [x, y]) in rows.iter().flatten().zip(cofactors.rows_mut()) {
                row.write([&mut x[..room], &mut y[..room]]);
            }
            cofactors.measure(room);
        })
    }
}
