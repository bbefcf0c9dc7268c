//! From a convolution straight to balanced, weighted digits, for a run of squarings.
//!
//! Each lane takes a row, and holds a digit times 2^⌈g⌉, for g the sum of its three fractions. What
//! carries out of a row then goes into the first few digits of the next.

use super::powers::{ROUNDER, scaled};
use super::rows::{BLOCK, CLASSES, Rows};
use super::tile::{Tile, Tiles};
use super::weights::{Block, Weights, class_of};
use crate::arch::{FloatVectors, Floats, Simd, for_each_lane, kernel, opaque_reference};
use crate::limb::Wrap;
use crate::transform::fft::Dwt;
use crate::transform::fft::kernels::complex::Points;

/// For the real parts, and for the imaginary ones.
type Parts<S> = [<S as FloatVectors>::Floats; 2];

/// For the rows of a column: what rounds to a multiple of 2^⌈g⌉ when it is added, and 2^−⌈g⌉.
#[derive(Clone, Copy)]
struct Class<S: Simd> {
    rounders: Parts<S>,
    units: Parts<S>,
}

/// How far a pass has come.
struct Progress<S: Simd> {
    /// Into the column in hand, with its rounders added.
    carries: Parts<S>,
    class: usize,
    /// The block's.
    phase: u64,
    /// The greatest rounding errors.
    worst: S::Floats,
}

/// The tables for one DWT.
pub struct Carrying<'a, S: Simd> {
    simd: S,
    dwt: Dwt,
    /// Unless the digits have one width, and so every g is 0.
    weights: Option<&'a Weights>,
    classes: [Class<S>; CLASSES],
    /// The share of the rows and the block in hand: of 2^g over the gain, and of 2^−g.
    factors: Parts<S>,
    inverses: Parts<S>,
    /// Each column's share of 2^g. With s the whole bits to the next: 2^−s, and 2^s over that share.
    ups: [f64; BLOCK],
    shifts: [f64; BLOCK],
    downs: [f64; BLOCK],
    /// The next column's phase.
    phases: [u64; BLOCK],
}

impl<'a, S: Simd> Carrying<'a, S> {
    #[inline(always)]
    pub fn new(simd: S, dwt: Dwt, weights: Option<&'a Weights>) -> Self {
        let (ones, radix) = ([simd.float(1.0); 2], (1u64 << dwt.width()) as f64);
        let mut on = Self {
            simd,
            dwt,
            weights,
            classes: [Class { rounders: [simd.float(ROUNDER); 2], units: ones }; _],
            factors: ones,
            inverses: ones,
            ups: [1.0; _],
            shifts: [1.0 / radix; _],
            downs: [radix; _],
            phases: [0; _],
        };
        if let Some(weights) = weights {
            on.weigh(weights);
        }
        on
    }

    /// Turns a convolution into the digits of its value plus `addend`. Returns the largest distance
    /// of a digit from the integer that it was rounded to.
    #[inline(always)]
    pub fn carry(&mut self, points: &mut [Points<S>], addend: f64) -> f64 {
        let mut carries = [0.0; 16];
        let error = match self.weights {
            Some(_) => self.pass::<true, false>(points, &mut carries),
            None => self.pass::<false, false>(points, &mut carries),
        };
        carries[..2 * S::LANES].rotate_right(1);
        carries[0] = addend + if self.dwt.wrap == Wrap::Fermat { -carries[0] } else { carries[0] };
        self.pass::<true, true>(points, &mut carries);
        error
    }

    /// From the tables for digits of one width to those for weights, but for what `seek` sets.
    #[inline(always)]
    fn weigh(&mut self, weights: &Weights) {
        let simd = self.simd;
        Rows::of::<S>(self.dwt).for_each_class(
            simd,
            #[inline(always)]
            |class, ceilings| {
                for part in 0..2 {
                    self.classes[class].rounders[part] =
                        scaled(simd.float(ROUNDER), ceilings[part]);
                    self.classes[class].units[part] =
                        scaled(simd.float(1.0), simd.integer(0) - ceilings[part]);
                }
            },
        );
        self.ups = weights.ups;
        self.phases[..BLOCK - 1].copy_from_slice(&weights.phases[1..]);
        (1..BLOCK).for_each(|next| self.set_step(next - 1, weights.steps[next]));
    }

    #[inline(always)]
    fn set_step(&mut self, column: usize, bits: u64) {
        self.shifts[column] = f64::from_bits((1023 - bits) << 52);
        self.downs[column] = 1.0 / (self.ups[column] * self.shifts[column]);
    }

    /// Moves to a block, whose last column leads to the first of the `next`.
    #[inline(always)]
    fn seek(&mut self, weights: &Weights, rows: [Parts<S>; 2], [block, next]: [Block; 2]) {
        for part in 0..2 {
            self.factors[part] = rows[0][part] * self.simd.float(block.up);
            self.inverses[part] = rows[1][part] * self.simd.float(block.down);
        }
        self.set_step(BLOCK - 1, (next.bit.wrapping_sub(block.bit) - weights.last) as u64);
        self.phases[BLOCK - 1] =
            weights.phases[0].wrapping_add(next.phase()).wrapping_sub(block.phase());
    }

    /// Along whole rows of a convolution; or `AGAIN` along the first tile of digits, whose last one
    /// keeps all that it is given. Each row's carry goes in and comes out counted in digits.
    #[inline(never)]
    fn pass<const WEIGHTED: bool, const AGAIN: bool>(
        &mut self,
        points: &mut [Points<S>],
        counted: &mut [f64; 16],
    ) -> f64 {
        let Self { simd, dwt, weights, .. } = *self;
        kernel!(simd, {
            let scale = simd.float(if AGAIN { 1.0 } else { 1.0 / dwt.gain() as f64 });
            let [ups, downs] = Rows::of::<S>(dwt).all_powers(simd);
            let rows = [[ups[0] * scale, ups[1] * scale], downs];
            let mut blocks = weights.map(|weights| weights.blocks.clone());
            self.factors = rows[0];
            let class = weights.map_or(0, |it| class_of(it.phases[0], it.blocks.peek().phase()));
            let Class { rounders: mut carries, units } = self.classes[class];
            for part in 0..2 {
                carries[part] =
                    carries[part] + simd.floats(&counted[part * S::LANES..]) / units[part];
            }
            let mut at = Progress { carries, class, phase: 0, worst: simd.float(0.0) };
            for index in 0..if AGAIN { 1 } else { Tiles::<S>::blocks(points) } {
                if let (Some(weights), Some(blocks)) = (weights, &mut blocks) {
                    let block = blocks.advance(simd);
                    self.seek(weights, rows, [block, blocks.peek()]);
                    at.phase = block.phase();
                }
                let mut tiles = Tiles::<S>::of(points, index);
                let folds = tiles.folds(dwt.wrap == Wrap::Mersenne);
                for i in tiles.all().take(if AGAIN { 1 } else { BLOCK }) {
                    let mut tile = tiles.read(simd, i);
                    if AGAIN {
                        tile.scale_digits(simd, folds, 1.0);
                    }
                    tile.fold::<true>(0..folds);
                    self.along_tile::<WEIGHTED, AGAIN>(i, &mut tile, &mut at);
                    tile.fold::<false>(0..folds);
                    tiles.write(i, &tile);
                }
            }
            let Class { rounders, units } = self.classes[at.class];
            for part in 0..2 {
                let carry = (at.carries[part] - rounders[part]) * units[part];
                simd.write_floats(&mut counted[part * S::LANES..], carry);
            }
            simd.to_array(at.worst).into_iter().fold(0.0, f64::max)
        })
    }

    /// For number `i` of a block's tiles, unfolded.
    #[inline(always)]
    fn along_tile<const WEIGHTED: bool, const AGAIN: bool>(
        &self,
        i: usize,
        tile: &mut Tile<S>,
        at: &mut Progress<S>,
    ) {
        tile.transpose(self.simd);
        for_each_lane!(k < S::LANES, {
            let column = if WEIGHTED { i * S::LANES + k } else { 0 };
            let next = if WEIGHTED { class_of(self.phases[column], at.phase) } else { at.class };
            let mut parts = [tile.0[k].re, tile.0[k].im];
            for part in 0..2 {
                // Four lanes have no registers for the rows' shares.
                let on = if WEIGHTED { opaque_reference(self) } else { self };
                let error = on.step::<WEIGHTED>(
                    (column, part, AGAIN && k == S::LANES - 1),
                    [at.class, next],
                    &mut parts[part],
                    &mut at.carries[part],
                );
                at.worst = at.worst.max_size(error).pinned();
            }
            ([tile.0[k].re, tile.0[k].im], at.class) = (parts, next);
        });
        tile.transpose(self.simd);
    }

    /// From a point and the carry into it, to a digit and the carry out. Returns the rounding error.
    #[inline(always)]
    fn step<const WEIGHTED: bool>(
        &self,
        (column, part, keeps_all): (usize, usize, bool),
        [class, next]: [usize; 2],
        point: &mut S::Floats,
        carry: &mut S::Floats,
    ) -> S::Floats {
        let (simd, class, next) =
            (self.simd, &self.classes[class], self.classes[next].rounders[part]);
        let (mut factor, mut weight) = (self.factors[part], simd.float(self.downs[column]));
        if WEIGHTED {
            (factor, weight) =
                (factor * simd.float(self.ups[column]), weight * self.inverses[part]);
        }
        let rounded = point.mul_add(factor, *carry);
        let (error, shift) =
            (point.mul_add(factor, *carry - rounded), simd.float(self.shifts[column]));
        // From this column's rounder to the next one's, which keeps a sum off the carry's path.
        let change = class.rounders[part].mul_add(-shift, next);
        *carry = rounded.mul_add(shift, change);
        let left = rounded.mul_add(shift, change - if keeps_all { next } else { *carry });
        *point = (left * weight).pinned();
        if WEIGHTED { error * class.units[part] } else { error }
    }
}
