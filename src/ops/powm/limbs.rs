//! Residues in limbs, with R = B^n.
//!
//! Montgomery's reduction of a product t is (t + q·m)/R, with q = −t/m mod R: a row for each limb, or
//! a low product for q and one modulo B^k − 1 for q·m.

use super::residue::shifted_residue;
use super::{Power, PowerMethod, Residues, tiny};
use crate::arch::{Cpu, Frame, TINY};
use crate::limb::{Operands, Shape, ShortMontgomery, Wrap, by_length, scale};
use crate::mul::low::{low_scratch, mul_low};
use crate::mul::plan::product::product_scratch;
use crate::mul::plan::wrapped::wrapped_limbs;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::binvert::{inverse_scratch, negated_inverse};
use crate::ops::mulmod::wrapped::mul_wrapped;
use crate::ops::mulmod::wrapped::plan::WrappedPlan;
use crate::scratch::{Buffers, padded, take_padded, wipe};

struct Limbs<'a> {
    context: &'a Context,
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

/// The table, −1/m, and a product.
fn buffers(power: &Power, method: PowerMethod) -> Buffers<3> {
    let n = power.modulus.len();
    Buffers([power.table_limbs(n), if method == PowerMethod::Products { n } else { 1 }, 2 * n])
}

/// The limbs held throughout, and what the products need.
pub fn scratch_size(context: &Context, power: &Power, method: PowerMethod) -> (usize, ScratchSize) {
    let n = power.modulus.len();
    let mut products = match n {
        ..=TINY => ScratchSize::new(0, 0),
        _ => product_scratch(context, Shape::product(n, n))
            .max(product_scratch(context, Shape::square(n))),
    };
    if method == PowerMethod::Products {
        let len = wrapped_limbs(n);
        let wrapped = WrappedPlan::new(context, Wrap::Mersenne, len, Shape::product(n, n)).size;
        let reduction = wrapped.beside(padded(len)).max(low_scratch(context, n)).beside(padded(n));
        products = products.max(reduction).max(inverse_scratch(context, n));
    }
    (buffers(power, method).limbs(), products)
}

impl Limbs<'_> {
    #[inline(always)]
    fn mul_and_reduce(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        let operands = Operands { a: x, b: y.map(|y| &y[..x.len()]) };
        mul_in(self.context, &mut self.product[..2 * x.len()], operands, self.scratch);
        self.reduce(x);
    }

    /// x = the product in hand, divided by R.
    #[inline(always)]
    fn reduce(&mut self, x: &mut [u64]) {
        let (cpu, m) = (self.context.cpu, &self.m[..x.len()]);
        let carry = match *self.inverse {
            [inverse] => cpu.montgomery_reduce(x, &mut self.product[..2 * m.len()], m, inverse),
            _ => self.reduce_by_products(x),
        };
        cpu.settle_modulo(x, carry, m);
    }

    /// With q = −low/m modulo R, low + q·m is h·R for some h ≤ m. Modulo B^len − 1 that is h
    /// rotated. Only 0 and R − 1 could be mistaken for each other, and h = 0 just when low = 0.
    fn reduce_by_products(&mut self, x: &mut [u64]) -> bool {
        let (context, n, mut scratch) = (self.context, x.len(), &mut *self.scratch);
        let ((low, high), q) = (self.product.split_at(n), take_padded(&mut scratch, n));
        mul_low(context, q, low, self.inverse, scratch);
        let rotated = take_padded(&mut scratch, wrapped_limbs(n));
        mul_wrapped(context, Wrap::Mersenne, rotated, Operands::new(q, self.m), scratch);
        Wrap::Mersenne.fold(context.workers_for(n), rotated, low);
        let (later, first) = rotated.split_at(n);
        let (start, rest) = x.split_at_mut(first.len().min(n));
        start.copy_from_slice(&first[..start.len()]);
        rest.copy_from_slice(&later[..rest.len()]);
        if low.iter().all(|&limb| limb == 0) {
            x.fill(0);
        } else if x.iter().all(|&limb| limb == 0) {
            x.fill(!0);
        }
        context.cpu.add_assign(x, high)
    }
}

impl Residues for Limbs<'_> {
    type Word = u64;

    #[inline(always)]
    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        (self.mul)(self, x, y);
    }

    fn scale(&mut self, x: &mut [u64]) {
        self.context.cpu.double_modulo(x, self.m);
    }
}

/// Residues below B^n that need not be least, which spares each product a comparison.
struct InRegisters<'a> {
    cpu: Cpu,
    m: &'a [u64],
    kernels: ShortMontgomery<'a>,
    product: &'a mut Frame<{ TINY / 4 }>,
}

impl Residues for InRegisters<'_> {
    type Word = u64;

    #[inline(always)]
    fn mul(&mut self, x: &mut [u64], y: Option<&[u64]>) {
        self.kernels.mul(x, y, self.product);
    }

    /// If m < B^n/8, a doubled residue is below 4m and never carries. So a carry takes at most eight subtractions.
    fn scale(&mut self, x: &mut [u64]) {
        if scale(x, 2, 0) != 0 {
            while !self.cpu.sub_assign(x, self.m) {}
        }
    }
}

pub fn power(
    context: &Context,
    r: &mut [u64],
    power: &Power,
    method: PowerMethod,
    mut scratch: &mut [u64],
) {
    let (m, n) = (power.modulus, r.len());
    let [table, inverse, product] = buffers(power, method).take(&mut scratch);
    shifted_residue(context, r, power.base, 64 * n, m, scratch);
    negated_inverse(context, inverse, &m[..inverse.len()], scratch);
    let mul = SHORT.get(n.wrapping_sub(tiny::MAX_LIMBS + 1)).copied().unwrap_or(mul_long);
    let mut ring = Limbs { context, m, inverse, product, scratch, mul };
    match ShortMontgomery::new(context.cpu, m, inverse[0]) {
        Some(kernels) => {
            let product = &mut Frame::uninit();
            power.exponent.raise(
                &mut InRegisters { cpu: context.cpu, m, kernels, product },
                r,
                table,
            );
            wipe(product.limbs());
        }
        None => power.exponent.raise(&mut ring, r, table),
    }
    context.workers_for(n).copy(ring.product, r);
    ring.reduce(r);
}
