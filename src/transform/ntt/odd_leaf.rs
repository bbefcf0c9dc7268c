//! The bottom of a transform whose length has an odd factor M, from 3 to 13.
//!
//! The levels above stop at units of M vectors. `LANES` units are transposed, so that each lane
//! holds one, and go on down to polynomials modulo x^M ∓ σw, which are multiplied directly. So the
//! primes need no root of unity of order M; and with the twist σ, the weights need no M-th root of 2.

use super::butterflies;
use super::fetch::{Fetch, NextRows};
use super::leaf::Leaves;
use super::polynomial::product;
use super::primes::Prime;
use super::roots::Node;
use crate::arch::{FieldOn, Root, Simd, kernel};

/// `LANES` units. Transposed in place, they have coefficient c in vector c % `LANES` · M + c / `LANES`.
struct Tile<W, const M: usize>(W);

impl<W: AsRef<[u64]>, const M: usize> Tile<W, M> {
    #[inline(always)]
    fn get<S: Simd>(&self, simd: S, c: usize) -> S::Vector {
        simd.read(&self.0.as_ref()[..M * S::LANES * S::LANES][Self::place::<S>(c)..])
    }

    #[inline(always)]
    fn place<S: Simd>(c: usize) -> usize {
        (c % S::LANES * M + c / S::LANES) * S::LANES
    }

    /// The coefficients of a leaf.
    #[inline(always)]
    fn leaf<S: Simd>(&self, simd: S, leaf: usize) -> [S::Vector; M] {
        let mut x = [simd.splat(0); M];
        for k in 0..M {
            x[k] = self.get(simd, leaf * M + k);
        }
        x
    }
}

impl<const M: usize> Tile<&mut [u64], M> {
    #[inline(always)]
    fn set<S: Simd>(&mut self, simd: S, c: usize, x: S::Vector) {
        simd.write(&mut self.0[..M * S::LANES * S::LANES][Self::place::<S>(c)..], x);
    }

    #[inline(always)]
    fn transpose<S: Simd>(&mut self, simd: S) {
        for i in 0..M {
            let mut x = [simd.splat(0); 8];
            for k in 0..S::LANES {
                x[k] = self.get(simd, i * S::LANES + k);
            }
            simd.transpose(&mut x);
            for k in 0..S::LANES {
                self.set(simd, i * S::LANES + k, x[k]);
            }
        }
    }

    /// The levels between a unit and its `LANES` leaves, which hold terms.
    #[inline(always)]
    fn levels<S: Simd, F: FieldOn<S>, const INVERSE: bool>(
        &mut self,
        simd: S,
        f: F,
        w: &[Root<S::Vector>; 8],
    ) {
        match S::LANES {
            4 => self.butterflies::<S, F, 4, INVERSE>(simd, f, &[w[0], w[1], w[2], w[3]]),
            _ => self.butterflies::<S, F, 8, INVERSE>(simd, f, w),
        }
    }

    #[inline(always)]
    fn butterflies<S: Simd, F: FieldOn<S>, const RADIX: usize, const INVERSE: bool>(
        &mut self,
        simd: S,
        f: F,
        roots: &[Root<S::Vector>; RADIX],
    ) {
        for k in 0..M {
            let mut x = [simd.splat(0); RADIX];
            for leaf in 0..RADIX {
                x[leaf] = self.get(simd, leaf * M + k);
            }
            if INVERSE {
                butterflies::inverse(f, &mut x, roots)
            } else {
                butterflies::forward(f, &mut x, roots)
            }
            for leaf in 0..RADIX {
                self.set(simd, leaf * M + k, if INVERSE { x[leaf] } else { f.to_term(x[leaf]) });
            }
        }
    }
}

/// As `leaf::multiply`, for units in the place of vectors. The twist is as `Field::scale_root` takes it.
/// Returns how far it has fetched.
#[inline(always)]
pub fn multiply<S: Simd, F: FieldOn<S>>(
    prime: Prime<S, F>,
    a: &mut [u64],
    b: Leaves,
    first: [Node; 2],
    more: (NextRows, u64),
) -> NextRows {
    let multiply = match a.len() >> a.len().trailing_zeros() {
        3 => multiply_units::<S, F, 3>,
        5 => multiply_units::<S, F, 5>,
        7 => multiply_units::<S, F, 7>,
        9 => multiply_units::<S, F, 9>,
        11 => multiply_units::<S, F, 11>,
        13 => multiply_units::<S, F, 13>,
        odd => unreachable!("a length with a factor of {odd}"),
    };
    multiply(prime, a, b, first, more)
}

fn multiply_units<S: Simd, F: FieldOn<S>, const M: usize>(
    prime: Prime<S, F>,
    a: &mut [u64],
    mut b: Leaves,
    [forward, inverse]: [Node; 2],
    (next, twist): (NextRows, u64),
) -> NextRows {
    kernel!(prime.simd, {
        let (simd, f, mut next) = (prime.simd, prime.field(), next);
        for (i, words) in a.chunks_exact_mut(S::LANES * S::LANES * M).enumerate() {
            let (mut other, roots) =
                (b.cut(words.len()), lane_roots(simd, forward.beside(i * S::LANES)));
            for fresh in [&mut *words, other.fresh()].into_iter().filter(|words| !words.is_empty())
            {
                let mut tile = Tile::<_, M>(fresh);
                tile.transpose(simd);
                tile.levels::<S, F, false>(simd, f, &roots);
            }
            if !other.come_back() {
                continue;
            }
            let mut moduli = roots;
            for pair in 0..S::LANES / 2 {
                let root = f.scale_root(roots[S::LANES / 2 + pair], twist);
                [moduli[2 * pair], moduli[2 * pair + 1]] =
                    [root, simd.flip_root(root, F::NEGATION)];
            }
            let mut tile = Tile::<_, M>(words);
            for leaf in 0..S::LANES {
                let x = tile.leaf(simd, leaf);
                next.vectors(simd, M.div_ceil(2));
                let z = match other.words() {
                    Some(y) => {
                        product::<F, M, false>(f, x, Tile::<_, M>(y).leaf(simd, leaf), moduli[leaf])
                    }
                    None => product::<F, M, true>(f, x, x, moduli[leaf]),
                };
                for k in 0..M {
                    tile.set(simd, leaf * M + k, z[k]);
                }
            }
            tile.levels::<S, F, true>(simd, f, &lane_roots(simd, inverse.beside(i * S::LANES)));
            tile.transpose(simd);
        }
        next
    })
}

/// In heap order, the roots from each of `LANES` nodes down, one node to a lane.
#[inline(always)]
fn lane_roots<S: Simd>(simd: S, first: Node) -> [Root<S::Vector>; 8] {
    let mut roots = [first.roots(simd); 8];
    [roots[2], roots[3]] =
        unzip(simd, first.below(1, 0).roots(simd), first.below(1, S::LANES).roots(simd));
    if S::LANES == 8 {
        let low = unzip(simd, first.below(2, 0).roots(simd), first.below(2, 8).roots(simd));
        let high = unzip(simd, first.below(2, 16).roots(simd), first.below(2, 24).roots(simd));
        [roots[4], roots[6]] = unzip(simd, low[0], high[0]);
        [roots[5], roots[7]] = unzip(simd, low[1], high[1]);
    }
    roots
}

#[inline(always)]
fn unzip<S: Simd>(simd: S, x: Root<S::Vector>, y: Root<S::Vector>) -> [Root<S::Vector>; 2] {
    let (first, second) = (simd.unzip(x.0, y.0), simd.unzip(x.1, y.1));
    [Root(first[0], second[0]), Root(first[1], second[1])]
}
