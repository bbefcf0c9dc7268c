//! A factor whose transform is made once, for many products (Crandall and Fagin, §9).
//!
//! Its memory holds its limbs and then that transform. The limbs serve when the transform would
//! not pay, when the other factor is over the bound, and when scratch is short. A full
//! product's transform that wraps round may be followed by another, for the low product that restores the top.

pub mod plan;
pub mod product;

use crate::limb::{Shape, Wrap};
use crate::mul::ScratchSize;
use crate::mul::low::unwrapping_limbs;
use crate::scratch::padded;
use crate::transform::{Spectrum, TransformPlan};

/// A factor of `bn` limbs, for others of up to `an`.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    /// Here either length may be the greater.
    shape: Shape,
    /// The modulus B^n ± 1, unless the products are full.
    pub modulus: Option<(Wrap, usize)>,
    /// Its transform's plan, if it has a spectrum.
    pub transform: Option<TransformPlan>,
    /// The plan for the transform of its low limbs.
    pub low: Option<TransformPlan>,
    /// Whether the complex transform is stored with its rotations.
    pub has_rotations: bool,
    /// The sum of squares of the complex transform's digits, and of the low one's.
    squared_norms: [f64; 2],
}

impl Stored {
    fn new(shape: Shape, modulus: Option<(Wrap, usize)>, transform: Option<TransformPlan>) -> Self {
        Self { shape, modulus, transform, low: None, has_rotations: false, squared_norms: [0.0; 2] }
    }

    /// For full products, with no transform.
    pub(in crate::ops) fn limbs_alone(an: usize, bn: usize) -> Self {
        Self::new(Shape { an, bn, square: false }, None, None)
    }

    fn without_transform(self) -> Self {
        Self::new(self.shape, self.modulus, None)
    }

    /// The limbs of memory that it takes.
    pub fn memory_limbs(&self) -> usize {
        self.low_start() + self.low.map_or(0, |low| low.spectrum_limbs())
    }

    /// Where the low limbs' transform lies in it.
    fn low_start(&self) -> usize {
        let limbs = self.transform.map_or(0, |plan| plan.spectrum_limbs());
        padded(self.shape.bn) + (limbs << u32::from(self.has_rotations))
    }

    /// How many low limbs the longest product needs.
    pub fn low_limbs(&self) -> usize {
        self.transform.as_ref().map_or(0, |plan| low_limbs(plan, self.shape.an))
    }

    /// The limbs that `store_copy` takes.
    pub(in crate::ops) fn copy_limbs(&self) -> usize {
        if self.transform.is_none() { 0 } else { self.memory_limbs() }
    }

    /// With no transform, if so few products would not repay it.
    pub(in crate::ops) fn for_uses(self, count: usize) -> Self {
        let pays = self.transform.is_none_or(|plan| count >= plan.least_uses());
        if pays { self } else { self.without_transform() }
    }

    /// For a factor that the caller keeps, and so for any number of products.
    pub fn for_keeping(self) -> Self {
        Self { has_rotations: self.transform.is_some_and(|plan| plan.suits_rotations()), ..self }
    }

    /// The factor, in its memory.
    pub fn limbs<'a>(&self, memory: &'a [u64]) -> &'a [u64] {
        &memory[..self.shape.bn]
    }

    /// The modulus, of a factor that has one.
    pub fn wrapping(&self) -> (Wrap, usize) {
        self.modulus.expect("planned to wrap round")
    }

    fn scratch_limbs(&self) -> usize {
        let (Some(plan), len) = (&self.transform, self.low_limbs()) else { return 0 };
        let with_unwrapping =
            |plan: &TransformPlan, low| plan.work_limbs().max(unwrapping_limbs(low));
        let low = |plan| padded(2 * len) + with_unwrapping(plan, low_limbs(plan, len));
        with_unwrapping(plan, len).max(self.low.as_ref().map_or(0, low))
    }

    /// The factor's spectrum, in its memory.
    fn spectrum<'a>(&self, memory: &'a [u64]) -> Spectrum<'a> {
        let (limbs, has_rotations) = (self.shape.bn, self.has_rotations);
        let words = &memory[padded(limbs)..];
        Spectrum { words, limbs, squared_norm: self.squared_norms[0], has_rotations }
    }

    /// The spectrum of its low limbs, in its memory.
    fn low_spectrum<'a>(&self, memory: &'a [u64]) -> Spectrum<'a> {
        Spectrum::new(&memory[self.low_start()..], self.low_limbs(), self.squared_norms[1])
    }

    /// For `store_factor`, which in less scratch stores only the limbs.
    pub fn storing_scratch(&self) -> ScratchSize {
        ScratchSize::new(0, self.scratch_limbs())
    }
}

/// The limbs of the low product that restores a product by `an` limbs.
fn low_limbs(plan: &TransformPlan, an: usize) -> usize {
    plan.wraparound(an).map_or(0, |wraparound| wraparound.low_limbs)
}
