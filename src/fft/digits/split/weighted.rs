//! Digits of two widths, each times its weight.
//!
//! With g a digit's place in its window, it starts at bit ⌈g⌉ there. Rounding leaves it times
//! 2^⌈g⌉, so what remains of the weight is 2^−g. The row gives from 2 to 10 of g, and the block and
//! the column under 8 each: the widest digit then ends within 48 bits.

use super::{Cuts, Destination};
use crate::arch::{Floats, Simd};
use crate::fft::digits::rows::{BLOCK, Rows};
use crate::fft::digits::tile::Tiles;
use crate::fft::digits::weights::{BIT, HAIR, Weights};
use crate::fft::digits::windows::{Padded, Segment, windows};

/// If the rows are `ALIKE`, the first stands for all.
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
pub(super) fn split<S: Simd, const ALIKE: bool>(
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
