//! Where a modular product keeps things, and so how much scratch it takes.

use super::ring::Spare;
use super::{Ssa, Transform};
use crate::limb::{Shape, Workers, Wrap};
use crate::scratch::{limbs_for, padded};

/// What one thread has to itself: spare buffers for each operand, and scratch for pointwise products.
pub struct Workspace<'a, 'b, 'w> {
    pub first: Spare<'a>,
    pub second: Spare<'b>,
    pub work: &'w mut [u64],
    /// Every butterfly writes to its workspace, so two workspaces must not share a cache line.
    pub _gap: [u64; 16],
}

impl Transform {
    /// A residue's buffer has room for a finished term, and a long one starts a cache line.
    pub(super) fn buffer_limbs(self) -> usize {
        (self.ring_limbs + 2).next_multiple_of(if self.ring_limbs < 48 { 1 } else { 8 })
    }

    /// The buffers of one operand, its spare ones included.
    pub(super) fn area_limbs(self, threads: usize) -> usize {
        (((1 << self.k) + 2 * threads) * self.buffer_limbs()).next_multiple_of(8)
    }

    /// The second operand's area, which in the end holds the sum of the terms.
    pub(super) fn result_area_limbs(self, threads: usize, square: bool) -> usize {
        self.sum_limbs().next_multiple_of(8).max(if square { 0 } else { self.area_limbs(threads) })
    }

    /// The height and the width of the matrix.
    pub(super) fn matrix(self) -> (usize, usize) {
        (1 << (self.k / 2), 1 << self.k.div_ceil(2))
    }

    pub(super) fn top_root(self) -> usize {
        if self.wrap == Wrap::Fermat { 64 * self.ring_limbs } else { 0 }
    }

    pub(super) fn low_bits_limbs(self) -> usize {
        if self.harley_bits() > 0 { 1 << self.k } else { 0 }
    }

    /// The areas and the operands' residues, which are nearly all of the scratch.
    pub(super) fn bulk_limbs(self, shape: Shape, threads: usize) -> usize {
        let second = if shape.square { 0 } else { self.reduced_limbs(shape.bn) };
        self.result_area_limbs(threads, shape.square)
            + self.area_limbs(threads)
            + self.reduced_limbs(shape.an)
            + second
    }

    /// Room for the residue of an operand that is too long.
    pub(super) fn reduced_limbs(self, operand: usize) -> usize {
        if operand > self.limbs { self.limbs + 1 } else { 0 }
    }
}

impl Ssa<'_> {
    /// The engine for one thread's pointwise products.
    pub(super) fn alone(self) -> Self {
        Self { workers: Workers::alone(self.workers.cpu), ..self }
    }

    /// Limbs of scratch for `mul_modular`.
    pub fn modular_scratch(self, levels: &[Transform], shape: Shape) -> usize {
        let (top, square, threads) = (levels[0], shape.square, self.workers.threads);
        let workspaces =
            threads * self.work_limbs(levels, square) + limbs_for::<Workspace>(threads);
        let tables = limbs_for::<&[u64]>(2 << top.k) * if square { 1 } else { 2 };
        let harley = if top.harley_bits() > 0 { self.low_bits_scratch(top, square) } else { 0 };
        top.bulk_limbs(shape, threads) + harley.max(workspaces + tables) + top.low_bits_limbs()
    }

    /// Limbs of scratch for `mul_outright`.
    pub fn outright_scratch(self, shape: Shape) -> usize {
        padded(shape.limbs()) + self.pointwise.scratch_limbs(shape)
    }

    /// A thread's scratch for pointwise products.
    pub(super) fn work_limbs(self, levels: &[Transform], square: bool) -> usize {
        let m = levels[0].ring_limbs;
        let shape = Shape { an: m, bn: m, square };
        let limbs = match &levels[1..] {
            [] => self.outright_scratch(shape),
            inner => self.alone().modular_scratch(inner, shape),
        };
        limbs.next_multiple_of(8)
    }
}
