//! Passes over memory, each of up to three levels: along a row, or down the rows of a grid.

use super::butterflies;
use super::grid::Grid;
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{Root, Simd, kernel, opaque_address};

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

    /// Reads `RADIX` runs of `len` words, `from.1` words apart, and writes as many. With `FETCH`, the
    /// runs that follow those written are fetched meanwhile.
    ///
    /// # Safety
    /// The runs must be valid, and `len` a positive multiple of `LANES`.
    #[inline(always)]
    unsafe fn run<const FETCH: bool>(
        &self,
        from: (*const u64, usize),
        to: (*mut u64, usize),
        len: usize,
    ) {
        let (simd, mut column) = (self.simd, 0);
        loop {
            let mut x = [simd.splat(0); RADIX];
            // Two pointers walk the runs. Left to itself, the compiler would give each run its own,
            // and be short of registers.
            let (mut source, mut target) = (from.0.wrapping_add(column), to.0.wrapping_add(column));
            for x in &mut x {
                // SAFETY: the caller's promise.
                *x = unsafe { simd.load(source) };
                source = opaque_address(source.wrapping_add(from.1));
            }
            match (RADIX, INVERSE) {
                (1, _) => {}
                (_, false) => butterflies::forward(self.field, &mut x, &self.roots),
                (_, true) => butterflies::inverse(self.field, &mut x, &self.roots),
            }
            for x in x {
                if FETCH {
                    simd.prefetch(target.wrapping_add(len));
                }
                // SAFETY: the caller's promise.
                unsafe { simd.store(target, x) };
                target = opaque_address(target.wrapping_add(to.1)).cast_mut();
            }
            column += S::LANES;
            if column >= len {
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
) {
    #[inline(always)]
    fn pass<S: Simd, const RADIX: usize, const INVERSE: bool>(
        (simd, field): (S, S::Field),
        [a, b]: [&mut [u64]; 2],
        first: Node,
        node_len: usize,
    ) {
        assert!(node_len > 0 && node_len.is_multiple_of(RADIX * S::LANES));
        assert!(b.is_empty() || b.len() == a.len());
        let (gap, rows) = (node_len / RADIX, [a.as_mut_ptr(), b.as_mut_ptr()]);
        for i in (0..).take_while(|i| (i + 1) * node_len <= a.len()) {
            let kernel = Kernel::<S, RADIX, INVERSE>::new(simd, field, first.beside(i));
            for row in &rows[..if b.is_empty() { 1 } else { 2 }] {
                let start = row.wrapping_add(i * node_len);
                // SAFETY: the runs make up node i, which is inside the row.
                unsafe { kernel.run::<false>((start, gap), (start, gap), gap) };
            }
        }
    }
    if levels == 3 {
        pass::<S, 8, INVERSE>((simd, field), [a, b], first, node_len);
    } else {
        pass::<S, 4, INVERSE>((simd, field), [a, b], first, node_len);
    }
}

impl<S: Simd> Prime<S> {
    /// Transforms `from`, whose height is a power of two, into `to`, which may be the same.
    pub fn forward<'a>(self, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let (levels, mut done) = (to.height().ilog2(), 0);
        if levels == 0 && from.address(0) == to.address(0) {
            return;
        }
        loop {
            let step = top_pass_levels(levels - done);
            self.down_rows::<false>(step, from, to, node.below(done, 0), done);
            (from, done) = (to, done + step);
            if done == levels {
                break;
            }
        }
    }

    /// Undoes `forward`, but for a factor of the height. `node` must have the inverse roots.
    pub fn inverse<'a>(self, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let mut left = to.height().ilog2();
        loop {
            let step = top_pass_levels(left);
            left -= step;
            self.down_rows::<true>(step, from, to, node.below(left, 0), left);
            from = to;
            if left == 0 {
                break;
            }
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
                    let source = (from.address(row).cast_const(), gap * from.stride());
                    // SAFETY: the runs are rows of node i, whose RADIX·gap rows are in both grids.
                    unsafe {
                        let target = (to.address(row), gap * to.stride());
                        match !INVERSE && to.is_strip() {
                            true => kernel.run::<true>(source, target, to.width()),
                            false => kernel.run::<false>(source, target, to.width()),
                        }
                    }
                }
            }
        });
    }
}
