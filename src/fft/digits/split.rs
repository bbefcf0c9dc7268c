//! From limbs to balanced digits, and the sum of their squares.
//!
//! A digit is the number rounded at its own first bit, less the number rounded at the next digit's.
//! Halves round up, so that depends on one bit below the digit and no carry runs along. Each lane
//! reads six bytes around its digit, and the rounding is that of doubles.

use super::rows::{BLOCK, Rows};
use super::tile::{Tile, Tiles, fold, folds};
use super::weights::{BIT, HAIR, Weights};
use super::windows::{Padded, Segment, selector, windows};
use crate::arch::{Floats, Simd, for_each_lane, kernel, opaque_reference};
use crate::fft::FftRing;
use crate::fft::complex::{Complex, Points};
use crate::fft::powers::{ROUNDER, scaled};
use crate::limb::Wrap;
use std::ops::Range;

/// points = the digits, each times its weight. Returns the sum of their squares.
pub fn split<S: Simd>(
    simd: S,
    ring: FftRing,
    weights: Option<&Weights>,
    bytes: &[u8],
    points: &mut [Points<S>],
) -> f64 {
    kernel!(simd, {
        let is_folded = folds::<S>(ring.wrap == Wrap::Mersenne, ring.points) > 0;
        let (rows, energy) = (Rows::of::<S>(ring), [simd.float(0.0); 2]);
        let (mut to, mut number) = (Destination { simd, points, is_folded, energy }, Padded::ZERO);
        number.set(bytes);
        match weights {
            None => uniform(&mut to, rows, &number, bytes.len()),
            Some(weights) if rows.are_alike() => {
                weighted::<S, true>(&mut to, rows, weights, &number)
            }
            Some(weights) => weighted::<S, false>(&mut to, rows, weights, &number),
        }
        simd.to_array(to.energy[0] + to.energy[1])[..S::LANES].iter().sum()
    })
}

/// How a block is cut.
trait Cuts<S: Simd> {
    /// What the rows of a tile share.
    type Tile: Copy;
    fn tile(&self, simd: S, tile: usize) -> Self::Tile;
    fn digits(&self, simd: S, tile: Self::Tile, row: usize) -> S::Floats;
}

struct Destination<'a, S: Simd> {
    simd: S,
    points: &'a mut [Points<S>],
    is_folded: bool,
    energy: [S::Floats; 2],
}

impl<S: Simd> Destination<'_, S> {
    #[inline(always)]
    fn take(&mut self, cuts: &impl Cuts<S>, block: usize, range: Range<usize>) {
        if self.is_folded {
            self.take_parts::<2, true>(cuts, block, range);
        } else {
            self.take_parts::<2, false>(cuts, block, range);
        }
    }

    /// With one part, the imaginary one is zero. Points are stored as soon as they are known, since
    /// four lanes have no registers to keep them in.
    #[inline(never)]
    fn take_parts<const PARTS: usize, const FOLDED: bool>(
        &mut self,
        cuts: &impl Cuts<S>,
        block: usize,
        range: Range<usize>,
    ) {
        let simd = self.simd;
        kernel!(simd, {
            let (mut tiles, mut energy) = (Tiles::<S>::of(self.points, block), self.energy);
            let (folds, half, zero) = (tiles.folds(FOLDED), S::LANES / 2, simd.float(0.0));
            for i in range.start..range.end.min(tiles.all().end) {
                let (cuts, mut tile) =
                    (opaque_reference(cuts), Tile::<S>([Complex { re: zero, im: zero }; 8]));
                tiles.prefetch_past(simd, i);
                let shared = cuts.tile(simd, i);
                for_each_lane!(k < S::LANES, {
                    let (row, mut parts) = (k / 2 + k % 2 * half, [zero; 2]);
                    for part in 0..PARTS {
                        parts[part] = cuts.digits(simd, shared, part * S::LANES + row);
                        let sum = &mut energy[(k * PARTS + part) % 2];
                        *sum = parts[part].mul_add(parts[part], *sum);
                    }
                    [tile.0[row].re, tile.0[row].im] = parts;
                    if FOLDED && k % 2 == 1 {
                        [tile.0[k / 2], tile.0[row]] = fold::<_, false>(tile.0[k / 2], tile.0[row]);
                    }
                    if !FOLDED || k % 2 == 1 {
                        tiles.set(i, row, tile.0[row]);
                    }
                });
                if FOLDED {
                    tile.fold::<false>(1..folds);
                    for_each_lane!(row < half, { tiles.set(i, row, tile.0[row]) });
                }
            }
            self.energy = energy;
        });
    }
}

/// Digits of one width. Eight of them fill whole bytes, and so have a layout for each vector.
struct Uniform<'a, S: Simd> {
    segments: [&'a Segment; 16],
    layouts: [Layout<S>; 2],
    /// From the low rounder to the high one.
    gap: S::Floats,
    width: usize,
}

#[derive(Clone, Copy)]
struct Layout<S: Simd> {
    selector: S::Integers,
    scale: S::Floats,
    /// Both less the windows' 2^52 at that scale.
    rounders: [S::Floats; 2],
}

impl<S: Simd> Cuts<S> for Uniform<'_, S> {
    type Tile = (usize, Layout<S>);

    #[inline(always)]
    fn tile(&self, _: S, tile: usize) -> Self::Tile {
        (tile * S::LANES * self.width / 8, self.layouts[tile % (8 / S::LANES)])
    }

    #[inline(always)]
    fn digits(&self, simd: S, (start, layout): Self::Tile, row: usize) -> S::Floats {
        let Layout { selector, scale, rounders: [low, high] } = layout;
        let value = windows(simd, self.segments[row], start, selector);
        value.mul_add(scale, low) - (value.mul_add(scale, high) - self.gap)
    }
}

#[inline(always)]
fn uniform<S: Simd>(to: &mut Destination<S>, rows: Rows, number: &Padded, len: usize) {
    let (simd, width) = (to.simd, rows.bits / rows.digits);
    let (low, high) = (simd.float(ROUNDER), simd.float(ROUNDER * (1u64 << width) as f64));
    let mut layouts = [Layout { selector: low.to_bits(), scale: low, rounders: [low; 2] }; 2];
    for (i, layout) in layouts[..8 / S::LANES].iter_mut().enumerate() {
        // Segments start a byte early, and a window two bits or more below its digit.
        let first = simd.float((i * S::LANES * width % 8 + 6) as f64) + low;
        let below =
            simd.lane_numbers().mul_add(simd.float(width as f64), first).to_bits() - low.to_bits();
        let scale = scaled(simd.float(0.25), simd.integer(0) - (below & simd.low_bits(3)));
        let offset = scale * simd.float((1u64 << 52) as f64);
        let rounders = [low - offset, high - offset];
        *layout = Layout { selector: selector(simd, below >> 3), scale, rounders };
    }
    let mut cuts =
        Uniform::<S> { segments: [number.segment(0); 16], layouts, gap: high - low, width };
    // An operand of a full product reaches few of the imaginary parts, if any.
    let past_half = (8 * len + 1).saturating_sub(rows.bits / 2);
    let mut complex = if to.is_folded { usize::MAX } else { past_half.div_ceil(S::LANES * width) };
    for block in 0..Tiles::<S>::blocks(to.points) {
        let segment = |row| number.segment(rows.bit(row) / 8 + block * BLOCK / 8 * width);
        (0..S::LANES).for_each(|row| cuts.segments[row] = segment(row));
        if complex > 0 {
            (S::LANES..2 * S::LANES).for_each(|row| cuts.segments[row] = segment(row));
            to.take(&cuts, block, 0..complex);
        }
        if complex < BLOCK / S::LANES {
            to.take_parts::<1, false>(&cuts, block, complex..BLOCK);
        }
        complex = complex.saturating_sub(BLOCK / S::LANES);
    }
}

/// Digits of two widths, each times its weight. If the rows are `ALIKE`, the first stands for all.
///
/// With g a digit's place in its window, it starts at bit ⌈g⌉ there. Rounding leaves it times
/// 2^⌈g⌉, so what remains of the weight is 2^−g. The row gives from 2 to 10 of g, and the block and
/// the column under 8 each: the widest digit then ends within 48 bits.
struct Weighted<'a, S: Simd, const ALIKE: bool> {
    weights: &'a Weights,
    segments: [&'a Segment; 16],
    /// The block's share of the digits' places and of the next ones', and of 2^−g.
    places: [u64; 2],
    down: f64,
    /// Each row's. Its share of a place turns the whole part into the exponent of 2^(52 + ⌈g⌉).
    row_places: [S::Integers; 16],
    row_downs: [S::Floats; 16],
}

impl<S: Simd, const ALIKE: bool> Cuts<S> for Weighted<'_, S, ALIKE> {
    type Tile = (usize, S::Integers, [S::Integers; 2], S::Floats);

    #[inline(always)]
    fn tile(&self, simd: S, tile: usize) -> Self::Tile {
        let (Weights { starts, selectors, places, downs, .. }, first) =
            (self.weights, tile * S::LANES);
        let place = simd.integers(&places[first..]);
        let places = [place + simd.integer(self.places[0]), place + simd.integer(self.places[1])];
        let down = simd.floats(&downs[first..]) * simd.float(self.down);
        (starts[tile].into(), simd.integers(&selectors[first..]), places, down)
    }

    #[inline(always)]
    fn digits(
        &self,
        simd: S,
        (start, selector, places, down): Self::Tile,
        row: usize,
    ) -> S::Floats {
        let (like, exponent) = (if ALIKE { 0 } else { row }, simd.float(f64::INFINITY).to_bits());
        let low = S::Floats::from_bits((places[0] + self.row_places[like]) & exponent);
        let high = S::Floats::from_bits((places[1] + self.row_places[like]) & exponent);
        // Both roundings keep the 2^52.
        let value = windows(simd, self.segments[row], start, selector);
        ((value + low) - ((value + high) - (high - low))) * (down * self.row_downs[like])
    }
}

#[inline(always)]
fn weighted<S: Simd, const ALIKE: bool>(
    to: &mut Destination<S>,
    rows: Rows,
    weights: &Weights,
    number: &Padded,
) {
    const TO_ROUNDER: u64 = ((1u64 << 53) as f64).to_bits() - HAIR;
    let (simd, mut blocks, segments) = (to.simd, weights.blocks.clone(), [number.segment(0); 16]);
    let (row_places, row_downs) = ([simd.integer(0); 16], [simd.float(0.0); 16]);
    let mut cuts = Weighted::<S, ALIKE> {
        weights,
        segments,
        places: [0; 2],
        down: 0.0,
        row_places,
        row_downs,
    };
    // A row's segments start at the byte of the bit two below its place.
    let next_byte = |row| (rows.bit(row) + 6) / 8;
    for row in 0..if ALIKE { 1 } else { 2 * S::LANES } {
        let sixteenths = (rows.sixteenths(row) + 128 - 128 * next_byte(row)) as u64;
        cuts.row_places[row] = simd.integer(sixteenths * (BIT / 16) + TO_ROUNDER);
        cuts.row_downs[row] = simd.float(halved(rows.powers(row)[1], sixteenths / 16));
    }
    for index in 0..Tiles::<S>::blocks(to.points) {
        let block = blocks.advance(simd);
        let (byte, bit) = (block.bit / 8, block.bit as u64 % 8);
        (0..2 * S::LANES)
            .for_each(|row| cuts.segments[row] = number.segment(next_byte(row) + byte));
        let place = bit * BIT + block.fraction;
        (cuts.places, cuts.down) = ([place, place + weights.width], halved(block.down, bit));
        to.take(&cuts, index, 0..BLOCK);
    }
}

/// x/2^times.
#[inline(always)]
fn halved(x: f64, times: u64) -> f64 {
    f64::from_bits(x.to_bits() - times * BIT)
}
