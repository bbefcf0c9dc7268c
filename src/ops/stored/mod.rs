//! A factor whose transform is made once, for many products (Crandall and Fagin, §9).
//!
//! Its memory holds its limbs and then that transform. The limbs serve when the transform would
//! not pay, when the other factor is over the bound, and when scratch is short. A full
//! product's transform that wraps round may be followed by another, for the low product that restores the top.

mod plan;
mod product;

use crate::limb::{Shape, Wrap};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::padded;
use crate::transform::Wraparound;
use crate::transform::fft::{Dwt, FftPlan};
use crate::transform::ntt::{NttPlan, WeightedPlan};

/// What is stored beside the limbs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transformed {
    /// Nothing.
    No,
    /// For full products.
    Fft(FftPlan),
    /// For full products.
    Ntt(NttPlan),
    /// For those that wrap round.
    Dwt(Dwt),
    /// For those that wrap round.
    Weighted(WeightedPlan),
}

impl Transformed {
    /// The limbs that it takes, without rotations.
    fn limbs(&self) -> usize {
        match self {
            Self::No => 0,
            Self::Fft(FftPlan { dwt, .. }) | Self::Dwt(dwt) => dwt.signal_limbs(),
            Self::Ntt(plan) => plan.stored_limbs(),
            Self::Weighted(plan) => plan.stored_limbs(),
        }
    }

    fn scratch_limbs(&self) -> usize {
        match self {
            Self::No => 0,
            Self::Fft(plan) => {
                plan.work_limbs().max(Multiplier::unwrapping_limbs(plan.wraparound(plan.shape.an)))
            }
            Self::Dwt(dwt) => dwt.signal_limbs(),
            Self::Ntt(plan) => plan.scratch_limbs(),
            Self::Weighted(plan) => plan.scratch_limbs(),
        }
    }

    /// What a full product by `an` limbs has yet to restore.
    pub fn wraparound(&self, an: usize) -> Option<Wraparound> {
        let wraparound = match self {
            Self::Fft(plan) => plan.wraparound(an),
            Self::Ntt(plan) => plan.wraparound(an),
            _ => return None,
        };
        (wraparound.low_limbs > 0).then_some(wraparound)
    }
}

/// A factor of `bn` limbs, for others of up to `an`.
#[derive(Clone, Copy, Debug)]
pub struct Stored {
    /// Here either length may be the greater.
    shape: Shape,
    /// The modulus B^n ± 1, unless the products are full.
    pub modulus: Option<(Wrap, usize)>,
    /// Its transform's plan.
    pub transformed: Transformed,
    /// The plan for the transform of its low limbs.
    pub low: Transformed,
    /// Whether the complex transform is stored with its rotations.
    pub has_rotations: bool,
    /// The sum of squares of the complex transform's digits, and of the low one's.
    squared_norms: [f64; 2],
}

impl Stored {
    fn new(shape: Shape, modulus: Option<(Wrap, usize)>, transformed: Transformed) -> Self {
        Self {
            shape,
            modulus,
            transformed,
            low: Transformed::No,
            has_rotations: false,
            squared_norms: [0.0; 2],
        }
    }

    fn without_transform(self) -> Self {
        Self::new(self.shape, self.modulus, Transformed::No)
    }

    /// The limbs of memory that it takes.
    pub fn memory_limbs(&self) -> usize {
        self.low_start() + self.low.limbs()
    }

    /// Where the low limbs' transform lies in it.
    fn low_start(&self) -> usize {
        padded(self.shape.bn) + (self.transformed.limbs() << u32::from(self.has_rotations))
    }

    /// How many low limbs the longest product needs.
    pub fn low_limbs(&self) -> usize {
        self.transformed.wraparound(self.shape.an).map_or(0, |wraparound| wraparound.low_limbs)
    }

    /// The limbs that `Multiplier::store_copy` takes.
    pub(in crate::ops) fn copy_limbs(&self) -> usize {
        if self.transformed == Transformed::No { 0 } else { self.memory_limbs() }
    }

    /// For so many products. A few do not repay the fresh pages of a transform as long as the
    /// number-theoretic ones are.
    pub(in crate::ops) fn for_uses(self, count: usize) -> Self {
        let is_long = matches!(self.transformed, Transformed::Ntt(_) | Transformed::Weighted(_));
        if is_long && count < 4 { self.without_transform() } else { self }
    }

    /// For a factor that the caller keeps, and so for any number of products.
    pub fn for_keeping(self) -> Self {
        let has_rotations = match self.transformed {
            Transformed::Fft(FftPlan { dwt, .. }) | Transformed::Dwt(dwt) => dwt.suits_rotations(),
            _ => false,
        };
        Self { has_rotations, ..self }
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
        let low = match self.low {
            Transformed::No => 0,
            low => padded(2 * self.low_limbs()) + low.scratch_limbs(),
        };
        self.transformed.scratch_limbs().max(low)
    }

    /// For `Multiplier::store`, which in less scratch stores only the limbs.
    pub fn storing_scratch(&self) -> ScratchSize {
        ScratchSize::new(0, self.scratch_limbs())
    }
}
