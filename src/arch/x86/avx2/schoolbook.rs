//! Quadratic-time products on 48-bit digits. No branch depends on a digit.

use super::convolution::Convolution;
use super::digits::{Balancer, VECTOR_LIMBS, Vectors};
use super::{Avx2, avx2_fn};
use crate::arch::Schoolbook;
use crate::arch::x86::mxcsr::with_default;
use std::arch::x86_64::*;
use std::slice::{from_raw_parts, from_raw_parts_mut};

/// The most vectors in the short operand.
const VECTORS: usize = 80;

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "48-bit digits, FMA",
    max_limbs: VECTORS * VECTOR_LIMBS,
    mul: |_, _| mul,
    sqr: |_| sqr,
    low: |_| low,
};

/// A `MulKernel`.
unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
    // SAFETY: the caller's contract, the CPU's features included.
    unsafe {
        let r = from_raw_parts_mut(r, an + bn);
        with_default(|| first_limbs(Avx2::new(), r, from_raw_parts(a, an), from_raw_parts(b, bn)));
        r[an + bn - 1]
    }
}

/// A `LowKernel`.
unsafe extern "C" fn low(r: *mut u64, a: *const u64, b: *const u64, n: usize) {
    // SAFETY: the caller's contract, the CPU's features included.
    with_default(|| unsafe {
        let (r, a, b) = (from_raw_parts_mut(r, n), from_raw_parts(a, n), from_raw_parts(b, n));
        match std::ptr::eq(a, b) {
            true => square(Avx2::new(), r, a),
            false => first_limbs(Avx2::new(), r, a, b),
        }
    });
}

/// A `SqrKernel`.
unsafe extern "C" fn sqr(r: *mut u64, a: *const u64, n: usize) {
    // SAFETY: the caller's contract, the CPU's features included.
    with_default(|| unsafe {
        square(Avx2::new(), from_raw_parts_mut(r, 2 * n), from_raw_parts(a, n))
    });
}

avx2_fn! {
    /// Appends the digits of `limbs`, which are an operand's next, and maybe its last.
    #[inline]
    fn unpack<const N: usize>(simd: Avx2, balancer: &mut Balancer, (limbs, is_last): (&[u64], bool), vectors: &mut Vectors<N>) {
        let (whole, _) = limbs[..limbs.len() - usize::from(is_last)].as_chunks::<VECTOR_LIMBS>();
        vectors.extend(whole.len(), |i| balancer.digits(simd.spread(&whole[i])));
        if is_last {
            vectors.extend(1, |_| balancer.last_digits(simd.spread(&limbs[VECTOR_LIMBS * whole.len()..])));
        }
    }
}

avx2_fn! {
    /// r = the first limbs of a·b, at least as many as `a` has. That passes through a window.
    fn first_limbs(simd: Avx2, mut r: &mut [u64], mut a: &[u64], b: &[u64]) {
        let (mut short, mut window) = (Vectors::<VECTORS>::new(), Vectors::<{ 2 * VECTORS }>::new());
        unpack(simd, &mut Balancer::new(simd), (b, true), &mut short);
        let (mut balancer, mut carry) = (Balancer::new(simd), 0);
        loop {
            let (first, limbs, part);
            (limbs, a) = a.split_at(a.len().min(VECTORS * VECTOR_LIMBS));
            (part, r) = r.split_at_mut(if a.is_empty() { r.len() } else { limbs.len() });
            first = window.len();
            unpack(simd, &mut balancer, (limbs, a.is_empty()), &mut window);
            carry = Convolution::product(simd, &window, &short).limbs(first, carry, part);
            if a.is_empty() {
                return;
            }
            window.keep_last(short.len());
        }
    }
}

avx2_fn! {
    /// r = the first limbs of a².
    fn square(simd: Avx2, r: &mut [u64], a: &[u64]) {
        let (mut single, mut double) = (Vectors::<VECTORS>::new(), Vectors::<VECTORS>::new());
        unpack(simd, &mut Balancer::new(simd), (a, true), &mut single);
        double.extend(single.len(), |i| _mm256_add_pd(single[i], single[i]));
        Convolution::square(simd, &single, &double).limbs(0, 0, r);
    }
}
