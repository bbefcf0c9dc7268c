//! The bottom of the transform, where a vector is a polynomial modulo x^LANES − w².
//!
//! `LANES` such vectors are transposed, so that each lane holds one polynomial. One more level
//! splits it, and the halves are multiplied directly, modulo x^(LANES/2) ∓ w. That costs as many
//! multiplications as finishing the transform would, and needs an eighth of the roots.

use super::fetch::{Fetch, NextRows};
use super::polynomial;
use super::roots::Node;
use crate::arch::{Field, Root, Simd, Vectors, kernel};
use crate::scratch::take;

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

/// Room for the vectors of one transposition.
type Tile<S> = [<S as Vectors>::Vector; 8];

/// Multiplies each vector of `a` by that of `b`. The nodes are those of the first vector, with the
/// forward and with the inverse roots. Each step has its own loop: in one, a tile's chain of results
/// is longer than Intel's cores can look past.
#[inline(always)]
pub fn multiply<S: Simd>(
    vectors: (S, S::Field),
    a: &mut [u64],
    b: Leaves,
    [forward, inverse]: [Node; 2],
    next: &mut NextRows,
) {
    if b.go_down() {
        split_all(vectors, a, forward, next);
    }
    let b = match b {
        Leaves::Keep => return,
        Leaves::Term { factors, is_last } => {
            return add_term(vectors, a, factors, (forward, is_last.then_some(inverse)));
        }
        Leaves::Square => None,
        Leaves::Fresh(b) => Some(split_all(vectors, b, forward, &mut ())),
        Leaves::Times(b) => Some(b),
    };
    match b {
        Some(b) => products::<S, false>(vectors, a, b, forward, next),
        None => products::<S, true>(vectors, a, &[], forward, next),
    }
    join_all(vectors, a, inverse, next);
}

/// Transposes each tile, and takes the last level.
#[inline(always)]
fn split_all<'a, S: Simd>(
    (simd, f): (S, S::Field),
    words: &'a mut [u64],
    first: Node,
    fetch: &mut impl Fetch,
) -> &'a [u64] {
    let half = S::LANES / 2;
    for (i, tile) in words.chunks_exact_mut(S::LANES * S::LANES).enumerate() {
        let (root, mut x) = (first.beside(i * S::LANES).roots(simd), load(simd, tile));
        simd.transpose(&mut x);
        for k in 0..half {
            let (low, step) = (f.to_term(x[k]), f.mul_centered(x[half + k], root));
            (x[k], x[half + k]) = (f.add(low, step), f.sub(low, step));
        }
        store(simd, tile, x);
        fetch.vectors(simd, half / 4);
    }
    words
}

#[inline(always)]
fn products<S: Simd, const SQUARE: bool>(
    (simd, f): (S, S::Field),
    a: &mut [u64],
    b: &[u64],
    first: Node,
    next: &mut NextRows,
) {
    let (half, tile_len) = (S::LANES / 2, S::LANES * S::LANES);
    for (i, tile) in a.chunks_exact_mut(tile_len).enumerate() {
        let (root, mut x) = (first.beside(i * S::LANES).roots(simd), load(simd, tile));
        let y = if SQUARE { x } else { load(simd, &b[i * tile_len..][..tile_len]) };
        // No pass has brought a stored factor near.
        for word in (0..if SQUARE { 0 } else { tile_len }).step_by(8) {
            simd.prefetch_near(b.as_ptr().wrapping_add((i + 2) * tile_len + word));
        }
        let left = half_product::<S, SQUARE>(f, &x[..half], &y[..half], root);
        let right = half_product::<S, SQUARE>(
            f,
            &x[half..],
            &y[half..],
            simd.flip_root(root, S::Field::NEGATION),
        );
        for k in 0..half {
            (x[k], x[half + k]) = (left[k], right[k]);
        }
        store(simd, tile, x);
        next.vectors(simd, 2);
    }
}

/// sum += x·y, followed by `join_all` if there are `inverse` roots. Products are in the inverse
/// range, and so is each partial sum.
#[inline(never)]
fn add_term<S: Simd>(
    (simd, f): (S, S::Field),
    sum: &mut [u64],
    [x, y]: [&[u64]; 2],
    (first, inverse): (Node, Option<Node>),
) {
    kernel!(simd, {
        let (half, tile_len) = (S::LANES / 2, S::LANES * S::LANES);
        let factors = x.chunks_exact(tile_len).zip(y.chunks_exact(tile_len));
        for (i, (tile, (x, y))) in sum.chunks_exact_mut(tile_len).zip(factors).enumerate() {
            let root = first.beside(i * S::LANES).roots(simd);
            let (x, y, mut sum) = (load(simd, x), load(simd, y), load(simd, tile));
            for (start, w) in [(0, root), (half, simd.flip_root(root, S::Field::NEGATION))] {
                let term = half_product::<S, false>(f, &x[start..], &y[start..], w);
                for k in 0..half {
                    sum[start + k] = f.reduce_inverse(f.add(sum[start + k], term[k]));
                }
            }
            store(simd, tile, sum);
        }
        if let Some(inverse) = inverse {
            join_all((simd, f), sum, inverse, &mut ());
        }
    });
}

/// Undoes `split_all`, but for a factor of 2.
#[inline(always)]
fn join_all<S: Simd>(
    (simd, f): (S, S::Field),
    words: &mut [u64],
    first: Node,
    next: &mut impl Fetch,
) {
    let half = S::LANES / 2;
    for (i, tile) in words.chunks_exact_mut(S::LANES * S::LANES).enumerate() {
        let (root, mut x) = (first.beside(i * S::LANES).roots(simd), load(simd, tile));
        for k in 0..half {
            let (left, right) = (x[k], x[half + k]);
            x[k] = f.reduce_inverse(f.add(left, right));
            x[half + k] = f.mul(f.sub_lifted(left, right), root);
        }
        simd.transpose(&mut x);
        store(simd, tile, x);
        next.vectors(simd, half / 4);
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[u64]) -> Tile<S> {
    let mut tile = [simd.splat(0); 8];
    for (i, x) in tile[..S::LANES].iter_mut().enumerate() {
        *x = simd.read(&words[i * S::LANES..]);
    }
    tile
}

#[inline(always)]
fn store<S: Simd>(simd: S, words: &mut [u64], tile: Tile<S>) {
    for (i, &x) in tile[..S::LANES].iter().enumerate() {
        simd.write(&mut words[i * S::LANES..], x);
    }
}

/// x·y modulo t^(LANES/2) − w.
#[inline(always)]
fn half_product<S: Simd, const SQUARE: bool>(
    f: S::Field,
    x: &[S::Vector],
    y: &[S::Vector],
    w: Root<S::Vector>,
) -> [S::Vector; 4] {
    if S::LANES == 8 {
        return polynomial::product::<S::Field, 4, SQUARE>(
            f,
            [x[0], x[1], x[2], x[3]],
            [y[0], y[1], y[2], y[3]],
            w,
        );
    }
    let [low, high] = polynomial::product::<S::Field, 2, SQUARE>(f, [x[0], x[1]], [y[0], y[1]], w);
    [low, high, low, high]
}
