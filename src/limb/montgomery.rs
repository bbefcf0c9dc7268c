//! Montgomery's product on a few limbs, by two kernels and nothing between them.

use crate::arch::{Cpu, Frame, MulKernel, SqrKernel, TINY, WholeReduceKernel};

/// The kernels for one odd modulus m of n limbs.
pub struct ShortMontgomery<'a> {
    m: &'a [u64],
    /// −1/m modulo B.
    inverse: u64,
    mul: MulKernel,
    sqr: SqrKernel,
    reduce: WholeReduceKernel,
}

impl<'a> ShortMontgomery<'a> {
    /// `None` if the CPU has no kernel for that length.
    #[inline]
    pub fn new(cpu: Cpu, m: &'a [u64], inverse: u64) -> Option<Self> {
        let (kernels, n) = (cpu.kernels(), m.len());
        let reduce = *kernels.rows.reduce_whole.get(n.wrapping_sub(5)).filter(|_| n <= TINY)?;
        Some(Self {
            m,
            inverse,
            mul: (kernels.scalar.mul)(n, n),
            sqr: (kernels.scalar.sqr)(n),
            reduce,
        })
    }

    /// x = x·y/B^n, or x²/B^n, modulo m. It is below B^n, and below that quotient plus m.
    #[inline(always)]
    pub fn mul(&self, x: &mut [u64], y: Option<&[u64]>, product: &mut Frame<{ TINY / 4 }>) {
        let n = self.m.len();
        let (x, t) = (x[..n].as_mut_ptr(), product.limbs().as_mut_ptr());
        // SAFETY: the kernels are this CPU's for n limbs, which the slicing checks, and `t` has twice `TINY`.
        unsafe {
            match y {
                Some(y) => _ = (self.mul)(t, x, n, y[..n].as_ptr(), n),
                None => (self.sqr)(t, x, n),
            }
            (self.reduce)(t, self.m.as_ptr(), x, self.inverse);
        }
    }
}
