//! Safe faces for the kernels under modular arithmetic.

use super::{is_less, sub_limb};
use crate::arch::Cpu;

impl Cpu {
    /// r −= a·factor, of equal lengths. Returns the limb that it borrows.
    #[inline]
    pub(crate) fn sub_row(self, r: &mut [u64], a: &[u64], factor: u64) -> u64 {
        assert_eq!(r.len(), a.len());
        let kernel = self.kernels().rows.sub_multiple.get(a.len());
        // SAFETY: the kernel is this CPU's for the length that both have.
        unsafe { kernel(r.as_mut_ptr(), a.as_ptr(), factor, 0, a.len()) }
    }

    /// r −= a·factor, where `a` is no longer than `r`. Returns whether that went below zero.
    #[inline]
    pub(crate) fn sub_multiple(self, r: &mut [u64], a: &[u64], factor: u64) -> bool {
        let (low, high) = r.split_at_mut(a.len());
        sub_limb(high, self.sub_row(low, a, factor))
    }

    /// As `ops::div::divide`, if this CPU has a kernel for it.
    #[inline]
    pub(crate) fn divide_by_kernel(
        self,
        q: &mut [u64],
        n: &mut [u64],
        d: &[u64],
        reciprocal: u64,
    ) -> Option<bool> {
        let kernel = self.kernels().rows.divide.as_ref()?.get(d.len());
        assert!(d.len() >= 2 && n.len() == q.len() + d.len());
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        Some(
            unsafe {
                kernel(q.as_mut_ptr(), n.as_mut_ptr(), n.len(), d.as_ptr(), d.len(), reciprocal)
            } != 0,
        )
    }

    /// Calls this CPU's `RoughKernel`, if it has one. Returns how many limbs of `q` are left.
    #[inline]
    pub(crate) fn divide_roughly_by_kernel(
        self,
        q: &mut [u64],
        n: &mut [u64],
        d: &[u64],
        reciprocal: u64,
    ) -> Option<usize> {
        let kernel = self.kernels().rows.divide_roughly?;
        assert!((2..=q.len() + 1).contains(&d.len()) && n.len() == q.len() + d.len());
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        Some(unsafe {
            kernel(q.as_mut_ptr(), n.as_mut_ptr(), n.len(), d.as_ptr(), d.len(), reciprocal)
        } as usize)
    }

    /// x = the least residue modulo `m` of x + carry·B^n, which is below 2m.
    #[inline(always)]
    pub(crate) fn settle_modulo(self, x: &mut [u64], carry: bool, m: &[u64]) {
        if carry || !is_less(x, m) {
            self.sub_assign(x, m);
        }
    }

    /// x = 2x modulo `m`, for a least residue.
    pub(crate) fn double_modulo(self, x: &mut [u64], m: &[u64]) {
        let limbs = x.as_mut_ptr();
        // SAFETY: the kernel may write over its operands.
        let carry = unsafe { self.kernels().add.get(x.len())(limbs, limbs, limbs, x.len()) };
        self.settle_modulo(x, carry, m);
    }

    /// r = t/B^n modulo `m`, of n limbs, and below t/B^n + m; returns its carry. `inverse` is −1/m
    /// modulo B, and `t` has 2n limbs and is clobbered.
    #[inline(always)]
    pub(crate) fn montgomery_reduce(
        self,
        r: &mut [u64],
        t: &mut [u64],
        m: &[u64],
        inverse: u64,
    ) -> bool {
        assert!(!m.is_empty() && t.len() == 2 * m.len());
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        unsafe {
            self.kernels().rows.reduce.get(m.len())(t.as_mut_ptr(), m.as_ptr(), m.len(), inverse)
        };
        let (carries, high) = t.split_at(m.len());
        self.add(r, high, carries)
    }
}
