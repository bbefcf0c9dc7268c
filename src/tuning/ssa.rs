//! The parameters that steer Schönhage–Strassen, in the form that GMP's tuning gives them.

use crate::limb::Shape;
use std::borrow::Cow;

/// Ascending `(limbs, value)` pairs. The last pair with limbs ≤ the size applies, or else the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Table(pub Cow<'static, [(usize, u32)]>);

impl From<Vec<(usize, u32)>> for Table {
    fn from(pairs: Vec<(usize, u32)>) -> Self {
        Self(pairs.into())
    }
}

impl Table {
    /// The value for a size. An empty table gives 1.
    pub fn get(&self, limbs: usize) -> u32 {
        let after = self.0.partition_point(|&(from, _)| from <= limbs);
        self.0.get(after.saturating_sub(1)).map_or(1, |&(_, value)| value)
    }
}

/// For products, or for squares. Any values give the right result.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SsaTuning {
    /// The mean length of the operands from which Schönhage–Strassen beats Toom–Cook.
    pub threshold: usize,
    /// The limbs from which a product modulo B^n + 1 takes a transform, and not a full product.
    pub modular_threshold: usize,
    /// k modulo B^n + 1.
    pub fermat: Table,
    /// k modulo B^n − 1.
    pub mersenne: Table,
    /// a in (2^(aN) + 1)(2^N − 1), by the mean length of the operands.
    pub full: Table,
    /// The limbs that Harley's trick must save in each residue to be worth its product.
    pub harley_threshold: usize,
    /// The limbs of residues that Granlund's trick must save for each limb of its low product.
    pub granlund_threshold: usize,
}

impl SsaTuning {
    /// The largest a.
    pub const MAX_A: u32 = 7;

    /// Whether the shape is past the threshold. A long operand makes up for a short one of a third.
    #[inline]
    pub fn applies_to(&self, shape: Shape) -> bool {
        shape.limbs() / 2 >= self.threshold && shape.bn >= self.threshold / 3
    }
}
