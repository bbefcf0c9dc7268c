//! Passes over memory, each of up to three levels: along a row, or down the rows of a grid.

use super::butterflies;
use super::fetch::Fetch;
use super::grid::{Grid, Runs};
use super::pipeline::{self, Butterfly};
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{FieldOn, Root, Simd, kernel};

/// How many of `levels` the first pass takes. A pass of one level is the least efficient. Four lanes have
/// registers for two, and take an odd one where a row is in the first-level cache but its runs are still
/// long. Eight take four levels as two and two.
#[inline(always)]
pub fn first_pass_levels<S: Simd, const INVERSE: bool>(levels: u32) -> u32 {
    match S::LANES {
        4 if levels == if INVERSE { 3 } else { 5 } => 1,
        4 => levels.min(2),
        _ if levels == 4 => 2,
        _ => levels.min(3),
    }
}

/// Leave to write past the caches. The words may be used again once it is dropped.
pub struct Streams<S: Simd>(pub S);

impl<S: Simd> Drop for Streams<S> {
    fn drop(&mut self) {
        self.0.end_streams();
    }
}

/// The levels below one node, ready to run.
struct Kernel<S: Simd, F, const RADIX: usize, const INVERSE: bool> {
    simd: S,
    field: F,
    roots: [Root<S::Vector>; RADIX],
}

impl<S: Simd, F: FieldOn<S>, const RADIX: usize, const INVERSE: bool> Kernel<S, F, RADIX, INVERSE> {
    #[inline(always)]
    fn new(simd: S, field: F, node: Node) -> Self {
        Self { simd, field, roots: node.heap(simd) }
    }

    /// Reads `RADIX` runs of `len` words, and writes as many.
    ///
    /// # Safety
    /// The runs must be valid, and `len` a multiple of `LANES`: one vector or more, or two in a pipeline. If it
    /// `STREAMS`, they must suit `Simd::stream`.
    #[inline(always)]
    unsafe fn run<const STREAMS: bool>(
        &self,
        mut from: Runs,
        mut to: Runs,
        len: usize,
        fetch: &mut impl Fetch,
    ) {
        let (simd, end) = (self.simd, to.at(0).wrapping_add(len));
        if S::LANES == 4 && RADIX == 4 {
            let count = len / S::LANES;
            pipeline::run::<S, F, _, INVERSE>(
                (simd, self.field),
                count,
                #[inline(always)]
                |i| {
                    let places = [from.after(i * S::LANES), to.after(i * S::LANES)];
                    // SAFETY: the caller's promise.
                    unsafe { Butterfly::new(simd, places, &self.roots[..]) }
                },
            );
            if count >= 16 {
                fetch.vectors(simd, count / 4);
            }
            return;
        }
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
                unsafe {
                    if STREAMS { simd.stream(to.at(k), x[k]) } else { simd.store(to.at(k), x[k]) }
                };
            }
            if S::LANES == 8 {
                fetch.vectors(simd, 1);
            }
            (from, to) = (from.skip(S::LANES), to.skip(S::LANES));
            if to.at(0) == end {
                break;
            }
        }
    }
}

/// Takes `levels` levels, from `first_pass_levels`, in place, at each of the nodes from `first` on. They have
/// `node_len` words each of `a`, and likewise of `b` unless that is empty.
#[inline(always)]
pub fn along_row<S: Simd, F: FieldOn<S>, const INVERSE: bool>(
    (simd, field): (S, F),
    levels: u32,
    [a, b]: [&mut [u64]; 2],
    first: Node,
    node_len: usize,
    fetch: &mut impl Fetch,
) {
    #[inline(always)]
    fn pass<S: Simd, F: FieldOn<S>, const RADIX: usize, const INVERSE: bool>(
        (simd, field): (S, F),
        [a, b]: [&mut [u64]; 2],
        first: Node,
        node_len: usize,
        fetch: &mut impl Fetch,
    ) {
        assert!(node_len > 0 && node_len.is_multiple_of(RADIX * S::LANES));
        assert!(b.is_empty() || b.len() == a.len());
        let (gap, rows) = (node_len / RADIX, [a.as_mut_ptr(), b.as_mut_ptr()]);
        if S::LANES == 4 && RADIX == 4 && gap == S::LANES {
            for row in &rows[..if b.is_empty() { 1 } else { 2 }] {
                pipeline::run::<S, F, _, INVERSE>(
                    (simd, field),
                    a.len() / (4 * S::LANES),
                    #[inline(always)]
                    |i| {
                        let place = (row.wrapping_add(i * 4 * S::LANES), S::LANES);
                        // SAFETY: the four vectors make up node i, which is inside the row.
                        unsafe { Butterfly::new(simd, [place; 2], first.beside(i)) }
                    },
                );
            }
            return;
        }
        for i in (0..).take_while(|i| (i + 1) * node_len <= a.len()) {
            let kernel = Kernel::<S, F, RADIX, INVERSE>::new(simd, field, first.beside(i));
            for row in &rows[..if b.is_empty() { 1 } else { 2 }] {
                let runs = Runs::new(row.wrapping_add(i * node_len), gap);
                // SAFETY: the runs make up node i, which is inside the row.
                unsafe { kernel.run::<false>(runs, runs, gap, fetch) };
            }
        }
    }
    match (S::LANES, levels) {
        (8, 3) => pass::<S, F, 8, INVERSE>((simd, field), [a, b], first, node_len, fetch),
        (4, 1) => pass::<S, F, 2, INVERSE>((simd, field), [a, b], first, node_len, fetch),
        _ => pass::<S, F, 4, INVERSE>((simd, field), [a, b], first, node_len, fetch),
    }
}

impl<S: Simd, F: FieldOn<S>> Prime<S, F> {
    /// Transforms `from`, whose height is a power of two, into `to`. It is the same, or is clobbered.
    pub fn forward(self, from: Grid, to: Grid, node: Node, streams: Option<&Streams<S>>) {
        let (done, last) = self.all_but_last_pass(0, from, node);
        if S::STREAMS && streams.is_some() && to.starts_lines() {
            self.down_rows::<false, true>(last, from, to, node.below(done, 0), done);
        } else if last > 0 || from.address(0) != to.address(0) {
            self.down_rows::<false, false>(last, from, to, node.below(done, 0), done);
        }
    }

    /// As `forward` in place, when so many of the top levels are `done`.
    pub fn forward_below(self, done: u32, grid: Grid, node: Node) {
        if let (done, last @ 1..) = self.all_but_last_pass(done, grid, node) {
            self.down_rows::<false, false>(last, grid, grid, node.below(done, 0), done);
        }
    }

    /// Returns the levels that are then done, and those that are left.
    #[inline]
    fn all_but_last_pass(self, mut done: u32, grid: Grid, node: Node) -> (u32, u32) {
        let levels = grid.height().ilog2();
        while levels - done > S::LANES.ilog2() {
            let step = first_pass_levels::<S, false>(levels - done);
            self.down_rows::<false, false>(step, grid, grid, node.below(done, 0), done);
            done += step;
        }
        (done, levels - done)
    }

    /// One level at a node, in place.
    pub fn forward_level(self, grid: Grid, node: Node) {
        self.down_rows::<false, false>(1, grid, grid, node, 0);
    }

    /// Undoes `forward`, but for a factor of the height. `node` must have the inverse roots.
    #[inline]
    pub fn inverse<'a>(self, from: Grid<'a>, to: Grid<'a>, node: Node) {
        self.inverse_below(0, from, to, node);
    }

    /// As `inverse`, but so many of the top levels are `kept`.
    pub fn inverse_below<'a>(self, kept: u32, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let mut left = to.height().ilog2();
        while left > kept || from.address(0) != to.address(0) {
            let step = first_pass_levels::<S, true>(left - kept);
            left -= step;
            self.down_rows::<true, false>(step, from, to, node.below(left, 0), left);
            from = to;
        }
    }

    /// Takes `levels` ≤ log2(`LANES`) levels at each of the 2^depth nodes from `first` on, which share the
    /// rows evenly.
    #[inline(always)]
    fn down_rows<const INVERSE: bool, const STREAMS: bool>(
        self,
        levels: u32,
        from: Grid,
        to: Grid,
        first: Node,
        depth: u32,
    ) {
        match levels {
            0 => self.grid_pass::<1, INVERSE, STREAMS>(from, to, first, depth),
            1 => self.grid_pass::<2, INVERSE, STREAMS>(from, to, first, depth),
            3 if S::LANES == 8 => self.grid_pass::<8, INVERSE, STREAMS>(from, to, first, depth),
            _ => self.grid_pass::<4, INVERSE, STREAMS>(from, to, first, depth),
        }
    }

    #[inline(always)]
    fn grid_pass<const RADIX: usize, const INVERSE: bool, const STREAMS: bool>(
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
                let kernel = Kernel::<S, F, RADIX, INVERSE>::new(self.simd, field, first.beside(i));
                for row in i * RADIX * gap..i * RADIX * gap + gap {
                    let [source, target] =
                        [from, to].map(|grid| Runs::new(grid.address(row), gap * grid.stride()));
                    // SAFETY: the runs are rows of node i, whose RADIX·gap rows are in both grids.
                    // Only `forward` streams, to whole lines and while it has leave.
                    unsafe { kernel.run::<STREAMS>(source, target, to.width(), &mut ()) };
                }
            }
        });
    }
}
