//! Takes the weights off a convolution's digits, and rounds them. Each lane takes a row.
//!
//! Let g be 1 more than the sum of a digit's three fractions, so that 1 < g < 4. A point times 2^g is
//! the digit times 2^⌈g⌉, which is what the whole bits take. It is rounded only to an integer, and
//! must then prove to be a multiple of 2^⌈g⌉. That costs less than rounding each lane at its own
//! place, and allows a greater bound.

use super::output::Limbs;
use super::rows::{CLASSES, Rows};
use super::weights::{Block, Weights, class_of};
use crate::arch::{Floats, Integers, Simd, opaque_reference};

/// The rows' share.
pub struct Unweighting<S: Simd> {
    /// Of 2^g, times the scale.
    factors: [S::Floats; 2],
    /// 2^⌈g⌉ − 1, for each class.
    masks: [Limbs<S>; CLASSES],
}

impl<S: Simd> Unweighting<S> {
    #[inline(always)]
    pub fn new(simd: S, rows: Rows, scale: f64) -> Self {
        let ([ups, _], scale) = (rows.all_powers(simd), simd.float(2.0 * scale));
        let (one, two) = (simd.integer(1), simd.integer(2));
        let mut shares =
            Self { factors: [ups[0] * scale, ups[1] * scale], masks: [[simd.integer(0); 2]; _] };
        rows.for_each_class(
            simd,
            #[inline(always)]
            |class, [re, im]| {
                shares.masks[class] = [two.shl_each(re) - one, two.shl_each(im) - one]
            },
        );
        shares
    }

    #[inline(always)]
    pub fn of_block<'a>(&'a self, simd: S, weights: &'a Weights, block: Block) -> Rounder<'a, S> {
        let up = simd.float(block.up);
        let factors = [self.factors[0] * up, self.factors[1] * up];
        Rounder { weights, masks: &self.masks, factors, fraction: block.fraction }
    }
}

/// The rows' share and a block's.
#[derive(Clone, Copy)]
pub struct Rounder<'a, S: Simd> {
    pub weights: &'a Weights,
    masks: &'a [Limbs<S>; CLASSES],
    factors: [S::Floats; 2],
    fraction: u64,
}

impl<S: Simd> Rounder<'_, S> {
    /// From the bits of a column's points to its digits as `sums` takes them. Any bit that a
    /// multiple of 2^⌈g⌉ would not have goes into `strays`.
    #[inline(always)]
    pub fn round(
        &self,
        simd: S,
        column: usize,
        mut parts: Limbs<S>,
        strays: &mut S::Integers,
    ) -> Limbs<S> {
        let Weights { ups, biases, fractions, .. } = self.weights;
        let (up, bias) = (simd.float(ups[column]), simd.float(f64::from_bits(biases[column])));
        let class = class_of(fractions[column], self.fraction);
        // Four lanes have no registers to keep the factors in.
        let factors = opaque_reference(&self.factors);
        for part in 0..2 {
            let point = S::Floats::from_bits(parts[part]);
            parts[part] = point.mul_add(factors[part] * up, bias).to_bits();
            let seen = *strays | parts[part] & self.masks[class][part];
            *strays = S::Floats::from_bits(seen).pinned().to_bits();
        }
        parts
    }
}
