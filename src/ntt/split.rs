//! From limbs to residues, fused with the levels that run down the columns.

use super::grid::Grid;
use super::primes::Prime;
use super::roots::Direction;
use crate::arch::{Field, Simd};

impl<S: Simd> Prime<S> {
    /// Lays the coefficients of `bytes` out in rows as wide as `to`, and transforms the strip of
    /// columns from `first` on into `to`. The strip is as wide as `work`, which is as tall as the
    /// untruncated transform, and stays in cache while `to` is written once.
    pub fn transform_strip(
        self,
        bytes: &[u8],
        digit_bits: u32,
        to: Grid,
        first: usize,
        work: Grid,
    ) {
        let (row_bytes, strip_bytes) =
            (to.width() / 4 * digit_bits as usize, work.width() / 4 * digit_bits as usize);
        let bytes = bytes.get(first / 4 * digit_bits as usize..).unwrap_or_default();
        let input = work.rows(0..bytes.len().div_ceil(row_bytes).next_power_of_two());
        let to = to.columns(first, work.width());
        self.simd.enter(
            #[inline(always)]
            move || {
                let (simd, f) = (self.simd, self.field());
                let splitter = simd.splitter(digit_bits);
                let radix = simd.splat_root(self.constants.power_of_two(digit_bits as i32));
                for row in 0..input.height() {
                    let mut bytes = bytes.get(row * row_bytes..).unwrap_or_default();
                    for column in input.vector_columns::<S>() {
                        let residue = if bytes.is_empty() {
                            f.lift_digit(simd.splat(0))
                        } else {
                            let [low, high] = simd.split(splitter, bytes);
                            f.add(f.lift_digit(low), f.mul_centered(high, radix))
                        };
                        input.set(simd, row, column, residue);
                        bytes = bytes.get(S::LANES / 4 * digit_bits as usize..).unwrap_or_default();
                    }
                }
                let _ = strip_bytes;
            },
        );
        self.forward_truncated(input, to, work.height(), self.top(Direction::Forward));
    }
}
