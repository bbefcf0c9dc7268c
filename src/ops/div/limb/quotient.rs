//! ⌊x/d⌋. Each function takes x from a slice of its own, or else from the quotient's place.

use super::remainder::{part_limbs, remainders_of_parts};
use super::{directly_divided_limbs, hensel_step};
use crate::arch::{Cpu, divide_wide};
use crate::limb::{LimbDivisor, limb_inverse, shift_right};
use std::cell::Cell;

/// A step of Hensel's division takes nine cycles and two multiplications.
const CHAINS: usize = 4;
/// From so many limbs, the parts' remainders pay.
const LONG: usize = 40;
/// From so many, they pay for an exact division.
const LONG_EXACT: usize = 104;

/// q = ⌊x/d⌋, as long as x, for d > 0. Returns the remainder.
#[inline(always)]
pub fn divide_by_limb(cpu: Cpu, q: &mut [u64], x: Option<&[u64]>, d: u64) -> u64 {
    #[inline(never)]
    fn long(cpu: Cpu, q: &mut [u64], x: Option<&[u64]>, d: u64) -> u64 {
        let (odd, twos) = (d >> d.trailing_zeros(), d.trailing_zeros());
        let remainders = remainders_of_parts(cpu, x.unwrap_or(q), part_limbs(q.len(), CHAINS), odd);
        divide_parts(q, x, odd, remainders);
        let r = remainders[0] + odd * (q[0] & ((1 << twos) - 1));
        if twos > 0 {
            shift_right(q, twos);
        }
        r
    }
    match q.len() {
        n if n <= directly_divided_limbs()[0] => divide_directly(q, x, d),
        ..LONG => by_reciprocal(q, x, d),
        _ => long(cpu, q, x, d),
    }
}

/// As `divide_by_limb`, by the CPU's own division.
#[inline(always)]
pub fn divide_directly(q: &mut [u64], x: Option<&[u64]>, d: u64) -> u64 {
    (0..q.len()).rfold(0, |r, i| {
        let left;
        (q[i], left) = divide_wide(r, x.map_or(q[i], |x| x[i]), d);
        left
    })
}

#[inline(never)]
fn by_reciprocal(q: &mut [u64], x: Option<&[u64]>, d: u64) -> u64 {
    let (divisor, n) = (LimbDivisor::new(d), q.len());
    let halves = |q: &[u64], i: usize| x.map_or(q[i], |x| x[i]).carrying_mul(1 << divisor.shift, 0);
    let (mut low, mut r) = halves(q, n - 1);
    for i in (1..n).rev() {
        let (below, high) = halves(q, i - 1);
        (q[i], r) = divisor.step(r, low | high);
        low = below;
    }
    (q[0], r) = divisor.step(r, low);
    r >> divisor.shift
}

/// q = ⌊r·B^n/d⌋, for n its length and r < d. Returns the remainder.
pub fn fraction_by_limb(q: &mut [u64], r: u64, d: u64) -> u64 {
    let divisor = LimbDivisor::new(d);
    let moved_up = q.iter_mut().rfold(r << divisor.shift, |r, place| {
        let left;
        (*place, left) = divisor.step(r, 0);
        left
    });
    moved_up >> divisor.shift
}

/// q = x/d, as long as x, for d > 0. If d is odd and does not divide x, q is their quotient modulo B^n,
/// which GMP's own callers use for negative numbers. An even d shifts x first.
#[inline(always)]
pub fn divide_exactly_by_limb(cpu: Cpu, q: &mut [u64], x: Option<&[u64]>, d: u64) {
    #[inline(never)]
    fn long(cpu: Cpu, q: &mut [u64], x: Option<&[u64]>, odd: u64, twos: u32) -> bool {
        let remainders = remainders_of_parts(cpu, x.unwrap_or(q), part_limbs(q.len(), CHAINS), odd);
        let is_exact = remainders[0] == 0 && x.unwrap_or(q)[0].trailing_zeros() >= twos;
        if is_exact {
            divide_parts(q, x, odd, remainders);
            if twos > 0 {
                shift_right(q, twos);
            }
        }
        is_exact
    }
    let (odd, twos) = (d >> d.trailing_zeros(), d.trailing_zeros());
    if q.len() < LONG_EXACT || !long(cpu, q, x, odd, twos) {
        divide_limb_by_limb(q, x, d);
    }
}

/// As `divide_exactly_by_limb`, in one chain of Hensel's steps.
#[inline(always)]
pub fn divide_limb_by_limb(q: &mut [u64], x: Option<&[u64]>, d: u64) {
    let (odd, twos, n) = (d >> d.trailing_zeros(), d.trailing_zeros() % 64, q.len());
    let (inverse, mut borrow) = (limb_inverse(odd), 0);
    let q = Cell::from_mut(q).as_slice_of_cells();
    let limb = |i: usize| x.map_or_else(|| q[i].get(), |x| x[..n][i]);
    let mut step = |i: usize, limb: u64| {
        let digit;
        (digit, borrow) = hensel_step(limb, borrow, odd, inverse);
        q[i].set(digit);
    };
    if twos == 0 {
        (0..n).for_each(|i| step(i, limb(i)));
    } else if n > 0 {
        (1..n).for_each(|i| step(i - 1, limb(i - 1) >> twos | limb(i) << (64 - twos)));
        step(n - 1, limb(n - 1) >> twos);
    }
}

/// Less its remainder, the number from each part up is a multiple of the odd d.
#[inline(never)]
fn divide_parts(q: &mut [u64], x: Option<&[u64]>, d: u64, mut borrows: [u64; CHAINS]) {
    if let Some(x) = x {
        q.copy_from_slice(x);
    }
    let (len, inverse) = (part_limbs(q.len(), CHAINS), limb_inverse(d));
    let (mut parts, left_over) = q.split_at_mut(CHAINS * len);
    let parts = [(); CHAINS].map(|()| crate::scratch::take(&mut parts, len));
    for i in 0..len {
        for chain in 0..CHAINS {
            (parts[chain][i], borrows[chain]) =
                hensel_step(parts[chain][i], borrows[chain], d, inverse);
        }
    }
    for limb in left_over {
        (*limb, borrows[CHAINS - 1]) = hensel_step(*limb, borrows[CHAINS - 1], d, inverse);
    }
}
