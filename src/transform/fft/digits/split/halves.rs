//! Digits of one width, a strip at a time, and through the transform's first level. Either half of
//! what that gives may be left out.
//!
//! The rows of a long DWT start a multiple of a page apart, and so would evict each other from the
//! first-level cache. A span of each is copied to a buffer first.

use super::uniform::Layout;
use crate::arch::{Floats, Simd, for_each_lane, kernel};
use crate::limb::{Wrap, as_bytes};
use crate::transform::Strip;
use crate::transform::fft::Dwt;
use crate::transform::fft::digits::rows::Rows;
use crate::transform::fft::digits::tile::Tile;
use crate::transform::fft::dwt::{MAX_DIGIT_BITS, STRIP_DIGITS};
use crate::transform::fft::kernels::complex::{Complex, Points};

/// A number's limbs, with others in the place of the first few.
#[derive(Clone, Copy)]
pub struct Patched<'a> {
    /// Those others.
    pub head: &'a [u64],
    /// All of them, as they were.
    pub limbs: &'a [u64],
}

impl<'a> Patched<'a> {
    /// With no change.
    pub fn whole(limbs: &'a [u64]) -> Self {
        Self { head: &[], limbs }
    }

    /// Copies its bytes from the one before number `next` on. There are zeros on both sides.
    #[inline(always)]
    fn copy_bytes(self, next: usize, mut to: &mut [u8]) {
        let mut start = next.saturating_sub(1);
        if next == 0 {
            *to.split_off_first_mut().expect("a byte or more") = 0;
        }
        for source in [self.head, self.limbs] {
            if let Some(rest @ [_, ..]) = as_bytes(source).get(start..) {
                let filled = to.split_off_mut(..rest.len().min(to.len())).expect("within it");
                filled.copy_from_slice(&rest[..filled.len()]);
                start += filled.len();
            }
            if to.is_empty() {
                return;
            }
        }
        to.fill(0);
    }
}

/// The digits of a row that are copied at once.
const fn span(lanes: usize) -> usize {
    STRIP_DIGITS / lanes
}

/// The room for those, and for what the last vector reads past them.
const fn span_bytes(lanes: usize) -> usize {
    span(lanes) / 8 * MAX_DIGIT_BITS + 32
}

/// A span of each row.
#[repr(align(64))]
struct Spans([u8; 16 * span_bytes(8)]);

/// Sets the strips, which are whole spans from vector `first` on, with `addend` added to their
/// first digit. Returns the sum of the digits' squares.
pub fn split_halves<S: Simd>(
    simd: S,
    dwt: Dwt,
    number: Patched,
    (first, addend): (usize, f64),
    halves: [Option<Strip<Points<S>>>; 2],
) -> f64 {
    kernel!(simd, {
        let (rows, width, mut halves) = (Rows::of::<S>(dwt), dwt.width(), halves);
        let (layouts, zero) = (Layout::of_eight(simd, width), simd.float(0.0));
        let mut sums = [zero, zero, simd.floats(&[addend, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])];
        let (tiles, len) = (span(S::LANES) / S::LANES, span(S::LANES) / 8 * width);
        let (mut spans, count) = (Spans([0; _]), halves.iter().flatten().map(Strip::width).max());
        for index in first / tiles..(first + count.unwrap_or(0)) / tiles {
            for (row, to) in
                spans.0.chunks_exact_mut(span_bytes(S::LANES)).take(rows.count).enumerate()
            {
                let next = rows.bit(row) / 8 + index * len;
                number.copy_bytes(next, &mut to[..=len]);
                if let Some(later) = number.limbs.get((next + len) / 8..(next + 2 * len) / 8) {
                    simd.prefetch_words(later.as_ptr(), later.len());
                }
            }
            let to = halves.each_mut().map(|half| half.as_mut().map(|strip| strip.cut(tiles)));
            match dwt.wrap {
                Wrap::Fermat => take::<S, false>(simd, (&spans, width, &layouts), to, &mut sums),
                Wrap::Mersenne => take::<S, true>(simd, (&spans, width, &layouts), to, &mut sums),
            }
        }
        simd.to_array(sums[0] + sums[1]).iter().sum()
    })
}

/// One span of digits of that `width`. `sums` has two of squares, and what is yet to be added to the first digits.
#[inline(never)]
fn take<S: Simd, const CYCLIC: bool>(
    simd: S,
    (spans, width, layouts): (&Spans, usize, &[Layout<S>; 2]),
    mut halves: [Option<Strip<Points<S>>>; 2],
    sums: &mut [S::Floats; 3],
) {
    kernel!(simd, {
        assert!(width <= MAX_DIGIT_BITS, "spares a check on each tile");
        let mut to: [&mut [Points<S>]; 8] = Default::default();
        for_each_lane!(row < S::LANES, {
            if let Some(half) = &mut halves[2 * row / S::LANES % 2] {
                to[row] = half.take_row();
            }
        });
        let (zero, [mut squared_norm @ .., mut addend]) = (simd.float(0.0), *sums);
        for i in 0..span(S::LANES) / S::LANES {
            let (layout, mut tile) =
                (layouts[i % (8 / S::LANES)], Tile::<S>([Complex { re: zero, im: zero }; 8]));
            let start = i * S::LANES * width / 8;
            let bytes = &spans.0[start..][..(2 * S::LANES - 1) * span_bytes(S::LANES) + 32];
            let of_row =
                |row: usize| bytes[row * span_bytes(S::LANES)..].first_chunk().expect("within it");
            for_each_lane!(row < S::LANES, {
                let (re, im) =
                    (layout.digits(simd, of_row(row)), layout.digits(simd, of_row(S::LANES + row)));
                let re = if row == 0 { re + addend } else { re };
                squared_norm = [
                    re.mul_add(re, squared_norm[0]).pinned(),
                    im.mul_add(im, squared_norm[1]).pinned(),
                ];
                tile.0[row] = Complex { re, im };
            });
            addend = zero;
            tile.halve::<false>(simd, CYCLIC);
            for_each_lane!(row < S::LANES, {
                if let Some(point) = to[row].get_mut(i) {
                    simd.prefetch_words(
                        std::ptr::from_ref(point).wrapping_add(32 / S::LANES).cast(),
                        2 * S::LANES,
                    );
                    *point = tile.0[row];
                }
            });
        }
        *sums = [squared_norm[0], squared_norm[1], zero];
    });
}
