//! Inverses modulo B^n.
//!
//! r = −1/m mod B^n for an odd m, by Newton's method. Scratch: the 3n/2 limbs of the last step's
//! product, beside what forms that product and a low one of n/2. Earlier steps reuse it.

use crate::limb::{Operands, Shape, add_limb, limb_inverse};
use crate::mul::low::{low_scratch, mul_low};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::scratch::{padded, take_padded};

/// For n limbs.
pub(crate) fn inverse_scratch(context: &Context, n: usize) -> ScratchSize {
    let half = n.div_ceil(2);
    let products =
        product_scratch(context, Shape::product(n, half)).max(low_scratch(context, half));
    products.max(ScratchSize::new(2 * n + 512 + MINIMUM_SCRATCH, 0)).beside(padded(n + half))
}

/// r = −1/m modulo B^n, for n the length of both, and an odd `m`.
///
/// Newton's step: if m·x = −1 + e·B^h, then x + x·e·B^h is right to twice as many limbs.
pub(crate) fn negated_inverse(
    context: &Context,
    r: &mut [u64],
    m: &[u64],
    mut scratch: &mut [u64],
) {
    let (n, half) = (r.len(), r.len().div_ceil(2));
    if n == 1 {
        r[0] = negated_limb_inverse(m[0]);
        return;
    }
    let (x, next) = r.split_at_mut(half);
    negated_inverse(context, x, &m[..half], scratch);
    let product = take_padded(&mut scratch, n + half);
    mul_in(context, product, Operands::new(m, x), scratch);
    let error = &mut product[half..n];
    add_limb(error, 1);
    mul_low(context, next, &x[..n - half], error, scratch);
}

/// −1/m modulo B, for an odd m.
#[inline]
pub fn negated_limb_inverse(m: u64) -> u64 {
    limb_inverse(m.wrapping_neg())
}
