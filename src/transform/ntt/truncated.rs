//! Transforms that take and give only the first rows, after van der Hoeven and Harvey.
//!
//! A polynomial with n coefficients is determined by its first n values. Subtrees that are wholly
//! needed go to `passes`; the nodes along the boundary take one level at a time.

use super::butterflies::{self, from_left_and_upper};
use super::grid::Grid;
use super::passes::Streams;
use super::primes::Prime;
use super::roots::{Direction, Node};
use crate::arch::{FieldOn, Root, Simd, kernel};

impl<S: Simd, F: FieldOn<S>> Prime<S, F> {
    /// Fills `to` with the first values of the transform of `from` at `node`, as `forward` would.
    pub fn forward_truncated(self, from: Grid, to: Grid, node: Node, streams: Option<&Streams<S>>) {
        let (half, needed) = (from.height() / 2, to.height());
        let ((low, high), (left, right)) = (from.split_rows(half), to.split_rows(needed.min(half)));
        if needed == from.height() {
            self.forward(from, to, node, streams);
        } else if needed > half {
            self.forward_level(from, node);
            self.forward(low, left, node.below(1, 0), streams);
            self.forward_truncated(high, right, node.below(1, 1), streams);
        } else {
            self.combine(
                [low, high],
                [low],
                node,
                #[inline(always)]
                |f, w, x, y| [butterflies::left_child(f, w, x, y)],
            );
            self.forward_truncated(low, left, node.below(1, 0), streams);
        }
    }

    /// Recovers a polynomial with no more coefficients than `values` has rows, times the greatest
    /// power of two that is not over that. The height of `to` is the least that is not under it.
    pub fn inverse_truncated(self, values: Grid, to: Grid) {
        let (known, half) = (values.height(), to.height() / 2);
        let inverse = self.top(Direction::Inverse);
        if known == to.height() {
            return self.inverse(values, to, inverse);
        }
        let ((left, right), (low, high)) = (values.split_rows(half), to.split_rows(half));
        self.inverse(left, low, inverse);
        // Where the upper coefficient is zero, both children are the lower one.
        self.inverse_with_tail(right, low, high, 1);
        let (pairs, one_half) =
            ([low, high].map(|grid| grid.rows(0..known - half)), self.constants.power_of_two(-1));
        self.combine(
            pairs,
            pairs,
            inverse,
            #[inline(always)]
            move |f, _, x, y| butterflies::halved_pair(f, self.simd.splat_root(one_half), x, y),
        );
    }

    /// Recovers as many coefficients at node `index` as `values` has rows. `tail`, which may be `to`,
    /// has the coefficients after those. All of them are times its height.
    fn inverse_with_tail(self, values: Grid, tail: Grid, to: Grid, index: usize) {
        let (known, half) = (values.height(), to.height() / 2);
        if known == 0 {
            return;
        }
        let ((lower, upper), (low, high)) = (tail.split_rows(half), to.split_rows(half));
        let [node, inverse] =
            [Direction::Forward, Direction::Inverse].map(|way| self.top(way).beside(index));
        if known >= half {
            let (left, right) = values.split_rows(half);
            self.inverse(left, low, inverse.below(1, 0));
            let [x, y, z] = [low, upper, high].map(|grid| grid.rows(known - half..half));
            self.combine([x, y], [x, z], node, from_left_and_upper);
            self.inverse_with_tail(right, high, high, 2 * index + 1);
            let pairs = [low, high].map(|grid| grid.rows(0..known - half));
            self.combine(
                pairs,
                pairs,
                inverse,
                #[inline(always)]
                |f, w, x, y| {
                    let mut pair = [x, y];
                    butterflies::inverse(f, &mut pair, &[w; 2]);
                    pair
                },
            );
        } else {
            let (simd, one_half) = (self.simd, self.constants.power_of_two(-1));
            let [x, y, z] = [lower, upper, low].map(|grid| grid.rows(known..half));
            self.combine(
                [x, y],
                [z],
                node,
                #[inline(always)]
                move |f, w, x, y| {
                    [butterflies::halved_left_child(f, [w, simd.splat_root(one_half)], x, y)]
                },
            );
            self.inverse_with_tail(values, low, low, 2 * index);
            let [x, y] = [low, upper].map(|grid| grid.rows(0..known));
            self.combine(
                [x, y],
                [x],
                node,
                #[inline(always)]
                move |f, w, left, upper| [from_left_and_upper(f, w, left, upper)[0]],
            );
        }
    }

    /// Sets each vector of `to` to a function of the node's root and of those in its place in `from`.
    #[inline]
    fn combine<const N: usize>(
        self,
        from: [Grid; 2],
        to: [Grid; N],
        node: Node,
        function: impl Fn(F, Root<S::Vector>, S::Vector, S::Vector) -> [S::Vector; N],
    ) {
        kernel!(self.simd, {
            let (simd, field, root) = (self.simd, self.field(), node.root(self.simd));
            let columns = from[0].width() / S::LANES;
            for row in 0..from[0].height() {
                let [x, y] = [&from[0].row::<S>(row)[..columns], &from[1].row::<S>(row)[..columns]];
                let targets =
                    [&to[0].row::<S>(row)[..columns], &to[N - 1].row::<S>(row)[..columns]];
                for column in 0..columns {
                    let results = function(field, root, simd.get(&x[column]), simd.get(&y[column]));
                    for k in 0..N {
                        simd.set(&targets[k][column], results[k]);
                    }
                }
            }
        });
    }
}
