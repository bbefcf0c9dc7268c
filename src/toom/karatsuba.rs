//! Karatsuba's product, for an/2 < bn ≤ an, with x = B^n and n = ⌈an/2⌉:
//!
//! (a0 + a1·x)(b0 + b1·x) = (a0·b0 + a1·b1·x)(1 + x) − (a0 − a1)(b0 − b1)·x.

use super::Toom;
use crate::limb::{Operands, add_limb};

impl Toom<'_> {
    pub(super) fn karatsuba(self, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        let (cpu, n) = (self.cpu, operands.a.len().div_ceil(2));
        let ((a0, a1), (b0, b1)) = (operands.a.split_at(n), operands.second().split_at(n));
        let (middle, scratch) = scratch.split_at_mut(2 * n);
        let (low, high) = r.split_at_mut(2 * n);

        let (a_diff, b_diff) = low.split_at_mut(n);
        let a_negative = cpu.abs_diff(a_diff, a0, a1);
        let (b_negative, b_diff) = match operands.b {
            Some(_) => (cpu.abs_diff(b_diff, b0, b1), &*b_diff),
            None => (a_negative, &*a_diff),
        };
        self.mul(middle, a_diff, b_diff, scratch);
        self.mul(low, a0, b0, scratch);
        self.mul(high, a1, b1, scratch);

        // Times 1 + x, the quarters q0..q3 become q0, q0 + (q1 + q2), (q1 + q2) + q3, q3.
        let ((q0, q1), (q2, q3)) = (low.split_at_mut(n), high.split_at_mut(n));
        let shared = u64::from(cpu.add_assign(q2, q1));
        let into_q2 = shared + u64::from(cpu.add(q1, q2, q0));
        let into_q3 = shared + u64::from(cpu.add_assign(q2, q3));
        // Whatever leaves the top here comes back with the middle term: the product fits.
        add_limb(q3, into_q3);
        add_limb(high, into_q2);
        if a_negative == b_negative {
            cpu.sub_assign(&mut r[n..], middle);
        } else {
            cpu.add_assign(&mut r[n..], middle);
        }
    }
}
