//! From the inverse transform's residues to the limbs of the product.

use super::ring::{Ring, Spare, normalize};
use super::{Transform, harley};
use crate::limb::{Workers, Wrap, add_limb, add_shifted, shift_left, sub_limb};
use std::mem::swap;

impl Transform {
    /// Makes residue `i` a non-negative term of the result, shifted to its place within a limb.
    /// `low` has its low bits if the ring lacks any.
    ///
    /// Coefficient i of a Fermat transform lies from −(K − 1 − i)·2^2M to (i + 1)·2^2M. Adding
    /// (K − i)·2^2M makes it positive with no test of its sign. That is worth K − i in coefficient
    /// i + 2, which gives it back, or which gains as much where i + 2 wraps round.
    pub(super) fn finish<'a>(
        self,
        ring: Ring,
        i: usize,
        x: &mut &'a mut [u64],
        low: u64,
        spare: &mut Spare<'a>,
    ) {
        let (order, len, top) = (4 * ring.bits(), 1 << self.k, ring.limbs);
        let is_fermat = self.wrap == Wrap::Fermat;
        let weight = if is_fermat { i * (order >> (self.k + 1)) } else { 0 };
        ring.scale(x, order - weight - 2 * self.k as usize, spare);

        let term = &mut x[..top + 2];
        term[top + 1] = 0;
        if is_fermat {
            add_shifted(term, (len - 1 - i) as u32, 2 * self.piece_bits());
        }
        normalize(&mut term[..=top]);
        harley::lift(self, term, low);
        if is_fermat {
            add_shifted(term, 1, 2 * self.piece_bits());
            if i < 2 {
                add_limb(term, 2 - i as u64)
            } else {
                sub_limb(term, (len + 2 - i) as u64)
            };
        }
        shift_left(spare.traded, term, (i * self.piece_bits() % 64) as u32);
        swap(x, &mut spare.traded);
    }

    /// The limbs of a finished term that may not be zero.
    fn term_limbs(self) -> usize {
        (self.coefficient_bits() + 64).div_ceil(64)
    }

    /// Limbs that hold the sum of the terms.
    pub(super) fn sum_limbs(self) -> usize {
        self.limbs + self.term_limbs()
    }

    /// Sets `part`, the limbs of the terms' sum from `start` on, and returns what carries out of
    /// it. Nothing carries into it.
    pub(super) fn sum_terms<'a>(
        self,
        ring: Ring,
        term: impl Fn(usize) -> &'a [u64],
        start: usize,
        part: &mut [u64],
    ) -> u64 {
        let (piece_bits, len) = (self.piece_bits(), self.term_limbs());
        let first = 64 * start.saturating_sub(len) / piece_bits;
        let end = (64 * (start + part.len())).div_ceil(piece_bits).min(1 << self.k);
        let mut cleared = 0;
        let add = |i: usize| {
            let offset = i * piece_bits / 64;
            // Limbs are cleared just ahead of the terms, to be still in cache. The one limb more
            // stops every carry.
            let ahead = (offset + len + 1).saturating_sub(start).min(part.len());
            part[std::mem::replace(&mut cleared, ahead)..ahead].fill(0);
            let inside = term(i)[..len].get(start.saturating_sub(offset)..).unwrap_or_default();
            u64::from(Workers::alone(ring.cpu).add_at(part, offset.saturating_sub(start), inside))
        };
        let carry = (first..end).map(add).sum();
        part[cleared..].fill(0);
        carry
    }
}
