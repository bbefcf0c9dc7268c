//! Leaves of four points, multiplied as polynomials modulo x^4 − w.
//!
//! That takes 26 operations on a vector, where two more levels in three transforms take 37 with
//! their transposes. It needs no twiddles of its own either, which would be most of the table.
//!
//! A square has ten products where two factors have sixteen, but only with a lane for each leaf.

use super::rotations::rotation;
use super::{Leaves, each_tile, fetch, upcoming};
use crate::arch::{FloatVectors, for_each_lane, kernel};
use crate::transform::fft::kernels::butterflies::{levels, two};
use crate::transform::fft::kernels::complex::{Complex, Points, read_transposed};
use crate::transform::fft::kernels::level::Level;
use crate::transform::fft::kernels::passes::cached_points;
use crate::transform::fft::kernels::roots::{Nodes, Room, Twiddles};

/// Leaves modulo x^4 − w and x^4 + w. They go together, which makes enough chains of products.
type Pair<S> = [Points<S>; 2];

/// A pair's w, as a twiddle and so many quarter turns more.
type Root<S> = (Points<S>, usize);

/// For the twiddles of as many tiles as go together.
type TileRoom = Room<{ cached_points(4) / 16 / 8 }>;

/// The leaf times x, x² and x³, given its product by w.
#[inline(always)]
fn rotations<S: FloatVectors, const IN_MEMORY: bool>(
    simd: S,
    leaf: &Points<S>,
    wrapped: Points<S>,
) -> [Points<S>; 3] {
    let re = simd.shifts_in(&leaf.re, wrapped.re, IN_MEMORY);
    let im = simd.shifts_in(&leaf.im, wrapped.im, IN_MEMORY);
    [
        Complex { re: re[0], im: im[0] },
        Complex { re: re[1], im: im[1] },
        Complex { re: re[2], im: im[2] },
    ]
}

/// In every lane.
#[inline(always)]
fn coefficient<S: FloatVectors>(simd: S, leaf: &Points<S>, power: usize) -> Points<S> {
    Complex { re: simd.splat_lane(&leaf.re, power), im: simd.splat_lane(&leaf.im, power) }
}

/// Each coefficient of `b` times a rotation of `a`, summed in one chain as the bound assumes. `a` is
/// `IN_MEMORY`, or else in registers.
#[inline(always)]
fn product<S: FloatVectors, const IN_MEMORY: bool>(
    simd: S,
    a: &Pair<S>,
    b: &Pair<S>,
    w: Root<S>,
) -> Pair<S> {
    let [first, second] = wrapped::<S>(a, w);
    let first = rotations::<S, IN_MEMORY>(simd, &a[0], first);
    let second = rotations::<S, IN_MEMORY>(simd, &a[1], second);
    let mut sums =
        [a[0].times(coefficient(simd, &b[0], 0)), a[1].times(coefficient(simd, &b[1], 0))];
    for_each_lane!(i < 3, {
        // The other two rotations are made from the one by x².
        let k = [1, 0, 2][i % 3];
        sums[0] = first[k].times_plus(coefficient(simd, &b[0], k + 1), sums[0]);
        sums[1] = second[k].times_plus(coefficient(simd, &b[1], k + 1), sums[1]);
    });
    sums
}

/// As `product` with the roles exchanged, for a `b` whose rotations are stored.
#[inline(always)]
fn product_by_stored<S: FloatVectors>(simd: S, a: &Pair<S>, b: &[[Points<S>; 2]; 2]) -> Pair<S> {
    let mut sums = *a;
    for_each_lane!(power < 4, {
        for leaf in 0..2 {
            let (x, y) = (rotation(simd, &b[leaf], power), coefficient(simd, &a[leaf], power));
            sums[leaf] = if power == 0 { x.times(y) } else { x.times_plus(y, sums[leaf]) };
        }
    });
    sums
}

/// The pair times its w and −w.
#[inline(always)]
fn wrapped<S: FloatVectors>(a: &Pair<S>, (w, quarters): Root<S>) -> Pair<S> {
    [a[0].turned(quarters).times(w), a[1].turned(quarters + 2).times(w)]
}

/// Calls `work` on each pair, after its number and its w.
#[inline(always)]
fn pairs<S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    nodes: Nodes,
    work: impl Fn(usize, Root<S>, &mut Pair<S>),
) {
    each_tile(
        simd,
        points,
        nodes,
        #[inline(always)]
        |start, _, w, tile| {
            let pairs = tile.as_chunks_mut().0;
            work(start / 2, (w.get(1), 0), &mut pairs[0]);
            work(start / 2 + 1, (w.afresh().get(1), 1), &mut pairs[1]);
        },
    );
}

/// The squares of each tile's leaves, which are left transposed.
#[inline(never)]
fn square<S: FloatVectors>(simd: S, points: &mut [Points<S>], nodes: Nodes) {
    kernel!(simd, {
        let turns = Complex {
            re: simd.floats(&[1.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
            im: simd.floats(&[0.0, 0.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0]),
        };
        each_tile(
            simd,
            points,
            nodes,
            #[inline(always)]
            |_, _, w, tile| {
                let w = w.get(1).times(turns);
                let [a, b, c, d, ..] = read_transposed(simd, |row| &tile[row % 4]);
                let (wrapped_c, wrapped_d) = (c.times(w), d.times(w));
                let (two_a, two_b) = (a + a, b + b);
                tile[0] = two_b.times_plus(wrapped_d, c.times_plus(wrapped_c, a.times(a)));
                tile[3] = two_b.times_plus(c, two_a.times(d));
                tile[2] = d.times_plus(wrapped_d, two_a.times_plus(c, b.times(b)));
                tile[1] = (c + c).times_plus(wrapped_d, two_a.times(b));
            },
        );
    });
}

/// The two levels below each tile.
#[inline(never)]
fn sweep<S: FloatVectors, const INVERSE: bool, const TRANSPOSED: bool>(
    simd: S,
    points: &mut [Points<S>],
    nodes: Nodes,
) {
    kernel!(simd, {
        each_tile(
            simd,
            points,
            nodes,
            #[inline(always)]
            |_, _, w, tile| {
                let mut x = [tile[0]; 8];
                match TRANSPOSED {
                    true => x = read_transposed(simd, |row| &tile[row % 4]),
                    false => x[..4].copy_from_slice(tile),
                }
                levels::<S, INVERSE>(4, &mut x, w);
                tile.copy_from_slice(&x[..4]);
            },
        );
    });
}

#[inline(always)]
pub fn at_leaves<'a, S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<'a, Points<S>>,
    level: Level,
) {
    kernel!(simd, {
        let (mut room, len) = (TileRoom::EMPTY, points.len());
        let nodes = level.nodes(simd, &mut room);
        macro_rules! multiply {
            (|$i:pat_param, $w:ident, $x:ident| $body:expr) => {
                pairs(
                    simd,
                    points,
                    nodes,
                    #[inline(always)]
                    |$i, $w, $x| *$x = $body,
                )
            };
        }
        if leaves.go_down() {
            sweep::<S, false, false>(simd, points, nodes);
        }
        let in_pairs = |spectrum: &'a [Points<S>]| spectrum[..len].as_chunks().0;
        match leaves {
            Leaves::Keep => return,
            Leaves::Wrap => return multiply!(|_, w, x| wrapped::<S>(x, w)),
            Leaves::Square => {
                square(simd, points, nodes);
                return sweep::<S, true, true>(simd, points, nodes);
            }
            Leaves::Times(spectrum) => {
                let (y, next) = (in_pairs(spectrum), upcoming(spectrum, len));
                multiply!(|i, w, x| {
                    fetch(simd, next, 2 * i, 2);
                    product::<S, true>(simd, x, &y[i], w)
                })
            }
            Leaves::TimesRotations { stored, is_far } => {
                let (y, next) =
                    (stored[..2 * len].as_chunks().0.as_chunks().0, upcoming(stored, 2 * len));
                for (i, (x, y)) in points.as_chunks_mut().0.iter_mut().zip(y).enumerate() {
                    if is_far {
                        fetch(simd, next, 4 * i, 4);
                    }
                    *x = product_by_stored(simd, x, y);
                }
            }
            Leaves::TimesPlus([y, u, v]) => {
                let (y, u, v) = (in_pairs(y), in_pairs(u), in_pairs(v));
                multiply!(|i, w, x| {
                    let first = product::<S, true>(simd, x, &y[i], w);
                    let second = product::<S, true>(simd, &u[i], &v[i], w);
                    [first[0] + second[0], first[1] + second[1]]
                })
            }
            Leaves::Term { factors, is_last } => {
                let (u, v) = (in_pairs(factors[0]), in_pairs(factors[1]));
                multiply!(|i, w, x| {
                    let term = product::<S, true>(simd, &u[i], &v[i], w);
                    [x[0] + term[0], x[1] + term[1]]
                });
                if !is_last {
                    return;
                }
            }
        }
        sweep::<S, true, false>(simd, points, nodes);
    });
}

/// The product with a spectrum, for tiles whose first level is done. Each pair goes through the
/// second, whose twiddle is its w, and back.
#[inline(never)]
pub fn at_pairs<S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    spectrum: &[Points<S>],
    tiles: Level,
) {
    kernel!(simd, {
        let (mut room, len) = (TileRoom::EMPTY, points.len());
        let (y, next) = (spectrum[..len].as_chunks().0, upcoming(spectrum, len));
        each_tile(
            simd,
            points,
            tiles.nodes(simd, &mut room),
            #[inline(always)]
            |start, _, w, tile| {
                for_each_lane!(half < 2, {
                    let (i, root) = (start / 2 + half, w.afresh().get(1));
                    let pair = &mut tile.as_chunks_mut().0[half];
                    fetch(simd, next, 2 * i, 2);
                    let leaves = two::<S, false>(*pair, root, half);
                    let result = product::<S, false>(simd, &leaves, &y[i], (root, half));
                    *pair = two::<S, true>(result, w.afresh().get(1), half);
                });
            },
        );
    });
}
