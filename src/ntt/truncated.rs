//! Transforms that take and give only the first rows, after van der Hoeven and Harvey.
//!
//! A polynomial with n coefficients is determined by its first n values. Subtrees that are wholly
//! needed go to `passes`; the nodes along the boundary take one level at a time.

use super::grid::Grid;
use super::primes::Prime;
use super::roots::{Direction, Node};
use crate::arch::{Field, Root, Simd, kernel};

impl<S: Simd> Prime<S> {
    /// Fills `to` with the first values of the transform of `size` rows at `node`. The height of
    /// `from` is a power of two, and the rows past it count as zero. `from` is spoilt.
    pub fn forward_truncated(self, from: Grid, to: Grid, size: usize, node: Node) {
        let (half, needed) = (size / 2, to.height());
        let (left, right) = to.split_rows(needed.min(half));
        if from.height() <= half {
            // Both children get the same input. The left one spoils it only if it is the last.
            self.forward_truncated(from, left, half, node.below(1, 0));
            if needed > half {
                self.forward_truncated(from, right, half, node.below(1, 1));
            }
        } else if needed == size {
            self.forward(from, to, node);
        } else if needed > half {
            let (low, high) = from.split_rows(half);
            self.down_rows::<false>(1, from, from, node, 0);
            self.forward(low, left, node.below(1, 0));
            self.forward_truncated(high, right, half, node.below(1, 1));
        } else {
            let (low, high) = from.split_rows(half);
            self.update::<false>(
                low,
                high,
                node,
                #[inline(always)]
                |f, w, x, y| [f.add(f.reduce_forward(x), f.mul_centered(y, w)), y],
            );
            self.forward_truncated(low, left, half, node.below(1, 0));
        }
    }

    /// Recovers a polynomial with no more coefficients than `values` has rows, times the height
    /// of `to`, which is the next power of two.
    pub fn inverse_truncated(self, values: Grid, to: Grid, top: usize) {
        let (known, half) = (values.height(), to.height() / 2);
        let inverse = self.top(Direction::Inverse);
        if known == to.height() {
            return self.inverse(values, to, inverse.beside(top));
        }
        assert_eq!(top, 0, "a product that wraps round fills its transform");
        let ((left, right), (low, high)) = (values.split_rows(half), to.split_rows(half));
        self.inverse(left, low, inverse);
        // Where the upper coefficient is zero, the two children agree.
        let tail = known - half..half;
        self.update::<true>(
            low.rows(tail.clone()),
            high.rows(tail),
            inverse,
            #[inline(always)]
            |f, _, x, _| [f.reduce_inverse(f.add(x, x)), x],
        );
        self.inverse_with_tail(right, high, 1);
        self.join_rows(low, high, known - half, 0);
    }

    /// Recovers as many coefficients at node `index` as `values` has rows. `to` comes with the
    /// coefficients after those, and all of them are times its height.
    fn inverse_with_tail(self, values: Grid, to: Grid, index: usize) {
        let (known, half) = (values.height(), to.height() / 2);
        if known == 0 {
            return;
        }
        let (simd, (low, high)) = (self.simd, to.split_rows(half));
        let node = self.top(Direction::Forward).beside(index);
        if known >= half {
            let (left, right) = values.split_rows(half);
            self.inverse(left, low, self.top(Direction::Inverse).beside(2 * index));
            let tail = known - half..half;
            self.update::<true>(
                low.rows(tail.clone()),
                high.rows(tail),
                node,
                #[inline(always)]
                move |f, w, left, upper| {
                    let right = f.reduce_inverse(f.sub_lifted(left, f.mul(upper, w)));
                    [f.reduce_inverse(f.add(left, right)), right]
                },
            );
            self.inverse_with_tail(right, high, 2 * index + 1);
            self.join_rows(low, high, known - half, index);
        } else {
            let one_half = self.constants.power_of_two(-1);
            self.update::<false>(
                low.rows(known..half),
                high.rows(known..half),
                node,
                #[inline(always)]
                move |f, w, lower, upper| {
                    [f.mul(f.add(lower, f.mul(upper, w)), simd.splat_root(one_half)), upper]
                },
            );
            self.inverse_with_tail(values, low, 2 * index);
            self.update::<false>(
                low.rows(0..known),
                high.rows(0..known),
                node,
                #[inline(always)]
                move |f, w, left, upper| {
                    let right = f.reduce_inverse(f.sub_lifted(left, f.mul(upper, w)));
                    [f.reduce_inverse(f.add(left, right)), upper]
                },
            );
        }
    }

    /// The inverse butterfly of node `index` on the first `rows` rows of its children.
    fn join_rows(self, low: Grid, high: Grid, rows: usize, index: usize) {
        let node = self.top(Direction::Inverse).beside(index);
        self.update::<true>(
            low.rows(0..rows),
            high.rows(0..rows),
            node,
            #[inline(always)]
            |f, w, x, y| [f.reduce_inverse(f.add(x, y)), f.mul(f.sub_lifted(x, y), w)],
        );
    }

    /// Replaces each vector of `low`, and of `high` if `BOTH`, by a function of the two and of
    /// the node's root.
    #[inline]
    fn update<const BOTH: bool>(
        self,
        low: Grid,
        high: Grid,
        node: Node,
        function: impl Fn(S::Field, Root<S::Vector>, S::Vector, S::Vector) -> [S::Vector; 2],
    ) {
        kernel!(self.simd, {
            let (simd, field, root) = (self.simd, self.field(), node.root(self.simd));
            for row in 0..low.height() {
                for (low, high) in low.row::<S>(row).iter().zip(high.row::<S>(row)) {
                    let [x, y] = function(field, root, simd.get(low), simd.get(high));
                    simd.set(low, x);
                    if BOTH {
                        simd.set(high, y);
                    }
                }
            }
        });
    }
}
