//! A stored factor's plan, and the scratch that its products need.

use super::Stored;
use crate::limb::Shape;
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::stored::{
    low_transform, spectrum_pays, stored_transform, stored_wrapped_transform,
};
use crate::mul::{Context, ScratchSize};
use crate::ops::mulmod::wrapped::plan::{WrappedPlan, minimum_wrapped_scratch};
use crate::scratch::padded;

impl Stored {
    /// With no transform, if that would not fit the cap.
    fn within(self, context: &Context) -> Self {
        let ordinary = Shape::product(self.shape.an, self.shape.bn);
        let fits =
            self.scratch_limbs() <= context.scratch_limit(ordinary) && !context.verifies(ordinary);
        if fits { self } else { self.without_transform() }
    }
}

/// For full products.
pub fn stored_plan(context: &Context, an: usize, bn: usize) -> Stored {
    let shape = Shape { an, bn, square: false };
    let stored = Stored::new(shape, None, stored_transform(context, shape));
    let low = stored.transform.and_then(|plan| low_transform(context, &plan, stored.low_limbs()));
    Stored { low, ..stored }.within(context)
}

/// For products modulo whichever B^k ± 1 with k ≥ n suits. Neither length is over n.
pub(in crate::ops) fn stored_wrapped_plan(
    context: &Context,
    n: usize,
    an: usize,
    bn: usize,
) -> Stored {
    let (modulus, transform) = stored_wrapped_transform(context, n, Shape::product(an, bn));
    let shape = Shape { an, bn, square: false };
    Stored::new(shape, Some(modulus), transform).within(context)
}

/// For `store_factor`, and for `mul_stored` by `an` limbs.
pub fn stored_scratch(context: &Context, stored: &Stored, an: usize) -> ScratchSize {
    let shape = Shape::product(an, stored.shape.bn);
    let plain = match stored.modulus {
        Some((_, n)) if stored.transform.is_some() => minimum_wrapped_scratch(n),
        Some((wrap, n)) => WrappedPlan::new(context, wrap, n, shape).size,
        None if takes_transform(context, stored, an) => ScratchSize::ANY_PRODUCT,
        None => product_scratch(context, shape),
    };
    plain.max(ScratchSize::new(0, stored.scratch_limbs()))
}

/// For `stored_remainder`, when the other factor has `an` limbs.
pub(in crate::ops) fn remainder_scratch(
    context: &Context,
    stored: &Stored,
    an: usize,
) -> ScratchSize {
    let len = padded(stored.wrapping().1);
    stored_scratch(context, stored, an).max(ScratchSize::new(len, 0)).beside(len)
}

/// Whether two transforms of the stored length beat an ordinary product by `an` limbs.
pub(super) fn takes_transform(context: &Context, stored: &Stored, an: usize) -> bool {
    stored.transform.as_ref().is_some_and(|plan| {
        an == stored.shape.an || spectrum_pays(context, plan, an, stored.shape.bn)
    })
}
