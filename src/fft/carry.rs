//! From a convolution straight to balanced, weighted digits, for a run of squarings.
//!
//! As in `join`, each lane takes a row, and holds a digit times 2^⌈g⌉. What carries out of a row
//! then goes into the first few digits of the next.

use super::FftRing;
use super::complex::Points;
use super::powers::{Columns, ROUNDER, Rows, TO_ROUNDER, rounder_at};
use super::tile::Tile;
use crate::arch::{Floats, Simd, for_each_lane, kernel};
use crate::limb::Wrap;

/// Turns a convolution into the digits of its value plus `addend`. Returns the largest distance
/// of a digit from the integer that it was rounded to.
pub fn carry<S: Simd>(simd: S, ring: FftRing, points: &mut [Points<S>], addend: f64) -> f64 {
    let (mut carries, rows) = ([0.0; 16], 2 * S::LANES);
    let error = pass::<S, false>(simd, ring, points, &mut carries);
    carries[..rows].rotate_right(1);
    carries[0] = addend + if ring.wrap == Wrap::Fermat { -carries[0] } else { carries[0] };
    pass::<S, true>(simd, ring, points, &mut carries);
    error
}

/// Along whole rows of a convolution; or `AGAIN` along the first tile of digits, whose last one
/// keeps all that it is given. Each row's carry goes in and comes out counted in digits.
fn pass<S: Simd, const AGAIN: bool>(
    simd: S,
    ring: FftRing,
    points: &mut [Points<S>],
    counted: &mut [f64; 16],
) -> f64 {
    kernel!(simd, {
        let (rows, folds, zero, rounder) =
            (Rows::of::<S>(ring), ring.folds(S::LANES), simd.float(0.0), simd.float(ROUNDER));
        let (ups, downs) =
            (rows.powers(simd, 1.0, -rows.downwards()), rows.powers(simd, -1.0, -rows.downwards()));
        let scale = simd.float(if AGAIN { 1.0 } else { 1.0 / ring.points as f64 });
        let (factors, to_rounders) = (
            [ups[0] * scale, ups[1] * scale],
            [ups[0] * simd.float(TO_ROUNDER), ups[1] * simd.float(TO_ROUNDER)],
        );
        let (mut columns, mut worst) = (Columns::new(rows), [zero; 2]);
        let (mut rounders, mut carries) = ([zero; 2], [zero; 2]);

        for column in 0..if AGAIN { 1 } else { points.len() / S::LANES } {
            let first = columns.reach(simd, column * S::LANES);
            let inverses = simd.to_array(simd.float(1.0) / simd.floats(&columns.ups[first..]));
            for part in 0..if column == 0 { 2 } else { 0 } {
                rounders[part] = rounder_at(simd, to_rounders[part] * simd.float(columns.ups[0]));
                carries[part] =
                    simd.floats(&counted[part * S::LANES..]) * (rounders[part] / rounder);
            }
            let mut tile = Tile::read(simd, points, column);
            if AGAIN {
                tile.unfold_digits(simd, folds)
            } else {
                tile.fold::<true>(folds)
            }
            tile.transpose(simd);
            for_each_lane!(k < S::LANES, {
                let [radix, inverse] = RADICES[columns.width(first + k) as usize % RADICES.len()];
                let mut parts = [tile.0[k].re, tile.0[k].im];
                for part in 0..2 {
                    let (at, factor) =
                        (rounders[part], factors[part] * simd.float(columns.ups[first + k]));
                    let next = rounder_at(
                        simd,
                        to_rounders[part] * simd.float(columns.ups[first + k + 1]),
                    );
                    let rounded = parts[part].mul_add(factor, at) - at;
                    // This is 2^−⌈g⌉.
                    let unit = S::Floats::from_bits(
                        rounder.to_bits() + simd.float(1.0).to_bits() - at.to_bits(),
                    );
                    worst[part] =
                        worst[part].max_size(parts[part].mul_add(factor, -rounded) * unit);
                    let sum = rounded + carries[part];
                    carries[part] = sum.mul_add(simd.float(inverse), next) - next;
                    let digit = if AGAIN && k == S::LANES - 1 {
                        sum
                    } else {
                        carries[part].mul_add(simd.float(-radix), sum)
                    };
                    (parts[part], rounders[part]) =
                        (digit * (downs[part] * simd.float(inverses[k])), next);
                }
                [tile.0[k].re, tile.0[k].im] = parts;
            });
            tile.transpose(simd);
            tile.fold::<false>(folds);
            tile.write(points, column);
        }

        for part in 0..2 {
            let carries = simd.to_array(carries[part] / (rounders[part] / rounder));
            counted[part * S::LANES..][..S::LANES].copy_from_slice(&carries[..S::LANES]);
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
