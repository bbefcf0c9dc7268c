//! Transforms and convolutions, depth first: each part goes down to its leaves, is multiplied, and
//! comes back while it is in cache. A convolution of M points leaves a factor of M.

use super::butterflies::levels;
use super::complex::{Complex, Points, transpose};
use super::digits;
use super::odd::Top;
use super::roots::{Nodes, Room, Tree, Twiddles};
use crate::arch::{Simd, kernel};
use std::ops::Range;

/// So many points and their spectrum share the first-level cache.
const CACHED_POINTS: usize = 512;

/// What becomes of the points at the leaves.
#[derive(Clone, Copy)]
pub enum Leaves<'a, P> {
    /// They stay there, as a spectrum.
    Keep,
    Square,
    /// Each is multiplied by one of this spectrum.
    Times(&'a [P]),
    /// The same for the first spectrum, and the product of the other two is added.
    TimesPlus([&'a [P]; 3]),
}

impl<P: Copy> Leaves<'_, P> {
    #[inline(always)]
    pub fn skip(self, len: usize) -> Self {
        match self {
            Self::Times(spectrum) => Self::Times(&spectrum[len..]),
            Self::TimesPlus([x, y, z]) => Self::TimesPlus([&x[len..], &y[len..], &z[len..]]),
            _ => self,
        }
    }

    #[inline(always)]
    fn come_back(self) -> bool {
        !matches!(self, Self::Keep)
    }
}

/// `count` nodes side by side, from `first` on, with `len` vectors each.
#[derive(Clone, Copy)]
struct Level {
    tree: Tree,
    first: usize,
    count: usize,
    len: usize,
}

impl Level {
    /// The parts of so many vectors.
    #[inline(always)]
    fn below(top: Top, vectors: usize) -> Self {
        let (tree, first) = top.node();
        Self { tree, first, count: top.parts, len: 1 << vectors.trailing_zeros() }
    }

    #[inline(always)]
    fn children(self, radix: usize) -> Self {
        let len = self.len >> radix.trailing_zeros();
        Self { first: radix * self.first, count: radix * self.count, len, ..self }
    }
}

/// The levels below each node.
#[inline(always)]
fn pass_of<S: Simd, const RADIX: usize, const INVERSE: bool>(
    simd: S,
    points: &mut [Points<S>],
    Level { tree, first, count, len }: Level,
) {
    kernel!(simd, {
        let (gap, mut rest) = (len / RADIX, points);
        let mut room = Room::<{ CACHED_POINTS / 32 / 8 }>::EMPTY;
        let nodes = room.nodes(simd, tree, first, count);
        for node in 0..count {
            let runs: [_; RADIX] =
                std::array::from_fn(|_| rest.split_off_mut(..gap).expect("the node's share"));
            let w = || nodes.at::<S, false>(simd, node);
            // A radix of 8 leaves no registers for its twiddles.
            let held = [w().get(0), w().get(1), w().get(2)];
            for i in 0..gap {
                let mut x = [runs[0][i]; 8];
                for k in 1..RADIX {
                    x[k] = runs[k][i];
                }
                if RADIX == 8 {
                    levels::<S, INVERSE>(RADIX, &mut x, w());
                } else {
                    levels::<S, INVERSE>(RADIX, &mut x, held);
                }
                for k in 0..RADIX {
                    runs[k][i] = x[k];
                }
            }
        }
    });
}

#[inline(always)]
fn pass<S: Simd, const INVERSE: bool>(
    simd: S,
    radix: usize,
    points: &mut [Points<S>],
    level: Level,
) {
    match radix {
        8 if S::LANES == 8 => pass_of::<S, 8, INVERSE>(simd, points, level),
        4 => pass_of::<S, 4, INVERSE>(simd, points, level),
        _ => pass_of::<S, 2, INVERSE>(simd, points, level),
    }
}

/// The radix of the first pass, of those that end in `tiles` tiles. The registers hold a radix of
/// `LANES`, and a radix of 2 is the least efficient.
#[inline(always)]
fn top_radix<S: Simd>(tiles: usize) -> usize {
    match (tiles.ilog2(), S::LANES) {
        (1, _) => 2,
        (levels, 8) if levels % 3 == 0 => 8,
        (levels, 4) if levels % 2 == 1 => 2,
        _ => 4,
    }
}

/// The last levels, on tiles of `LANES` vectors: first among the vectors, and then, transposed,
/// among what were the lanes. `product` takes a tile, and where it starts.
#[inline(always)]
fn tiles<S: Simd, const KEEP: bool>(
    simd: S,
    points: &mut [Points<S>],
    Level { tree, first, count, .. }: Level,
    product: impl Fn(&mut [Points<S>], usize) + Copy,
) {
    kernel!(simd, {
        let mut rooms =
            (Room::<{ CACHED_POINTS / 16 / 8 }>::EMPTY, Room::<{ CACHED_POINTS / 4 / 8 }>::EMPTY);
        let (outer, inner) = (
            rooms.0.nodes(simd, tree, first, count),
            rooms.1.nodes(simd, tree, first * S::LANES, count * S::LANES),
        );
        let (nodes, end) = ([outer, inner], if KEEP { PRODUCT } else { END });
        if S::LANES == 8 {
            return sweep(simd, OUTER..end, points, nodes, product);
        }
        // Four lanes give too few chains to hide so long a one. Short sweeps overlap their tiles.
        sweep(simd, OUTER..INNER, points, nodes, product);
        sweep(simd, INNER..PRODUCT, points, nodes, product);
        if !KEEP {
            sweep(simd, PRODUCT..OUTER_BACK, points, nodes, product);
            sweep(simd, OUTER_BACK..END, points, nodes, product);
        }
    });
}

// A tile's stages, in order.
const OUTER: u8 = 0;
const INNER: u8 = 1;
const PRODUCT: u8 = 2;
const OUTER_BACK: u8 = 3;
const END: u8 = 4;

/// Takes each tile through some stages, which are known at compile time.
#[inline(always)]
fn sweep<S: Simd>(
    simd: S,
    stages: Range<u8>,
    points: &mut [Points<S>],
    [outer, inner]: [Nodes; 2],
    product: impl Fn(&mut [Points<S>], usize),
) {
    for (node, tile) in points.chunks_exact_mut(S::LANES).enumerate() {
        let mut x = [tile[0]; 8];
        x[..S::LANES].copy_from_slice(tile);
        if stages.contains(&OUTER) {
            levels::<S, false>(S::LANES, &mut x, outer.at::<S, false>(simd, node));
            transpose(simd, &mut x);
        }
        if stages.contains(&INNER) {
            levels::<S, false>(S::LANES, &mut x, inner.at::<S, true>(simd, node * S::LANES));
        }
        if stages.contains(&PRODUCT) {
            product(&mut x[..S::LANES], node * S::LANES);
            levels::<S, true>(S::LANES, &mut x, inner.at::<S, true>(simd, node * S::LANES));
        }
        if stages.contains(&OUTER_BACK) {
            transpose(simd, &mut x);
            levels::<S, true>(S::LANES, &mut x, outer.at::<S, false>(simd, node));
        }
        tile.copy_from_slice(&x[..S::LANES]);
    }
}

#[inline(always)]
fn at_leaves<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>, level: Level) {
    macro_rules! multiply {
        (|$x:ident, $start:pat_param| $body:block) => {
            tiles::<S, false>(
                simd,
                points,
                level,
                #[inline(always)]
                move |$x, $start| $body,
            )
        };
    }
    let len = points.len();
    match leaves {
        Leaves::Keep => tiles::<S, true>(simd, points, level, |_, _| ()),
        Leaves::Square => multiply!(|x, _| {
            for k in 0..S::LANES {
                x[k] = x[k].times(x[k]);
            }
        }),
        Leaves::Times(spectrum) => multiply!(|x, start| {
            let y = &spectrum[start..][..S::LANES];
            simd.prefetch_words(y.as_ptr().wrapping_add(len).cast(), 2 * S::LANES * S::LANES);
            for k in 0..S::LANES {
                x[k] = x[k].times(y[k]);
            }
        }),
        Leaves::TimesPlus([y, u, v]) => multiply!(|x, start| {
            let tile = start..start + S::LANES;
            let (y, u, v) = (&y[tile.clone()], &u[tile.clone()], &v[tile]);
            for k in 0..S::LANES {
                x[k] = x[k].times(y[k]) + u[k].times(v[k]);
            }
        }),
    }
}

/// From these nodes down, and back if the leaves say so.
fn descend<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>, level: Level) {
    // The passes of one short node would each wait for the one before, so such nodes go together.
    if level.count > 1 && points.len() * S::LANES >= 2 * CACHED_POINTS {
        let together = ((CACHED_POINTS / S::LANES) >> level.len.trailing_zeros()).max(1);
        let (mut rest, mut done) = (points, 0);
        while done < level.count {
            let some = Level {
                first: level.first + done,
                count: together.min(level.count - done),
                ..level
            };
            let points = rest.split_off_mut(..some.count * level.len).expect("the nodes' share");
            descend(simd, points, leaves.skip(done * level.len), some);
            done += some.count;
        }
        return;
    }
    if level.len == S::LANES {
        return at_leaves(simd, points, leaves, level);
    }
    let radix = top_radix::<S>(level.len / S::LANES);
    pass::<S, false>(simd, radix, points, level);
    descend(simd, points, leaves, level.children(radix));
    if leaves.come_back() {
        pass::<S, true>(simd, radix, points, level);
    }
}

/// Modulo x^M − i, for M the number of points.
pub fn right_angle<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    let top = Top::new(points.len() * S::LANES, true);
    let level = Level::below(top, points.len());
    top.pass::<S, false>(simd, points);
    if top.is_twisted {
        (0..top.parts).for_each(|part| descend_part(simd, points, leaves, level, part));
    } else {
        descend(simd, points, leaves, level);
    }
    if leaves.come_back() {
        top.pass::<S, true>(simd, points);
    }
}

/// Modulo x^M − 1, for M real points. Of two parts that are conjugates, only one goes down.
fn real<S: Simd>(simd: S, points: &mut [Points<S>], leaves: Leaves<Points<S>>) {
    let top = Top::new(points.len() * S::LANES, false);
    let level = Level::below(top, points.len());
    top.pass::<S, false>(simd, points);
    for part in 0..top.parts {
        if top.conjugate_of(part) >= part {
            descend_part(simd, points, leaves, level, part);
        }
    }
    if leaves.come_back() {
        top.fill_conjugates(simd, points);
        top.pass::<S, true>(simd, points);
    }
}

/// For a part that is twisted, and so is the first node again.
fn descend_part<S: Simd>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    level: Level,
    part: usize,
) {
    let start = part * level.len;
    descend(
        simd,
        &mut points[start..][..level.len],
        leaves.skip(start),
        Level { count: 1, ..level },
    );
}

/// Modulo x^(2M) − 1 on real digits, held as M points after `spare` vectors.
///
/// The factor x^M + 1 is a right angle of half the points, and x^M − 1 is the same problem again.
/// The last has no half to give, and spreads into the spare vectors, one digit to a point. The first
/// `folded` folds are the caller's.
pub fn cyclic<S: Simd>(
    simd: S,
    all: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    spare: usize,
    folded: u32,
) {
    debug_assert!(spare.is_multiple_of(S::LANES));
    let half = (all.len() - spare) / 2;
    if all.len() == 2 * spare {
        spread::<S, false>(simd, all);
        real(simd, all, leaves);
        if leaves.come_back() {
            spread::<S, true>(simd, all);
        }
        return;
    }
    if folded == 0 {
        fold::<S, false>(simd, &mut all[spare..]);
    }
    let (sums, differences) = all.split_at_mut(spare + half);
    right_angle(simd, differences, leaves.skip(spare + half));
    cyclic(simd, sums, leaves, spare, folded.saturating_sub(1));
    if leaves.come_back() && folded == 0 {
        fold::<S, true>(simd, &mut all[spare..]);
    }
}

/// From the digits to the sums and the differences of their two halves, or back with a factor of 2.
fn fold<S: Simd, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    kernel!(simd, {
        let (first, second) = points.split_at_mut(points.len() / 2);
        for (x, y) in first.iter_mut().zip(second) {
            [*x, *y] = digits::fold::<_, INVERSE>(*x, *y);
        }
    });
}

/// From two digits to a point, in the second half, to one; or back, without the length's extra 2.
fn spread<S: Simd, const INVERSE: bool>(simd: S, points: &mut [Points<S>]) {
    kernel!(simd, {
        let ((first, second), zero, half) =
            (points.split_at_mut(points.len() / 2), simd.float(0.0), simd.float(0.5));
        for (x, y) in first.iter_mut().zip(second) {
            if INVERSE {
                *y = Complex { re: x.re * half, im: y.re * half };
            } else {
                (*x, *y) = (Complex { re: y.re, im: zero }, Complex { re: y.im, im: zero });
            }
        }
    });
}
