//! Plain least residues, reduced by a fixed modulus.

use super::residue::shifted_residue;
use super::{Power, Residues};
use crate::limb::{Operands, Shape};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::mulmod::fixed::{
    FixedModulus, fix_modulus, fixed_scratch, fixing_scratch, reduce_fixed,
};
use crate::scratch::Buffers;

struct Plain<'a> {
    context: &'a Context,
    plan: FixedModulus,
    memory: &'a [u64],
    product: &'a mut [u64],
    scratch: &'a mut [u64],
}

impl Residues for Plain<'_> {
    type Word = u64;

    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        mul_in(self.context, self.product, Operands { a: x, b: y }, self.scratch);
        reduce_fixed(self.context, &self.plan, self.memory, x, self.product, self.scratch);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.context.cpu.double_modulo(x, self.plan.modulus(self.memory));
    }
}

/// The table, the fixed modulus, and a product.
fn buffers(power: &Power, plan: &FixedModulus) -> Buffers<3> {
    Buffers([power.table_limbs(plan.limbs), plan.memory_limbs(), 2 * plan.limbs])
}

/// The limbs held throughout, and what the products need.
pub fn scratch_size(context: &Context, power: &Power, plan: &FixedModulus) -> (usize, ScratchSize) {
    let n = power.modulus.len();
    let products = product_scratch(context, Shape::product(n, n))
        .max(product_scratch(context, Shape::square(n)));
    let reduction = fixing_scratch(context, plan).max(fixed_scratch(context, plan));
    (buffers(power, plan).limbs(), products.max(reduction))
}

#[inline(never)]
pub fn power(
    context: &Context,
    r: &mut [u64],
    power: &Power,
    mut plan: FixedModulus,
    mut scratch: &mut [u64],
) {
    let m = power.modulus;
    let [table, memory, product] = buffers(power, &plan).take(&mut scratch);
    shifted_residue(context, r, power.base, 0, m, scratch);
    fix_modulus(context, &mut plan, memory, m, scratch);
    power.exponent.raise(&mut Plain { context, plan, memory, product, scratch }, r, table);
}
