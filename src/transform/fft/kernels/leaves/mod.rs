//! The bottom of the tree: nodes of `LANES` vectors, called tiles, and the products below them.
//!
//! A vector is a polynomial modulo x^LANES − w. Eight lanes go on down to single points, and four
//! multiply the polynomials as they are.

mod rotations;
mod schoolbook;
mod transposed;

use super::complex::Points;
use super::level::Level;
use super::roots::{InTable, Nodes};
use crate::arch::FloatVectors;

pub use rotations::store_rotations;

/// For vectors of so many lanes. It is the least power of two that a length may have.
pub const fn tile_points(lanes: usize) -> usize {
    lanes * lanes
}

/// The terms of each polynomial at which the levels stop, for vectors of so many lanes.
pub const fn leaf_points(lanes: usize) -> usize {
    if lanes == 4 { lanes } else { 1 }
}

/// What becomes of the points at the leaves.
#[derive(Clone, Copy)]
pub enum Leaves<'a, P> {
    /// They stay there, as a spectrum.
    Keep,
    /// They stay there, and each is multiplied by the w of its modulus. Only for leaves of several points.
    Wrap,
    /// Each is squared.
    Square,
    /// Each is multiplied by one of this spectrum.
    Times(&'a [P]),
    /// Each is multiplied by one of a spectrum that is stored with its `rotations`, at twice the length.
    TimesRotations {
        /// Each leaf's two lines.
        stored: &'a [P],
        /// Whether they outgrow the core's own caches. Only then does fetching them ahead pay.
        is_far: bool,
    },
    /// As `Times` for the first spectrum, and the product of the other two is added.
    TimesPlus([&'a [P]; 3]),
    /// They are a spectrum already, and the product of two others is added. Only for right angles.
    Term {
        /// The two spectra.
        factors: [&'a [P]; 2],
        /// Whether the sum is then complete, and takes the inverse transform.
        is_last: bool,
    },
}

impl<'a, P: Copy> Leaves<'a, P> {
    /// With each spectrum seen another way.
    #[inline(always)]
    pub(crate) fn map<Q>(self, view: impl Fn(&'a [P]) -> &'a [Q]) -> Leaves<'a, Q> {
        match self {
            Self::Keep => Leaves::Keep,
            Self::Wrap => Leaves::Wrap,
            Self::Square => Leaves::Square,
            Self::Times(spectrum) => Leaves::Times(view(spectrum)),
            Self::TimesRotations { stored, is_far } => {
                Leaves::TimesRotations { stored: view(stored), is_far }
            }
            Self::TimesPlus([x, y, z]) => Leaves::TimesPlus([view(x), view(y), view(z)]),
            Self::Term { factors: [x, y], is_last } => {
                Leaves::Term { factors: [view(x), view(y)], is_last }
            }
        }
    }

    #[inline(always)]
    pub(crate) fn skip(self, len: usize) -> Self {
        match self {
            Self::TimesRotations { .. } => self.map(|stored| &stored[2 * len..]),
            _ => self.map(|spectrum| &spectrum[len..]),
        }
    }

    /// Whether they can go through a last, odd level themselves, which spares two passes of radix 2.
    /// Only this product has the registers for it.
    #[inline(always)]
    pub(crate) fn take_a_level(self, lanes: usize) -> bool {
        leaf_points(lanes) > 1 && matches!(self, Self::Times(_))
    }

    /// Whether the points take the forward transform.
    #[inline(always)]
    pub(crate) fn go_down(self) -> bool {
        !matches!(self, Self::Term { .. })
    }

    /// Whether the points take the inverse transform.
    #[inline(always)]
    pub(crate) fn come_back(self) -> bool {
        !matches!(self, Self::Keep | Self::Wrap | Self::Term { is_last: false, .. })
    }
}

/// For tiles, or for half tiles if the leaves `take_a_level`.
#[inline(always)]
pub fn at_leaves<S: FloatVectors>(
    simd: S,
    points: &mut [Points<S>],
    leaves: Leaves<Points<S>>,
    level: Level,
) {
    match (const { leaf_points(S::LANES) }, leaves) {
        (1, _) => transposed::at_leaves(simd, points, leaves, level),
        (_, Leaves::Times(spectrum)) if level.len < S::LANES => {
            schoolbook::at_pairs(simd, points, spectrum, level.parents())
        }
        _ => schoolbook::at_leaves(simd, points, leaves, level),
    }
}

/// Calls `work` on each tile, after where it starts, its node's number and its twiddles.
#[inline(always)]
fn each_tile<'a, S: FloatVectors>(
    simd: S,
    mut points: &mut [Points<S>],
    nodes: Nodes<'a>,
    mut work: impl FnMut(usize, usize, InTable<'a, S, false>, &mut [Points<S>]),
) {
    let mut start = 0;
    nodes.for_each(
        simd,
        points.len() / S::LANES,
        #[inline(always)]
        |node, w| {
            work(start, node, w, points.split_off_mut(..S::LANES).expect("whole periods"));
            start += S::LANES;
        },
    );
}

/// The `len` vectors of a spectrum that the next call will want, or at its end this call's own.
#[inline(always)]
fn upcoming<P>(spectrum: &[P], len: usize) -> &[P] {
    spectrum.get(len..2 * len).unwrap_or(&spectrum[..len])
}

/// Asks for `count` of those, from number `start` on.
#[inline(always)]
fn fetch<S: FloatVectors>(simd: S, vectors: &[Points<S>], start: usize, count: usize) {
    simd.prefetch_words(vectors.as_ptr().wrapping_add(start).cast(), 2 * S::LANES * count);
}
