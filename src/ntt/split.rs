//! From limbs to residues, fused with the levels that run down the columns.

use super::grid::Grid;
use super::primes::Prime;
use super::roots::Direction;
use crate::arch::{Field, Simd, kernel};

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
    /// Transforms the first columns of `from` into `to`. They are cut into `work`, which is as
    /// tall as the untruncated transform, and stays in cache while `to` is written once.
    /// `top` is the transform's first node.
    pub fn transform_strip(self, from: &Coefficients, to: Grid, work: Grid, top: usize) {
        let mut height = 1;
        while !from.skip(height * from.row_len).bytes.is_empty() {
            height *= 2;
        }
        let input = work.rows(0..height);
        kernel!(self.simd, {
            let (simd, f, from) = (self.simd, self.field(), *from);
            let splitter = simd.splitter(from.digit_bits);
            let radix = simd.splat_root(self.constants.power_of_two(from.digit_bits as i32));
            for row in 0..input.height() {
                let mut from = from.skip(row * from.row_len);
                for place in input.row::<S>(row) {
                    let mut residue = f.lift_digit(simd.splat(0));
                    if !from.bytes.is_empty() {
                        let [low, high] = simd.split(splitter, from.bytes);
                        residue = f.add(f.lift_digit(low), f.mul_centered(high, radix));
                        // Rows are too short and too far apart for the hardware to follow.
                        let below = from.bytes.as_ptr().wrapping_add(from.bytes_in(from.row_len));
                        (0..S::LANES / 4)
                            .for_each(|line| simd.prefetch(below.wrapping_add(64 * line).cast()));
                        from = from.skip(S::LANES);
                    }
                    simd.set(place, residue);
                }
            }
        });
        self.forward_truncated(input, to, work.height(), self.top(Direction::Forward).beside(top));
    }
}
