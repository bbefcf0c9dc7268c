//! Digits of one width. Eight of them fill whole bytes, and so repeat their layout.

use super::{Cuts, Destination};
use crate::arch::{Floats, Simd};
use crate::transform::fft::digits::powers::{ROUNDER, scaled};
use crate::transform::fft::digits::rows::{BLOCK, Rows};
use crate::transform::fft::digits::tile::Tiles;
use crate::transform::fft::digits::windows::{Padded, Segment, selector, windows};

pub(super) struct Uniform<'a, S: Simd> {
    segments: [&'a Segment; 16],
    layouts: [Layout<S>; 2],
    /// From the low rounder to the high one.
    gap: S::Floats,
    width: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Layout<S: Simd> {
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

impl<'a, S: Simd> Uniform<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, rows: Rows, number: &'a Padded) -> Self {
        let width = rows.bits / rows.digits;
        let (low, high) = (simd.float(ROUNDER), simd.float(ROUNDER * (1u64 << width) as f64));
        let mut layouts = [Layout { selector: low.to_bits(), scale: low, rounders: [low; 2] }; 2];
        for (i, layout) in layouts[..8 / S::LANES].iter_mut().enumerate() {
            // Segments start a byte early, and a window two bits or more below its digit.
            let first = simd.float((i * S::LANES * width % 8 + 6) as f64) + low;
            let below = simd.lane_numbers().mul_add(simd.float(width as f64), first).to_bits()
                - low.to_bits();
            let scale = scaled(simd.float(0.25), simd.integer(0) - (below & simd.low_bits(3)));
            let offset = scale * simd.float((1u64 << 52) as f64);
            let rounders = [low - offset, high - offset];
            *layout = Layout { selector: selector(simd, below >> 3), scale, rounders };
        }
        Self { segments: [number.segment(0); 16], layouts, gap: high - low, width }
    }

    /// Moves the rows of the real parts, or of the imaginary ones, to a block. `segment` is as `Padded`'s.
    #[inline(always)]
    pub fn seek(
        &mut self,
        rows: Rows,
        part: usize,
        block: usize,
        segment: impl Fn(usize) -> &'a Segment,
    ) {
        for row in part * S::LANES..(part + 1) * S::LANES {
            self.segments[row] = segment(rows.bit(row) / 8 + block * BLOCK / 8 * self.width);
        }
    }
}

#[inline(always)]
pub(super) fn split<S: Simd>(to: &mut Destination<S>, rows: Rows, number: &Padded) {
    let mut cuts = Uniform::new(to.simd, rows, number);
    // An operand of a full product reaches few of the imaginary parts, if any.
    let past_half = (8 * number.len() + 1).saturating_sub(rows.bits / 2);
    let mut complex =
        if to.is_folded { usize::MAX } else { past_half.div_ceil(S::LANES * cuts.width) };
    for block in 0..Tiles::<S>::blocks(to.points) {
        cuts.seek(rows, 0, block, |next| number.segment(next));
        if complex > 0 {
            cuts.seek(rows, 1, block, |next| number.segment(next));
            match !to.is_folded && 8 * past_half <= rows.bits {
                true => to.take_parts::<1, false, true>(&cuts, block, 0..complex),
                false => to.take::<true>(&cuts, block, 0..complex),
            }
        }
        if complex < BLOCK / S::LANES {
            to.take_parts::<0, false, true>(&cuts, block, complex..BLOCK);
        }
        complex = complex.saturating_sub(BLOCK / S::LANES);
    }
}
