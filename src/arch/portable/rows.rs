//! The kernels under modular arithmetic, a row at a time.

use crate::arch::kernels::{ByLength, Rows};
use std::slice;

pub const ROWS: Rows = Rows {
    reduce: ByLength::all(reduce),
    reduce_whole: &[],
    sub_multiple: ByLength::all(sub_multiple),
    divide: None,
    divide_roughly: None,
};

/// r += a·factor, as far as `r` goes. Returns what carries out.
#[inline(always)]
fn add_row(r: &mut [u64], a: &[u64], factor: u64) -> u64 {
    r.iter_mut().zip(a).fold(0, |carry, (place, limb)| {
        let high;
        (*place, high) = limb.carrying_mul_add(factor, *place, carry);
        high
    })
}

/// A `LowKernel`.
pub unsafe extern "C" fn low(r: *mut u64, a: *const u64, b: *const u64, n: usize) {
    // SAFETY: these are the areas of the contract.
    let (r, a, b) = unsafe {
        (slice::from_raw_parts_mut(r, n), slice::from_raw_parts(a, n), slice::from_raw_parts(b, n))
    };
    r.fill(0);
    for (i, &factor) in b.iter().enumerate() {
        add_row(&mut r[i..], a, factor);
    }
}

unsafe extern "C" fn reduce(t: *mut u64, m: *const u64, n: usize, inverse: u64) {
    // SAFETY: these are the areas of the `ReduceKernel` contract.
    let (t, m) = unsafe { (slice::from_raw_parts_mut(t, 2 * n), slice::from_raw_parts(m, n)) };
    for i in 0..n {
        let factor = t[i].wrapping_mul(inverse);
        t[i] = add_row(&mut t[i..i + n], m, factor);
    }
}

unsafe extern "C" fn sub_multiple(
    r: *mut u64,
    a: *const u64,
    factor: u64,
    mut borrow: u64,
    n: usize,
) -> u64 {
    // SAFETY: these are the areas of the `SubMultipleKernel` contract.
    let (r, a) = unsafe { (slice::from_raw_parts_mut(r, n), slice::from_raw_parts(a, n)) };
    for (place, limb) in r.iter_mut().zip(a) {
        // r − x is the complement of (the complement of r) + x.
        let complement;
        (complement, borrow) = limb.carrying_mul_add(factor, !*place, borrow);
        *place = !complement;
    }
    borrow
}
