//! Karatsuba's product, for an/2 < bn ≤ an, with x = B^n and n = ⌈an/2⌉:
//!
//! (a0 + a1·x)(b0 + b1·x) = (a0·b0 + a1·b1·x)(1 + x) − (a0 − a1)(b0 − b1)·x.

use super::method::NEARLY;
use super::{Method, Toom};
use crate::arch::{Cpu, TINY};
use crate::limb::{Shape, add_limb, by_length};

/// r = a·b, for an `a` of one fixed length, and a `b` that is as long or nearly so.
pub type Unrolled = fn(Cpu, &mut [u64], &[u64], &[u64]);

/// By length, past `TINY`. On tiny kernels, a step that had to look at its lengths would spend a
/// fifth of its time on that.
pub const UNROLLED: [Unrolled; TINY] =
    by_length!(unrolled: 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32);

fn unrolled<const N: usize>(cpu: Cpu, r: &mut [u64], a: &[u64], b: &[u64]) {
    #[inline(always)]
    fn with<const N: usize>(cpu: Cpu, r: &mut [u64], a: &[u64], b: &[u64]) {
        let middle = &mut [0; 2 * TINY][..2 * N.div_ceil(2)];
        step(
            cpu,
            &mut r[..N + b.len()],
            &a[..N],
            b,
            middle,
            #[inline(always)]
            |r, a, b| cpu.schoolbook_mul(false, r, a, b),
        );
    }
    // Each arm shows the compiler what it may assume.
    match N.wrapping_sub(b.len()) {
        0 => with::<N>(cpu, r, a, &b[..N]),
        1..=NEARLY => with::<N>(cpu, r, a, b),
        _ => unreachable!("the lengths are nearly equal"),
    }
}

impl Toom<'_> {
    /// The step for a shape that takes Karatsuba's, if it has one to itself.
    #[inline(always)]
    pub fn unrolled(&self, shape: Shape) -> Option<Unrolled> {
        let half = Shape::product(shape.an.div_ceil(2), shape.an.div_ceil(2));
        let is_plain = shape.an <= shape.bn + NEARLY && !shape.square;
        let step = UNROLLED.get(shape.an.wrapping_sub(TINY + 1)).filter(|_| is_plain)?;
        (self.thresholds[0].choose(self.cpu, half) == Method::Schoolbook { vector: false })
            .then_some(*step)
    }

    pub(super) fn karatsuba(&self, r: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
        let (middle, scratch) = scratch.split_at_mut(2 * a.len().div_ceil(2));
        step(
            self.cpu,
            r,
            a,
            b,
            middle,
            #[inline(always)]
            |r, a, b| self.mul(r, a, b, scratch),
        );
    }
}

#[inline(always)]
fn step(
    cpu: Cpu,
    r: &mut [u64],
    a: &[u64],
    b: &[u64],
    middle: &mut [u64],
    mut mul: impl FnMut(&mut [u64], &[u64], &[u64]),
) {
    let n = middle.len() / 2;
    let ((a0, a1), (b0, b1)) = (a.split_at(n), b.split_at(n));
    let (low, high) = r.split_at_mut(2 * n);

    let (a_diff, b_diff) = low.split_at_mut(n);
    let a_negative = cpu.abs_diff(a_diff, a0, a1);
    let (b_negative, b_diff) = match std::ptr::eq(a, b) {
        false => (cpu.abs_diff(b_diff, b0, b1), &*b_diff),
        true => (a_negative, &*a_diff),
    };
    mul(middle, a_diff, b_diff);
    mul(low, a0, b0);
    mul(high, a1, b1);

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
