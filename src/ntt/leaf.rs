//! The bottom of the transform, where a vector is a polynomial modulo x^LANES − w².
//!
//! `LANES` such vectors are transposed, so that each lane holds one polynomial. One more level
//! splits it, and the halves are multiplied directly, modulo x^(LANES/2) ∓ w. That costs as many
//! multiplications as finishing the transform would, and needs an eighth of the roots.

use super::grid::Grid;
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{Field, Root, Simd};

/// The second factor of a convolution.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    /// The first factor again.
    Same,
    /// Transformed along with the first factor, and left that way.
    Fresh(Grid<'a>),
    /// As an earlier convolution left it.
    Transformed(Grid<'a>),
}

impl<'a> Factor<'a> {
    #[inline]
    pub fn map(self, part: impl FnOnce(Grid<'a>) -> Grid<'a>) -> Self {
        match self {
            Self::Same => Self::Same,
            Self::Fresh(grid) => Self::Fresh(part(grid)),
            Self::Transformed(grid) => Self::Transformed(part(grid)),
        }
    }
}

/// Room for the vectors of one transposition.
type Tile<S> = [<S as Simd>::Vector; 8];

impl<S: Simd> Prime<S> {
    /// Multiplies each vector of `a` by that of `b`. `first` is the node of the first vector, with
    /// the forward and with the inverse roots.
    pub fn multiply_leaves(self, a: Grid, b: Factor, first: [Node; 2]) {
        match b {
            Factor::Same => self.products::<true>(a, a, first),
            Factor::Fresh(b) => {
                self.finish_transform(b, first[0]);
                self.products::<false>(a, b, first);
            }
            Factor::Transformed(b) => self.products::<false>(a, b, first),
        }
    }

    fn finish_transform(self, b: Grid, first: Node) {
        self.simd.enter(
            #[inline(always)]
            move || {
                let (simd, field) = (self.simd, self.field());
                for at in (0..b.height()).step_by(S::LANES) {
                    let halves =
                        split(simd, field, load(simd, b, at), first.beside(at).roots(simd));
                    store(simd, b, at, halves);
                }
            },
        );
    }

    fn products<const SQUARE: bool>(self, a: Grid, b: Grid, [forward, inverse]: [Node; 2]) {
        self.simd.enter(
            #[inline(always)]
            move || {
                let (simd, f, half) = (self.simd, self.field(), S::LANES / 2);
                for at in (0..a.height()).step_by(S::LANES) {
                    let root = forward.beside(at).roots(simd);
                    let x = split(simd, f, load(simd, a, at), root);
                    let y = if SQUARE { x } else { load(simd, b, at) };
                    let left =
                        half_product::<S, SQUARE, false>(simd, f, &x[..half], &y[..half], root);
                    let right =
                        half_product::<S, SQUARE, true>(simd, f, &x[half..], &y[half..], root);

                    let (root, mut z) = (inverse.beside(at).roots(simd), x);
                    for i in 0..half {
                        z[i] = f.reduce_inverse(f.add(left[i], right[i]));
                        z[half + i] = f.mul(f.sub_lifted(left[i], right[i]), root);
                    }
                    simd.transpose(&mut z);
                    store(simd, a, at, z);
                }
            },
        );
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, grid: Grid, at: usize) -> Tile<S> {
    let (rows, mut tile) = (grid.rows(at..at + S::LANES), [simd.splat(0); 8]);
    for (row, x) in tile[..S::LANES].iter_mut().enumerate() {
        *x = rows.get(simd, row, 0);
    }
    tile
}

#[inline(always)]
fn store<S: Simd>(simd: S, grid: Grid, at: usize, tile: Tile<S>) {
    let rows = grid.rows(at..at + S::LANES);
    for (row, &x) in tile[..S::LANES].iter().enumerate() {
        rows.set(simd, row, 0, x);
    }
}

/// Transposes, and takes the last level, to sums and differences of small values.
#[inline(always)]
fn split<S: Simd>(simd: S, f: S::Field, mut x: Tile<S>, root: Root<S::Vector>) -> Tile<S> {
    simd.transpose(&mut x);
    for i in 0..S::LANES / 2 {
        let (low, high) = (f.reduce_small(x[i]), f.mul(x[i + S::LANES / 2], root));
        (x[i], x[i + S::LANES / 2]) = (f.add(low, high), f.sub_small(low, high));
    }
    x
}

/// x·y modulo t^(LANES/2) − w, or + w if `NEGATE`.
#[inline(always)]
fn half_product<S: Simd, const SQUARE: bool, const NEGATE: bool>(
    simd: S,
    f: S::Field,
    x: &[S::Vector],
    y: &[S::Vector],
    w: Root<S::Vector>,
) -> [S::Vector; 4] {
    let (len, zero) = (S::LANES / 2, simd.splat(0));
    // Entry len + j is y[j], and entry j is what y[j] becomes when it wraps around.
    let mut extended = [zero; 8];
    for j in 0..len {
        let wrapped = f.mul(y[j], w);
        (extended[j], extended[len + j]) =
            (if NEGATE { f.sub_small(zero, wrapped) } else { wrapped }, y[j]);
    }
    let mut product = [zero; 4];
    for (k, coefficient) in product[..len].iter_mut().enumerate() {
        let mut sum = f.no_products();
        for i in 0..len {
            if !SQUARE || i < (len + k - i) % len {
                sum = f.add_product(sum, x[i], extended[len + k - i]);
            }
        }
        if SQUARE {
            sum = f.double_products(sum);
            for i in 0..len {
                if i == (len + k - i) % len {
                    sum = f.add_product(sum, x[i], extended[len + k - i]);
                }
            }
        }
        *coefficient = f.reduce_products(sum);
    }
    product
}
