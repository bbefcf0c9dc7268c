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
        None => STRIPS[0].get(bn - 1).copied().unwrap_or(mul),
    },
    sqr: |n| SQUARES.get(n - 1).copied().unwrap_or(sqr),
};

unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, ADX included.
    unsafe { mul_by_strips(&STRIPS, r, (a, an), (b, bn)) }
}

unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract, ADX included; only sizes past `SQUARES` come here.
    unsafe { sqr_by_halves(&super::AVX2_ADX, r, a, n) }
}
