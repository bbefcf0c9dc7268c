//! The crossovers between methods. None is in the code: `mparam` reads them from a file.

use crate::limb::Crossover;
use crate::ssa::SsaTuning;
use crate::toom::Thresholds;

/// The crossovers for products, or for squares.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tuning {
    /// Among the splitting methods.
    pub toom: Thresholds,
    /// To the number-theoretic transform.
    pub ntt: Crossover,
    /// For Schönhage–Strassen.
    pub ssa: SsaTuning,
}

/// All the crossovers. Any values give the right products.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Params {
    /// For products of two numbers.
    pub mul: Tuning,
    /// For squares.
    pub sqr: Tuning,
}

impl Params {
    /// Those for squares, or for products.
    pub fn tuning_mut(&mut self, square: bool) -> &mut Tuning {
        if square { &mut self.sqr } else { &mut self.mul }
    }

    /// Those for squares, or for products.
    #[inline]
    pub fn tuning(&self, square: bool) -> &Tuning {
        if square { &self.sqr } else { &self.mul }
    }
}
