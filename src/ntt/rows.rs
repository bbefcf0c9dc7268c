//! Convolves rows, depth first: each part goes down to its leaves and back while it is in cache.

use super::grid::stride;
use super::leaf::{self, Factor};
use super::passes::{along_row, top_pass_levels};
use super::primes::Prime;
use super::roots::{Direction, Node, RootWords, SUBTREE_VECTORS};
use crate::arch::{Simd, kernel};

/// Two operands of this many words share the first-level cache with their roots.
const CACHED_WORDS: usize = 1024;

/// How many rows of `width` words share a table of roots, and so go best together.
pub fn rows_in_group<S: Simd>(width: usize) -> usize {
    ((SUBTREE_VECTORS * S::LANES) >> width.ilog2()).max(1)
}

impl<S: Simd> Prime<S> {
    /// Multiplies each row of `a` by that of `b`, modulo the polynomial of the row's node. They
    /// lie within one group, and the first is at node `first`.
    pub fn convolve_rows(
        self,
        a: &mut [u64],
        mut b: Factor,
        width: usize,
        first: usize,
        tables: &mut [RootWords],
    ) {
        let count = rows_in_group::<S>(width);
        if count == 1 {
            return self.convolve_at(&mut a[..width], b.cut(width), first, tables);
        }
        let nodes = self.subtrees(first >> count.ilog2(), SUBTREE_VECTORS, tables);
        for (i, start) in (0..a.len()).step_by(stride(width)).enumerate() {
            let nodes = nodes.map(|node| node.below(count.ilog2(), (first & (count - 1)) + i));
            self.convolve(&mut a[start..][..width], b.cut(stride(width)).cut(width), nodes);
        }
    }

    /// The forward and the inverse roots down to the leaves of so many vectors.
    fn subtrees(self, index: usize, vectors: usize, tables: &mut [RootWords]) -> [Node<'_>; 2] {
        let (forward, inverse) = tables.split_at_mut(tables.len() / 2);
        [
            self.subtree(Direction::Forward, index, vectors.ilog2() + 1, forward),
            self.subtree(Direction::Inverse, index, vectors.ilog2() + 1, inverse),
        ]
    }

    /// Convolves at node `index` of the whole tree, making roots on the way.
    fn convolve_at(self, a: &mut [u64], mut b: Factor, index: usize, tables: &mut [RootWords]) {
        let vectors = a.len() / S::LANES;
        if vectors <= SUBTREE_VECTORS {
            return self.convolve(a, b, self.subtrees(index, vectors, tables));
        }
        self.top_pass::<false>(3, a, b.fresh(), self.subtree(Direction::Forward, index, 3, tables));
        let len = a.len() / 8;
        for (i, part) in a.chunks_exact_mut(len).enumerate() {
            self.convolve_at(part, b.cut(len), 8 * index + i, tables);
        }
        self.top_pass::<true>(3, a, &mut [], self.subtree(Direction::Inverse, index, 3, tables));
    }

    #[inline]
    fn convolve(self, a: &mut [u64], b: Factor, nodes: [Node; 2]) {
        if a.len() <= CACHED_WORDS {
            self.convolve_in_cache(a, b, nodes);
        } else {
            self.convolve_parts(a, b, nodes);
        }
    }

    fn convolve_parts(self, a: &mut [u64], mut b: Factor, nodes: [Node; 2]) {
        let (levels, len) = (3, a.len() / 8);
        self.top_pass::<false>(levels, a, b.fresh(), nodes[0]);
        for (i, part) in a.chunks_exact_mut(len).enumerate() {
            self.convolve(part, b.cut(len), nodes.map(|node| node.below(levels, i)));
        }
        self.top_pass::<true>(levels, a, &mut [], nodes[1]);
    }

    fn top_pass<const INVERSE: bool>(self, levels: u32, a: &mut [u64], b: &mut [u64], node: Node) {
        kernel!(self.simd, {
            let len = a.len();
            along_row::<S, INVERSE>((self.simd, self.field()), levels, [a, b], node, len);
        });
    }

    /// Breadth first, a pass at a time.
    #[inline(always)]
    fn convolve_in_cache(self, a: &mut [u64], mut b: Factor, [forward, inverse]: [Node; 2]) {
        kernel!(self.simd, {
            let (vectors, len) = ((self.simd, self.field()), a.len());
            let (levels, mut depth) = ((len / S::LANES).ilog2(), 0);
            while depth < levels {
                let step = top_pass_levels(levels - depth);
                along_row::<S, false>(
                    vectors,
                    step,
                    [a, b.fresh()],
                    forward.below(depth, 0),
                    len >> depth,
                );
                depth += step;
            }
            leaf::multiply(vectors, a, b, [forward.below(levels, 0), inverse.below(levels, 0)]);
            while depth > 0 {
                let step = top_pass_levels(depth);
                depth -= step;
                along_row::<S, true>(
                    vectors,
                    step,
                    [a, &mut []],
                    inverse.below(depth, 0),
                    len >> depth,
                );
            }
        });
    }
}
