//! Rows of two natural numbers times a 2×2 matrix, in place, as a half-gcd composes and applies them.
//!
//! (x, y) becomes (x·m[0][0] + y·m[1][0], x·m[0][1] + y·m[1][1]). Each entry is transformed once, and each
//! sum is formed before its inverse transform. Two rows, which are a product of matrices, take 8 forward
//! and 4 inverse transforms, where eight products take 16 and 8. Long rows go in blocks, from the top.
//!
//! Scratch: a block's two results, beside six spectra and the transforms' own; or else beside one
//! product, and what that needs.

use crate::limb::{Operands, Shape, trimmed};
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::stored::sum_transform;
use crate::mul::product::mul_in;
use crate::mul::{Context, Fallback, ScratchSize};
use crate::parallel;
use crate::scratch::{Buffers, padded, place, take, take_padded};
use crate::transform::{Spectrum, TransformPlan};

/// By rows.
pub type Matrix<T> = [[T; 2]; 2];

/// From so many limbs in a product, a transform takes several times as long as handing it over.
const MIN_SHARED_LIMBS: usize = 1 << 10;
/// Threads take whole transforms only up to here: signals wait for those, and longer ones have
/// work for many threads inside.
const MAX_SHARED_LIMBS: usize = 1 << 17;

/// For rows of one length, and a matrix of another.
#[derive(Clone, Copy, Debug)]
pub struct MatrixPlan {
    /// The limbs of a row's entries that are multiplied.
    pub row_limbs: usize,
    /// The limbs of a block of those, and of the matrix's entries.
    pub lengths: [usize; 2],
    /// The transform, unless plain products are faster.
    pub transform: Option<TransformPlan>,
    /// How many threads take whole transforms side by side.
    threads: usize,
    /// The scratch. In less than it prefers, the products are plain.
    pub size: ScratchSize,
}

impl MatrixPlan {
    /// For so many `rows` of `an` limbs and a matrix of `bn`, in `limit` limbs of scratch if a transform fits those.
    ///
    /// In k blocks, the transforms come to 4·(1 + k·rows)·(bn + an/k) limbs.
    #[inline(never)]
    pub fn new(context: &Context, rows: usize, an: usize, bn: usize, limit: usize) -> Self {
        let block = an.div_ceil((2 * an / (rows * bn)).isqrt().max(1));
        let (shape, results) = (Shape::product(block, bn), 2 * padded(block + bn + 1));
        let is_shared = (MIN_SHARED_LIMBS..MAX_SHARED_LIMBS).contains(&shape.limbs())
            && (context.threads <= 4 || context.workers_for(shape.limbs() / 2).threads < 4);
        let (threads, inside) =
            if is_shared { (context.threads.min(4), 1) } else { (1, context.threads) };
        let limbs = |plan: &TransformPlan| {
            results + 6 * plan.spectrum_limbs() + threads * padded(plan.work_limbs()) + 8
        };
        let with_carry = Shape::product(shape.an + 1, shape.bn);
        let transform = sum_transform(context, with_carry, 2, inside, |plan| limbs(plan) <= limit);
        let plain = || product_scratch(context, shape).beside(results + padded(shape.limbs()));
        let least = ScratchSize::ANY_PRODUCT.beside(results + padded(shape.limbs()));
        let size =
            transform.map_or_else(plain, |plan| ScratchSize::new(least.minimum, limbs(&plan)));
        Self { row_limbs: an, lengths: [block, bn], transform, threads, size }
    }

    /// Replaces the low `row_limbs` of each row's entries by their product with `m`. What passes those
    /// is added to the limbs above, modulo the entry's length. Returns whether transforms formed all of it.
    pub fn run(
        &self,
        context: &Context,
        rows: &mut [[&mut [u64]; 2]],
        m: Matrix<&[u64]>,
        scratch: &mut [u64],
    ) -> bool {
        let [block, bn] = self.lengths;
        let transform =
            self.transform.as_ref().filter(|_| context.has_room(scratch, self.size.preferred));
        let mut is_whole = transform.is_some();
        let mut rest = scratch;
        let mut results = Buffers([block + bn + 1; 2]).take(&mut rest);
        let spectra = transform.map(|plan| {
            (plan, self.forward(context, plan, [m[0][0], m[0][1], m[1][0], m[1][1]], &mut rest))
        });
        for row in rows {
            for start in (0..self.row_limbs).step_by(block).rev() {
                let end = self.row_limbs.min(start + block);
                let entries = row.each_ref().map(|entry| &entry[start..end]);
                let is_done = spectra.is_some_and(|(plan, m)| {
                    self.by_spectra(context, plan, &mut results, entries, m, rest)
                });
                if !is_done {
                    by_products(context, &mut results, entries, m, rest);
                    is_whole = false;
                }
                for (entry, result) in row.iter_mut().zip(&results) {
                    let (low, high) = result.split_at(end - start);
                    entry[start..end].copy_from_slice(low);
                    context.workers_for(bn).add_at(entry, end, &high[..=bn]);
                }
            }
        }
        is_whole
    }

    /// The numbers' spectra, which are cut off `scratch`.
    fn forward<'a, const N: usize>(
        &self,
        context: &Context,
        plan: &TransformPlan,
        numbers: [&[u64]; N],
        scratch: &mut &'a mut [u64],
    ) -> [Spectrum<'a>; N] {
        let mut spectra = [Spectrum::new(&[], 0, 0.0); N];
        let memory =
            take(scratch, N * plan.spectrum_limbs()).chunks_exact_mut(plan.spectrum_limbs());
        self.side_by_side(
            plan,
            scratch,
            memory.zip(numbers).zip(&mut spectra),
            |work, ((memory, x), spectrum)| {
                *spectrum = plan.forward(context.cpu, memory, x, work);
            },
        );
        spectra
    }

    fn side_by_side<T>(
        &self,
        plan: &TransformPlan,
        mut scratch: &mut [u64],
        items: impl Iterator<Item = T> + Send,
        work: impl Fn(&mut [u64], T) + Sync,
    ) {
        let len = padded(plan.work_limbs());
        let areas = take(&mut scratch, self.threads * len).chunks_exact_mut(len);
        parallel::for_each_with(place(&mut scratch, areas), items, |area, item| work(area, item));
    }

    /// Returns false if the transform refuses a sum.
    fn by_spectra(
        &self,
        context: &Context,
        plan: &TransformPlan,
        results: &mut [&mut [u64]; 2],
        row: [&[u64]; 2],
        m: [Spectrum; 4],
        mut scratch: &mut [u64],
    ) -> bool {
        let ([x, y], mut are_exact) = (self.forward(context, plan, row, &mut scratch), [false; 2]);
        self.side_by_side(
            plan,
            scratch,
            results.iter_mut().zip(&mut are_exact).enumerate(),
            |work, (j, (r, is_exact))| {
                *is_exact = plan.sum(context.cpu, r, &[[x, m[j]], [y, m[2 + j]]], work).is_ok();
            },
        );
        if are_exact != [true; 2] {
            context.falls_back(Fallback::Refusal);
        }
        are_exact == [true; 2]
    }
}

fn by_products(
    context: &Context,
    results: &mut [&mut [u64]; 2],
    row: [&[u64]; 2],
    m: Matrix<&[u64]>,
    scratch: &mut [u64],
) {
    for (j, result) in results.iter_mut().enumerate() {
        let [first, second] = [0, 1].map(|i| Operands::new(trimmed(row[i]), trimmed(m[i][j])));
        let len = |operands: Operands| {
            if operands.second().is_empty() { 0 } else { operands.shape().limbs() }
        };
        let (product, zeros) = result.split_at_mut(len(first));
        zeros.fill(0);
        if !product.is_empty() {
            mul_in(context, product, first, scratch);
        }
        if len(second) > 0 {
            let mut rest = &mut *scratch;
            let product = take_padded(&mut rest, len(second));
            mul_in(context, product, second, rest);
            context.cpu.add_assign(result, product);
        }
    }
}
