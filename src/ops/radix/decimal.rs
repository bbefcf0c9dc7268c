//! The decimal basecase, on vectors of integers. A number is Σ x[i]·2^(28i), and also Σ c[i]·10^(8i). A
//! table of each radix's powers in the other makes either conversion a matrix times a vector, and then
//! one pass of carries. A column's products are each under 2^55, so their sum fits a word.

use crate::arch::Frame;
use crate::arch::decimal::{digits_of, values_of};
use crate::arch::{Cpu, Integers, Simd, SimdTask, kernel};
use crate::limb::{as_bytes, as_bytes_mut};

/// The places in either radix: a multiple of the four vectors that are summed at a time.
const PLACES: usize = 96;
/// The most digits. The limbs that hold them take 92 places.
pub const MAX_DIGITS: usize = 8 * PLACES - 1;

const BINARY_BITS: usize = 28;
const BINARY: u64 = 1 << BINARY_BITS;
const DECIMAL: u64 = 100_000_000;

/// Row i is a power's places, two to a word: an even one in the low half, and the next in the high.
#[repr(align(64))]
struct Table([[u64; PLACES / 2]; PLACES]);

/// The powers of `factor` in a `radix`, modulo what the places hold.
const fn powers(factor: u64, radix: u64) -> Table {
    let (mut table, mut power, mut i) = ([[0; PLACES / 2]; PLACES], [0; PLACES], 0);
    power[0] = 1;
    while i < PLACES {
        let (mut carry, mut j) = (0, 0);
        while j < PLACES {
            table[i][j / 2] |= power[j] << (j % 2 * 32);
            let sum = power[j] * factor + carry;
            (power[j], carry, j) = (sum % radix, sum / radix, j + 1);
        }
        i += 1;
    }
    Table(table)
}

static IN_DECIMAL: Table = powers(BINARY, DECIMAL);
static IN_BINARY: Table = powers(DECIMAL, BINARY);

/// The sums for the even places and for the odd ones, in two vectors of a row from word `first` on, over
/// the rows from `start`.
#[inline(always)]
fn columns<S: Simd>(
    simd: S,
    table: &Table,
    (start, x): (usize, &[u64]),
    first: usize,
) -> [[u64; 16]; 2] {
    let mut sums = [[simd.integer(0); 2]; 2];
    for (row, &place) in table.0[start..].iter().zip(x) {
        let factor = simd.factor(place);
        for i in 0..2 {
            let pairs = simd.integers(&row[first..][..2 * S::LANES][i * S::LANES..]);
            sums[0][i] = sums[0][i] + pairs.mul_halves(factor);
            sums[1][i] = sums[1][i] + (pairs >> 32).mul_halves(factor);
        }
    }
    let mut words = [[0; 16]; 2];
    for (half, i) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        simd.write_integers(&mut words[half][i * S::LANES..], sums[half][i]);
    }
    words
}

/// text = the digits of x, with as many leading zeros as fill it. Returns false if the CPU has no vectors.
#[inline(always)]
pub fn write(cpu: Cpu, zero: u8, text: &mut [u8], x: &[u64]) -> bool {
    struct Write<'a>(u8, &'a mut [u8], &'a [u64]);
    impl SimdTask for Write<'_> {
        type Output = ();
        #[inline(always)]
        fn run<S: Simd>(self, simd: S) {
            kernel!(simd, { write_on(simd, self.0, self.1, self.2) })
        }
    }
    cpu.vectorize_integers(Write(zero, text, x)).is_some()
}

#[inline(always)]
fn write_on<S: Simd>(simd: S, zero: u8, text: &mut [u8], x: &[u64]) {
    let (mut frame, bytes) = (Frame::<{ PLACES / 8 }>::uninit(), as_bytes(x));
    let places = &mut frame.limbs()[..2 * bytes.len().div_ceil(7)];
    for (pair, start) in places.as_chunks_mut().0.iter_mut().zip((0..).step_by(7)) {
        let from = start.min(bytes.len() - 8);
        let word = u64::from_le_bytes(*bytes[from..].first_chunk().expect("a whole limb"))
            >> (8 * (start - from) % 64);
        *pair = [word % BINARY, (word >> BINARY_BITS) % BINARY];
    }
    let (mut rest, mut carry) = (text, 0);
    for first in (0..PLACES / 2).step_by(2 * S::LANES) {
        // 2^(28i) has at most 1.054·i + 1 places.
        let start = (2 * first * 15 / 16).min(places.len());
        let [even, odd] = columns(simd, &IN_DECIMAL, (start, &places[start..]), first);
        for i in 0..2 * S::LANES {
            let low = even[i] + carry;
            let high = odd[i] + low / DECIMAL;
            let digits = digits_of([high % DECIMAL, low % DECIMAL], zero);
            carry = high / DECIMAL;
            if rest.len() <= 16 {
                return rest.copy_from_slice(&digits[16 - rest.len()..]);
            }
            let (above, place) = rest.split_last_chunk_mut().expect("over sixteen digits");
            (rest, *place) = (above, digits);
        }
    }
}

/// x = the value of the digits, which it holds. They are in the low four bits of each byte. Returns false if
/// the CPU has no vectors.
#[inline(always)]
pub fn read(cpu: Cpu, x: &mut [u64], text: &[u8]) -> bool {
    if let ([limb], ..=19) = (&mut *x, text.len()) {
        *limb = text
            .iter()
            .fold(0, |value: u64, digit| value.wrapping_mul(10).wrapping_add((digit & 15).into()));
        return true;
    }
    let (mut frame, (head, whole)) = (Frame::<{ PLACES / 8 }>::uninit(), text.as_rchunks());
    let places = &mut frame.limbs()[..2 * text.len().div_ceil(16)];
    let mut pairs = places.as_chunks_mut().0.iter_mut();
    let reversed = |[high, low]: [u64; 2]| [low, high];
    whole
        .iter()
        .rev()
        .zip(&mut pairs)
        .for_each(|(&digits, pair)| *pair = reversed(values_of(digits)));
    if let Some(pair) = pairs.next() {
        let digits = match text.first_chunk() {
            Some(&digits) => u128::from_le_bytes(digits) << (8 * (16 - head.len()) % 128),
            None => head.iter().fold(0, |digits, &digit| digits >> 8 | u128::from(digit) << 120),
        };
        *pair = reversed(values_of(digits.to_le_bytes()));
    }
    cpu.vectorize_integers(Join { x, start: 0, places }).is_some()
}

/// x = 10^digits, which it holds, for at most `MAX_DIGITS`. Returns false if the CPU has no vectors.
pub fn power(cpu: Cpu, x: &mut [u64], digits: usize) -> bool {
    cpu.vectorize_integers(Join { x, start: digits / 8, places: &[10u64.pow(digits as u32 % 8)] })
        .is_some()
}

/// x = Σ places[i]·10^(8·(start + i)).
struct Join<'a> {
    x: &'a mut [u64],
    start: usize,
    places: &'a [u64],
}

impl SimdTask for Join<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { x, start, places } = self;
        kernel!(simd, {
            let (bytes, mut at, mut carry) = (as_bytes_mut(x), 0, 0);
            for first in (0..PLACES / 2).step_by(2 * S::LANES) {
                // 10^(8i) has at most 0.95·i + 1 places, and the lowest 8i bits are zero.
                let [from, to] = [2 * first, 7 * (first + 2 * S::LANES)]
                    .map(|row| row.saturating_sub(start).min(places.len()));
                let [even, odd] =
                    columns(simd, &IN_BINARY, (start + from, &places[from..to]), first);
                for i in 0..2 * S::LANES {
                    let low = even[i] + carry;
                    let high = odd[i] + (low >> BINARY_BITS);
                    let word = ((low % BINARY) | ((high % BINARY) << BINARY_BITS)).to_le_bytes();
                    carry = high >> BINARY_BITS;
                    // The next word goes over this one's zero byte.
                    let Some(place) = bytes[at..].first_chunk_mut() else {
                        return bytes[at..]
                            .iter_mut()
                            .zip(word)
                            .for_each(|(place, byte)| *place = byte);
                    };
                    (*place, at) = (word, at + 7);
                }
            }
        })
    }
}
