//! Takes the weights off a convolution's digits, and rounds them. Each lane takes a row.
//!
//! Let g be 1 more than the sum of a digit's three fractions, so that 1 < g < 4. A point times 2^g is
//! the digit times 2^⌈g⌉, which is what the whole bits take. It is rounded only to an integer, and
//! must then prove to be a multiple of 2^⌈g⌉. That costs less than rounding each lane at its own
//! place, and allows a greater bound.
//!
//! With half that bound, a `ROUGH` test will do: for a multiple of 2^⌈g⌉ with the g of the block's first
//! column, which is less than 1 below any other.

use super::output::Limbs;
use super::rows::{CLASSES, Rows};
use super::weights::{Block, Weights, class_of};
use crate::arch::{Floats, Integers, Simd, opaque_reference};

/// The rows' share.
pub struct Unweighting<S: Simd> {
    /// Of 2^g, times the scale; and the same with the share of the block in hand.
    rows: [S::Floats; 2],
    factors: [S::Floats; 2],
    /// 2^⌈g⌉ − 1, for each class.
    masks: [Limbs<S>; CLASSES],
}

impl<S: Simd> Unweighting<S> {
    /// Room for `fill`. One that was returned full would be on the stack twice.
    #[inline(always)]
    pub fn empty(simd: S) -> Self {
        let factors = [simd.float(0.0); 2];
        Self { rows: factors, factors, masks: [[simd.integer(0); 2]; _] }
    }

    #[inline(always)]
    pub fn fill(&mut self, simd: S, rows: Rows, scale: f64) {
        let ([ups, _], scale) = (rows.all_powers(simd), simd.float(2.0 * scale));
        let (one, two) = (simd.integer(1), simd.integer(2));
        self.rows = [ups[0] * scale, ups[1] * scale];
        rows.for_each_class(
            simd,
            #[inline(always)]
            |class, [re, im]| self.masks[class] = [two.shl_each(re) - one, two.shl_each(im) - one],
        );
    }

    #[inline(always)]
    pub fn of_block<'a>(
        &'a mut self,
        simd: S,
        weights: &'a Weights,
        block: Block,
    ) -> Rounder<'a, S> {
        let up = simd.float(block.up);
        self.factors = [self.rows[0] * up, self.rows[1] * up];
        Rounder { weights, shares: self, phase: block.phase() }
    }
}

/// The rows' share and a block's.
#[derive(Clone, Copy)]
pub struct Rounder<'a, S: Simd> {
    pub weights: &'a Weights,
    shares: &'a Unweighting<S>,
    phase: u64,
}

impl<S: Simd> Rounder<'_, S> {
    /// Keeps the compiler from holding the factors in registers, of which four lanes have too few.
    #[inline(always)]
    pub fn in_memory(self) -> Self {
        Self { shares: opaque_reference(self.shares), ..self }
    }

    /// From the bits of a column's points to its digits as `sums` takes them. `seen` starts a block
    /// as zero, and gathers what `strays` needs.
    #[inline(always)]
    pub fn round<const ROUGH: bool>(
        &self,
        simd: S,
        column: usize,
        mut parts: Limbs<S>,
        seen: &mut Limbs<S>,
    ) -> Limbs<S> {
        let Weights { ups, biases, .. } = self.weights;
        let (up, bias) = (simd.float(ups[column]), simd.float(f64::from_bits(biases[column])));
        for part in 0..2 {
            let point = S::Floats::from_bits(parts[part]);
            parts[part] = point.mul_add(self.shares.factors[part] * up, bias).to_bits();
            let (seen, bits) = match ROUGH {
                true => (&mut seen[part], parts[part]),
                false => (&mut seen[0], parts[part] & self.masks(column)[part]),
            };
            *seen = S::Floats::from_bits(*seen | bits).pinned().to_bits();
        }
        parts
    }

    /// Bits that are all zero if the block passes the test.
    #[inline(always)]
    pub fn strays<const ROUGH: bool>(&self, seen: Limbs<S>) -> S::Integers {
        let masks = self.masks(0);
        if ROUGH { seen[0] & masks[0] | seen[1] & masks[1] } else { seen[0] }
    }

    #[inline(always)]
    fn masks(&self, column: usize) -> &Limbs<S> {
        &self.shares.masks[class_of(self.weights.phases[column], self.phase)]
    }
}
