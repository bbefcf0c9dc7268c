//! Passes over memory, each of up to three levels: along a row, or down the rows of a grid.

use super::butterflies;
use super::fetch::Fetch;
use super::grid::{Grid, Runs};
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{Root, Simd, kernel};

/// How many of `levels` the top pass takes. A pass of one level is the least efficient, so four
/// go as two and two.
#[inline(always)]
pub fn top_pass_levels(levels: u32) -> u32 {
    if levels == 4 { 2 } else { levels.min(3) }
}

/// The levels below one node, ready to run.
struct Kernel<S: Simd, const RADIX: usize, const INVERSE: bool> {
    simd: S,
    field: S::Field,
    roots: [Root<S::Vector>; RADIX],
}

impl<S: Simd, const RADIX: usize, const INVERSE: bool> Kernel<S, RADIX, INVERSE> {
    #[inline(always)]
    fn new(simd: S, field: S::Field, node: Node) -> Self {
        Self { simd, field, roots: node.heap(simd) }
    }

    /// Reads `RADIX` runs of `len` words, and writes as many.
    ///
    /// # Safety
    /// The runs must be valid, and `len` a positive multiple of `LANES`.
    #[inline(always)]
    unsafe fn run(&self, mut from: Runs, mut to: Runs, len: usize, fetch: &mut impl Fetch) {
        let (simd, end) = (self.simd, to.at(0).wrapping_add(len));
        loop {
            let mut x = [simd.splat(0); RADIX];
            for k in 0..RADIX {
                // SAFETY: the caller's promise.
                x[k] = unsafe { simd.load(from.at(k)) };
            }
            match (RADIX, INVERSE) {
                (1, _) => {}
                (_, false) => butterflies::forward(self.field, &mut x, &self.roots),
                (_, true) => butterflies::inverse(self.field, &mut x, &self.roots),
            }
            for k in 0..RADIX {
                // SAFETY: the caller's promise.
                unsafe { simd.store(to.at(k), x[k]) };
            }
            fetch.vectors(simd, 1);
            (from, to) = (from.skip(S::LANES), to.skip(S::LANES));
            if to.at(0) == end {
                break;
            }
        }
    }
}

/// Takes `levels` levels, two or three, in place, at each of the nodes from `first` on. They have
/// `node_len` words each of `a`, and likewise of `b` unless that is empty.
#[inline(always)]
pub fn along_row<S: Simd, const INVERSE: bool>(
    (simd, field): (S, S::Field),
    levels: u32,
    [a, b]: [&mut [u64]; 2],
    first: Node,
    node_len: usize,
    fetch: &mut impl Fetch,
) {
    #[inline(always)]
    fn pass<S: Simd, const RADIX: usize, const INVERSE: bool>(
        (simd, field): (S, S::Field),
        [a, b]: [&mut [u64]; 2],
        first: Node,
        node_len: usize,
        fetch: &mut impl Fetch,
    ) {
        assert!(node_len > 0 && node_len.is_multiple_of(RADIX * S::LANES));
        assert!(b.is_empty() || b.len() == a.len());
        let (gap, rows) = (node_len / RADIX, [a.as_mut_ptr(), b.as_mut_ptr()]);
        for i in (0..).take_while(|i| (i + 1) * node_len <= a.len()) {
            let kernel = Kernel::<S, RADIX, INVERSE>::new(simd, field, first.beside(i));
            for row in &rows[..if b.is_empty() { 1 } else { 2 }] {
                let runs = Runs::new(row.wrapping_add(i * node_len), gap);
                // SAFETY: the runs make up node i, which is inside the row.
                unsafe { kernel.run(runs, runs, gap, fetch) };
            }
        }
    }
    if levels == 3 {
        pass::<S, 8, INVERSE>((simd, field), [a, b], first, node_len, fetch);
    } else {
        pass::<S, 4, INVERSE>((simd, field), [a, b], first, node_len, fetch);
    }
}

impl<S: Simd> Prime<S> {
    /// Transforms `from`, whose height is a power of two, into `to`, which may be the same.
    #[inline]
    pub fn forward<'a>(self, from: Grid<'a>, to: Grid<'a>, node: Node) {
        self.forward_below(0, from, to, node);
    }

    /// The same, when so many of the top levels are `done`.
    pub fn forward_below<'a>(self, mut done: u32, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let levels = to.height().ilog2();
        while done < levels || from.address(0) != to.address(0) {
            let step = top_pass_levels(levels - done);
            self.down_rows::<false>(step, from, to, node.below(done, 0), done);
            (from, done) = (to, done + step);
        }
    }

    /// Undoes `forward`, but for a factor of the height. `node` must have the inverse roots.
    #[inline]
    pub fn inverse<'a>(self, from: Grid<'a>, to: Grid<'a>, node: Node) {
        self.inverse_below(0, from, to, node);
    }

    /// The same, but so many of the top levels are `kept`.
    pub fn inverse_below<'a>(self, kept: u32, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let mut left = to.height().ilog2();
        while left > kept || from.address(0) != to.address(0) {
            let step = top_pass_levels(left - kept);
            left -= step;
            self.down_rows::<true>(step, from, to, node.below(left, 0), left);
            from = to;
        }
    }

    /// Takes `levels` ≤ 3 levels at each of the 2^depth nodes from `first` on, which share the
    /// rows evenly.
    #[inline(always)]
    pub fn down_rows<const INVERSE: bool>(
        self,
        levels: u32,
        from: Grid,
        to: Grid,
        first: Node,
        depth: u32,
    ) {
        match levels {
            0 => self.grid_pass::<1, INVERSE>(from, to, first, depth),
            1 => self.grid_pass::<2, INVERSE>(from, to, first, depth),
            2 => self.grid_pass::<4, INVERSE>(from, to, first, depth),
            _ => self.grid_pass::<8, INVERSE>(from, to, first, depth),
        }
    }

    #[inline(always)]
    fn grid_pass<const RADIX: usize, const INVERSE: bool>(
        self,
        from: Grid,
        to: Grid,
        first: Node,
        depth: u32,
    ) {
        kernel!(self.simd, {
            assert!(from.height() == to.height() && from.width() == to.width() && to.width() > 0);
            let (field, gap) = (self.field(), (to.height() / RADIX) >> depth);
            for i in 0..1 << depth {
                let kernel = Kernel::<S, RADIX, INVERSE>::new(self.simd, field, first.beside(i));
                for row in i * RADIX * gap..i * RADIX * gap + gap {
                    let [source, target] =
                        [from, to].map(|grid| Runs::new(grid.address(row), gap * grid.stride()));
                    // SAFETY: the runs are rows of node i, whose RADIX·gap rows are in both grids.
                    unsafe { kernel.run(source, target, to.width(), &mut ()) };
                }
            }
        });
    }
}
