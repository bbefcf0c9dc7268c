//! Products modulo B^n, and their use in restoring a product that has wrapped round.

use super::{MINIMUM_SCRATCH, Multiplier, ScratchSize};
use crate::arch::{LowKernel, SCALAR_LOW};
use crate::limb::{Operands, Shape};
use crate::scratch::{padded, take_padded};
use crate::transform::Wraparound;

enum Step {
    Schoolbook {
        vector: bool,
    },
    /// After Mulders: the full product of so many low limbs, and the low halves of two corners.
    Split(usize),
}

/// The least scratch for a low product of n limbs, however it is split.
fn least_limbs(n: usize) -> usize {
    2 * n + 8 * n.max(1).ilog2() as usize + MINIMUM_SCRATCH
}

impl Multiplier {
    #[inline]
    fn low_step(&self, n: usize) -> Step {
        let (tuning, toom) = (&self.params.mul.modular, &self.params.mul.toom);
        let vector = n >= tuning.low_vector && self.cpu.kernels().vector.is_some();
        if n <= SCALAR_LOW || vector && n < tuning.low_split.min(self.cpu.schoolbook_limit(true)) {
            return Step::Schoolbook { vector };
        }
        // The cheaper a full product is, the more of the triangle it should cover.
        Step::Split(match n {
            _ if n >= tuning.low_whole => n,
            _ if n >= 2 * toom.toom22.min(n) => n - n * 5 / 16,
            // A multiple of the kernels' width wastes least.
            _ => n.div_ceil(2).next_multiple_of(4),
        })
    }

    /// The kernel that forms a low product of n limbs alone, if one does.
    pub(crate) fn low_kernel(&self, n: usize) -> Option<LowKernel> {
        let Step::Schoolbook { vector } = self.low_step(n) else { return None };
        Some((self.cpu.schoolbook(vector).low)(n))
    }

    /// For n limbs.
    pub fn low_scratch(&self, n: usize) -> ScratchSize {
        let Step::Split(full) = self.low_step(n) else { return ScratchSize::new(0, 0) };
        let wanted = padded(2 * full) + self.scratch_size(Shape::product(full, full)).preferred;
        ScratchSize::new(least_limbs(n), wanted)
    }

    /// r = a·b modulo B^n, for n the length of all three.
    #[inline]
    pub fn mul_low(&self, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        match self.low_step(r.len()) {
            Step::Schoolbook { vector } => self.cpu.schoolbook_low(vector, r, a, b),
            Step::Split(full) => self.split_low(full, r, [a, b], scratch),
        }
    }

    /// The least scratch for `unwrap_product`. It also serves any other plan for the product.
    pub fn unwrapping_limbs(wraparound: Wraparound) -> usize {
        padded(wraparound.low_limbs) + least_limbs(wraparound.low_limbs)
    }

    /// Makes what a transform left in `r` the product of `a` and `b`, if it has wrapped round.
    #[inline]
    pub(crate) fn unwrap_product(
        &self,
        wraparound: Wraparound,
        r: &mut [u64],
        [a, b]: [&[u64]; 2],
        mut scratch: &mut [u64],
    ) {
        if let len @ 1.. = wraparound.low_limbs {
            let low = take_padded(&mut scratch, len);
            self.mul_low(low, &a[..len], &b[..len], scratch);
            wraparound.restore(self.cpu, r, low);
        }
    }

    fn split_low(&self, full: usize, r: &mut [u64], [a, b]: [&[u64]; 2], scratch: &mut [u64]) {
        let (corner, mut rest) = (r.len() - full, &mut *scratch);
        let product = take_padded(&mut rest, 2 * full);
        self.mul_in(product, Operands::new(&a[..full], &b[..full]), rest);
        self.workers_for(r.len()).copy(r, &product[..r.len()]);
        if corner > 0 {
            let mut rest = scratch;
            let product = take_padded(&mut rest, corner);
            for (x, y) in [(a, b), (b, a)] {
                self.mul_low(product, &x[full..], &y[..corner], rest);
                self.cpu.add_assign(&mut r[full..], product);
            }
        }
    }
}
