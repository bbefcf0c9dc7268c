//! Plain residues modulo d, the modulus shifted until its top bit is set, reduced by division.
//!
//! With no window and nothing stored, this takes six times the modulus whatever the base, which is
//! less than GMP does.

use super::{Power, Residues};
use crate::limb::{Operands, Shape, shift_left, shift_right};
use crate::mul::{Multiplier, ScratchSize};
use crate::ops::div::reciprocal;
use crate::scratch::{padded, take_padded};

struct Divided<'a> {
    multiplier: &'a Multiplier,
    d: &'a [u64],
    product: &'a mut [u64],
    scratch: &'a mut [u64],
}

impl Divided<'_> {
    /// x = the product in hand, modulo d.
    fn reduce(&mut self, x: &mut [u64]) {
        self.multiplier.divide(x, self.product, self.d, reciprocal(self.d), self.scratch);
        x.copy_from_slice(&self.product[..x.len()]);
    }
}

impl Residues for Divided<'_> {
    type Word = u64;

    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        self.multiplier.mul_in(self.product, Operands { a: x, b: y }, self.scratch);
        self.reduce(x);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.multiplier.cpu.double_modulo(x, self.d);
    }
}

pub fn scratch_size(multiplier: &Multiplier, n: usize) -> ScratchSize {
    let products =
        multiplier.scratch_size(Shape::product(n, n)).max(multiplier.division_scratch(n, n));
    products.beside(2 * padded(n) + padded(2 * n))
}

#[cold]
pub fn power(multiplier: &Multiplier, r: &mut [u64], power: &Power, mut scratch: &mut [u64]) {
    let (n, shift) = (r.len(), power.modulus[r.len() - 1].leading_zeros());
    let [d, table, product] = [n, n, 2 * n].map(|len| take_padded(&mut scratch, len));
    shift_left(d, power.modulus, shift);
    let (mut ring, workers) =
        (Divided { multiplier, d, product, scratch }, multiplier.workers_for(n));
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
