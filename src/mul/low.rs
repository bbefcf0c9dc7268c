//! Products modulo B^n, and their use in restoring a product that has wrapped round.
//!
//! r = a·b mod B^n, for operands of n limbs. After Mulders, with a = a0 + a1·B^f and f ≥ n/2, that is
//! a0·b0 + (a1·b0 + a0·b1)·B^f: one full product of f limbs, and two low ones of n − f.
//!
//! Scratch: none in the basecase; else 2f limbs beside that full product's, which the low ones reuse.

use super::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::arch::{LowKernel, SCALAR_LOW};
use crate::limb::{Operands, Shape};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::scratch::{padded, take_padded};
use crate::transform::Wraparound;

enum Step {
    Schoolbook {
        vector: bool,
    },
    /// After Mulders: the full product of so many low limbs, and the low halves of two corners.
    Split(usize),
}

/// The least scratch for a low product of n limbs, however it is split.
fn least_limbs(n: usize) -> usize {
    2 * n + 8 * n.max(1).ilog2() as usize + MINIMUM_SCRATCH
}

#[inline]
fn low_step(context: &Context, n: usize) -> Step {
    let (tuning, toom) = (&context.params.mul.modular, &context.params.mul.toom);
    let vector = n >= tuning.low_vector && context.cpu.kernels().vector.is_some();
    if n <= SCALAR_LOW || vector && n < tuning.low_split.min(context.cpu.schoolbook_limit(true)) {
        return Step::Schoolbook { vector };
    }
    // The cheaper a full product is, the more of the triangle it should cover.
    Step::Split(match n {
        _ if n >= tuning.low_whole => n,
        _ if n >= 2 * toom.toom22.min(n) => n - n * 5 / 16,
        // A multiple of the kernels' width wastes least.
        _ => n.div_ceil(2).next_multiple_of(4),
    })
}

/// The kernel that forms a low product of n limbs alone, if one does.
pub(crate) fn low_kernel(context: &Context, n: usize) -> Option<LowKernel> {
    let Step::Schoolbook { vector } = low_step(context, n) else { return None };
    Some((context.cpu.schoolbook(vector).low)(n))
}

/// For n limbs.
pub fn low_scratch(context: &Context, n: usize) -> ScratchSize {
    let Step::Split(full) = low_step(context, n) else { return ScratchSize::new(0, 0) };
    let wanted = padded(2 * full) + product_scratch(context, Shape::product(full, full)).preferred;
    ScratchSize::new(least_limbs(n), wanted)
}

/// r = a·b modulo B^n, for n the length of all three.
#[inline]
pub fn mul_low(context: &Context, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    match low_step(context, r.len()) {
        Step::Schoolbook { vector } => context.cpu.schoolbook_low(vector, r, a, b),
        Step::Split(full) => split_low(context, full, r, [a, b], scratch),
    }
}

/// The least scratch for `unwrap_product`. It also serves any other plan for the product.
pub fn unwrapping_limbs(low_limbs: usize) -> usize {
    padded(low_limbs) + least_limbs(low_limbs)
}

/// Makes what a transform left in `r` the product of `a` and `b`, if it has wrapped round.
#[inline]
pub(crate) fn unwrap_product(
    context: &Context,
    wraparound: Wraparound,
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    mut scratch: &mut [u64],
) {
    if let len @ 1.. = wraparound.low_limbs {
        let low = take_padded(&mut scratch, len);
        mul_low(context, low, &a[..len], &b[..len], scratch);
        wraparound.restore(context.cpu, r, low);
    }
}

fn split_low(
    context: &Context,
    full: usize,
    r: &mut [u64],
    [a, b]: [&[u64]; 2],
    scratch: &mut [u64],
) {
    let (corner, mut rest) = (r.len() - full, &mut *scratch);
    let product = take_padded(&mut rest, 2 * full);
    mul_in(context, product, Operands::new(&a[..full], &b[..full]), rest);
    context.workers_for(r.len()).copy(r, &product[..r.len()]);
    if corner > 0 {
        let mut rest = scratch;
        let product = take_padded(&mut rest, corner);
        for (x, y) in [(a, b), (b, a)] {
            mul_low(context, product, &x[full..], &y[..corner], rest);
            context.cpu.add_assign(&mut r[full..], product);
        }
    }
}
