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

/// r += Σ words[i]·B^i, as far as `r` goes. Returns what carries out of it, if it holds the words.
#[inline]
pub fn add_signed<const N: usize>(r: &mut [u64], words: [i128; N]) -> i64 {
    let (mut sum, (low, high)) = (0, r.split_at_mut(N.min(r.len())));
    for (limb, word) in low.iter_mut().zip(words) {
        sum += i128::from(*limb) + word;
        (*limb, sum) = (sum as u64, sum >> 64);
    }
    // The signs are as good as random, but the change almost never leaves the next limb.
    let Some((next, rest)) = high.split_first_mut() else { return sum as i64 };
    let overflow;
    (*next, overflow) = next.overflowing_add_signed(sum as i64);
    match overflow {
        false => 0,
        true if sum < 0 => -i64::from(sub_limb(rest, 1)),
        true => add_limb(rest, 1).into(),
    }
}

/// Whether a < b, where `b` is no longer than `a`.
#[inline]
pub fn is_less(a: &[u64], b: &[u64]) -> bool {
    let (low, high) = a.split_at(b.len());
    high.iter().all(|&limb| limb == 0) && low.iter().rev().lt(b.iter().rev())
}

/// Copies the limbs past the first n, of which there are seldom any.
#[inline(always)]
fn copy_rest(r: &mut [u64], a: &[u64], n: usize) {
    if r.len() != n || a.len() != n {
        match (&mut r[n..], &a[n..]) {
            // An odd length, cut in two, leaves this.
            ([place], &[limb]) => *place = limb,
            // A call of memcpy would be much of a tiny product's time.
            ([first, second], &[low, high]) => (*first, *second) = (low, high),
            (r, a) => r.copy_from_slice(a),
        }
    }
}

impl Cpu {
    /// r = a + b, where `r` is as long as `a` and `b` is no longer.
    #[inline(always)]
    pub(crate) fn add(self, r: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let n = b.len();
        copy_rest(r, a, n);
        // SAFETY: `copy_rest` has checked that all three hold n limbs.
        let carry = unsafe { self.kernels().add.get(n)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), n) };
        add_limb(&mut r[n..], carry.into())
    }

    /// r = a − b, where `r` is as long as `a` and `b` is no longer.
    #[inline(always)]
    pub(crate) fn sub(self, r: &mut [u64], a: &[u64], b: &[u64]) -> bool {
        let n = b.len();
        copy_rest(r, a, n);
        // SAFETY: `copy_rest` has checked that all three hold n limbs.
        let borrow =
            unsafe { self.kernels().sub.get(n)(r.as_mut_ptr(), a.as_ptr(), b.as_ptr(), n) };
        sub_limb(&mut r[n..], borrow.into())
    }

    /// r += b, where `b` is no longer than `r`.
    #[inline]
    pub(crate) fn add_assign(self, r: &mut [u64], b: &[u64]) -> bool {
        let (low, high) = r.split_at_mut(b.len());
        let low = low.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        add_limb(
            high,
            unsafe { self.kernels().add.get(b.len())(low, low, b.as_ptr(), b.len()) }.into(),
        )
    }

    /// r −= b, where `b` is no longer than `r`.
    #[inline]
    pub(crate) fn sub_assign(self, r: &mut [u64], b: &[u64]) -> bool {
        let (low, high) = r.split_at_mut(b.len());
        let low = low.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        sub_limb(
            high,
            unsafe { self.kernels().sub.get(b.len())(low, low, b.as_ptr(), b.len()) }.into(),
        )
    }

    /// r = a − r, of equal lengths.
    pub(crate) fn sub_from(self, r: &mut [u64], a: &[u64]) -> bool {
        assert_eq!(r.len(), a.len());
        let r = r.as_mut_ptr();
        // SAFETY: both hold as many limbs, and the kernel may write over an operand.
        unsafe { self.kernels().sub.get(a.len())(r, a.as_ptr(), r, a.len()) }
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
    #[inline]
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
