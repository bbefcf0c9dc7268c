//! Arithmetic modulo 2^n + 1, for n a multiple of 64.
//!
//! A residue is n/64 limbs and a top limb of 0 or 1: semi-normalised, since it may be up to twice
//! the modulus. It lives in a buffer that may be longer. A butterfly cannot work in place, so it
//! leaves one result in a spare buffer and trades that for the old one.

use crate::arch::Cpu;
use crate::limb::{add_limb, add_shifted, sub_limb, sub_shifted};
use std::mem::swap;

/// Brings the top limb, read as a signed number, to 0 or 1: a unit there is worth −1.
#[inline]
fn semi_normalize(x: &mut [u64]) {
    let n = x.len() - 1;
    let top = x[n] as i64;
    x[n] = u64::from(top > 0);
    // The signs are as good as random, but the change almost never leaves the first limb.
    let (change, overflow);
    change = x[n] as i64 - top;
    (x[0], overflow) = x[0].overflowing_add_signed(change);
    if overflow {
        let ripple = if change > 0 { add_limb } else { sub_limb };
        ripple(&mut x[1..], 1);
    }
}

/// The least residue, of limbs whose top one is signed. Only 2^n is left with a top limb.
pub fn normalize(x: &mut [u64]) {
    semi_normalize(x);
    if let [low @ .., top @ 1] = x {
        if sub_limb(low, 1) { low.fill(0) } else { *top = 0 }
    }
}

/// r = the least residue of −x, for a semi-normalised `x` or one without its zero top limbs.
pub fn negate(cpu: Cpu, r: &mut [u64], x: &[u64]) {
    r.fill(0);
    cpu.sub_assign(r, x);
    normalize(r);
}

/// Two buffers as long as the residues'.
pub struct Spare<'a> {
    /// Traded with those of the residues.
    pub traded: &'a mut [u64],
    /// Only written and read.
    pub temporary: &'a mut [u64],
}

/// The ring modulo 2^n + 1.
#[derive(Clone, Copy)]
pub struct Ring {
    /// The kernels.
    pub cpu: Cpu,
    /// n/64.
    pub limbs: usize,
}

impl Ring {
    /// n.
    #[inline]
    pub fn bits(self) -> usize {
        64 * self.limbs
    }

    /// (x, diff) = (x + 2^shift·y, x − 2^shift·y), for shift < n.
    #[inline]
    fn add_sub_shifted(self, x: &mut [u64], diff: &mut [u64], y: &[u64], shift: usize) {
        let m = self.limbs;
        let (x, diff, y) = (&mut x[..=m], &mut diff[..=m], &y[..=m]);
        // With u as the kernel has it, 2^shift·y = u + 1 − (1 + the top limb of y)·2^shift.
        let [carry, borrow] = self.cpu.add_sub_rotated(&mut x[..m], &mut diff[..m], &y[..m], shift);
        diff[m] = x[m].wrapping_sub(borrow);
        x[m] += carry;
        sub_shifted(x, 1 + y[m] as u32, shift);
        add_shifted(diff, 1 + y[m] as u32, shift);
        semi_normalize(x);
        semi_normalize(diff);
    }

    /// (x, y) = (x + w·y, x − w·y), for w = √2^exponent and exponent < 4n.
    #[inline]
    pub fn butterfly<'a>(
        self,
        x: &mut &'a mut [u64],
        y: &mut &'a mut [u64],
        exponent: usize,
        spare: &mut Spare<'a>,
    ) {
        let (shift, is_negative) = self.shift_for(y, exponent, spare);
        self.add_sub_shifted(x, spare.traded, y, shift);
        swap(y, &mut spare.traded);
        if is_negative {
            swap(x, y);
        }
    }

    /// x = √2^exponent·x, for exponent < 4n.
    pub fn scale<'a>(self, x: &mut &'a mut [u64], exponent: usize, spare: &mut Spare<'a>) {
        let (shift, is_negative) =
            self.shift_for(x, (exponent + 2 * self.bits()) % (4 * self.bits()), spare);
        let (mut sum, mut diff) = (&mut *spare.temporary, &mut *spare.traded);
        if is_negative {
            swap(&mut sum, &mut diff);
        }
        sum[..=self.limbs].fill(0);
        self.add_sub_shifted(sum, diff, x, shift);
        swap(x, &mut spare.traded);
    }

    /// Leaves √2^exponent·y as ±2^shift·y with shift < n, by changing `y` if the exponent is odd:
    /// √2 = 2^(3n/4) − 2^(n/4) = −2^(n/4)·(1 − 2^(n/2)).
    #[inline]
    fn shift_for<'a>(
        self,
        y: &mut &'a mut [u64],
        exponent: usize,
        spare: &mut Spare<'a>,
    ) -> (usize, bool) {
        let (n, mut shift) = (self.bits(), exponent / 2);
        if exponent % 2 == 1 {
            spare.temporary[..=self.limbs].copy_from_slice(&y[..=self.limbs]);
            self.add_sub_shifted(spare.temporary, spare.traded, y, n / 2);
            swap(y, &mut spare.traded);
            shift = (shift + n + n / 4) % (2 * n);
        }
        if shift >= n { (shift - n, true) } else { (shift, false) }
    }

    /// x = x·y, or x² if there is no `y`. `mul` is given two residues below 2^n without their top
    /// limbs, and returns limbs of `scratch` that are congruent to their product.
    pub fn mul<'s>(
        self,
        x: &mut [u64],
        y: Option<&mut [u64]>,
        scratch: &'s mut [u64],
        mul: impl FnOnce(&[u64], &[u64], &'s mut [u64]) -> &'s [u64],
    ) {
        let (m, x) = (self.limbs, &mut x[..=self.limbs]);
        normalize(x);
        let y = y.map_or(&*x, |y| {
            normalize(&mut y[..=m]);
            &y[..=m]
        });
        if x[m] + y[m] > 0 {
            // One factor is 2^n, which is −1.
            let product = &mut scratch[..=m];
            negate(self.cpu, product, if x[m] == 1 { y } else { x });
            return x.copy_from_slice(product);
        }
        let (low, high) = mul(&x[..m], &y[..m], scratch).split_at(m);
        x[m] = u64::from(self.cpu.sub(&mut x[..m], low, high)).wrapping_neg();
        semi_normalize(x);
    }
}
