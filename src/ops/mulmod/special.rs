//! Products modulo 2^q ± 1, for any q ≥ 2.
//!
//! Operands and results are least residues. Scratch: a full product and what forms it, or the
//! weighted transform's.

use super::wrapped::plan::WrappedPlan;
use crate::limb::{Operands, Shape, Special, Wrap, copy_bits};
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::weighted::special_transform;
use crate::mul::product::mul_in;
use crate::mul::refusal::on_integers;
use crate::mul::{Context, ScratchSize};
use crate::scratch::{padded, take_padded};
use crate::transform::{Factor, TransformPlan};

/// For products, or for squares.
#[derive(Clone, Copy, Debug)]
pub struct SpecialPlan {
    special: Special,
    modulus: Modulus,
    /// The scratch. In less than it prefers, a transform gives way to a full product.
    pub size: ScratchSize,
}

#[derive(Clone, Copy, Debug)]
#[allow(clippy::large_enum_variant, reason = "making a plan must not allocate")]
enum Modulus {
    /// q is a multiple of 64.
    Whole(WrappedPlan),
    /// Any other q takes a weighted transform, or else a full product.
    Ragged(Option<TransformPlan>),
}

impl SpecialPlan {
    /// For the modulus.
    #[inline]
    pub fn new(context: &Context, special: Special, square: bool) -> Self {
        let n = special.limbs();
        let shape = Shape { an: n, bn: n, square };
        if special.bits.is_multiple_of(64) {
            let plan = WrappedPlan::new(context, special.wrap, special.bits / 64, shape);
            return Self { special, modulus: Modulus::Whole(plan), size: plan.size };
        }
        let transform = special_transform(context, special, square);
        let size = match transform {
            Some(plan) => ScratchSize::ANY_PRODUCT
                .beside(padded(2 * n))
                .or_better(ScratchSize::new(0, plan.scratch_limbs(square))),
            None => product_scratch(context, shape).beside(padded(2 * n)),
        };
        Self { special, modulus: Modulus::Ragged(transform), size }
    }

    /// r = the least residue of the product of two least residues.
    pub fn run(&self, context: &Context, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let special = self.special;
        let carry = match &self.modulus {
            Modulus::Whole(plan) => {
                let (low, high) = r.split_at_mut(special.bits / 64);
                high.fill(plan.run(context, low, operands, scratch).into());
                0
            }
            Modulus::Ragged(transform) => transform
                .as_ref()
                .and_then(|plan| by_weights(context, (special, plan), r, operands, scratch))
                .unwrap_or_else(|| by_folding(context, special, r, operands, scratch)),
        };
        special.settle(r, carry);
    }
}

/// r = the product, not yet settled, for a modulus that is not whole limbs. Returns the carry.
fn by_folding(
    context: &Context,
    Special { wrap, bits }: Special,
    r: &mut [u64],
    operands: Operands,
    mut scratch: &mut [u64],
) -> i64 {
    let product = take_padded(&mut scratch, operands.shape().limbs());
    mul_in(context, product, operands, scratch);
    copy_bits(r, product, bits, bits + 1);
    let low = &mut product[..r.len()];
    low[bits / 64] &= (1 << (bits % 64)) - 1;
    match wrap {
        Wrap::Fermat => -i64::from(context.cpu.sub_from(r, low)),
        Wrap::Mersenne => context.cpu.add_assign(r, low).into(),
    }
}

/// As `by_folding` with a weighted transform, unless an operand is 2^q or the scratch is short.
fn by_weights(
    context: &Context,
    (special, plan): (Special, &TransformPlan),
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) -> Option<i64> {
    let (a, b) = (special.as_digits(operands.a)?, special.as_digits(operands.second())?);
    let (square, b) = (operands.b.is_none(), operands.b.map_or(Factor::Same, |_| Factor::Limbs(b)));
    context.has_room(scratch, plan.scratch_limbs(square)).then(|| {
        plan.multiply(context.cpu, r, a, b, scratch).unwrap_or_else(|_| {
            after_refusal(context, special, r, operands, scratch);
            0
        })
    })
}

/// As `SpecialPlan::run`, for operands that the complex transform has refused.
#[cold]
#[inline(never)]
fn after_refusal(
    context: &Context,
    special: Special,
    r: &mut [u64],
    operands: Operands,
    scratch: &mut [u64],
) {
    let plan = |integers: &Context| SpecialPlan::new(integers, special, operands.b.is_none());
    on_integers(
        context,
        (operands.shape(), context.threads),
        scratch,
        |integers| plan(integers).size,
        |integers, scratch| plan(integers).run(integers, r, operands, scratch),
    );
}
