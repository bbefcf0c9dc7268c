//! Convolves rows, depth first: each part goes down to its leaves and back while it is in cache.

use super::grid::Grid;
use super::leaf::Factor;
use super::passes::top_pass_levels;
use super::primes::{Prime, TABLE_LEN};
use super::roots::{Direction, MAX_LEVELS, Node, subtree_words};
use crate::arch::Simd;

/// Words of buffer that `convolve_rows` needs once a transform outgrows the built-in roots.
pub const ROOT_BUFFER_WORDS: usize = 2 * subtree_words(MAX_LEVELS);

/// Two operands of this many words share the first-level cache with their roots.
const CACHED_WORDS: usize = 1024;

/// How many rows of `width` words share a table of roots, and so go best together.
pub fn rows_in_group<S: Simd>(width: usize) -> usize {
    ((TABLE_LEN * S::LANES) >> width.ilog2()).max(1)
}

impl<S: Simd> Prime<S> {
    /// Multiplies the rows of group `group` of `a` by those of `b`, each modulo the polynomial of
    /// the node with its number.
    pub fn convolve_rows(self, a: Grid, b: Factor, group: usize, buffer: &mut [u64]) {
        let (count, vectors) = (rows_in_group::<S>(a.width()), a.width() / S::LANES);
        let row = |i| (a.vectors_of_row::<S>(i), b.map(|b| b.vectors_of_row::<S>(i)));
        if count == 1 {
            let (a, b) = row(group);
            return self.convolve_at(a, b, group, buffer);
        }
        let nodes = self.subtrees(group, (count * vectors).ilog2() + 1, buffer);
        for i in 0..count.min(a.height() - group * count) {
            let (a, b) = row(group * count + i);
            self.convolve(a, b, nodes.map(|node| node.below(count.ilog2(), i)));
        }
    }

    fn subtrees(self, index: usize, levels: u32, buffer: &mut [u64]) -> [Node<'_>; 2] {
        let (forward, inverse) = buffer.split_at_mut(buffer.len() / 2);
        [
            self.subtree(Direction::Forward, index, levels, forward),
            self.subtree(Direction::Inverse, index, levels, inverse),
        ]
    }

    /// Convolves at node `index` of the whole tree, making roots on the way.
    fn convolve_at(self, a: Grid, b: Factor, index: usize, buffer: &mut [u64]) {
        if a.height() <= TABLE_LEN {
            return self.convolve(a, b, self.subtrees(index, a.height().ilog2() + 1, buffer));
        }
        let mut own_buffer = [0; 2 * subtree_words(3)];
        self.around_parts(a, b, self.subtrees(index, 3, &mut own_buffer), |a, b, levels, i| {
            self.convolve_at(a, b, (index << levels) + i, buffer);
        });
    }

    fn convolve(self, a: Grid, b: Factor, nodes: [Node; 2]) {
        if a.height() * S::LANES > CACHED_WORDS {
            return self.around_parts(a, b, nodes, |a, b, levels, i| {
                self.convolve(a, b, nodes.map(|node| node.below(levels, i)));
            });
        }
        if let Factor::Fresh(b) = b {
            self.forward(b, b, nodes[0]);
        }
        self.forward(a, a, nodes[0]);
        self.multiply_leaves(a, b, nodes.map(|node| node.below(a.height().ilog2(), 0)));
        self.inverse(a, a, nodes[1]);
    }

    /// Takes one pass down, calls `convolve(a, b, levels, i)` on each part, and one pass back.
    fn around_parts(
        self,
        a: Grid,
        b: Factor,
        [forward, inverse]: [Node; 2],
        mut convolve: impl FnMut(Grid, Factor, u32, usize),
    ) {
        let levels = top_pass_levels(a.height().ilog2());
        if let Factor::Fresh(b) = b {
            self.pass::<false>(levels, b, b, forward, 0);
        }
        self.pass::<false>(levels, a, a, forward, 0);
        let len = a.height() >> levels;
        for i in 0..1 << levels {
            let rows = i * len..(i + 1) * len;
            convolve(a.rows(rows.clone()), b.map(|b| b.rows(rows)), levels, i);
        }
        self.pass::<true>(levels, a, a, inverse, 0);
    }
}
