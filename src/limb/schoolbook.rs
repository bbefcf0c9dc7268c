//! The quadratic-time product.

use crate::arch::{Cpu, Schoolbook};

impl Cpu {
    /// The vector kernels if they are wanted and exist, or else the scalar ones.
    #[inline]
    pub(crate) fn schoolbook(self, vector: bool) -> &'static Schoolbook {
        let kernels = self.kernels();
        kernels.vector.as_ref().filter(|_| vector).unwrap_or(&kernels.scalar)
    }

    /// What the schoolbook product works on, for people.
    pub fn schoolbook_name(self, vector: bool) -> &'static str {
        self.schoolbook(vector).name
    }

    /// The longest short operand that the schoolbook product takes.
    pub fn schoolbook_limit(self, vector: bool) -> usize {
        self.schoolbook(vector).max_limbs
    }

    /// r = a·b, for `a` no shorter than `b`.
    #[inline]
    pub(crate) fn schoolbook_mul(self, vector: bool, r: &mut [u64], a: &[u64], b: &[u64]) {
        let (schoolbook, an, bn) = (self.schoolbook(vector), a.len(), b.len());
        assert!(r.len() == an + bn && (1..=an.min(schoolbook.max_limbs)).contains(&bn));
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        unsafe { (schoolbook.mul)(an, bn)(r.as_mut_ptr(), a.as_ptr(), an, b.as_ptr(), bn) };
    }

    /// r = a·b modulo B^n, for n the length of all three.
    #[inline]
    pub(crate) fn schoolbook_low(self, vector: bool, r: &mut [u64], a: &[u64], b: &[u64]) {
        let (schoolbook, n) = (self.schoolbook(vector), r.len());
        assert!(a.len() == n && b.len() == n && (1..=schoolbook.max_limbs).contains(&n));
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        unsafe { (schoolbook.low)(n)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), n) };
    }

    /// r = a².
    #[inline]
    pub(crate) fn schoolbook_sqr(self, vector: bool, r: &mut [u64], a: &[u64]) {
        let (schoolbook, n) = (self.schoolbook(vector), a.len());
        assert!(r.len() == 2 * n && (1..=schoolbook.max_limbs).contains(&n));
        // SAFETY: the lengths were just checked, and `self` proves that the CPU runs the kernel.
        unsafe { (schoolbook.sqr)(n)(r.as_mut_ptr(), a.as_ptr(), n) };
    }
}
