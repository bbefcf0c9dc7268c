//! Digits of one width. Eight of them fill whole bytes, and so repeat their layout.
//!
//! The difference of two roundings is the digit's own bits read with a sign, plus the bit below them. That takes one.

use super::{Cuts, Destination};
use crate::arch::{Floats, Integers, Simd};
use crate::transform::fft::digits::powers::{ROUNDER, scaled};
use crate::transform::fft::digits::rows::{BLOCK, Rows};
use crate::transform::fft::digits::tile::Tiles;
use crate::transform::fft::digits::windows::{Padded, Segment, bytes_at, selector};

struct Uniform<'a, S: Simd> {
    segments: [&'a Segment; 16],
    layouts: [Layout<S>; 2],
    width: usize,
}

/// Where a vector of digits lies in its bytes.
#[derive(Clone, Copy)]
pub(super) struct Layout<S: Simd> {
    selector: S::Integers,
    /// A digit's bits, and the one below.
    mask: S::Integers,
    /// Makes a double whose unit is the digit's, with its top bit flipped and with a last bit that breaks ties.
    flips: S::Integers,
    /// `ROUNDER`, less what those add.
    rounder: S::Floats,
}

impl<S: Simd> Layout<S> {
    /// For each vector of eight digits.
    #[inline(always)]
    pub fn of_eight(simd: S, width: usize) -> [Self; 2] {
        let (low, zero, one) = (simd.float(ROUNDER), simd.integer(0), simd.integer(1));
        let mut layouts = [Layout { selector: zero, mask: zero, flips: zero, rounder: low }; 2];
        for (i, layout) in layouts[..8 / S::LANES].iter_mut().enumerate() {
            // Segments start a byte early, and a window two bits or more below its digit.
            let first = simd.float((i * S::LANES * width % 8 + 6) as f64) + low;
            let below = simd.lane_numbers().mul_add(simd.float(width as f64), first).to_bits()
                - low.to_bits();
            let skipped = (below & simd.low_bits(3)) + one;
            let offset = scaled(simd.float((1u64 << 51) as f64), zero - skipped);
            *layout = Layout {
                selector: selector(simd, below >> 3),
                mask: simd.low_bits(width as u32 + 1).shl_each(skipped),
                flips: offset.to_bits() | simd.integer(1 << width).shl_each(skipped) | one,
                rounder: low - offset - simd.float((1u64 << (width - 1)) as f64),
            };
        }
        layouts
    }

    /// The bytes start one before the first digit's.
    #[inline(always)]
    pub fn digits(self, simd: S, bytes: &[u8; 32]) -> S::Floats {
        let value = simd.windows(bytes, self.selector) & self.mask ^ self.flips;
        (S::Floats::from_bits(value) + self.rounder) - simd.float(ROUNDER)
    }
}

impl<S: Simd> Cuts<S> for Uniform<'_, S> {
    type Tile = (usize, Layout<S>);

    #[inline(always)]
    fn tile(&self, _: S, tile: usize) -> Self::Tile {
        (tile * S::LANES * self.width / 8, self.layouts[tile % (8 / S::LANES)])
    }

    #[inline(always)]
    fn digits(&self, simd: S, (start, layout): Self::Tile, row: usize) -> S::Floats {
        layout.digits(simd, bytes_at(self.segments[row], start))
    }
}

impl<'a, S: Simd> Uniform<'a, S> {
    #[inline(always)]
    fn new(simd: S, rows: Rows, number: &'a Padded) -> Self {
        let width = rows.bits / rows.digits;
        Self { segments: [number.segment(0); 16], layouts: Layout::of_eight(simd, width), width }
    }

    /// Moves the rows of the real parts, or of the imaginary ones, to a block.
    #[inline(always)]
    fn seek(&mut self, rows: Rows, part: usize, block: usize, number: &'a Padded) {
        for row in part * S::LANES..(part + 1) * S::LANES {
            self.segments[row] = number.segment(rows.bit(row) / 8 + block * BLOCK / 8 * self.width);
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
        cuts.seek(rows, 0, block, number);
        if complex > 0 {
            cuts.seek(rows, 1, block, number);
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
