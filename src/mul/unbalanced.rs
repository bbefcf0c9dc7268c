//! A very unbalanced product among threads, each with whole products of its own.
//!
//! A share is a stretch of the result. The limbs of the long operand that lie there, but for the
//! last bn, give a product that fills it exactly. Those last limbs, the seam, give one that reaches
//! as far into the next share, and is added afterwards.

use crate::limb::{Operands, Products, Shape, Workers, add_limb};
use crate::parallel;
use crate::scratch::{limbs_for, place, take};

/// A seam takes a product of its own, so a share is many times as long.
const MIN_SHARE_OVER_SEAM: usize = 24;
/// Signals wait while a share is multiplied.
const MAX_SHARE_LIMBS: usize = 1 << 19;
const MIN_SHARE_LIMBS: usize = 1 << 12;

/// How a product is shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shares {
    /// How many threads.
    pub threads: usize,
    /// The length of each share but the last, which has what is left over as well.
    pub limbs: usize,
    /// How many shares.
    pub count: usize,
}

impl Shares {
    /// Unless the long operand is too short to give each thread a share.
    pub fn new(shape: Shape, threads: usize) -> Option<Self> {
        let shortest = (MIN_SHARE_OVER_SEAM * shape.bn).max(MIN_SHARE_LIMBS);
        let rounds = (shape.an / (threads * shortest))
            .min(4)
            .max(shape.an.div_ceil(threads * MAX_SHARE_LIMBS));
        let count = rounds * threads;
        (shape.an / count >= shortest).then(|| Self { threads, limbs: shape.an / count, count })
    }

    /// The shapes of a share's product, of the last share's, and of a seam's.
    pub fn shapes(&self, Shape { an, bn, .. }: Shape) -> [Shape; 3] {
        [self.limbs - bn, an - (self.count - 1) * self.limbs, bn].map(|len| Shape::product(len, bn))
    }

    fn workspace_limbs(&self, shape: Shape, products: &dyn Products) -> usize {
        let most = self.shapes(shape).into_iter().map(|shape| products.scratch_limbs(shape)).max();
        (most.unwrap_or(0) + 2 * shape.bn).next_multiple_of(8)
    }

    /// Limbs of scratch.
    pub fn scratch_limbs(&self, shape: Shape, products: &dyn Products) -> usize {
        self.threads * self.workspace_limbs(shape, products)
            + limbs_for::<&[u64]>(self.threads)
            + self.count
    }

    pub(crate) fn run(
        &self,
        workers: Workers,
        products: &dyn Products,
        r: &mut [u64],
        operands: Operands,
        mut scratch: &mut [u64],
    ) {
        let (a, b, len) = (operands.a, operands.second(), self.limbs);
        let (workspace_limbs, last) =
            (self.workspace_limbs(operands.shape(), products), (self.count - 1) * len);
        let workspaces =
            take(&mut scratch, self.threads * workspace_limbs).chunks_exact_mut(workspace_limbs);
        let (workspaces, carries) =
            (place(&mut scratch, workspaces), take(&mut scratch, self.count));

        let (others, final_share) = r.split_at_mut(last);
        let shares = others.chunks_exact_mut(len).chain([final_share]).enumerate();
        parallel::for_each_with(workspaces, shares, |workspace, (i, share)| {
            products.mul(
                share,
                Operands { a: &a[i * len..][..share.len() - b.len()], b: Some(b) },
                workspace,
            );
        });

        let seams =
            r[len - b.len()..].chunks_mut(len).take(self.count - 1).zip(&mut *carries).zip(1..);
        parallel::for_each_with(workspaces, seams, |workspace, ((stretch, carry), i)| {
            let (scratch, product) = workspace.split_at_mut(workspace_limbs - 2 * b.len());
            products.mul(
                product,
                Operands { a: &a[i * len - b.len()..][..b.len()], b: Some(b) },
                scratch,
            );
            *carry = workers.cpu.add_assign(stretch, product).into();
        });
        for (&carry, i) in carries[..self.count - 1].iter().zip(2..) {
            add_limb(&mut r[i * len - b.len()..], carry);
        }
    }
}
