//! Leaves of one point. A tile's last levels are first among its vectors, and then, transposed,
//! among what were the lanes. It stays in registers all the way down and back.

use super::{Leaves, each_tile, fetch, upcoming};
use crate::arch::{FloatVectors, kernel};
use crate::transform::fft::kernels::butterflies::levels;
use crate::transform::fft::kernels::complex::{Points, transpose};
use crate::transform::fft::kernels::level::Level;
use crate::transform::fft::kernels::passes::cached_points;
use crate::transform::fft::kernels::roots::Room;

/// `product` takes a tile, and where it starts. `look_ahead` takes only the latter.
#[inline(always)]
fn tiles<S: FloatVectors, const DOWN: bool, const BACK: bool>(
    simd: S,
    points: &mut [Points<S>],
    level: Level,
    (product, look_ahead): (impl Fn(&mut [Points<S>], usize) + Copy, impl Fn(usize) + Copy),
) {
    kernel!(simd, {
        let mut rooms = (
            Room::<{ cached_points(8) / 64 / 8 }>::EMPTY,
            Room::<{ cached_points(8) / 8 / 8 }>::EMPTY,
        );
        let outer = level.nodes(simd, &mut rooms.0);
        let inner = level.children(S::LANES).nodes(simd, &mut rooms.1);
        each_tile(
            simd,
            points,
            outer,
            #[inline(always)]
            |start, node, outer, tile| {
                let (mut x, inner) = ([tile[0]; 8], inner.at::<S, true>(simd, node * S::LANES));
                x[..S::LANES].copy_from_slice(tile);
                look_ahead(start);
                if DOWN {
                    levels::<S, false>(S::LANES, &mut x, outer.afresh());
                    transpose(simd, &mut x);
                    levels::<S, false>(S::LANES, &mut x, inner.afresh());
                }
                product(&mut x[..S::LANES], start);
                if BACK {
                    levels::<S, true>(S::LANES, &mut x, inner.afresh());
                    transpose(simd, &mut x);
                    levels::<S, true>(S::LANES, &mut x, outer.afresh());
                }
                tile.copy_from_slice(&x[..S::LANES]);
            },
        );
    });
}

#[inline(always)]
pub fn at_leaves<S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    level: Level,
) {
    macro_rules! multiply {
        ($look_ahead:expr, |$x:ident, $start:pat_param| $body:block) => {
            multiply!(true, true, $look_ahead, |$x, $start| $body)
        };
        ($down:literal, $back:literal, $look_ahead:expr, |$x:ident, $start:pat_param| $body:block) => {
            tiles::<S, $down, $back>(
                simd,
                points,
                level,
                (
                    #[inline(always)]
                    move |$x, $start| $body,
                    #[inline(always)]
                    $look_ahead,
                ),
            )
        };
    }
    match leaves {
        Leaves::Keep => tiles::<S, true, false>(simd, points, level, (|_, _| (), |_| ())),
        Leaves::Wrap | Leaves::TimesRotations { .. } => unreachable!("a point has no rotations"),
        Leaves::Square => multiply!(|_| (), |x, _| {
            for k in 0..S::LANES {
                x[k] = x[k].times(x[k]);
            }
        }),
        Leaves::Times(spectrum) => {
            let next = upcoming(spectrum, points.len());
            multiply!(move |start| fetch(simd, next, start, S::LANES), |x, start| {
                let y = &spectrum[start..][..S::LANES];
                for k in 0..S::LANES {
                    x[k] = x[k].times(y[k]);
                }
            })
        }
        Leaves::TimesPlus([y, u, v]) => multiply!(|_| (), |x, start| {
            let tile = start..start + S::LANES;
            let (y, u, v) = (&y[tile.clone()], &u[tile.clone()], &v[tile]);
            for k in 0..S::LANES {
                x[k] = x[k].times(y[k]) + u[k].times(v[k]);
            }
        }),
        Leaves::Term { factors, is_last: false } => {
            multiply!(false, false, |_| (), |x, start| { add_term::<S>(x, factors, start) })
        }
        Leaves::Term { factors, is_last: true } => {
            multiply!(false, true, |_| (), |x, start| { add_term::<S>(x, factors, start) })
        }
    }
}

#[inline(always)]
fn add_term<S: FloatVectors>(tile: &mut [Points<S>], [u, v]: [&[Points<S>]; 2], start: usize) {
    let (u, v) = (&u[start..][..S::LANES], &v[start..][..S::LANES]);
    for k in 0..S::LANES {
        tile[k] = tile[k] + u[k].times(v[k]);
    }
}
