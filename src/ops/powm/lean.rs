//! Plain residues modulo d, the modulus shifted until its top bit is set, reduced by division.
//!
//! With no window and nothing stored, this takes six times the modulus whatever the base, which is
//! less than GMP does.

use super::{Power, Residues};
use crate::limb::{Operands, Shape, shift_left, shift_right};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::div::{divide, division_scratch, reciprocal};
use crate::scratch::Buffers;

struct Divided<'a> {
    context: &'a Context,
    d: &'a [u64],
    product: &'a mut [u64],
    scratch: &'a mut [u64],
}

impl Divided<'_> {
    /// x = the product in hand, modulo d.
    fn reduce(&mut self, x: &mut [u64]) {
        divide(self.context, x, self.product, self.d, reciprocal(self.d), self.scratch);
        x.copy_from_slice(&self.product[..x.len()]);
    }
}

impl Residues for Divided<'_> {
    type Word = u64;

    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        mul_in(self.context, self.product, Operands { a: x, b: y }, self.scratch);
        self.reduce(x);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.context.cpu.double_modulo(x, self.d);
    }
}

/// d, a table of one, and a product.
fn buffers(n: usize) -> Buffers<3> {
    Buffers([n, n, 2 * n])
}

pub fn scratch_size(context: &Context, n: usize) -> ScratchSize {
    let products =
        product_scratch(context, Shape::product(n, n)).max(division_scratch(context, n, n));
    products.beside(buffers(n).limbs())
}

#[cold]
pub fn power(context: &Context, r: &mut [u64], power: &Power, mut scratch: &mut [u64]) {
    let (n, shift) = (r.len(), power.modulus[r.len() - 1].leading_zeros());
    let [d, table, product] = buffers(n).take(&mut scratch);
    shift_left(d, power.modulus, shift);
    let (mut ring, workers) = (Divided { context, d, product, scratch }, context.workers_for(n));
    r.fill(0);
    for digit in power.base.chunks(n).rev() {
        let (low, high) = ring.product.split_at_mut(n);
        workers.copy(low, digit);
        workers.copy(high, r);
        ring.reduce(r);
    }
    power.exponent.narrowed(1).raise(&mut ring, r, table);
    // (r·2^shift mod d)/2^shift is r modulo the modulus.
    workers.copy(ring.product, &[]);
    ring.product[n] = r[n - 1] >> 1 >> (63 - shift);
    shift_left(&mut ring.product[..n], r, shift);
    ring.reduce(r);
    if shift > 0 {
        shift_right(r, shift);
    }
}
