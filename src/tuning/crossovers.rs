//! The thresholds among the basecase and Toom–Cook, and how a threshold varies with the shape.

use crate::limb::Shape;

/// The length of the short operand at which one method overtakes another. It slides from
/// `balanced` towards `unbalanced` as bn/an falls from 1 towards 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Crossover {
    /// For operands of one length.
    pub balanced: usize,
    /// For a long operand that is very long.
    pub unbalanced: usize,
}

impl Crossover {
    /// One that no shape passes.
    pub const NEVER: Self = Self { balanced: usize::MAX, unbalanced: usize::MAX };

    /// Whether the shape is at or past the crossover.
    #[inline]
    pub fn is_passed_by(self, shape: Shape) -> bool {
        let wide = |x: usize| x as u128;
        let (an, bn) = (wide(shape.an), wide(shape.bn));
        shape.bn >= self.balanced
            || shape.bn > self.unbalanced
                && an * bn >= wide(self.balanced) * bn + wide(self.unbalanced) * (an - bn)
    }
}

/// The length of the short operand from which each method applies. Any values are safe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Thresholds {
    /// The vector schoolbook product.
    pub vector: Crossover,
    /// Karatsuba.
    pub toom22: usize,
    /// Karatsuba for nearly equal lengths that take no vectors, if that is less.
    pub scalar_toom22: usize,
    /// Toom–Cook for lengths near 1:1, in three pieces.
    pub toom33: usize,
    /// Toom–Cook for lengths near 1:1, in four pieces.
    pub toom44: usize,
    /// Toom–Cook for lengths near 3:2.
    pub toom32: usize,
    /// Toom–Cook for lengths near 2:1.
    pub toom42: usize,
}
