//! The product of two 2×2 matrices of natural numbers, as a half-gcd composes them.
//!
//! r[i][j] = a[i][0]·b[0][j] + a[i][1]·b[1][j]. Each entry is transformed once, and each sum is formed
//! before its inverse transform: 8 forward and 4 inverse, where eight products take 16 and 8.
//!
//! Scratch: eight spectra and the transform's own; or else one product, and what that needs.

use crate::limb::{Operands, Shape};
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::stored::sum_transform;
use crate::mul::product::mul_in;
use crate::mul::refusal::on_integers;
use crate::mul::{Context, ScratchSize};
use crate::scratch::{padded, take, take_padded};
use crate::transform::{Refusal, Spectrum, TransformPlan};

/// By rows.
pub type Matrix<T> = [[T; 2]; 2];

/// For entries of at most `an` limbs in one matrix, and `bn` in the other.
#[derive(Clone, Copy, Debug)]
pub struct MatrixPlan {
    /// The lengths, in either order.
    pub shape: Shape,
    /// The transform, unless plain products are faster.
    pub transform: Option<TransformPlan>,
    /// The scratch. In less than it prefers, the products are plain.
    pub size: ScratchSize,
}

/// For lengths of at least 1. The result's entries have `an + bn + 1` limbs.
pub fn matrix_plan(context: &Context, an: usize, bn: usize) -> MatrixPlan {
    let shape = Shape::product(an, bn);
    let transform = sum_transform(context, Shape::product(shape.an + 1, shape.bn), 2);
    let plain = product_scratch(context, shape).beside(padded(shape.limbs()));
    let size = transform.map_or(plain, |plan| {
        ScratchSize::new(plain.minimum, 8 * plan.spectrum_limbs() + plan.work_limbs())
    });
    MatrixPlan { shape, transform, size }
}

/// r = a·b, for entries that are not empty. Returns the transform that formed it, if one did.
pub fn mul_matrices(
    context: &Context,
    plan: &MatrixPlan,
    r: &mut Matrix<&mut [u64]>,
    [a, b]: [Matrix<&[u64]>; 2],
    scratch: &mut [u64],
) -> Option<TransformPlan> {
    let Some(transform) = plan.transform.filter(|_| context.has_room(scratch, plan.size.preferred))
    else {
        by_products(context, r, [a, b], scratch);
        return None;
    };
    if by_spectra(context, &transform, r, [a, b], scratch).is_ok() {
        return Some(transform);
    }
    let plan_anew = |integers: &Context| matrix_plan(integers, plan.shape.an, plan.shape.bn);
    on_integers(
        context,
        (plan.shape, context.threads),
        scratch,
        |integers| plan_anew(integers).size,
        |integers, scratch| mul_matrices(integers, &plan_anew(integers), r, [a, b], scratch),
    )
}

fn by_spectra(
    context: &Context,
    plan: &TransformPlan,
    r: &mut Matrix<&mut [u64]>,
    matrices: [Matrix<&[u64]>; 2],
    scratch: &mut [u64],
) -> Result<(), Refusal> {
    let (mut memory, scratch) = scratch.split_at_mut(8 * plan.spectrum_limbs());
    let mut forward =
        |x| plan.forward(context.cpu, take(&mut memory, plan.spectrum_limbs()), x, scratch);
    let [a, b]: [Matrix<Spectrum>; 2] = matrices.map(|rows| rows.map(|row| row.map(&mut forward)));
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        plan.sum(context.cpu, r[i][j], &[[a[i][0], b[0][j]], [a[i][1], b[1][j]]], scratch)?;
    }
    Ok(())
}

fn by_products(
    context: &Context,
    r: &mut Matrix<&mut [u64]>,
    [a, b]: [Matrix<&[u64]>; 2],
    scratch: &mut [u64],
) {
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        r[i][j].fill(0);
        for k in 0..2 {
            let (operands, mut rest) = (Operands::new(a[i][k], b[k][j]), &mut *scratch);
            let product = take_padded(&mut rest, operands.shape().limbs());
            mul_in(context, product, operands, rest);
            context.cpu.add_assign(r[i][j], product);
        }
    }
}
