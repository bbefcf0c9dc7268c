//! Plain least residues, reduced by a fixed modulus.

use super::{Power, Residues};
use crate::limb::{Operands, Shape};
use crate::mul::{Multiplier, ScratchSize};
use crate::ops::mulmod::FixedModulus;
use crate::scratch::{padded, take_padded};

struct Plain<'a> {
    multiplier: &'a Multiplier,
    plan: FixedModulus,
    memory: &'a [u64],
    product: &'a mut [u64],
    scratch: &'a mut [u64],
}

impl Residues for Plain<'_> {
    type Word = u64;

    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        self.multiplier.mul_in(self.product, Operands { a: x, b: y }, self.scratch);
        self.multiplier.reduce_fixed(&self.plan, self.memory, x, self.product, self.scratch);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.multiplier.cpu.double_modulo(x, self.plan.modulus(self.memory));
    }
}

/// The limbs of a residue, the limbs held throughout, and what the products need.
pub fn scratch_size(multiplier: &Multiplier, n: usize) -> (usize, usize, ScratchSize) {
    let plan = multiplier.fixed_plan(n);
    let products = multiplier
        .scratch_size(Shape::product(n, n))
        .max(multiplier.scratch_size(Shape::square(n)));
    (
        n,
        plan.memory_limbs() + padded(2 * n),
        products.max(multiplier.fixing_scratch(&plan)).max(multiplier.fixed_scratch(&plan)),
    )
}

pub fn power(multiplier: &Multiplier, r: &mut [u64], power: &Power, mut scratch: &mut [u64]) {
    let (m, n, mut plan) = (power.modulus, r.len(), multiplier.fixed_plan(r.len()));
    let table = take_padded(&mut scratch, power.table_limbs(n));
    multiplier.shifted_residue(r, power.base, 0, m, scratch);
    let (memory, product) =
        (take_padded(&mut scratch, plan.memory_limbs()), take_padded(&mut scratch, 2 * n));
    multiplier.fix_modulus(&mut plan, memory, m, scratch);
    power.exponent.raise(&mut Plain { multiplier, plan, memory, product, scratch }, r, table);
}
