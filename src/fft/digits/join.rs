//! From a convolution back to limbs.
//!
//! Each digit is rounded into the low bits of a double. Then each lane takes a row, and sums its
//! digits in order.

use super::output::{Output, QUEUE, write_strip};
use super::rows::{BLOCK, Rows};
use super::sums::{BIAS, Sums, UNIT};
use super::tile::Tiles;
use super::weights::Weights;
use crate::arch::{Floats, Integers, Simd, for_each_lane, kernel, opaque_reference};
use crate::fft::FftRing;
use crate::fft::bound::WATCHED_PARTS;
use crate::fft::complex::{Complex, Points};
use crate::fft::powers::ROUNDER;
use crate::limb::{Strip, Wrap};

/// r = the low limbs of Σ digit·2^(its first bit). If they have q bits or more, returns the rest.
/// Each digit is a point's part over its weight and over the gain, rounded. The points are spoilt.
pub fn join<S: Simd>(
    simd: S,
    ring: FftRing,
    weights: Option<&Weights>,
    points: &mut [Points<S>],
    r: &mut [u64],
) -> i64 {
    kernel!(simd, {
        let (rows, cyclic) = (Rows::of::<S>(ring), ring.wrap == Wrap::Mersenne);
        let (width, scale) = (ring.bits / ring.digits(), UNIT / ring.gain() as f64);
        let (mut output, mut queue) = (Output::new(simd, rows, r), [[simd.integer(0); 2]; QUEUE]);
        let (mut sums, blocks) = (Sums::new(simd, width), 0..Tiles::<S>::blocks(points));
        if let Some(weights) = weights {
            let factors = Factors::new(simd, rows, scale);
            // A block's first step is the narrow digits' width, and up to two bits are skipped.
            let (mut places, mut next_bit) = (weights.blocks.clone(), 0);
            for index in blocks {
                let (block, tiles) = (places.advance(simd), Tiles::of(points, index));
                match rows.are_alike() {
                    true => factors.round::<true>(simd, tiles, cyclic, weights, block.up),
                    false => factors.round::<false>(simd, tiles, cyclic, weights, block.up),
                }
                sums.skip(simd, block.bit - next_bit, &mut queue);
                sums.add_rounded(simd, Tiles::of(points, index), &weights.steps, &mut queue);
                next_bit = block.bit + weights.last + width;
                output.write(simd, &queue, sums.count);
            }
        } else {
            for index in blocks {
                if cyclic {
                    unfold(simd, Tiles::of(points, index));
                }
                sums.add_uniform(simd, Tiles::of(points, index), width, scale, &mut queue);
                output.write(simd, &queue, sums.count);
            }
        }
        let (tops, place) = sums.finish(simd, &mut queue);
        output.finish(simd, &queue, tops, place)
    })
}

/// Undoes `split_halves` on a strip of both halves, whose rows then fill those of `limbs`. What
/// carries out of each row is left in the first point's words. Returns whether every digit passes
/// the test of `WATCHED_PARTS`.
pub fn join_halves<S: Simd>(
    simd: S,
    ring: FftRing,
    mut strip: Strip<Points<S>>,
    mut limbs: Strip,
) -> bool {
    kernel!(simd, {
        let (width, scale) = (ring.bits / ring.digits(), UNIT / ring.gain() as f64);
        let (mut sums, mut queue, mut count) =
            (Sums::new(simd, width), [[simd.integer(0); 2]; QUEUE], 0);
        let (to_parts, mut parts) = (scale / UNIT * WATCHED_PARTS as f64, simd.integer(0));
        for block in 0..strip.width() * S::LANES / BLOCK {
            let tiles = Tiles::of_strip(&mut strip, block);
            match ring.wrap {
                Wrap::Fermat => unhalve::<S, false>(simd, tiles, to_parts, &mut parts),
                Wrap::Mersenne => unhalve::<S, true>(simd, tiles, to_parts, &mut parts),
            }
            sums.add_uniform(simd, Tiles::of_strip(&mut strip, block), width, scale, &mut queue);
            count = write_strip(simd, &queue, count..sums.count, &mut limbs);
        }
        let (tops, place) = sums.finish(simd, &mut queue);
        write_strip(simd, &queue, count..limbs.width(), &mut limbs);
        let rest = (64 * limbs.width() - place) as u32;
        let [re, im] = [tops[0].shr_signed(rest), tops[1].shr_signed(rest)];
        strip.row(0)[0] = Complex { re: S::Floats::from_bits(re), im: S::Floats::from_bits(im) };
        simd.to_array(Floats::from_bits(parts))
            .iter()
            .all(|lane| lane.to_bits() % WATCHED_PARTS == 0)
    })
}

/// Scales digits to what `join` takes.
pub fn digits_as_convolution<S: Simd>(simd: S, ring: FftRing, points: &mut [Points<S>]) {
    kernel!(simd, {
        for block in 0..Tiles::<S>::blocks(points) {
            let mut tiles = Tiles::<S>::of(points, block);
            let folds = tiles.folds(ring.wrap == Wrap::Mersenne);
            for i in tiles.all() {
                let mut tile = tiles.read(simd, i);
                tile.scale_digits(simd, folds, ring.gain() as f64);
                tiles.write(i, &tile);
            }
        }
    });
}

#[inline(never)]
fn unfold<S: Simd>(simd: S, mut tiles: Tiles<S>) {
    kernel!(simd, {
        for i in tiles.all() {
            let mut tile = tiles.read(simd, i);
            tile.fold::<true>(0..tiles.folds(true));
            tiles.write(i, &tile);
        }
    });
}

/// Also rounds each digit to parts, which `to_parts` scales it to, and ors their bits into `parts`.
#[inline(never)]
fn unhalve<S: Simd, const CYCLIC: bool>(
    simd: S,
    mut tiles: Tiles<S>,
    to_parts: f64,
    parts: &mut S::Integers,
) {
    kernel!(simd, {
        let (rounder, mut seen) = (simd.float(ROUNDER), *parts);
        for i in tiles.all() {
            let mut tile = tiles.read(simd, i);
            tile.halve::<true>(simd, CYCLIC);
            tiles.write(i, &tile);
            for_each_lane!(row < S::LANES, {
                let rounded = tile.0[row]
                    .scaled_plus(simd.float(to_parts), Complex { re: rounder, im: rounder });
                seen = seen | rounded.re.to_bits() | rounded.im.to_bits();
            });
        }
        *parts = seen;
    });
}

/// Each row's share of what takes the weights off.
///
/// With g the sum of a digit's three fractions, a point times 2^g is the digit times 2^⌈g⌉, which is
/// what the whole bits take. It is rounded by adding (127/128)·2^(53 + g), which needs no ⌈g⌉:
/// docs/exactness.md shows that the sum's last place is fine enough for the digit, and too coarse
/// for its error.
struct Factors<S: Simd> {
    factors: [S::Floats; 16],
    rounders: [S::Floats; 16],
}

/// Two numbers with only these bits have an exact product, which is far from its last place.
const SHORT: u64 = !0 << 32;

impl<S: Simd> Factors<S> {
    #[inline(always)]
    fn new(simd: S, rows: Rows, scale: f64) -> Self {
        let (mut factors, mut rounders) = ([simd.float(0.0); 16], [simd.float(0.0); 16]);
        for row in 0..if rows.are_alike() { 1 } else { 2 * S::LANES } {
            let [up, _] = rows.powers(row);
            let rounder = up * (UNIT * (127u64 << 46) as f64);
            factors[row] = simd.float(up * scale);
            rounders[row] = simd.float(f64::from_bits(rounder.to_bits() & SHORT));
        }
        Self { factors, rounders }
    }

    /// Unfolds a block, and leaves its biased digits. If the rows are `ALIKE`, the first stands for all.
    #[inline(never)]
    fn round<const ALIKE: bool>(
        &self,
        simd: S,
        mut tiles: Tiles<S>,
        cyclic: bool,
        weights: &Weights,
        up: f64,
    ) {
        kernel!(simd, {
            let (folds, bias) = (tiles.folds(true), simd.integer(BIAS));
            for i in tiles.all() {
                let (rows, first, mut tile) =
                    (opaque_reference(self), i * S::LANES, tiles.read(simd, i));
                if cyclic {
                    tile.fold::<true>(0..folds);
                }
                let up = simd.floats(&weights.ups[first..]) * simd.float(up);
                let short = S::Floats::from_bits(up.to_bits() & simd.integer(SHORT));
                // The mask spares the shift a check of its counts.
                let steps = simd.integers(&weights.steps[first..]) & simd.low_bits(6);
                let bias = S::Floats::from_bits(bias - bias.shr_each(steps));
                for_each_lane!(lane < S::LANES, {
                    let mut parts = [tile.0[lane].re, tile.0[lane].im];
                    for part in 0..2 {
                        let like = if ALIKE { 0 } else { part * S::LANES + lane };
                        let rounder = rows.rounders[like] * short;
                        parts[part] = parts[part].mul_add(rows.factors[like] * up, rounder)
                            - (rounder - bias);
                    }
                    [tile.0[lane].re, tile.0[lane].im] = parts;
                });
                tiles.write(i, &tile);
            }
        });
    }
}
