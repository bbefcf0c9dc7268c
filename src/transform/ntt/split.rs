//! From limbs to residues, fused with the levels that run down the columns.

use super::butterflies;
use super::digits::{Digits, NextRun};
use super::grid::{Grid, RUN};
use super::passes::Streams;
use super::primes::{MAX_DIGIT_BITS, Prime, ProductPrime};
use super::roots::Direction;
use crate::arch::{Field, Simd, for_each_lane, kernel};
use std::ops::Range;

/// An operand, read as rows of coefficients from some column on.
#[derive(Clone, Copy)]
pub struct Coefficients<'a> {
    pub bytes: &'a [u8],
    pub digit_bits: u32,
    pub row_len: usize,
}

impl Coefficients<'_> {
    /// The bytes that `count` coefficients take, for a multiple of four.
    #[inline(always)]
    fn bytes_in(self, count: usize) -> usize {
        count / 4 * self.digit_bits as usize
    }

    #[inline(always)]
    pub fn skip(self, count: usize) -> Self {
        Self { bytes: self.bytes.get(self.bytes_in(count)..).unwrap_or_default(), ..self }
    }
}

/// Where a strip's transform modulo one prime goes, and room as tall as the untruncated transform.
#[derive(Clone, Copy)]
pub struct Target<'a, S: Simd> {
    pub prime: ProductPrime<S>,
    pub to: Grid<'a>,
    pub work: Grid<'a>,
}

/// Transforms the first columns of `from` into each target.
///
/// Targets that are `far` from the caches would have to be read before they were written, and the
/// first pass is too brief to hide that. So they get only the last pass, which streams to them.
pub fn transform_strip<S: Simd>(from: &Coefficients, targets: &[Target<S>], far: bool) {
    let size = targets[0].work.height();
    let radix = if size < 8 { 1 } else { S::LANES };
    let height = size / radix;
    let streams = (far && S::STREAMS).then(|| Streams(targets[0].prime.simd));
    let mut firsts = [targets[0]; 4];
    for (first, target) in firsts.iter_mut().zip(targets) {
        let near = target.work.rows(0..target.to.height().next_multiple_of(height));
        *first = Target { to: if streams.is_some() { near } else { target.to }, ..*target };
    }
    let firsts = &firsts[..targets.len()];
    if radix == 1 {
        first_pass::<S, 1, 1>(from, firsts, 0..height);
    } else {
        // An operand seldom reaches far into the upper half.
        let upper = from.skip(size / 2 * from.row_len).bytes;
        let reach = upper.len().div_ceil(from.bytes_in(from.row_len)).min(height);
        if S::LANES == 8 {
            first_pass::<S, 8, 8>(from, firsts, 0..reach);
            first_pass::<S, 8, 4>(from, firsts, reach..height);
        } else {
            first_pass::<S, 4, 4>(from, firsts, 0..reach);
            first_pass::<S, 4, 2>(from, firsts, reach..height);
        }
    }
    for (first, &Target { prime, to, work }) in firsts.iter().zip(targets) {
        let top = prime.top(Direction::Forward);
        for (i, start) in (0..to.height()).step_by(height).enumerate() {
            let (end, node) = (start + height, top.below(radix.ilog2(), i));
            let from = if end <= first.to.height() {
                first.to.rows(start..end)
            } else {
                work.rows(0..height)
            };
            prime.forward_truncated(
                from,
                to.rows(start..to.height().min(end)),
                node,
                streams.as_ref(),
            );
        }
    }
}

/// Cuts the coefficients and takes the top levels, of whose `RADIX` inputs only the first `LIVE`
/// are not zero in these `rows`.
#[inline(always)]
fn first_pass<S: Simd, const RADIX: usize, const LIVE: usize>(
    from: &Coefficients,
    targets: &[Target<S>],
    rows: Range<usize>,
) {
    if rows.is_empty() {
        return;
    }
    let Target { prime: Prime { simd, .. }, to, work } = targets[0];
    kernel!(simd, {
        let (from, height, width) = (*from, work.height() / RADIX, to.width());
        let (splitter, step) = (simd.splitter(from.digit_bits), from.bytes_in(S::LANES));
        assert!(from.digit_bits <= MAX_DIGIT_BITS, "spares a check on each vector");
        let gap = from.bytes_in(height * from.row_len);
        let starts = |coefficient| std::array::from_fn(|k| from.bytes_in(coefficient) + k * gap);
        // One prime is through a run sooner than far memory answers.
        let lead = if targets.len() == 1 { width.min(4 * RUN) } else { RUN };
        let mut digits = Digits::<LIVE>::new();
        for row in rows {
            // The next row follows, or after the last the first of the next strip.
            let after_row = if row + 1 < height { (row + 1) * from.row_len } else { width };
            for run in (0..width).step_by(RUN) {
                let here = row * from.row_len + run;
                for (k, start) in starts(here).into_iter().enumerate() {
                    digits.cut(
                        simd,
                        k,
                        (from.bytes, start),
                        |column| column * step,
                        #[inline(always)]
                        |_, bytes| simd.split(splitter, bytes),
                    );
                }
                let past_row = (run + lead).checked_sub(width);
                let next = starts(past_row.map_or(here + lead, |past| after_row + past));
                let mut next = NextRun::new(from.bytes, next, targets.len());
                for target in targets {
                    let digits = (&digits, from.digit_bits);
                    target.top_levels::<RADIX, LIVE>(digits, [row, run], &mut next);
                }
            }
        }
    });
}

impl<S: Simd> Target<'_, S> {
    /// For a run of a row. Subtrees that `to` wholly needs go there, and the one after them to `work`.
    #[inline(always)]
    fn top_levels<const RADIX: usize, const LIVE: usize>(
        self,
        (digits, digit_bits): (&Digits<LIVE>, u32),
        [row, run]: [usize; 2],
        next: &mut NextRun<LIVE>,
    ) {
        let Self { prime, to, work } = self;
        let (simd, f, height) = (prime.simd, prime.field(), work.height() / RADIX);
        let roots = prime.top(Direction::Forward).heap::<S, RADIX>(simd);
        let exponent = if S::ProductField::LAZY { -(digit_bits as i32) } else { digit_bits as i32 };
        let radix = simd.splat_root(prime.constants.power_of_two(exponent));
        let (first, columns) = (run / S::LANES, RUN / S::LANES);
        let mut places = [&work.row::<S>(row)[first..][..columns]; RADIX];
        for k in 0..RADIX {
            if (k + 1) * height <= to.height() {
                places[k] = &to.row::<S>(k * height + row)[first..][..columns];
            }
        }
        let ahead = to.words_to_next(row, height);
        for line in 0..RUN / 8 {
            let (mut x, vectors) = ([[f.lift(simd.splat(0)); RADIX]; 2], 8 / S::LANES);
            for i in 0..vectors {
                for k in 0..LIVE {
                    let digits = digits.get(simd, k, line * vectors + i);
                    x[i][k] = f.pinned(f.lift(f.join_digits(digits, digit_bits, radix)));
                }
            }
            next.fetch(simd, line);
            for i in 0..vectors {
                match LIVE {
                    1 => {}
                    _ if LIVE < RADIX => butterflies::forward_from_half(f, &mut x[i], &roots),
                    _ => butterflies::forward(f, &mut x[i], &roots),
                }
            }
            for_each_lane!(k < RADIX, {
                if k <= RADIX / 2 || k * height < to.height() {
                    let line = &places[k % RADIX][line * vectors..][..vectors];
                    simd.prefetch(line.as_ptr().cast::<u64>().wrapping_add(ahead));
                    for i in 0..vectors {
                        simd.set(&line[i], x[i][k % RADIX]);
                    }
                }
            });
        }
    }
}
