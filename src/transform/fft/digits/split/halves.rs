//! Digits of one width, a strip at a time, and through the transform's first level. Either half of
//! what that gives may be left out.

use super::Cuts;
use super::uniform::Uniform;
use crate::arch::{Floats, Simd, for_each_lane, kernel, opaque_reference};
use crate::limb::{Wrap, as_bytes};
use crate::transform::Strip;
use crate::transform::fft::Dwt;
use crate::transform::fft::digits::rows::{BLOCK, Rows};
use crate::transform::fft::digits::tile::Tile;
use crate::transform::fft::digits::windows::{Padded, SEGMENT};
use crate::transform::fft::kernels::complex::{Complex, Points};

/// A number's limbs, with others in the place of the first few.
#[derive(Clone, Copy)]
pub struct Patched<'a> {
    /// None, or they end in `OVERLAP` that are unchanged.
    pub head: &'a [u64],
    /// All of them, as they were.
    pub limbs: &'a [u64],
}

impl<'a> Patched<'a> {
    /// A block is read from the one or from the other.
    pub const OVERLAP: usize = SEGMENT / 8 + 1;

    /// With no change.
    pub fn whole(limbs: &'a [u64]) -> Self {
        Self { head: &[], limbs }
    }
}

/// Sets the strips, which are whole blocks from vector `first` on, with `addend` added to their
/// first digit. Returns the sum of the digits' squares.
pub fn split_halves<S: Simd>(
    simd: S,
    dwt: Dwt,
    number: Patched,
    (first, addend): (usize, f64),
    halves: [Option<Strip<Points<S>>>; 2],
) -> f64 {
    kernel!(simd, {
        let (rows, mut halves, [mut head, mut rest]) =
            (Rows::of::<S>(dwt), halves, [Padded::ZERO; 2]);
        head.set(as_bytes(number.head));
        rest.set(as_bytes(number.limbs));
        let segment = |next| if next + SEGMENT <= head.len() { &head } else { &rest }.segment(next);
        let (mut cuts, zero) = (Uniform::new(simd, rows, &rest), simd.float(0.0));
        let mut sums = [zero, zero, simd.floats(&[addend, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])];
        let (tiles, width) = (BLOCK / S::LANES, halves.iter().flatten().map(Strip::width).max());
        for block in first / tiles..(first + width.unwrap_or(0)) / tiles {
            (0..2).for_each(|part| cuts.seek(rows, part, block, segment));
            let to = halves.each_mut().map(|half| half.as_mut().map(|strip| strip.cut(tiles)));
            match dwt.wrap {
                Wrap::Fermat => take::<S, false>(simd, &cuts, to, &mut sums),
                Wrap::Mersenne => take::<S, true>(simd, &cuts, to, &mut sums),
            }
        }
        simd.to_array(sums[0] + sums[1]).iter().sum()
    })
}

/// One block. `sums` has two of squares, and what is yet to be added to the first digits.
#[inline(never)]
fn take<S: Simd, const CYCLIC: bool>(
    simd: S,
    cuts: &Uniform<S>,
    mut halves: [Option<Strip<Points<S>>>; 2],
    sums: &mut [S::Floats; 3],
) {
    kernel!(simd, {
        let mut to: [&mut [Points<S>]; 8] = Default::default();
        for_each_lane!(row < S::LANES, {
            if let Some(half) = &mut halves[2 * row / S::LANES % 2] {
                to[row] = half.take_row();
            }
        });
        let (zero, [mut squared_norm @ .., mut addend]) = (simd.float(0.0), *sums);
        for i in 0..BLOCK / S::LANES {
            let (cuts, mut tile) =
                (opaque_reference(cuts), Tile::<S>([Complex { re: zero, im: zero }; 8]));
            let shared = cuts.tile(simd, i);
            for_each_lane!(row < S::LANES, {
                let re = cuts.digits(simd, shared, row);
                let (re, im) = (
                    if row == 0 { re + addend } else { re },
                    cuts.digits(simd, shared, S::LANES + row),
                );
                squared_norm = [re.mul_add(re, squared_norm[0]), im.mul_add(im, squared_norm[1])];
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
