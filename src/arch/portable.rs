//! Limb kernels in plain Rust, for any CPU.

use super::Isa;
use super::kernels::{
    Kernels, MulKernel, SCALAR_MAX_LIMBS, Schoolbook, SqrKernel, mul_by_strips, sqr_by_halves,
};
use std::slice;

pub static KERNELS: Kernels = Kernels {
    isa: Isa::Portable,
    description: "portable Rust",
    add: carry_chain::<false>,
    sub: carry_chain::<true>,
    scalar: SCHOOLBOOK,
    vector: None,
};

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "64-bit limbs",
    max_limbs: SCALAR_MAX_LIMBS,
    mul: |_, bn| STRIPS[0].get(bn - 1).copied().unwrap_or(mul),
    sqr: |n| SQUARES.get(n - 1).copied().unwrap_or(sqr),
};

macro_rules! each_width {
    ($kernel:ident $(, $flag:literal)?) => {
        [
            $kernel::<1 $(, $flag)?>, $kernel::<2 $(, $flag)?>, $kernel::<3 $(, $flag)?>,
            $kernel::<4 $(, $flag)?>, $kernel::<5 $(, $flag)?>, $kernel::<6 $(, $flag)?>,
            $kernel::<7 $(, $flag)?>, $kernel::<8 $(, $flag)?>,
        ]
    };
}

static STRIPS: [[MulKernel; 8]; 2] = [each_width!(strip, false), each_width!(strip, true)];
static SQUARES: [SqrKernel; 8] = each_width!(small_square);

/// A `CarryKernel`. Whole blocks let the compiler keep the carry in the CPU's flag.
unsafe fn carry_chain<const SUBTRACT: bool>(
    r: *mut u64,
    a: *const u64,
    b: *const u64,
    n: usize,
) -> bool {
    const BLOCK: usize = 8;
    let mut carry = false;
    let mut step = |i: usize| {
        // SAFETY: i < n, and each limb is read before its place in `r` is written.
        unsafe {
            let (x, y) = (*a.add(i), *b.add(i));
            (*r.add(i), carry) =
                if SUBTRACT { x.borrowing_sub(y, carry) } else { x.carrying_add(y, carry) };
        }
    };
    for block in 0..n / BLOCK {
        (0..BLOCK).for_each(|i| step(block * BLOCK + i));
    }
    (n - n % BLOCK..n).for_each(step);
    carry
}

/// A column's running sum: two limbs, and a count of their overflows.
#[derive(Clone, Copy, Default)]
struct Column(u128, u64);

impl Column {
    #[inline(always)]
    fn add(&mut self, term: u128) {
        let (sum, overflow) = self.0.overflowing_add(term);
        *self = Self(sum, self.1 + u64::from(overflow));
    }

    #[inline(always)]
    fn add_product(&mut self, x: u64, y: u64) {
        self.add(u128::from(x) * u128::from(y));
    }

    /// Takes the finished limb; the rest carries into the next column.
    #[inline(always)]
    fn retire(&mut self) -> u64 {
        let limb = self.0 as u64;
        *self = Self(self.0 >> 64 | u128::from(self.1) << 64, 0);
        limb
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
    let mut finish = |limb: &mut u64, holds_addend: bool, a: &[u64], b: &[u64]| {
        if ACCUMULATE && holds_addend {
            column.0 += u128::from(*limb);
        }
        a.iter().zip(b.iter().rev()).for_each(|(&x, &y)| column.add_product(x, y));
        *limb = column.retire();
    };
    for k in 1..W {
        finish(&mut r[k - 1], true, &a[..k], &b[..k]);
    }
    for (limb, window) in r[W - 1..].iter_mut().zip(a.windows(W)) {
        finish(limb, true, window, b);
    }
    for k in 1..=W {
        finish(&mut r[an + k - 1], false, &a[an - W + k..], &b[k..]);
    }
    r[an + W - 1]
}

unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, which makes `a` no shorter than any strip.
    unsafe { mul_by_strips(&STRIPS, r, (a, an), (b, bn)) }
}

unsafe extern "C" fn small_square<const N: usize>(r: *mut u64, a: *const u64, _: usize) {
    // SAFETY: these are the areas of the `SqrKernel` contract.
    let (r, a) = unsafe { (slice::from_raw_parts_mut(r, 2 * N), &*a.cast::<[u64; N]>()) };
    r[..N].fill(0);
    for i in 0..N {
        let mut carry = 0;
        for j in i + 1..N {
            (r[i + j], carry) = a[i].carrying_mul_add(a[j], r[i + j], carry);
        }
        r[i + N] = carry;
    }
    let (mut shifted_out, mut carry) = (0, false);
    for (pair, &limb) in r.chunks_exact_mut(2).zip(a) {
        let (low, high) = limb.carrying_mul(limb, 0);
        for (cross, half) in pair.iter_mut().zip([low, high]) {
            let doubled = *cross << 1 | shifted_out;
            shifted_out = *cross >> 63;
            (*cross, carry) = doubled.carrying_add(half, carry);
        }
    }
}

unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract; only sizes past `SQUARES` come here.
    unsafe { sqr_by_halves(&KERNELS, r, a, n) }
}
