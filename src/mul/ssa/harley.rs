//! Harley's trick: when the ring is h bits short, find the coefficients modulo 2^h as well.
//!
//! The low h bits of each piece go into a limb of their own. A sum of K products of those fits a
//! limb, so one product of K by K limbs is their convolution.

use super::{Ssa, Transform};
use crate::limb::{Operands, Shape, Wrap, add_limb, copy_bits};
use crate::scratch::take;

/// Whether the trick can supply the bits that this transform's ring lacks. The pieces must be
/// longer than those bits, and fit the ring.
pub fn can_supply(transform: Transform) -> bool {
    let lacking = transform.harley_bits();
    2 * lacking + transform.k as usize <= 64 && lacking < transform.piece_bits()
}

impl Ssa<'_> {
    /// Limbs of scratch for `low_bits`, beside its result.
    pub(super) fn low_bits_scratch(self, transform: Transform, square: bool) -> usize {
        let len = 1 << transform.k;
        4 * len + self.pointwise.scratch_limbs(Shape { an: len, bn: len, square })
    }

    /// Sets the low `harley_bits` of each limb of `low` to those of a coefficient.
    pub(super) fn low_bits(
        self,
        transform: Transform,
        low: &mut [u64],
        operands: Operands,
        mut scratch: &mut [u64],
    ) {
        let len = low.len();
        let mut gather = |operand: &[u64]| {
            let limbs = take(&mut scratch, len);
            for (i, limb) in limbs.chunks_exact_mut(1).enumerate() {
                copy_bits(limb, operand, i * transform.piece_bits(), transform.harley_bits());
            }
            &*limbs
        };
        let gathered = Operands { a: gather(operands.a), b: operands.b.map(gather) };
        let product = take(&mut scratch, 2 * len);
        self.pointwise.mul(product, gathered, scratch);
        let wrap =
            if transform.wrap == Wrap::Fermat { u64::wrapping_sub } else { u64::wrapping_add };
        for (i, limb) in low.iter_mut().enumerate() {
            *limb = wrap(product[i], product[len + i]);
        }
    }
}

/// Takes a least residue modulo 2^n + 1, which is 1 modulo 2^h, to the number below 2^(n + h) that
/// also has the low bits of `low`.
pub fn lift(transform: Transform, x: &mut [u64], low: u64) {
    let multiple = low.wrapping_sub(x[0]) & ((1 << transform.harley_bits()) - 1);
    add_limb(x, multiple);
    x[transform.ring_limbs] += multiple;
}
