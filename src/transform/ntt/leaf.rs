//! The bottom of the transform: polynomials modulo x^4 − w and x^4 + w, which are multiplied directly.
//!
//! That costs as many multiplications as finishing the transform would, and needs an eighth of the roots.
//! A tile is eight vectors, and is transposed so that each lane holds one such pair of leaves. Eight lanes
//! take the last level on the way.

use super::fetch::{Fetch, NextRows};
use super::polynomial;
use super::roots::Node;
use crate::arch::{FieldOn, Root, Simd, Vectors, for_each_lane, kernel};
use crate::scratch::take;

/// The terms of a leaf.
pub const TERMS: usize = 4;

/// What becomes of the values at the leaves.
pub enum Leaves<'a> {
    /// They stay there, as a spectrum.
    Keep,
    /// Each is squared.
    Square,
    /// Each is multiplied by one of a factor that goes down with them, and stays there.
    Fresh(&'a mut [u64]),
    /// Each is multiplied by one of this spectrum.
    Times(&'a [u64]),
    /// They are a spectrum already, and the product of two others is added. The last term takes the
    /// inverse transform. Only for lengths that are powers of two.
    Term { factors: [&'a [u64]; 2], is_last: bool },
}

impl<'a> Leaves<'a> {
    /// Cuts off the first `len` words.
    #[inline(always)]
    pub fn cut(&mut self, len: usize) -> Self {
        match self {
            Self::Keep => Self::Keep,
            Self::Square => Self::Square,
            Self::Fresh(words) => Self::Fresh(take(words, len)),
            Self::Times(words) => {
                Self::Times(words.split_off(..len).expect("as long as the first factor"))
            }
            Self::Term { factors, is_last } => {
                let cut =
                    |words: &mut &'a [u64]| words.split_off(..len).expect("as long as the sum");
                Self::Term { factors: factors.each_mut().map(cut), is_last: *is_last }
            }
        }
    }

    /// The second factor's words, if it has any of its own.
    #[inline(always)]
    pub fn words(&self) -> Option<&[u64]> {
        match self {
            Self::Keep | Self::Square => None,
            Self::Fresh(words) => Some(words),
            Self::Times(words) | Self::Term { factors: [_, words], .. } => Some(words),
        }
    }

    /// Whether the values take the forward transform.
    #[inline(always)]
    pub fn go_down(&self) -> bool {
        !matches!(self, Self::Term { .. })
    }

    /// Whether the values take the inverse transform.
    #[inline(always)]
    pub fn come_back(&self) -> bool {
        !matches!(self, Self::Keep | Self::Term { is_last: false, .. })
    }

    /// The words that have yet to be transformed.
    #[inline(always)]
    pub fn fresh(&mut self) -> &mut [u64] {
        if let Self::Fresh(words) = self { words } else { &mut [] }
    }
}

/// In each lane, the terms of one leaf and then those of the other.
type Tile<S> = [<S as Vectors>::Vector; 2 * TERMS];

/// Multiplies each vector of `a` by that of `b`. The nodes are those of the first vector, with the
/// forward and with the inverse roots. Each step has its own loop: in one, a tile's chain of results
/// is longer than a core can look past.
#[inline(always)]
pub fn multiply<S: Simd, F: FieldOn<S>>(
    vectors: (S, F),
    a: &mut [u64],
    b: Leaves,
    nodes: [Node; 2],
    next: &mut NextRows,
) {
    let [forward, inverse] = if S::LANES == 4 { nodes.map(Node::parent) } else { nodes };
    match b {
        Leaves::Term { .. } => {}
        Leaves::Fresh(_) | Leaves::Times(_) if F::LAZY && S::LANES == 4 => {
            split_all::<S, F, false>(vectors, a, forward, next);
        }
        _ => split_all::<S, F, true>(vectors, a, forward, next),
    }
    let b = match b {
        Leaves::Keep => return,
        Leaves::Term { factors, is_last } => {
            return add_term(vectors, a, factors, (forward, is_last.then_some(inverse)));
        }
        Leaves::Square => None,
        Leaves::Fresh(b) => {
            split_all::<S, F, true>(vectors, b, forward, &mut ());
            Some(&*b)
        }
        Leaves::Times(b) => Some(b),
    };
    match b {
        Some(b) => products::<S, F, false>(vectors, a, b, forward, next),
        None => products::<S, F, true>(vectors, a, &[], forward, next),
    }
    join_all(vectors, a, inverse, next);
}

/// From vectors to tiles, whose values are terms if it `REDUCES`.
#[inline(always)]
fn split_all<S: Simd, F: FieldOn<S>, const REDUCES: bool>(
    (simd, f): (S, F),
    words: &mut [u64],
    first: Node,
    fetch: &mut impl Fetch,
) {
    for (i, tile) in words.chunks_exact_mut(2 * TERMS * S::LANES).enumerate() {
        let mut x = transposed::<S, false>(simd, load(simd, tile));
        if S::LANES == 8 {
            let root = first.beside(i * S::LANES).roots(simd);
            for k in 0..TERMS {
                let (low, step) = (f.to_term(x[k]), f.mul_centered(x[TERMS + k], root));
                (x[k], x[TERMS + k]) = (f.add(low, step), f.sub(low, step));
            }
        } else if REDUCES {
            for k in 0..2 * TERMS {
                x[k] = f.to_term(x[k]);
            }
        }
        store(simd, tile, x);
        fetch.vectors(simd, 1);
    }
}

#[inline(always)]
fn products<S: Simd, F: FieldOn<S>, const SQUARE: bool>(
    (simd, f): (S, F),
    a: &mut [u64],
    b: &[u64],
    first: Node,
    next: &mut NextRows,
) {
    let tile_len = 2 * TERMS * S::LANES;
    for (i, tile) in a.chunks_exact_mut(tile_len).enumerate() {
        let (node, other) =
            (first.beside(i * S::LANES), if SQUARE { b } else { &b[i * tile_len..][..tile_len] });
        // No pass has brought a stored factor near.
        for word in (0..if SQUARE { 0 } else { tile_len }).step_by(8) {
            simd.prefetch_near(b.as_ptr().wrapping_add((i + 2) * tile_len + word));
        }
        for_each_lane!(side < 2, {
            let (start, root) = (side * tile_len / 2, node.roots(simd));
            let w = if side == 0 { root } else { simd.flip_root(root, F::NEGATION) };
            let leaf = &mut tile[start..];
            let product = leaf_product::<S, F, SQUARE>(
                (simd, f),
                leaf,
                if SQUARE { leaf } else { &other[start..] },
                w,
            );
            for k in 0..TERMS {
                simd.write(&mut leaf[k * S::LANES..], product[k]);
            }
        });
        next.vectors(simd, 16 / S::LANES);
    }
}

/// sum += x·y, followed by `join_all` if there are `inverse` roots. Each partial sum is in the inverse range.
#[inline(never)]
fn add_term<S: Simd, F: FieldOn<S>>(
    (simd, f): (S, F),
    sum: &mut [u64],
    [x, y]: [&[u64]; 2],
    (first, inverse): (Node, Option<Node>),
) {
    kernel!(simd, {
        let tile_len = 2 * TERMS * S::LANES;
        let factors = x.chunks_exact(tile_len).zip(y.chunks_exact(tile_len));
        for (i, (tile, (x, y))) in sum.chunks_exact_mut(tile_len).zip(factors).enumerate() {
            let root = first.beside(i * S::LANES).roots(simd);
            for (start, w) in [(0, root), (tile_len / 2, simd.flip_root(root, F::NEGATION))] {
                let term = leaf_product::<S, F, false>((simd, f), &x[start..], &y[start..], w);
                for k in 0..TERMS {
                    let sum = &mut tile[start + k * S::LANES..];
                    simd.write(sum, f.reduce_inverse(f.add(simd.read(sum), term[k])));
                }
            }
        }
        if let Some(inverse) = inverse {
            join_all((simd, f), sum, inverse, &mut ());
        }
    });
}

/// Undoes `split_all`, but for a factor of 2 on eight lanes.
#[inline(always)]
fn join_all<S: Simd, F: FieldOn<S>>(
    (simd, f): (S, F),
    words: &mut [u64],
    first: Node,
    next: &mut impl Fetch,
) {
    for (i, tile) in words.chunks_exact_mut(2 * TERMS * S::LANES).enumerate() {
        let mut x = load(simd, tile);
        if S::LANES == 8 {
            let root = first.beside(i * S::LANES).roots(simd);
            for k in 0..TERMS {
                let (left, right) = (x[k], x[TERMS + k]);
                x[k] = f.reduce_inverse(f.add(left, right));
                x[TERMS + k] = f.mul(f.sub_lifted(left, right), root);
            }
        }
        store(simd, tile, transposed::<S, true>(simd, x));
        next.vectors(simd, 1);
    }
}

/// From eight vectors to a lane for each pair of leaves, or back. On four lanes, a pair is two vectors.
#[inline(always)]
fn transposed<S: Simd, const BACK: bool>(simd: S, mut x: Tile<S>) -> Tile<S> {
    if S::LANES == 8 {
        simd.transpose(&mut x);
        return x;
    }
    let (mut sides, in_row, in_tile) = ([x; 2], |side, k| 2 * k + side, |side, k| TERMS * side + k);
    for side in 0..2 {
        for k in 0..TERMS {
            sides[side][k] = x[if BACK { in_tile(side, k) } else { in_row(side, k) }];
        }
        simd.transpose(&mut sides[side]);
    }
    for side in 0..2 {
        for k in 0..TERMS {
            x[if BACK { in_row(side, k) } else { in_tile(side, k) }] = sides[side][k];
        }
    }
    x
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[u64]) -> Tile<S> {
    let mut tile = [simd.splat(0); _];
    for (i, x) in tile.iter_mut().enumerate() {
        *x = simd.read(&words[i * S::LANES..]);
    }
    tile
}

#[inline(always)]
fn store<S: Simd>(simd: S, words: &mut [u64], tile: Tile<S>) {
    for (i, &x) in tile.iter().enumerate() {
        simd.write(&mut words[i * S::LANES..], x);
    }
}

/// The product of the first leaves, modulo t^4 − w.
#[inline(always)]
fn leaf_product<S: Simd, F: FieldOn<S>, const SQUARE: bool>(
    (simd, f): (S, F),
    x: &[u64],
    y: &[u64],
    w: Root<S::Vector>,
) -> [S::Vector; TERMS] {
    let term = |leaf: &[u64], k: usize| simd.read(&leaf[k * S::LANES..]);
    if S::LANES == 4 && !SQUARE {
        return polynomial::product_in_order(
            f,
            #[inline(always)]
            |k| term(x, k),
            #[inline(always)]
            |k| term(y, k),
            w,
        );
    }
    let (mut first, mut second) = ([w.0; TERMS], [w.0; TERMS]);
    for k in 0..TERMS {
        (first[k], second[k]) = (term(x, k), term(y, k));
    }
    polynomial::product::<F, TERMS, SQUARE>(f, first, second, w)
}
