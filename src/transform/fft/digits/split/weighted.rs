//! Digits of two widths, each times its weight.
//!
//! With g a digit's place in its window, it starts at bit ⌈g⌉ there. Rounding leaves it times
//! 2^⌈g⌉, so what remains of the weight is 2^−g. The whole bits of the row and the block give from 5
//! to 12 of g, their fractions up to 2, and the column under 8: the widest digit ends within 48 bits.
//!
//! The rounder for that bit is a product, which a fused multiply-add takes for nothing. The column's
//! factor has the fraction of its place in its mantissa, as 1 + c/16. The row's is 32/(32 − e) for a
//! fraction of e/16. So the product passes 2 just when c + e reaches 16, or else stays 1/16 short.
//! That is room for the window, which is at most 17/16 of 2^52.

use super::{Cuts, Destination};
use crate::arch::{Floats, Simd};
use crate::transform::fft::digits::powers::scaled;
use crate::transform::fft::digits::rows::{BLOCK, Rows};
use crate::transform::fft::digits::tile::Tiles;
use crate::transform::fft::digits::weights::{HAIR, Weights};
use crate::transform::fft::digits::windows::{Padded, Segment, windows};

/// The least bit of a window at which a row's block starts.
const FIRST_BIT: usize = 5;

/// 32/(32 − e), rounded up to so few bits that its products are exact.
const ROW_ROUNDERS: [f64; 16] = {
    let (mut rounders, mut e) = ([0.0; _], 0);
    while e < 16 {
        (rounders[e], e) = ((32usize << 20).div_ceil(32 - e) as f64 / (1 << 20) as f64, e + 1);
    }
    rounders
};

struct Weighted<'a> {
    weights: &'a Weights,
    segments: [&'a Segment; 16],
    /// The block's share of the digits' places and of the next ones'.
    places: [u64; 2],
    /// Each row's share of the rounders, and with the block's, of 2^−g.
    rounders: [f64; 16],
    downs: [f64; 16],
}

#[derive(Clone, Copy)]
struct Columns<S: Simd> {
    start: usize,
    selector: S::Integers,
    /// Their share of the rounders for each end of a digit, and the difference.
    low: S::Floats,
    high: S::Floats,
    gap: S::Floats,
    down: S::Floats,
}

impl<S: Simd> Cuts<S> for Weighted<'_> {
    type Tile = Columns<S>;

    #[inline(always)]
    fn tile(&self, simd: S, tile: usize) -> Columns<S> {
        let (Weights { starts, selectors, places, downs, .. }, first) =
            (self.weights, tile * S::LANES);
        let (place, sixteenths) = (simd.integers(&places[first..]), simd.integer(!0 << 48));
        let low = S::Floats::from_bits((place + simd.integer(self.places[0])) & sixteenths);
        let high = S::Floats::from_bits((place + simd.integer(self.places[1])) & sixteenths);
        Columns {
            start: starts[tile].into(),
            selector: simd.integers(&selectors[first..]),
            low,
            high,
            gap: low - high,
            down: simd.floats(&downs[first..]),
        }
    }

    #[inline(always)]
    fn digits(&self, simd: S, columns: Columns<S>, row: usize) -> S::Floats {
        let Columns { start, selector, low, high, gap, down } = columns;
        let value = windows(simd, self.segments[row], start, selector);
        let rounder = simd.float(self.rounders[row]);
        // Both roundings keep the 2^52.
        let above = rounder.mul_add(gap, rounder.mul_add(high, value));
        (rounder.mul_add(low, value) - above) * (down * simd.float(self.downs[row]))
    }
}

#[inline(always)]
pub(super) fn split<S: Simd>(
    to: &mut Destination<S>,
    rows: Rows,
    weights: &Weights,
    number: &Padded,
    is_measured: bool,
) {
    // It rounds a place up, and makes its whole bits the exponent of 2^(52 + ⌈g⌉).
    const TO_ROUNDER: u64 = ((1u64 << (53 + FIRST_BIT)) as f64).to_bits() - HAIR;
    let (simd, mut blocks) = (to.simd, weights.blocks.clone());
    let (mut bits, mut rounders, mut downs) = ([0; 16], [0.0; 16], [0.0; 16]);
    for row in 0..2 * S::LANES {
        // Segments start a byte early.
        bits[row] = (rows.bit(row) + 8 - FIRST_BIT) as u64;
        rounders[row] = ROW_ROUNDERS[rows.sixteenths(row) % 16];
        downs[row] = rows.powers(row)[1] / f64::from(1 << FIRST_BIT);
    }
    let segments = [number.segment(0); 16];
    let mut cuts = Weighted { weights, segments, places: [0; 2], rounders, downs };
    for index in 0..Tiles::<S>::blocks(to.points) {
        let block = blocks.advance(simd);
        for row in 0..2 * S::LANES {
            cuts.segments[row] = number.segment((bits[row] as usize).wrapping_add(block.bit) / 8);
        }
        for first in [0, S::LANES] {
            let bit = simd.integers(&bits[first..]) + simd.integer(block.bit as u64);
            let (bit, zero) = (bit & simd.low_bits(3), simd.integer(0));
            let (rounder, down) = (simd.floats(&rounders[first..]), simd.floats(&downs[first..]));
            simd.write_floats(&mut cuts.rounders[first..], scaled(rounder, bit));
            simd.write_floats(
                &mut cuts.downs[first..],
                scaled(down * simd.float(block.down), zero - bit),
            );
        }
        let place = block.fraction + TO_ROUNDER;
        cuts.places = [place, place + weights.width];
        match is_measured {
            true => to.take::<true>(&cuts, index, 0..BLOCK),
            false => to.take::<false>(&cuts, index, 0..BLOCK),
        }
    }
}
