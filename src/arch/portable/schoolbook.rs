//! The schoolbook product, column by column, which needs only one carry chain.

use super::KERNELS;
use crate::arch::kernels::{MulKernel, Schoolbook, SqrKernel};
use crate::arch::opaque::opaque_word;
use crate::arch::scalar::{SCALAR_MAX_LIMBS, mul_by_strips, sqr_by_halves};
use std::slice;

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "64-bit limbs",
    max_limbs: SCALAR_MAX_LIMBS,
    mul: |_, bn| STRIPS[0].get(bn - 1).copied().unwrap_or(mul),
    sqr: |n| SQUARES.get(n - 1).copied().unwrap_or(sqr),
    low: |_| super::rows::low,
};

macro_rules! each_width {
    ($kernel:ident $(, $flag:literal)?) => { each_width!(@ $kernel [$($flag)?] 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16) };
    (@ $kernel:ident [] $($width:literal)+) => { [$($kernel::<$width>),+] };
    (@ $kernel:ident [$flag:literal] $($width:literal)+) => { [$($kernel::<$width, $flag>),+] };
}

/// Runs the body for each k below 32 as straight-line code, so that its own loops have constant
/// bounds and unroll too.
macro_rules! for_each_column {
    ($k:ident in $range:expr, $body:block) => {
        for_each_column!(@ $k, $range, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    (@ $k:ident, $range:expr, $body:block, $($value:literal)+) => {$(
        let $k: usize = $value;
        if $range.contains(&$k) $body
    )+};
}

static STRIPS: [[MulKernel; 16]; 2] = [each_width!(strip, false), each_width!(strip, true)];
static SQUARES: [SqrKernel; 16] = each_width!(small_square);

/// A column's running sum, in three limbs.
#[derive(Default)]
struct Column([u64; 3]);

impl Column {
    #[inline(always)]
    fn add_product(&mut self, x: u64, y: u64) {
        let (low, high) = x.carrying_mul(y, 0);
        let (low, carry) = self.0[0].overflowing_add(low);
        let (high, carry) = self.0[1].carrying_add(high, carry);
        // Otherwise the compiler gathers the carries for later, and has to work each out again.
        self.0 = [low, high, opaque_word(self.0[2] + u64::from(carry))];
    }

    /// Adds the products of `a` with `b` reversed.
    #[inline(always)]
    fn add_products(&mut self, a: &[u64], b: &[u64]) {
        for i in 0..b.len() {
            self.add_product(a[i], b[b.len() - 1 - i]);
        }
    }

    #[inline(always)]
    fn add_twice(&mut self, other: Self) {
        for _ in 0..2 {
            let (low, carry) = self.0[0].overflowing_add(other.0[0]);
            let (high, carry) = self.0[1].carrying_add(other.0[1], carry);
            self.0 = [low, high, self.0[2].carrying_add(other.0[2], carry).0].map(opaque_word);
        }
    }

    /// Adds `limb` if it holds an addend, and the products of `a` with `b` reversed. Then leaves the
    /// lowest limb of the sum there; the rest carries into the next column.
    #[inline(always)]
    fn finish(&mut self, limb: &mut u64, holds_addend: bool, a: &[u64], b: &[u64]) {
        if holds_addend {
            let carry;
            (self.0[0], carry) = self.0[0].overflowing_add(*limb);
            self.0[1] += u64::from(carry);
        }
        self.add_products(a, b);
        (*limb, self.0) = (self.0[0], [self.0[1], self.0[2], 0]);
    }
}

/// A strip for `mul_by_strips`, column by column. Needs an ≥ W.
unsafe extern "C" fn strip<const W: usize, const ACCUMULATE: bool>(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    _: usize,
) -> u64 {
    // SAFETY: these are the areas of the `MulKernel` contract, which also gives an ≥ W.
    let (r, a, b) = unsafe {
        std::hint::assert_unchecked(an >= W);
        (slice::from_raw_parts_mut(r, an + W), slice::from_raw_parts(a, an), &*b.cast::<[u64; W]>())
    };
    let mut column = Column::default();
    let (head, tail) = r.split_at_mut(an);
    for_each_column!(k in 1..W, { column.finish(&mut head[k - 1], ACCUMULATE, a, &b[..k]) });
    for (limb, window) in head[W - 1..].iter_mut().zip(a.windows(W)) {
        column.finish(limb, ACCUMULATE, window, b);
    }
    for_each_column!(k in 1..=W, { column.finish(&mut tail[k - 1], false, &a[an - W + k..], &b[k..]) });
    r[an + W - 1]
}

unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, which makes `a` no shorter than any strip.
    unsafe { mul_by_strips(&STRIPS, r, (a, an), (b, bn)) }
}

unsafe extern "C" fn small_square<const N: usize>(r: *mut u64, a: *const u64, _: usize) {
    // SAFETY: these are the areas of the `SqrKernel` contract.
    let (r, a) = unsafe { (slice::from_raw_parts_mut(r, 2 * N), &*a.cast::<[u64; N]>()) };
    let mut column = Column::default();
    for_each_column!(k in 0..2 * N, {
        let (first, end) = ((k + 1).saturating_sub(N), (k + 1).min(N));
        let mut cross = Column::default();
        cross.add_products(&a[first..], &a[(k / 2 + 1).min(end)..end]);
        column.add_twice(cross);
        let middle = &a[k / 2..][..(k + 1) % 2];
        column.finish(&mut r[k], false, middle, middle);
    });
}

unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract; only sizes past `SQUARES` come here.
    unsafe { sqr_by_halves(&KERNELS, r, a, n) }
}
