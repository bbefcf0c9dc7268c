//! The roots that a part of the transform needs.
//!
//! The transform is a binary tree of moduli. Node k stands for x^m − w², with w its root, and has
//! the children 2k for x^(m/2) − w and 2k + 1 for x^(m/2) + w. Node 0 is x^m − 1, its own first
//! child, so one table serves every length. A subtree past the table's end gets a table of its
//! own, in which its top is node 1.

pub use super::primes::RootWords;
use super::primes::{Prime, TABLE_LEN};
use crate::arch::{FieldOn, Root, Simd, kernel};

#[derive(Clone, Copy)]
pub enum Direction {
    Forward,
    Inverse,
}

/// A node, with a table that holds its root and those below it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    words: &'a RootWords,
    index: usize,
}

impl<'a> Node<'a> {
    #[inline(always)]
    pub fn new(words: &'a RootWords, index: usize) -> Self {
        Self { words, index }
    }

    /// Number `i` of the nodes that lie `levels` below this one.
    #[inline(always)]
    pub fn below(self, levels: u32, i: usize) -> Self {
        Self { index: (self.index << levels) + i, ..self }
    }

    #[inline(always)]
    pub fn parent(self) -> Self {
        Self { index: self.index / 2, ..self }
    }

    /// The node `i` places along the same level.
    #[inline(always)]
    pub fn beside(self, i: usize) -> Self {
        self.below(0, i)
    }

    /// This node's root, in every lane.
    #[inline(always)]
    pub fn root<S: Simd>(self, simd: S) -> Root<S::Vector> {
        simd.splat_root([self.words[0][self.slot()], self.words[1][self.slot()]])
    }

    /// The roots of the levels from this node down, in the order that `butterflies` takes.
    #[inline(always)]
    pub fn heap<S: Simd, const RADIX: usize>(self, simd: S) -> [Root<S::Vector>; RADIX] {
        let mut roots = [simd.splat_root([0; 2]); RADIX];
        for (k, root) in roots.iter_mut().enumerate().skip(1) {
            *root = self.in_heap(k).root(simd);
        }
        roots
    }

    /// Node k of the subtree that has this one as node 1.
    #[inline(always)]
    pub fn in_heap(self, k: usize) -> Self {
        self.below(k.ilog2(), k - (1 << k.ilog2()))
    }

    /// The roots of this node and of those beside it, one to a lane. The node's number must
    /// be a multiple of `LANES`.
    #[inline(always)]
    pub fn roots<S: Simd>(self, simd: S) -> Root<S::Vector> {
        let first = self.slot() / S::LANES * S::LANES;
        Root(simd.read(&self.words[0][first..]), simd.read(&self.words[1][first..]))
    }

    /// The index, in a form that needs no check.
    #[inline(always)]
    fn slot(self) -> usize {
        debug_assert!(self.index < TABLE_LEN);
        self.index % TABLE_LEN
    }
}

/// The most leaves whose roots fit a table of their own, those of the levels above included.
pub const SUBTREE_LEAVES: usize = TABLE_LEN;

impl<S: Simd, F: FieldOn<S>> Prime<S, F> {
    /// Node 0, with the built-in table.
    #[inline(always)]
    pub fn top(self, direction: Direction) -> Node<'static> {
        Node::new(&self.constants.roots[direction as usize].words, 0)
    }

    /// Node `index` of the whole tree, with the roots of `levels` levels from there down. They
    /// are made in the first of `spare` unless the built-in table has them.
    pub fn subtree(
        self,
        direction: Direction,
        index: usize,
        levels: u32,
        spare: &mut [RootWords],
    ) -> Node<'_> {
        let top = self.top(direction);
        if (index + 1) << (levels - 1) <= TABLE_LEN {
            return top.beside(index);
        }
        // The roots of a level are those of the table times that of the level's first node.
        let (modulus, table) = (&self.constants.modulus, &self.constants.roots[direction as usize]);
        let generators = &table.generators[levels as usize - 1..];
        let mut bits = (0..=index.ilog2() as usize)
            .filter(|bit| index >> bit & 1 == 1)
            .map(|bit| generators[bit]);
        let mut root =
            bits.next().map_or(0, |first| bits.fold(first, |x, y| modulus.montgomery_mul(x, y)));
        let scale = self.constants.root_scale;
        let mut factors = [0; TABLE_LEN.ilog2() as usize];
        for factor in factors[..levels as usize].iter_mut().rev() {
            (*factor, root) =
                (modulus.montgomery_mul(root, scale), modulus.montgomery_mul(root, root));
        }

        let [first, second] = &mut spare[0];
        kernel!(self.simd, {
            let (simd, field) = (self.simd, self.field());
            // A level narrower than a vector runs over into the next, which is written later.
            for (level, &factor) in factors[..levels as usize].iter().enumerate() {
                for i in (0..1 << level).step_by(S::LANES) {
                    let root = field.scale_root(top.beside(i).roots(simd), factor);
                    simd.write(&mut first[(1 << level) + i..], root.0);
                    simd.write(&mut second[(1 << level) + i..], root.1);
                }
            }
        });
        Node::new(&spare[0], 1)
    }
}
