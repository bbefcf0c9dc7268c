//! Whole transforms down the rows of a grid, up to three levels to a pass.

use super::butterflies;
use super::grid::Grid;
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{Root, Simd};

/// How many of `levels` the top pass takes. A pass of one level is the least efficient, so four
/// go as two and two.
pub fn top_pass_levels(levels: u32) -> u32 {
    if levels == 4 { 2 } else { levels.min(3) }
}

impl<S: Simd> Prime<S> {
    /// Transforms `from`, whose height is a power of two, into `to`, which may be the same.
    pub fn forward<'a>(self, mut from: Grid<'a>, to: Grid<'a>, node: Node) {
        let (levels, mut done) = (to.height().ilog2(), 0);
        loop {
            let step = top_pass_levels(levels - done);
            self.pass::<false>(step, from, to, node.below(done, 0), done);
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
            self.pass::<true>(step, from, to, node.below(left, 0), left);
            from = to;
            if left == 0 {
                break;
            }
        }
    }

    /// Takes `levels` ≤ 3 levels at each of the 2^depth nodes from `first` on, which share the
    /// rows evenly.
    #[inline]
    pub fn pass<const INVERSE: bool>(
        self,
        levels: u32,
        from: Grid,
        to: Grid,
        first: Node,
        depth: u32,
    ) {
        match levels {
            0 => self.radix_pass::<1, INVERSE>(from, to, first, depth),
            1 => self.radix_pass::<2, INVERSE>(from, to, first, depth),
            2 => self.radix_pass::<4, INVERSE>(from, to, first, depth),
            _ => self.radix_pass::<8, INVERSE>(from, to, first, depth),
        }
    }

    #[inline]
    fn radix_pass<const RADIX: usize, const INVERSE: bool>(
        self,
        from: Grid,
        to: Grid,
        first: Node,
        depth: u32,
    ) {
        assert!(from.height() == to.height() && from.width() == to.width());
        self.simd.enter(
            #[inline(always)]
            move || {
                let (simd, field) = (self.simd, self.field());
                let gap = (to.height() / RADIX) >> depth;
                // Rows that follow each other in memory make one long run.
                let (runs, run) = if from.is_contiguous() && to.is_contiguous() {
                    (1, gap * to.width())
                } else {
                    (gap, to.width())
                };
                for i in 0..1 << depth {
                    let mut roots = [Root(simd.splat(0), simd.splat(0)); RADIX];
                    for (k, root) in roots.iter_mut().enumerate().skip(1) {
                        *root = first.beside(i).below(k.ilog2(), k - (1 << k.ilog2())).root(simd);
                    }
                    for row in (i * RADIX * gap..).take(runs) {
                        for column in (0..run / S::LANES).map(|vector| vector * S::LANES) {
                            let mut x = [simd.splat(0); RADIX];
                            for (k, x) in x.iter_mut().enumerate() {
                                // SAFETY: the run lies within the `gap` rows that are part k of node
                                // i, and every width is a whole number of vectors.
                                *x = unsafe { simd.load(from.address(row + k * gap, column)) };
                            }
                            match (RADIX, INVERSE) {
                                (1, _) => {}
                                (_, false) => butterflies::forward(field, &mut x, &roots),
                                (_, true) => butterflies::inverse(field, &mut x, &roots),
                            }
                            for (k, &x) in x.iter().enumerate() {
                                // SAFETY: likewise, in a grid of the same size.
                                unsafe { simd.store(to.address(row + k * gap, column), x) };
                            }
                        }
                    }
                }
            },
        );
    }
}
