//! From a convolution back to limbs.
//!
//! Each digit is rounded into the low bits of a double. Then each lane takes a row, and sums its
//! digits in order.

use super::output::{Output, QUEUE, write_strip};
use super::rows::{BLOCK, Rows};
use super::sums::{FirstLevel, Rounding, Sums, UNIT};
use super::tile::Tiles;
use super::unweighting::Unweighting;
use super::weights::Weights;
use crate::arch::{Floats, Integers, Simd, kernel};
use crate::limb::Wrap;
use crate::transform::Strip;
use crate::transform::fft::Dwt;
use crate::transform::fft::kernels::complex::{Complex, Points};

/// r = the low limbs of Σ digit·2^(its first bit). If they have q bits or more, returns the rest.
/// Each digit is a point's part over its weight and over the gain, rounded. Returns `None` if one
/// fails the test of `Rounding`, or of `unweighting`, that suffices for this `bound` on their errors.
pub fn join<S: Simd>(
    simd: S,
    dwt: Dwt,
    weights: Option<&Weights>,
    bound: f64,
    points: &mut [Points<S>],
    r: &mut [u64],
) -> Option<i64> {
    kernel!(simd, {
        let (rows, cyclic) = (Rows::of::<S>(dwt), dwt.wrap == Wrap::Mersenne);
        let (width, scale) = (dwt.width(), UNIT / dwt.gain() as f64);
        let (mut output, mut queue) = (Output::new(simd, rows, r), [[simd.integer(0); 2]; QUEUE]);
        let (blocks, mut strays) = (0..Tiles::<S>::blocks(points), simd.integer(0));
        // With weights, the first block starts at bit −1, and its digits are doubled.
        let rounding = Rounding::new(dwt, bound);
        let mut sums =
            Sums::new(simd, width + if weights.is_some() { 2 } else { rounding.guard_bits });
        if let Some(weights) = weights {
            let mut unweighting = Unweighting::empty(simd);
            unweighting.fill(simd, rows, scale);
            // A block's first step is the narrow digits' width, and up to two bits are skipped.
            let (mut places, mut next_bit) = (weights.blocks.clone(), !0);
            for index in blocks {
                let (block, tiles) = (places.advance(simd), Tiles::of(points, index));
                let rounding = (unweighting.of_block(simd, weights, block), &mut strays);
                sums.skip(simd, block.bit.wrapping_sub(next_bit), &mut queue);
                let add = match (cyclic, bound < 7.0 / 16.0) {
                    (true, true) => Sums::add_weighted::<true, true>,
                    (true, false) => Sums::add_weighted::<true, false>,
                    (false, true) => Sums::add_weighted::<false, true>,
                    (false, false) => Sums::add_weighted::<false, false>,
                };
                add(&mut sums, simd, tiles, rounding, &mut queue);
                next_bit = block.bit.wrapping_add(weights.last + width);
                output.write(simd, &queue, sums.count);
            }
        } else {
            for index in blocks {
                let tiles = Tiles::of(points, index);
                let add = match cyclic {
                    true => Sums::add_uniform::<{ FirstLevel::FOLDS }>,
                    false => Sums::add_uniform::<{ FirstLevel::NONE }>,
                };
                add(&mut sums, simd, tiles, (rounding, &mut strays), &mut queue);
                output.write(simd, &queue, sums.count);
            }
        }
        let (tops, place) = sums.finish(simd, &mut queue);
        let carry = output.finish(simd, &queue, tops, place);
        are_zero(simd, strays).then_some(carry)
    })
}

/// Undoes `split_halves` on a strip of both halves, whose rows then fill those of `limbs`. What
/// carries out of each row is left in the first point's words. Returns whether every digit passes
/// the test of `Rounding` for this `bound`.
pub fn join_halves<S: Simd>(
    simd: S,
    dwt: Dwt,
    bound: f64,
    mut strip: Strip<Points<S>>,
    mut limbs: Strip,
) -> bool {
    kernel!(simd, {
        let (rounding, mut strays) = (Rounding::new(dwt, bound), simd.integer(0));
        let (mut sums, mut queue, mut count) =
            (Sums::new(simd, dwt.width() + rounding.guard_bits), [[simd.integer(0); 2]; QUEUE], 0);
        for block in 0..strip.width() * S::LANES / BLOCK {
            let add = match dwt.wrap {
                Wrap::Fermat => Sums::add_uniform::<{ FirstLevel::HALVES }>,
                Wrap::Mersenne => Sums::add_uniform::<{ FirstLevel::FOLDS }>,
            };
            let tiles = Tiles::of_strip(&mut strip, block);
            add(&mut sums, simd, tiles, (rounding, &mut strays), &mut queue);
            count = write_strip(simd, &queue, count..sums.count, &mut limbs);
        }
        let (tops, place) = sums.finish(simd, &mut queue);
        write_strip(simd, &queue, count..limbs.width(), &mut limbs);
        let rest = (64 * limbs.width() - place) as u32;
        let [re, im] = [tops[0].shr_signed(rest), tops[1].shr_signed(rest)];
        strip.row(0)[0] = Complex { re: S::Floats::from_bits(re), im: S::Floats::from_bits(im) };
        are_zero(simd, strays)
    })
}

#[inline(always)]
fn are_zero<S: Simd>(simd: S, lanes: S::Integers) -> bool {
    simd.to_array(Floats::from_bits(lanes)).iter().all(|lane| lane.to_bits() == 0)
}

/// Scales digits to what `join` takes.
pub fn digits_as_convolution<S: Simd>(simd: S, dwt: Dwt, points: &mut [Points<S>]) {
    kernel!(simd, {
        for block in 0..Tiles::<S>::blocks(points) {
            let mut tiles = Tiles::<S>::of(points, block);
            let folds = tiles.folds(dwt.wrap == Wrap::Mersenne);
            for i in tiles.all() {
                let mut tile = tiles.read(simd, i);
                tile.scale_digits(simd, folds, dwt.gain() as f64);
                tiles.write(i, &tile);
            }
        }
    });
}
