//! The plan of a product modulo B^n ± 1, and its scratch.

use crate::limb::{Shape, Wrap};
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::wrapped::{WrappedMethod, crt_factors, is_small_wrapped, wrapped_method};
use crate::mul::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::scratch::padded;

/// For operands of one shape, of any lengths.
#[derive(Clone, Copy, Debug)]
pub struct WrappedPlan {
    /// The kind of modulus.
    pub wrap: Wrap,
    /// What forms the product, once the operands have at most n limbs.
    pub method: WrappedMethod,
    /// The scratch. In less than it prefers, a transform gives way to a full product.
    pub size: ScratchSize,
}

/// Minimum scratch for a product modulo B^n ± 1, with operands of at most n limbs.
///
/// A product by an odd factor takes up to 3.4n. The split of B^n − 1 keeps n limbs of residues while it
/// recurses on n/2, so S(n) = n + max(3.4·n/2, S(n/2)), and a cache line's padding at each level.
pub(crate) fn minimum_wrapped_scratch(n: usize) -> ScratchSize {
    ScratchSize::new(4 * n + 32 * n.ilog2() as usize + 8 + MINIMUM_SCRATCH, 0)
}

impl WrappedPlan {
    /// Modulo B^n ± 1.
    #[inline(always)]
    pub fn new(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> Self {
        Self::by_method(context, wrap, n, shape, method_for(context, wrap, n, shape))
    }

    /// As `new`, if that beats a full product and the cap allows all that it prefers.
    #[inline(always)]
    pub fn if_faster(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> Option<Self> {
        let method = method_for(context, wrap, n, shape);
        (!matches!(method, WrappedMethod::Folded))
            .then(|| Self::by_method(context, wrap, n, shape, method))
            .filter(|plan| plan.size.preferred <= context.max_scratch_limbs)
    }

    #[inline(always)]
    fn by_method(
        context: &Context,
        wrap: Wrap,
        n: usize,
        shape: Shape,
        method: WrappedMethod,
    ) -> Self {
        let reduced = reduced_shape(shape, n);
        let is_small = is_small_wrapped(context, wrap, n, reduced);
        let preferred = match method {
            // Halves take less than a full product by Toom–Cook, which is quicker to count.
            WrappedMethod::Factors(2) if is_small => padded(2 * n) + 7 * n + 256,
            _ => preferred_limbs(context, &method, n, reduced),
        };
        let copies = usize::from(shape.an > n) + usize::from(shape.bn > n && !shape.square);
        let size = minimum_wrapped_scratch(n).max(ScratchSize::new(0, preferred));
        Self { wrap, method, size: size.beside(copies * padded(n)) }
    }
}

#[inline(always)]
fn reduced_shape(shape: Shape, n: usize) -> Shape {
    Shape { an: shape.an.min(n), bn: shape.bn.min(n), ..shape }
}

#[inline(always)]
fn method_for(context: &Context, wrap: Wrap, n: usize, shape: Shape) -> WrappedMethod {
    let shape = reduced_shape(shape, n);
    match is_small_wrapped(context, wrap, n, shape) {
        true => crt_factors(context, wrap, n, shape)
            .map_or(WrappedMethod::Folded, WrappedMethod::Factors),
        false => wrapped_method(context, wrap, n, shape),
    }
}

fn preferred_limbs(context: &Context, method: &WrappedMethod, n: usize, shape: Shape) -> usize {
    match *method {
        WrappedMethod::Folded => padded(shape.limbs()) + product_scratch(context, shape).preferred,
        WrappedMethod::Factors(2) => {
            let half = |wrap| WrappedPlan::new(context, wrap, n / 2, shape).size.preferred;
            half(Wrap::Mersenne).max(half(Wrap::Fermat))
        }
        WrappedMethod::Factors(k) => {
            let cyclotomic = Shape { an: n - n / k, bn: n - n / k, ..shape };
            4 * n + 32 + product_scratch(context, cyclotomic).preferred
        }
        WrappedMethod::Convolution(plan) => plan.scratch_limbs(context, shape),
    }
}
