//! The bottom of the transform, where a vector is a polynomial modulo x^LANES − w².
//!
//! `LANES` such vectors are transposed, so that each lane holds one polynomial. One more level
//! splits it, and the halves are multiplied directly, modulo x^(LANES/2) ∓ w. That costs as many
//! multiplications as finishing the transform would, and needs an eighth of the roots.

use super::polynomial;
use super::roots::Node;
use crate::arch::{Field, Root, Simd};
use crate::limb::take;

/// The second factor of a convolution.
pub enum Factor<'a> {
    /// None yet. The first is left transformed, to be the second of later convolutions.
    Later,
    /// The first factor again.
    Same,
    /// Transformed along with the first factor, and left that way.
    Fresh(&'a mut [u64]),
    /// As an earlier convolution left it.
    Transformed(&'a [u64]),
}

impl Factor<'_> {
    /// Cuts off the first `len` words.
    #[inline(always)]
    pub fn cut(&mut self, len: usize) -> Self {
        match self {
            Self::Later => Self::Later,
            Self::Same => Self::Same,
            Self::Fresh(words) => Self::Fresh(take(words, len)),
            Self::Transformed(words) => {
                Self::Transformed(words.split_off(..len).expect("as long as the first factor"))
            }
        }
    }

    /// Its words, if it has any of its own.
    #[inline(always)]
    pub fn words(&self) -> Option<&[u64]> {
        match self {
            Self::Later | Self::Same => None,
            Self::Fresh(words) => Some(words),
            Self::Transformed(words) => Some(words),
        }
    }

    #[inline(always)]
    pub fn is_later(&self) -> bool {
        matches!(self, Self::Later)
    }

    /// The words that have yet to be transformed.
    #[inline(always)]
    pub fn fresh(&mut self) -> &mut [u64] {
        if let Self::Fresh(words) = self { words } else { &mut [] }
    }
}

/// Room for the vectors of one transposition.
type Tile<S> = [<S as Simd>::Vector; 8];

/// Multiplies each vector of `a` by that of `b`. `first` is the node of the first vector, with the
/// forward and with the inverse roots. What lies so many words `ahead` of both is fetched meanwhile.
#[inline(always)]
pub fn multiply<S: Simd>(
    (simd, f): (S, S::Field),
    a: &mut [u64],
    b: Factor,
    first: [Node; 2],
    ahead: usize,
) {
    let b = match b {
        Factor::Same => return products::<S, true>(simd, f, a, &[], first, ahead),
        Factor::Transformed(b) => b,
        Factor::Fresh(b) => split_all(simd, f, b, first[0]),
        Factor::Later => {
            split_all(simd, f, a, first[0]);
            return;
        }
    };
    products::<S, false>(simd, f, a, b, first, ahead);
}

#[inline(always)]
fn split_all<'a, S: Simd>(simd: S, f: S::Field, words: &'a mut [u64], first: Node) -> &'a [u64] {
    for (i, tile) in words.chunks_exact_mut(S::LANES * S::LANES).enumerate() {
        let root = first.beside(i * S::LANES).roots(simd);
        store(simd, tile, split(simd, f, load(simd, tile), root));
    }
    words
}

#[inline(always)]
fn products<S: Simd, const SQUARE: bool>(
    simd: S,
    f: S::Field,
    a: &mut [u64],
    b: &[u64],
    [forward, inverse]: [Node; 2],
    ahead: usize,
) {
    let (half, tile_len) = (S::LANES / 2, S::LANES * S::LANES);
    for (i, tile) in a.chunks_exact_mut(tile_len).enumerate() {
        let root = forward.beside(i * S::LANES).roots(simd);
        let x = split(simd, f, load(simd, tile), root);
        let y = if SQUARE { x } else { load(simd, &b[i * tile_len..][..tile_len]) };
        simd.prefetch_words(tile.as_ptr().wrapping_add(ahead), tile_len);
        if !SQUARE {
            simd.prefetch_words(b.as_ptr().wrapping_add(i * tile_len + ahead), tile_len);
            // No pass has brought a stored factor near.
            for word in (0..tile_len).step_by(8) {
                simd.prefetch_near(b.as_ptr().wrapping_add((i + 2) * tile_len + word));
            }
        }
        let left = half_product::<S, SQUARE>(f, &x[..half], &y[..half], root);
        let right = half_product::<S, SQUARE>(f, &x[half..], &y[half..], f.negate_root(root));

        let (root, mut z) = (inverse.beside(i * S::LANES).roots(simd), x);
        for k in 0..half {
            z[k] = f.reduce_inverse(f.add(left[k], right[k]));
            z[half + k] = f.mul(f.sub_lifted(left[k], right[k]), root);
        }
        simd.transpose(&mut z);
        store(simd, tile, z);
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

/// Transposes, and takes the last level.
#[inline(always)]
fn split<S: Simd>(simd: S, f: S::Field, mut x: Tile<S>, root: Root<S::Vector>) -> Tile<S> {
    simd.transpose(&mut x);
    for i in 0..S::LANES / 2 {
        let (low, step) = (f.to_term(x[i]), f.mul_centered(x[i + S::LANES / 2], root));
        (x[i], x[i + S::LANES / 2]) = (f.add(low, step), f.sub(low, step));
    }
    x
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
        return polynomial::product::<S, 4, SQUARE>(
            f,
            [x[0], x[1], x[2], x[3]],
            [y[0], y[1], y[2], y[3]],
            w,
        );
    }
    let [low, high] = polynomial::product::<S, 2, SQUARE>(f, [x[0], x[1]], [y[0], y[1]], w);
    [low, high, low, high]
}
