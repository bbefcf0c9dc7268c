//! From limbs to residues, fused with the levels that run down the columns.

use super::butterflies;
use super::grid::Grid;
use super::primes::Prime;
use super::roots::{Direction, Node};
use crate::arch::{Field, Simd, for_each_lane, kernel};
use crate::limb::window;

/// An operand, read as rows of coefficients from some column on.
#[derive(Clone, Copy)]
pub struct Coefficients<'a> {
    pub bytes: &'a [u8],
    pub digit_bits: u32,
    pub row_len: usize,
}

impl Coefficients<'_> {
    /// The bytes that `count` coefficients take, for a multiple of four.
    #[inline(always)]
    fn bytes_in(self, count: usize) -> usize {
        count / 4 * self.digit_bits as usize
    }

    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { bytes: self.bytes.get(self.bytes_in(count)..).unwrap_or_default(), ..self }
    }
}

impl<S: Simd> Prime<S> {
    /// Transforms the first columns of `from` into `to`. `work` is as tall as the untruncated
    /// transform, and `top` is that transform's first node.
    pub fn transform_strip(self, from: &Coefficients, to: Grid, work: Grid, top: usize) {
        let (size, top) = (work.height(), self.top(Direction::Forward).beside(top));
        let is_half_zero = from.skip(size / 2 * from.row_len).bytes.is_empty();
        let radix = match size {
            8.. if is_half_zero => self.first_pass::<8, 4>(from, to, work, top),
            8.. => self.first_pass::<8, 8>(from, to, work, top),
            _ => self.first_pass::<1, 1>(from, to, work, top),
        };
        let height = size / radix;
        for (i, start) in (0..to.height()).step_by(height).enumerate() {
            let to = to.rows(start..to.height().min(start + height));
            let from = if to.height() == height { to } else { work.rows(0..height) };
            self.forward_truncated(from, to, height, top.below(radix.ilog2(), i));
        }
    }

    /// Cuts the coefficients and takes the top levels, of whose `RADIX` inputs only the first `LIVE`
    /// are not zero. Subtrees that `to` wholly needs go there, and the one after them to `work`.
    #[inline(always)]
    fn first_pass<const RADIX: usize, const LIVE: usize>(
        self,
        from: &Coefficients,
        to: Grid,
        work: Grid,
        top: Node,
    ) -> usize {
        kernel!(self.simd, {
            let (simd, f, from, height) = (self.simd, self.field(), *from, work.height() / RADIX);
            let (splitter, roots) = (simd.splitter(from.digit_bits), top.heap::<S, RADIX>(simd));
            let radix = simd.splat_root(self.constants.power_of_two(from.digit_bits as i32));
            let (whole, needed) = (to.height() / height, to.height().div_ceil(height));
            let (gap, next) = (from.bytes_in(height * from.row_len), from.bytes_in(to.width()));
            let (zero, mut room) = (f.lift_digit(simd.splat(0)), None);
            let (step, columns) = (from.bytes_in(S::LANES), to.width() / S::LANES);
            for row in 0..height {
                let mut targets = [&work.row::<S>(row)[..columns]; RADIX];
                for k in 0..whole {
                    targets[k] = &to.row::<S>(k * height + row)[..columns];
                }
                // Each turn cuts the inputs of the next, or it would wait for them.
                let (mut inputs, ahead) = ([zero; RADIX], to.words_to_next(row, height));
                let mut start = from.bytes_in(row * from.row_len);
                for column in 0..=columns {
                    let mut x = inputs;
                    if column < columns {
                        for_each_lane!(k < LIVE, {
                            inputs[k % RADIX] = match window(
                                simd,
                                from.bytes,
                                (start + k * gap, Some(next)),
                                &mut room,
                            ) {
                                Some(window) => {
                                    let [low, high] = simd.split(splitter, window);
                                    f.add(low, f.mul_forward(high, radix))
                                }
                                None => zero,
                            };
                        });
                    }
                    start += step;
                    let Some(column) = column.checked_sub(1) else { continue };
                    match LIVE {
                        1 => {}
                        4 => butterflies::forward_from_half(f, &mut x, &roots),
                        _ => butterflies::forward(f, &mut x, &roots),
                    }
                    for_each_lane!(k < RADIX, {
                        if k <= RADIX / 2 || k < needed {
                            let place = &targets[k % RADIX][..columns][column];
                            simd.prefetch(place.as_ptr().cast::<u64>().wrapping_add(ahead));
                            simd.set(place, x[k % RADIX]);
                        }
                    });
                }
            }
        });
        RADIX
    }
}
