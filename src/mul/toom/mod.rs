//! Products by splitting: the schoolbook product at the bottom, and Karatsuba and Toom–Cook above.
//!
//! All of it is integer arithmetic in buffers wide enough for every intermediate value, so it is
//! exact at any size. A square takes the same steps, and evaluates once.

mod evaluate;
mod interpolate;
mod karatsuba;
mod method;
mod split;

pub use karatsuba::UNROLLED;
pub use method::Method;

use crate::arch::Cpu;
use crate::limb::{Operands, Workers};
use crate::tuning::Thresholds;

/// The engine. It takes the smaller products that it needs itself.
#[derive(Clone, Copy)]
pub struct Toom<'a> {
    pub cpu: Cpu,
    /// For products and for squares.
    pub thresholds: [&'a Thresholds; 2],
}

impl Toom<'_> {
    /// Takes `method` for the first step. `scratch` must be as long as that method asks.
    ///
    /// The steps take the two slices, and not `Operands`, which would go through memory.
    #[inline(always)]
    pub fn run(&self, method: Method, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let (a, b) = (operands.a, operands.second());
        match method {
            Method::Schoolbook { vector } if operands.b.is_some() => {
                self.cpu.schoolbook_mul(vector, r, a, b)
            }
            Method::Schoolbook { vector } => self.cpu.schoolbook_sqr(vector, r, a),
            Method::Karatsuba => match self.unrolled(operands.shape()) {
                Some(step) => step(self.cpu, r, a, b),
                None => self.karatsuba(r, a, b, scratch),
            },
            Method::Split(pieces) => self.split(pieces, r, Operands::new(a, b), scratch),
            Method::Blocks { limbs } => self.blocks(limbs, r, a, b, scratch),
        }
    }

    fn blocks(&self, limbs: usize, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (overlap, scratch) = scratch.split_at_mut(b.len());
        let mul = |r: &mut [u64], block: &[u64]| self.mul(r, block, b, scratch);
        Workers::alone(self.cpu).mul_in_blocks(r, a, limbs, overlap, mul);
    }

    /// r = a·b, which is a square if the two are the same slice.
    #[inline(always)]
    fn mul(&self, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let operands = Operands::new(a, b);
        let shape = operands.shape();
        let method = self.thresholds[usize::from(shape.square)].choose(self.cpu, shape);
        self.run(method, r, operands, scratch);
    }
}
