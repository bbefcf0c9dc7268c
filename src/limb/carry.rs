//! Addition and subtraction. Each returns what carries or borrows out of its result.

use crate::arch::Cpu;

/// r += limb.
#[inline]
pub fn add_limb(r: &mut [u64], mut limb: u64) -> bool {
    for place in r {
        let overflow;
        (*place, overflow) = place.overflowing_add(limb);
        if !overflow {
            return false;
        }
        limb = 1;
    }
    limb != 0
}

/// r −= limb.
#[inline]
pub fn sub_limb(r: &mut [u64], mut limb: u64) -> bool {
    for place in r {
        let underflow;
        (*place, underflow) = place.overflowing_sub(limb);
        if !underflow {
            return false;
        }
        limb = 1;
    }
    limb != 0
}

/// Whether a < b, where `b` is no longer than `a`.
#[inline]
pub fn is_less(a: &[u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at(b.len());
    high.iter().all(|&limb| limb == 0) && low.iter().rev().lt(b.iter().rev())
}

impl Cpu {
    /// r = a + b, where `r` is as long as `a` and `b` is no longer.
    pub(crate) fn add(self, r: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let n = b.len();
        r[n..].copy_from_slice(&a[n..]);
        // SAFETY: the slicing above shows that all three hold n limbs.
        let carry = unsafe { (self.kernels().add)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), n) };
        add_limb(&mut r[n..], carry.into())
    }

    /// r = a − b, where `r` is as long as `a` and `b` is no longer.
    pub(crate) fn sub(self, r: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let n = b.len();
        r[n..].copy_from_slice(&a[n..]);
        // SAFETY: the slicing above shows that all three hold n limbs.
        let borrow = unsafe { (self.kernels().sub)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), n) };
        sub_limb(&mut r[n..], borrow.into())
    }

    /// r += b, where `b` is no longer than `r`.
    pub(crate) fn add_assign(self, r: &mut [u64], b: &[u64]) -> bool {
        let (low, high) = r.split_at_mut(b.len());
        let low = low.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        add_limb(high, unsafe { (self.kernels().add)(low, low, b.as_ptr(), b.len()) }.into())
    }

    /// r −= b, where `b` is no longer than `r`.
    pub(crate) fn sub_assign(self, r: &mut [u64], b: &[u64]) -> bool {
        let (low, high) = r.split_at_mut(b.len());
        let low = low.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        sub_limb(high, unsafe { (self.kernels().sub)(low, low, b.as_ptr(), b.len()) }.into())
    }

    /// r = a − r, of equal lengths.
    pub(crate) fn sub_from(self, r: &mut [u64], a: &[u64]) -> bool {
        assert_eq!(r.len(), a.len());
        let r = r.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        unsafe { (self.kernels().sub)(r, a.as_ptr(), r, a.len()) }
    }

    /// With u the limbs of `y` rotated left by `shift` bits, and the bits that came round
    /// complemented: diff = x − u − 1 and x = x + u + 1. Returns the carry and the borrow.
    #[inline]
    pub(crate) fn add_sub_rotated(
        self,
        x: &mut [u64],
        diff: &mut [u64],
        y: &[u64],
        shift: usize,
    ) -> [u64; 2] {
        assert!(x.len() == y.len() && diff.len() == y.len() && shift / 64 < y.len());
        // SAFETY: the lengths and the shift were just checked, and the borrows keep the areas apart.
        unsafe {
            (self.kernels().butterfly)(
                x.as_mut_ptr(),
                diff.as_mut_ptr(),
                y.as_ptr(),
                y.len(),
                shift,
            )
        }
    }

    /// r = |a − b|, with lengths as for `sub`. Returns whether a < b.
    pub(crate) fn abs_diff(self, r: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let negative = is_less(a, b);
        if negative {
            r[b.len()..].fill(0);
            self.sub(&mut r[..b.len()], b, &a[..b.len()]);
        } else {
            self.sub(r, a, b);
        }
        negative
    }
}
