//! From a convolution straight to balanced, weighted digits, for a run of squarings.
//!
//! Each lane takes a row, and as in `join` holds a digit times 2^⌈g⌉. What carries out of a row
//! then goes into the first few digits of the next.

use super::rows::{BLOCK, Rows};
use super::tile::Tiles;
use super::weights::{BIT, Block, HAIR, Weights};
use crate::arch::{Floats, Simd, for_each_lane, kernel};
use crate::fft::FftRing;
use crate::fft::complex::Points;
use crate::fft::powers::ROUNDER;
use crate::limb::Wrap;

/// Turns a convolution into the digits of its value plus `addend`. Returns the largest distance
/// of a digit from the integer that it was rounded to.
pub fn carry<S: Simd>(
    simd: S,
    ring: FftRing,
    weights: Option<&Weights>,
    points: &mut [Points<S>],
    addend: f64,
) -> f64 {
    let (mut carries, rows) = ([0.0; 16], 2 * S::LANES);
    let error = match weights {
        Some(_) => pass::<S, true, false>(simd, ring, weights, points, &mut carries),
        None => pass::<S, false, false>(simd, ring, weights, points, &mut carries),
    };
    carries[..rows].rotate_right(1);
    carries[0] = addend + if ring.wrap == Wrap::Fermat { -carries[0] } else { carries[0] };
    pass::<S, true, true>(simd, ring, weights, points, &mut carries);
    error
}

/// A block's columns, and the one after.
struct Columns {
    /// 2 to the power of the block's fraction and the column's.
    ups: [f64; BLOCK + 1],
    /// The whole bits from the column before.
    steps: [u64; BLOCK + 1],
}

impl Columns {
    #[inline(always)]
    fn set(&mut self, weights: &Weights, block: Block, next: Block) {
        for (up, column) in self.ups.iter_mut().zip(&weights.ups) {
            *up = column * block.up;
        }
        self.steps[..BLOCK].copy_from_slice(&weights.steps);
        self.ups[BLOCK] = weights.ups[0] * next.up;
        self.steps[BLOCK] = (next.bit.wrapping_sub(block.bit) - weights.last) as u64;
    }
}

/// From 2^g, the number whose addition rounds to a multiple of 2^⌈g⌉.
#[inline(always)]
fn rounder_at<S: Simd>(simd: S, row: S::Floats, column: f64) -> S::Floats {
    let power = row * simd.float((2 * (BIT - HAIR)) as f64) * simd.float(column);
    let exponent = power.to_bits() & simd.float(f64::INFINITY).to_bits();
    S::Floats::from_bits(exponent | simd.integer(BIT / 2))
}

/// Along whole rows of a convolution; or `AGAIN` along the first tile of digits, whose last one
/// keeps all that it is given. Each row's carry goes in and comes out counted in digits. Unless it
/// is `WEIGHTED`, every g is 0.
fn pass<S: Simd, const WEIGHTED: bool, const AGAIN: bool>(
    simd: S,
    ring: FftRing,
    weights: Option<&Weights>,
    points: &mut [Points<S>],
    counted: &mut [f64; 16],
) -> f64 {
    kernel!(simd, {
        let (rows, zero, rounder) = (Rows::of::<S>(ring), simd.float(0.0), simd.float(ROUNDER));
        let [mut ups, mut downs] = [[0.0; 16]; 2];
        (0..2 * S::LANES).for_each(|row| [ups[row], downs[row]] = rows.powers(row));
        let ups = [simd.floats(&ups), simd.floats(&ups[S::LANES..])];
        let downs = [simd.floats(&downs), simd.floats(&downs[S::LANES..])];
        let scale = simd.float(if AGAIN { 1.0 } else { 1.0 / ring.gain() as f64 });
        let factors = [ups[0] * scale, ups[1] * scale];
        let (mut rounders, mut carries, mut worst) = ([rounder; 2], [zero; 2], [zero; 2]);
        for part in 0..if WEIGHTED { 2 } else { 0 } {
            rounders[part] = rounder_at(simd, ups[part], if weights.is_some() { 2.0 } else { 1.0 });
            carries[part] = simd.floats(&counted[part * S::LANES..]) * (rounders[part] / rounder);
        }

        let mut columns = Columns { ups: [1.0; _], steps: [(rows.bits / rows.digits) as u64; _] };
        let mut blocks = weights.map(|weights| weights.blocks.clone());
        for index in 0..if AGAIN { 1 } else { Tiles::<S>::blocks(points) } {
            if let (Some(weights), Some(blocks)) = (weights, &mut blocks) {
                columns.set(weights, blocks.advance(simd), blocks.peek());
            }
            let mut tiles = Tiles::<S>::of(points, index);
            let folds = tiles.folds(ring.wrap == Wrap::Mersenne);
            for i in tiles.all().take(if AGAIN { 1 } else { BLOCK }) {
                let (first, mut tile) = (i * S::LANES, tiles.read(simd, i));
                let inverses = simd.to_array(simd.float(1.0) / simd.floats(&columns.ups[first..]));
                if AGAIN {
                    tile.scale_digits(simd, folds, 1.0);
                }
                tile.fold::<true>(0..folds);
                tile.transpose(simd);
                for_each_lane!(k < S::LANES, {
                    let [up, next_up] = [columns.ups[first + k], columns.ups[first + k + 1]];
                    let [radix, inverse] = RADICES[columns.steps[first + k + 1] as usize % 32];
                    let mut parts = [tile.0[k].re, tile.0[k].im];
                    for part in 0..2 {
                        let (at, mut factor, mut next) = (rounders[part], scale, rounder);
                        if WEIGHTED {
                            factor = factors[part] * simd.float(up);
                            next = rounder_at(simd, ups[part], next_up);
                        }
                        let rounded = parts[part].mul_add(factor, at) - at;
                        let mut error = parts[part].mul_add(factor, -rounded);
                        let sum = rounded + carries[part];
                        carries[part] = sum.mul_add(simd.float(inverse), next) - next;
                        parts[part] = match AGAIN && k == S::LANES - 1 {
                            true => sum,
                            false => carries[part].mul_add(simd.float(-radix), sum),
                        };
                        if WEIGHTED {
                            // This is 2^−⌈g⌉.
                            let unit = rounder.to_bits() + simd.float(1.0).to_bits() - at.to_bits();
                            error = error * S::Floats::from_bits(unit);
                            parts[part] = parts[part] * (downs[part] * simd.float(inverses[k]));
                        }
                        (worst[part], rounders[part]) = (worst[part].max_size(error), next);
                    }
                    [tile.0[k].re, tile.0[k].im] = parts;
                });
                tile.transpose(simd);
                tile.fold::<false>(0..folds);
                tiles.write(i, &tile);
            }
        }

        for part in 0..2 {
            simd.write_floats(
                &mut counted[part * S::LANES..],
                carries[part] / (rounders[part] / rounder),
            );
        }
        simd.to_array(worst[0].max_size(worst[1])).into_iter().fold(0.0, f64::max)
    })
}

/// 2^i and 2^−i.
static RADICES: [[f64; 2]; 32] = {
    let (mut radices, mut i) = ([[1.0; 2]; _], 0);
    while i < 32 {
        (radices[i], i) = ([(1u64 << i) as f64, 1.0 / (1u64 << i) as f64], i + 1);
    }
    radices
};
