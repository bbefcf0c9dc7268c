//! Least residues in limbs, with R = B^n.

use super::{Power, PowerMethod, Residues, tiny};
use crate::arch::TINY;
use crate::limb::{Operands, Shape, Wrap, by_length};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::{padded, take_padded};

struct Limbs<'a> {
    multiplier: &'a Multiplier,
    m: &'a [u64],
    /// −1/m modulo B for `Basecase`, and modulo R for `Products`.
    inverse: &'a [u64],
    product: &'a mut [u64],
    scratch: &'a mut [u64],
    mul: Mul,
}

type Mul = fn(&mut Limbs, &mut [u64], Option<&[u64]>);

/// By length, past those that stay in registers. So few limbs gain a tenth by a known length.
const SHORT: [Mul; 8] = by_length!(mul_short: 5 6 7 8 9 10 11 12);

fn mul_short<const N: usize>(ring: &mut Limbs, x: &mut [u64], y: Option<&[u64]>) {
    ring.mul_and_reduce(&mut x[..N], y);
}

fn mul_long(ring: &mut Limbs, x: &mut [u64], y: Option<&[u64]>) {
    ring.mul_and_reduce(x, y);
}

/// The limbs of a residue, the limbs held throughout, and what the products need.
pub fn scratch_size(
    multiplier: &Multiplier,
    n: usize,
    method: PowerMethod,
) -> (usize, usize, ScratchSize) {
    let mut products = match n {
        ..=TINY => ScratchSize::new(0, 0),
        _ => multiplier
            .scratch_size(Shape::product(n, n))
            .max(multiplier.scratch_size(Shape::square(n))),
    };
    if method == PowerMethod::Products {
        let len = Multiplier::wrapped_limbs(n);
        let wrapped = multiplier.wrapped_scratch(Wrap::Mersenne, len, Shape::product(n, n));
        let reduction =
            wrapped.beside(padded(len)).max(multiplier.low_scratch(n)).beside(padded(n));
        products = products.max(reduction).max(multiplier.inverse_scratch(n));
    }
    (n, padded(n) + padded(2 * n), products)
}

impl Limbs<'_> {
    #[inline(always)]
    fn mul_and_reduce(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        let operands = Operands { a: x, b: y.map(|y| &y[..x.len()]) };
        self.multiplier.mul_in(&mut self.product[..2 * x.len()], operands, self.scratch);
        self.reduce(x);
    }

    /// x = the product in hand, divided by R.
    #[inline(always)]
    fn reduce(&mut self, x: &mut [u64]) {
        let (cpu, m) = (self.multiplier.cpu, &self.m[..x.len()]);
        let carry = match *self.inverse {
            [inverse] => cpu.montgomery_reduce(x, &mut self.product[..2 * m.len()], m, inverse),
            _ => self.reduce_by_products(x),
        };
        cpu.settle_modulo(x, carry, m);
    }

    /// With q = −low/m modulo R, low + q·m is h·R for some h ≤ m. Modulo B^len − 1 that is h
    /// rotated. Only 0 and R − 1 could be mistaken for each other, and h = 0 just when low = 0.
    fn reduce_by_products(&mut self, x: &mut [u64]) -> bool {
        let (multiplier, n, mut scratch) = (self.multiplier, x.len(), &mut *self.scratch);
        let ((low, high), q) = (self.product.split_at(n), take_padded(&mut scratch, n));
        multiplier.mul_low(q, low, self.inverse, scratch);
        let rotated = take_padded(&mut scratch, Multiplier::wrapped_limbs(n));
        multiplier.mul_wrapped(Wrap::Mersenne, rotated, Operands::new(q, self.m), scratch);
        Wrap::Mersenne.fold(multiplier.workers_for(n), rotated, low);
        let (later, first) = rotated.split_at(n);
        let (start, rest) = x.split_at_mut(first.len().min(n));
        start.copy_from_slice(&first[..start.len()]);
        rest.copy_from_slice(&later[..rest.len()]);
        if low.iter().all(|&limb| limb == 0) {
            x.fill(0);
        } else if x.iter().all(|&limb| limb == 0) {
            x.fill(!0);
        }
        multiplier.cpu.add_assign(x, high)
    }
}

impl Residues for Limbs<'_> {
    type Word = u64;

    #[inline(always)]
    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        (self.mul)(self, x, y);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.multiplier.cpu.double_modulo(x, self.m);
    }
}

pub fn power(
    multiplier: &Multiplier,
    r: &mut [u64],
    power: &Power,
    method: PowerMethod,
    mut scratch: &mut [u64],
) {
    let (m, n) = (power.modulus, r.len());
    let table = take_padded(&mut scratch, power.table_limbs(n));
    multiplier.shifted_residue(r, power.base, 64 * n, m, scratch);
    let inverse = take_padded(&mut scratch, if method == PowerMethod::Products { n } else { 1 });
    multiplier.negated_inverse(inverse, &m[..inverse.len()], scratch);
    let product = take_padded(&mut scratch, 2 * n);
    let mul = SHORT.get(n.wrapping_sub(tiny::MAX_LIMBS + 1)).copied().unwrap_or(mul_long);
    let mut ring = Limbs { multiplier, m, inverse, product, scratch, mul };
    power.exponent.raise(&mut ring, r, table);
    multiplier.workers_for(n).copy(ring.product, r);
    ring.reduce(r);
}
