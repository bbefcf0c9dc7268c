//! Convolves rows, depth first: each part goes down to its leaves and back while it is in cache.

use super::fetch::NextRows;
use super::grid::{RUN, stride};
use super::leaf::{self, Leaves};
use super::odd_leaf;
use super::passes::{along_row, first_pass_levels};
use super::primes::Prime;
use super::roots::{Direction, Node, RootWords, SUBTREE_LEAVES};
use crate::arch::{FieldOn, Simd, kernel};
use crate::parallel;

/// So many words go breadth first, in the first-level cache. Wide vectors are through a short part so
/// soon that the call would show, and so fill 32 KB with the operands that they transform.
#[inline(always)]
fn cached_words<S: Simd>(b: &Leaves) -> usize {
    match (S::LANES, b) {
        (4, _) => 1024,
        (_, Leaves::Fresh(_)) => 2048,
        _ => 4096,
    }
}

/// How many polynomials a transform of `len` words ends in. Each pair of them shares a root.
#[inline(always)]
pub fn leaves(len: usize) -> usize {
    if len.is_power_of_two() { len / leaf::TERMS } else { 1 << len.trailing_zeros() }
}

/// How many rows of `width` words share a table of roots, and so go best together.
fn rows_in_group(width: usize) -> usize {
    (SUBTREE_LEAVES >> leaves(width).ilog2()).max(1)
}

impl<S: Simd, F: FieldOn<S>> Prime<S, F> {
    /// Multiplies each row of `a` by that of `b`, modulo the polynomial of the row's node. The
    /// first is at node `first`. Each workspace has a thread, and room for its roots. Only a width with an
    /// odd factor has a use for the `twist`.
    pub fn convolve_grid(
        self,
        workspaces: &mut [&mut [u64]],
        a: &mut [u64],
        mut b: Leaves,
        width: usize,
        (first, twist): (usize, u64),
    ) {
        let count = rows_in_group(width);
        let turns = if count == 1 { workspaces.len() } else { 1 };
        let rows = Rows { prime: self, ahead: turns * stride(width), twist };
        let groups = a.chunks_mut(count * stride(width)).map(|a| (b.cut(a.len()), a));
        parallel::for_each_with(workspaces, groups.enumerate(), |workspace, (i, (b, a))| {
            let tables = workspace.as_chunks_mut().0.as_chunks_mut().0;
            rows.convolve_group(a, b, width, first + i * count, tables);
        });
    }
}

#[derive(Clone, Copy)]
struct Rows<S, F> {
    prime: Prime<S, F>,
    /// Words to the row that this thread is likely to take next.
    ahead: usize,
    twist: u64,
}

impl<S: Simd, F: FieldOn<S>> Rows<S, F> {
    /// A pass above the first-level cache has as great a radix as the registers hold.
    const TOP_LEVELS: u32 = S::LANES.ilog2();

    /// For rows that lie within one group.
    fn convolve_group(
        self,
        a: &mut [u64],
        mut b: Leaves,
        width: usize,
        first: usize,
        tables: &mut [RootWords],
    ) {
        let count = rows_in_group(width);
        if count == 1 {
            return self.convolve_at(&mut a[..width], b.cut(width), first, tables);
        }
        let nodes = self.subtrees(first >> count.ilog2(), SUBTREE_LEAVES, tables);
        for (i, start) in (0..a.len()).step_by(stride(width)).enumerate() {
            let nodes = nodes.map(|node| node.below(count.ilog2(), (first & (count - 1)) + i));
            self.convolve(&mut a[start..][..width], b.cut(stride(width)).cut(width), nodes);
        }
    }

    /// The forward and the inverse roots down to so many leaves.
    fn subtrees(self, index: usize, leaves: usize, tables: &mut [RootWords]) -> [Node<'_>; 2] {
        let (forward, inverse) = tables.split_at_mut(tables.len() / 2);
        [
            self.prime.subtree(Direction::Forward, index, leaves.ilog2(), forward),
            self.prime.subtree(Direction::Inverse, index, leaves.ilog2(), inverse),
        ]
    }

    /// Convolves at node `index` of the whole tree, making roots on the way.
    fn convolve_at(self, a: &mut [u64], mut b: Leaves, index: usize, tables: &mut [RootWords]) {
        let leaves = leaves(a.len());
        if leaves <= SUBTREE_LEAVES {
            return self.convolve(a, b, self.subtrees(index, leaves, tables));
        }
        if b.go_down() {
            let node = self.prime.subtree(Direction::Forward, index, Self::TOP_LEVELS, tables);
            self.top_pass::<false>(a, b.fresh(), node);
        }
        let len = a.len() / S::LANES;
        for (i, part) in a.chunks_exact_mut(len).enumerate() {
            self.convolve_at(part, b.cut(len), S::LANES * index + i, tables);
        }
        if b.come_back() {
            let node = self.prime.subtree(Direction::Inverse, index, Self::TOP_LEVELS, tables);
            self.top_pass::<true>(a, &mut [], node);
        }
    }

    #[inline]
    fn convolve(self, a: &mut [u64], b: Leaves, nodes: [Node; 2]) {
        if a.len() > cached_words::<S>(&b) && a.len().is_multiple_of(S::LANES * RUN) {
            return self.convolve_parts(a, b, nodes);
        }
        self.convolve_in_cache(a, b, nodes)
    }

    fn convolve_parts(self, a: &mut [u64], mut b: Leaves, nodes: [Node; 2]) {
        let (levels, len) = (Self::TOP_LEVELS, a.len() / S::LANES);
        if b.go_down() {
            self.top_pass::<false>(a, b.fresh(), nodes[0]);
        }
        for (i, part) in a.chunks_exact_mut(len).enumerate() {
            self.convolve(part, b.cut(len), nodes.map(|node| node.below(levels, i)));
        }
        if b.come_back() {
            self.top_pass::<true>(a, &mut [], nodes[1]);
        }
    }

    fn top_pass<const INVERSE: bool>(self, a: &mut [u64], b: &mut [u64], node: Node) {
        kernel!(self.prime.simd, {
            let len = a.len();
            along_row::<S, F, INVERSE>(
                (self.prime.simd, self.prime.field()),
                Self::TOP_LEVELS,
                [a, b],
                node,
                len,
                &mut (),
            );
        });
    }

    /// Breadth first, a pass at a time.
    #[inline(always)]
    fn convolve_in_cache(self, a: &mut [u64], mut b: Leaves, [forward, inverse]: [Node; 2]) {
        kernel!(self.prime.simd, {
            let (vectors, len) = ((self.prime.simd, self.prime.field()), a.len());
            let levels = (len / S::LANES).trailing_zeros();
            let mut depth = if b.go_down() { 0 } else { levels };
            let rows = [a, b.words().unwrap_or(a)];
            let next = &mut NextRows(rows.map(|row| row.as_ptr().wrapping_add(self.ahead)));
            while depth < levels {
                let step = first_pass_levels::<S, false>(levels - depth);
                along_row::<S, F, false>(
                    vectors,
                    step,
                    [a, b.fresh()],
                    forward.below(depth, 0),
                    len >> depth,
                    next,
                );
                depth += step;
            }
            let first = [forward.below(levels, 0), inverse.below(levels, 0)];
            let goes_back = b.come_back();
            match len.is_power_of_two() {
                true => leaf::multiply(vectors, a, b, first, next),
                false if F::LAZY => unreachable!("only weighted transforms have an odd factor"),
                false => *next = odd_leaf::multiply(self.prime, a, b, first, (*next, self.twist)),
            }
            while goes_back && depth > 0 {
                let step = first_pass_levels::<S, true>(depth);
                depth -= step;
                along_row::<S, F, true>(
                    vectors,
                    step,
                    [a, &mut []],
                    inverse.below(depth, 0),
                    len >> depth,
                    next,
                );
            }
        });
    }
}
