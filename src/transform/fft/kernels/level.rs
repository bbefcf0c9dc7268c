//! Nodes of a tree that have one length, and lie side by side.

use super::odd::Top;
use super::roots::{Nodes, Room, Tree};
use crate::arch::FloatVectors;

/// `count` nodes from `first` on, with `len` vectors each. Twisted parts, and transforms that go
/// together, all have the same nodes: those come round again after each `period`.
#[derive(Clone, Copy)]
pub struct Level {
    tree: Tree,
    first: usize,
    period: usize,
    pub count: usize,
    pub len: usize,
}

impl Level {
    /// With no node twice.
    #[inline(always)]
    pub fn new(tree: Tree, first: usize, count: usize, len: usize) -> Self {
        Self { tree, first, period: count, count, len }
    }

    /// For the parts of all the transforms in so many vectors, each of which has `len`.
    #[inline(always)]
    pub fn below(top: Top, len: usize, vectors: usize) -> Self {
        let ((tree, first), twos) = (top.node(), len.trailing_zeros());
        let period = if top.is_twisted { 1 } else { top.parts };
        Self { tree, first, period, count: vectors >> twos, len: 1 << twos }
    }

    /// Up to `most` of the nodes, from where the groups before end: whole periods, or part of one.
    #[inline(always)]
    pub fn group(self, skipped: usize, most: usize) -> Self {
        let Self { tree, first, period, len, .. } = self;
        if most >= period {
            return Self { count: (most - most % period).min(self.count - skipped), ..self };
        }
        let place = skipped % period;
        Self::new(tree, first + place, most.min(period - place), len)
    }

    /// Number `i` of them.
    #[inline(always)]
    pub fn node(self, i: usize) -> Self {
        Self::new(self.tree, self.first + i % self.period, 1, self.len)
    }

    /// Their twiddles, which may take `room`.
    #[inline(always)]
    pub fn nodes<S: FloatVectors, const GROUPS: usize>(
        self,
        simd: S,
        room: &mut Room<GROUPS>,
    ) -> Nodes<'_> {
        room.nodes(simd, self.tree, self.first, self.period)
    }

    /// For nodes that come in pairs.
    #[inline(always)]
    pub fn parents(self) -> Self {
        let [first, period, count] = [self.first, self.period, self.count].map(|x| x / 2);
        Self { first, period, count, len: 2 * self.len, ..self }
    }

    #[inline(always)]
    pub fn children(self, radix: usize) -> Self {
        let [first, period, count] = [self.first, self.period, self.count].map(|x| radix * x);
        Self { first, period, count, len: self.len >> radix.trailing_zeros(), ..self }
    }
}
