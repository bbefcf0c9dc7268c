//! A binary tree of numbers that lies in one array, and how threads share its levels.
//!
//! A node at level k has 2^k leaves, and lies in their limbs, the lowest leaf first. The nodes of a level
//! are independent. Threads take whole nodes where there are enough and they are short; else they share
//! each node's products.

use crate::mul::{Context, ScratchSize};
use crate::parallel;
use crate::scratch::{limbs_for, padded, place, take};

/// A thread takes about so many limbs of nodes at a time, which is several times as long as handing them over.
const BATCH_LIMBS: usize = 1 << 9;
/// Signals wait while a thread has a node.
const MAX_WHOLE_LIMBS: usize = 1 << 18;

#[derive(Clone, Copy)]
pub struct Tree {
    /// The root's level.
    pub depth: usize,
    pub leaf_limbs: usize,
}

impl Tree {
    /// The room of a node.
    pub fn node_limbs(&self, level: usize) -> usize {
        self.leaf_limbs << level
    }

    /// How many nodes a level has.
    pub fn nodes(&self, level: usize) -> usize {
        1 << (self.depth - level)
    }

    /// How many nodes of a level a thread takes at a time.
    pub fn batch(&self, level: usize) -> usize {
        BATCH_LIMBS.div_ceil(self.node_limbs(level))
    }

    /// How many threads take whole nodes of a level.
    #[inline]
    pub fn threads(&self, context: &Context, level: usize) -> usize {
        if context.threads == 1 {
            return 1;
        }
        let (threads, limbs) =
            (context.threads.min(self.nodes(level) / self.batch(level)), self.node_limbs(level));
        if threads >= context.workers_for(limbs / 4).threads && limbs <= MAX_WHOLE_LIMBS {
            threads
        } else {
            1
        }
    }

    /// Calls `work` on each node of a level. Each of so many threads has an equal part of the scratch.
    #[inline]
    pub fn for_each_node(
        &self,
        level: usize,
        threads: usize,
        nodes: &mut [u64],
        scratch: &mut [u64],
        work: impl Fn(&mut [u64], &mut [u64]) + Sync,
    ) {
        let len = self.node_limbs(level);
        if threads == 1 {
            return nodes.chunks_exact_mut(len).for_each(|node| work(node, scratch));
        }
        let (each, mut rest) =
            ((scratch.len() - limbs_for::<&[u64]>(threads)) / threads / 8 * 8, scratch);
        let areas = take(&mut rest, threads * each).chunks_exact_mut(each);
        parallel::for_each_with(
            place(&mut rest, areas),
            nodes.chunks_mut(len * self.batch(level)),
            |area, batch| {
                batch.chunks_exact_mut(len).for_each(|node| work(node, area));
            },
        );
    }
}

/// Scratch for `for_each_node`, where a node needs `each`.
pub fn side_by_side(each: ScratchSize, threads: usize) -> ScratchSize {
    let list = if threads > 1 { limbs_for::<&[u64]>(threads) } else { 0 };
    ScratchSize::new(each.minimum, threads * padded(each.preferred) + list)
}

/// So many threads if the scratch has room for them, or else one.
pub fn threads_within(
    context: &Context,
    scratch: &[u64],
    each: ScratchSize,
    threads: usize,
) -> usize {
    if threads > 1 && context.has_room(scratch, side_by_side(each, threads).preferred) {
        threads
    } else {
        1
    }
}
