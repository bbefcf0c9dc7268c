//! From limbs to balanced digits, and the sum of their squares.
//!
//! A digit is the number rounded at its own first bit, less the number rounded at the next digit's.
//! Halves round up, so that depends on one bit below the digit and no carry runs along. Each lane
//! reads six bytes around its digit, and the rounding is that of doubles.

use super::FftRing;
use super::complex::Points;
use super::powers::{HAIR, ROUNDER, Rows, fixed_point, power, scaled, split_power};
use super::ring::MAX_DIGIT_BITS;
use super::tile::Tile;
use crate::arch::{Floats, Simd, kernel};
use std::mem::MaybeUninit;
use std::ops::Range;

/// The vectors of a row that are cut in one go. All the rows' fit the first-level cache.
const BLOCK: usize = 16;
/// The last byte at which one of them can start.
const LAST_START: usize = BLOCK * MAX_DIGIT_BITS;

/// The bytes for a block, from the one before its first.
type Segment = [u8; LAST_START + 32];
static ZEROS: Segment = [0; _];

/// Those of the block at byte `start`, unless the number ends before it. Zeros lie on both sides.
#[inline(always)]
fn segment<'a>(
    bytes: &'a [u8],
    start: usize,
    room: &'a mut MaybeUninit<Segment>,
) -> Option<&'a Segment> {
    #[inline(never)]
    fn padded<'a>(rest: &[u8], at: usize, room: &'a mut MaybeUninit<Segment>) -> &'a Segment {
        let (room, len) = (room.write([0; _]), rest.len().min(size_of::<Segment>() - at));
        room[at..][..len].copy_from_slice(&rest[..len]);
        room
    }
    let rest = bytes.get(start.saturating_sub(1)..).filter(|rest| !rest.is_empty())?;
    match rest.first_chunk() {
        Some(whole) if start > 0 => Some(whole),
        _ => Some(padded(rest, usize::from(start == 0), room)),
    }
}

/// 2^52 plus the windows that `selector` picks from byte `start` on. The lowest bit is set, which
/// breaks every tie upwards.
#[inline(always)]
fn windows<S: Simd>(simd: S, from: &Segment, start: usize, selector: S::Integers) -> S::Floats {
    debug_assert!(start <= LAST_START);
    let bytes = from[start.min(LAST_START)..].first_chunk().expect("a segment has room");
    let offset = simd.bits(simd.splat(((1u64 << 52) as f64).to_bits() | 1));
    S::Floats::from_bits(simd.windows(bytes, selector) | offset)
}

/// For windows that start at these bytes.
#[inline(always)]
fn selector<S: Simd>(simd: S, offsets: S::Integers) -> S::Integers {
    let twice = offsets | offsets << 8;
    (twice | twice << 16 | twice << 32) + simd.bits(simd.splat(0x8080_0504_0302_0100))
}

/// `value` rounded by `low`, less `value` rounded by `high`.
#[inline(always)]
fn digit<F: Floats>(value: F, low: F, high: F) -> F {
    (value + low) - ((value + high) - (high - low))
}

#[inline(always)]
fn fold<S: Simd>(simd: S, folds: u32, points: &mut [Points<S>], columns: Range<usize>) {
    for column in columns.take_while(|_| folds > 0) {
        let mut tile = Tile::read(simd, points, column);
        tile.fold::<false>(folds);
        tile.write(points, column);
    }
}

/// For digits of one width.
pub fn uniform<S: Simd>(
    simd: S,
    width: u32,
    folds: u32,
    bytes: &[u8],
    points: &mut [Points<S>],
) -> f64 {
    kernel!(simd, {
        // Eight digits fill whole bytes. For each vector of them: its first byte, its windows, their
        // scale, and the two rounders less the 2^52 at that scale.
        let (width, vectors, zero) = (width as usize, 8 / S::LANES, simd.float(0.0));
        let (low, high) = (simd.float(ROUNDER), simd.float(ROUNDER * (1u64 << width) as f64));
        let mut layouts = [(0, simd.low_bits(0), zero, [zero; 2]); 2];
        for v in 0..vectors {
            let first = v * S::LANES * width;
            let bits = simd
                .floats(&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
                .mul_add(simd.float(width as f64), simd.float((first % 8 + 6) as f64 + ROUNDER));
            let below = bits.to_bits() - simd.float(ROUNDER).to_bits();
            let scale = scaled(simd.float(0.25), simd.low_bits(0) - (below & simd.low_bits(3)));
            let offset = scale * simd.float((1u64 << 52) as f64);
            layouts[v] =
                (first / 8, selector(simd, below >> 3), scale, [low - offset, high - offset]);
        }
        let (groups, mut energy) = (points.len() / vectors, zero);
        let [mut first_room, mut second_room] = [MaybeUninit::uninit(); 2];
        for (i, block) in points.chunks_mut(BLOCK * vectors).enumerate() {
            let segments = [
                segment(bytes, i * BLOCK * width, &mut first_room),
                segment(bytes, (groups + i * BLOCK) * width, &mut second_room),
            ];
            // A sum that lived across the calls above would be kept in memory.
            let mut energies = [[zero; 2]; 2];
            for (j, group) in block.chunks_exact_mut(vectors).enumerate() {
                for v in 0..vectors {
                    let ((start, selector, scale, rounders), mut parts) = (layouts[v], [zero; 2]);
                    for part in 0..2 {
                        if let Some(from) = segments[part] {
                            let value = windows(simd, from, j * width + start, selector);
                            parts[part] = value.mul_add(scale, rounders[0])
                                - (value.mul_add(scale, rounders[1]) - (high - low));
                            energies[v][part] = parts[part].mul_add(parts[part], energies[v][part]);
                        }
                    }
                    [group[v].re, group[v].im] = parts;
                }
            }
            for [re, im] in &energies[..vectors] {
                energy = energy + (*re + *im);
            }
        }
        fold(simd, folds, points, 0..points.len() / S::LANES);
        simd.to_array(energy)[..S::LANES].iter().sum()
    })
}

/// A vector of a block, as if the block started at a byte.
#[derive(Clone, Copy)]
struct Column<S: Simd> {
    /// The byte from which `selector` counts.
    start: usize,
    selector: S::Integers,
    /// Each digit's place in its window, as a `fixed_point`, and 2 to the power of minus that.
    place: S::Integers,
    down: S::Floats,
}

/// For digits of two widths, each times its weight.
///
/// With g a digit's place in its window, it starts at bit ⌈g⌉ there. Rounding leaves it times
/// 2^⌈g⌉, so what remains of the weight is 2^−g. That is a factor for where its block starts, times
/// one for its column, which is the same in every block of every row.
pub fn weighted<S: Simd>(simd: S, ring: FftRing, bytes: &[u8], points: &mut [Points<S>]) -> f64 {
    kernel!(simd, {
        let (rows, digits, zero) = (Rows::of::<S>(ring), ring.digits() as f64, simd.float(0.0));
        let (row_len, none) = (points.len() / S::LANES, simd.low_bits(0));
        let mut columns =
            [Column::<S> { start: 0, selector: none, place: none, down: zero }; BLOCK];
        let mut step = rows.steps(S::LANES, 8 * ring.digits());
        for column in columns.iter_mut().take(row_len) {
            let places = simd.float(step.rest as f64) + rows.lanes(simd);
            let (negated, power) = split_power(simd, -places, digits);
            let (byte, bit) = ((none - negated) >> 3, (none - negated) & simd.low_bits(3));
            *column = Column {
                start: step.whole,
                selector: selector(simd, byte),
                place: fixed_point(simd, places, digits) - (byte << 55),
                down: scaled(power, none - bit),
            };
            step.advance();
        }

        // Added to a place, this makes its whole part the exponent of 2^(52 + ⌈g⌉).
        let to_low = ((1u64 << 53) as f64).to_bits() - (HAIR * (1u64 << 52) as f64) as u64;
        let (to_low, exponent) =
            (simd.bits(simd.splat(to_low)), simd.float(f64::INFINITY).to_bits());
        let width = fixed_point(simd, simd.float(ring.bits as f64), digits);
        let step = rows.steps(BLOCK * S::LANES, 8 * ring.digits());
        let mut blocks: [_; 16] =
            std::array::from_fn(|row| step.starting_at(rows.byte(row), rows.rest(row)));
        let (mut energy, mut rooms) = (zero, [MaybeUninit::uninit(); 2]);
        for first in (0..row_len).step_by(BLOCK) {
            // Windows start a byte early.
            let mut rests = [0.0; 16];
            for row in 0..rows.count {
                rests[row] = (blocks[row].rest + 8 * ring.digits()) as i64 as f64;
            }
            let rests = [simd.floats(&rests), simd.floats(&rests[S::LANES..])];
            let (mut lows, mut weights) = ([[0; 8]; 2], [[0.0; 8]; 2]);
            for part in 0..2 {
                simd.write(
                    &mut lows[part],
                    simd.of_bits(fixed_point(simd, rests[part], digits) + to_low),
                );
                weights[part] = simd.to_array(power(simd, -rests[part], digits));
            }

            let len = BLOCK.min(row_len - first);
            for (lane, row) in (0..S::LANES).zip(points.chunks_exact_mut(row_len)) {
                let (mut from, mut to_lows, mut scales) = ([&ZEROS; 2], [none; 2], [zero; 2]);
                for (part, room) in rooms.iter_mut().enumerate() {
                    let block = &mut blocks[part * S::LANES + lane];
                    from[part] = segment(bytes, block.whole, room).unwrap_or(&ZEROS);
                    block.advance();
                }
                for part in 0..2 {
                    to_lows[part] = simd.bits(simd.splat(lows[part][lane]));
                    scales[part] = simd.float(weights[part][lane]);
                }
                // A sum that lived across the calls above would be kept in memory.
                let mut sums = [zero; 2];
                for (point, column) in row[first..][..len].iter_mut().zip(&columns) {
                    let mut parts = [zero; 2];
                    for part in 0..2 {
                        // Both roundings keep the 2^52.
                        let value = windows(simd, from[part], column.start, column.selector);
                        let low = column.place + to_lows[part];
                        let (low, high) = (
                            S::Floats::from_bits(low & exponent),
                            S::Floats::from_bits((low + width) & exponent),
                        );
                        parts[part] = digit(value, low, high) * (column.down * scales[part]);
                        sums[part] = parts[part].mul_add(parts[part], sums[part]);
                    }
                    [point.re, point.im] = parts;
                    let ahead = std::ptr::from_ref(point).wrapping_add(BLOCK);
                    simd.prefetch_words(ahead.cast(), 2 * S::LANES);
                }
                energy = energy + (sums[0] + sums[1]);
            }
            fold(simd, ring.folds(S::LANES), points, first..first + len);
        }
        simd.to_array(energy)[..S::LANES].iter().sum()
    })
}
