//! Schoolbook products on `mulx`, `adcx` and `adox`. The kernels come from `codegen/`.

use crate::arch::kernels::{
    MulKernel, SCALAR_MAX_LIMBS, Schoolbook, SqrKernel, mul_by_strips, sqr_by_halves,
};

include!(concat!(env!("OUT_DIR"), "/adx_kernels.rs"));

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "64-bit limbs, mulx",
    max_limbs: SCALAR_MAX_LIMBS,
    mul: |an, bn| match PRODUCTS.get(an - 1) {
        Some(straight_lines) => straight_lines[bn - 1],
        None if bn <= NARROW.len() => mul_narrow,
        None => STRIPS[0].get(bn - 1).copied().unwrap_or(mul),
    },
    sqr: |n| SQUARES.get(n - 1).copied().unwrap_or(sqr),
};

/// For an > 16: a straight-line head of 8 to 15 limbs, then blocks of eight.
unsafe extern "C" fn mul_narrow(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    bn: usize,
) -> u64 {
    let head = 8 + an % 8;
    // SAFETY: the caller's contract, ADX included. The head leaves the bn limbs that the loop adds.
    unsafe {
        PRODUCTS[head - 1][bn - 1](r, a, head, b, bn);
        NARROW[bn - 1](r.add(head), a.add(head), an - head, b, bn)
    }
}

unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, ADX included.
    unsafe { mul_by_strips(&STRIPS, r, (a, an), (b, bn)) }
}

unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract, ADX included; only sizes past `SQUARES` come here.
    unsafe { sqr_by_halves(&super::AVX2_ADX, r, a, n) }
}
