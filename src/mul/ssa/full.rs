//! A full product, from its residues modulo B^an + 1 and B^n − 1. P is the product of those.

use super::{Ssa, SsaPlan};
use crate::limb::{Operands, Shape};
use crate::scratch::take;

impl Ssa<'_> {
    /// Limbs of scratch for `run`.
    pub fn scratch_limbs(self, plan: &SsaPlan) -> usize {
        let (block, low) = (Shape { an: plan.block_limbs, ..plan.shape }, plan.low_limbs());
        let transforms = [plan.fermat, plan.mersenne]
            .map(|modular| self.modular_scratch(modular.levels(), block));
        let low_shape = Shape { an: low.min(block.an), bn: low.min(block.bn), ..block };
        let low_product = if low > 0 {
            (2 * low).next_multiple_of(8) + self.smaller.scratch_limbs(low_shape)
        } else {
            0
        };
        transforms[0].max(transforms[1]).max(low_product) + plan.overlap_limbs()
    }

    /// r = the product, whose shape is the plan's.
    pub fn run(self, plan: &SsaPlan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let (scratch, overlap) = scratch.split_at_mut(scratch.len() - plan.overlap_limbs());
        self.workers.mul_in_blocks(r, operands.a, plan.block_limbs, overlap, |r, a| {
            self.mul_block(plan, r, Operands { a, ..operands }, scratch);
        });
    }

    fn mul_block(self, plan: &SsaPlan, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let (workers, n, an) =
            (self.workers, plan.mersenne.levels()[0].limbs, plan.fermat.levels()[0].limbs);
        // The first is no greater than the product, so it fits.
        let (fermat, len) =
            (self.mul_modular(plan.fermat.levels(), operands, scratch), an.min(r.len()));
        let is_minus_one = fermat[an] != 0;
        workers.copy(&mut r[..len], &fermat[..len]);
        let mersenne = self.mul_modular(plan.mersenne.levels(), operands, scratch);
        workers.join_residues(r, an, is_minus_one, &mut mersenne[..n]);

        if plan.low_limbs() > 0 {
            self.add_missing_multiple(plan.low_limbs(), [n, an], r, operands, scratch);
        }
    }

    /// Granlund's trick. P = B^(an + n) − B^an + B^n − 1 is −1 modulo B^low, so x = r + P·t for
    /// t = r − x modulo B^low, and the product of the operands' low limbs gives that.
    fn add_missing_multiple(
        self,
        low: usize,
        [n, an]: [usize; 2],
        r: &mut [u64],
        operands: Operands,
        mut scratch: &mut [u64],
    ) {
        let cut = |x: &'_ [u64]| x.len().min(low);
        let lows =
            Operands { a: &operands.a[..cut(operands.a)], b: operands.b.map(|b| &b[..cut(b)]) };
        let t = take(&mut scratch, (2 * low).next_multiple_of(8));
        self.smaller.mul(&mut t[..lows.shape().limbs()], lows, scratch);
        let t = &mut t[..low];
        self.workers.cpu.sub_from(t, &r[..low]);
        // From the top down, so that no borrow has far to go.
        self.workers.add_at(r, an + n, t);
        self.workers.sub_at(r, an, t);
        self.workers.add_at(r, n, t);
        self.workers.sub_at(r, 0, t);
    }
}
