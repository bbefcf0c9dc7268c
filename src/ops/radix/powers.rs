//! The tree that both conversions walk: leaves with one number of digits, and the powers of the base that
//! join them. The nodes of a level share one power, and so its transforms.

use super::base::Base;
use super::basecase;
use crate::limb::{Operands, Shape};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::tree::Tree;
use crate::scratch::{Buffers, padded};

#[derive(Clone, Copy)]
pub struct DigitTree {
    pub base: &'static Base,
    pub tree: Tree,
    pub leaf_digits: usize,
}

/// A power of the base is `limbs`·B^zeros. Its top limb may be zero.
pub struct Power<'a> {
    pub limbs: &'a [u64],
    pub zeros: usize,
}

impl DigitTree {
    /// For so many digits, which leading zeros fill up.
    pub fn new(base: &'static Base, digits: usize) -> Self {
        let depth =
            digits.div_ceil(basecase::max_digits(base)).next_power_of_two().ilog2() as usize;
        let leaf_digits = digits.div_ceil(1 << depth);
        Self { base, tree: Tree { depth, leaf_limbs: base.most_limbs(leaf_digits) }, leaf_digits }
    }

    /// The nodes, and the powers.
    pub fn buffers(&self) -> Buffers<2> {
        Buffers([self.tree.node_limbs(self.tree.depth), self.power_start(self.tree.depth)])
    }

    /// The most limbs in a node's value, and so in the power that joins two of them.
    pub fn value_limbs(&self, level: usize) -> usize {
        self.base.most_limbs(self.leaf_digits << level)
    }

    /// The zero limbs below that power.
    pub fn zeros(&self, level: usize) -> usize {
        (self.leaf_digits << level) * self.base.value.trailing_zeros() as usize / 64
    }

    /// The limbs above those, of which the top one may be zero.
    pub fn power_limbs(&self, level: usize) -> usize {
        self.value_limbs(level) - self.zeros(level)
    }

    /// Where a level's power lies among all of them.
    fn power_start(&self, level: usize) -> usize {
        (0..level).map(|level| self.power_limbs(level)).sum()
    }

    pub fn power<'a>(&self, powers: &'a [u64], level: usize) -> Power<'a> {
        Power {
            limbs: &powers[self.power_start(level)..][..self.power_limbs(level)],
            zeros: self.zeros(level),
        }
    }

    /// For `fill_powers`.
    pub fn powers_scratch(&self, context: &Context) -> ScratchSize {
        let squares = (0..self.tree.depth - 1).rev().take(2).map(|level| {
            let len = self.power_limbs(level);
            product_scratch(context, Shape::square(len)).beside(padded(2 * len))
        });
        squares.fold(ScratchSize::new(self.tree.leaf_limbs, 0), ScratchSize::max)
    }

    /// Each power is the square of the one before, which may have one more zero limb.
    pub fn fill_powers(&self, context: &Context, powers: &mut [u64], scratch: &mut [u64]) {
        let first = &mut scratch[..self.tree.leaf_limbs];
        basecase::power(context.cpu, self.base, first, self.leaf_digits);
        powers[..self.power_limbs(0)].copy_from_slice(&first[self.zeros(0)..]);
        for level in 1..self.tree.depth {
            let Power { limbs, zeros } = self.power(powers, level - 1);
            let (square, rest) = scratch.split_at_mut(padded(2 * limbs.len()));
            let square = &mut square[..2 * limbs.len()];
            mul_in(context, square, Operands::new(limbs, limbs), rest);
            let place = &mut powers[self.power_start(level)..][..self.power_limbs(level)];
            context.workers_for(place.len()).copy(place, &square[self.zeros(level) - 2 * zeros..]);
        }
    }
}
