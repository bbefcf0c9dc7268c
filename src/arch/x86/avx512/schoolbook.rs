//! The schoolbook product on 52-bit digits, eight to a block.
//!
//! Block k of the product sums a[i]·b[m] over i + m = k. Digit s of b[m] multiplies all of a[i],
//! and belongs s lanes further up. So there is one accumulator for each s, every load is aligned,
//! and the lanes are moved once for each block of output rather than once for each product.
//! Digits are unpacked and packed on the way, where they hide behind the multiplications.
//!
//! A column sums two halves for each digit of b, so it stays below 2·8·`BLOCKS`·2^52 = 2^62.

use super::digits::{Layout, Packer};
use super::{Avx512, avx512_fn};
use crate::arch::{MulKernel, Schoolbook, SqrKernel};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::slice;

const WIDTH: usize = 52;
const LAYOUT: &Layout = Layout::of(WIDTH as u32);
/// The most blocks in the short operand, which is also the size of the ring for the long one.
const BLOCKS: usize = 64;

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "52-bit digits, IFMA",
    max_limbs: (BLOCKS - 1) * WIDTH / 8,
    mul: |_, bn| PRODUCTS[digits(bn) % 8],
    sqr: |n| SQUARES[digits(n) % 8],
};

static PRODUCTS: [MulKernel; 8] =
    [mul::<8>, mul::<1>, mul::<2>, mul::<3>, mul::<4>, mul::<5>, mul::<6>, mul::<7>];
static SQUARES: [SqrKernel; 8] =
    [sqr::<8>, sqr::<1>, sqr::<2>, sqr::<3>, sqr::<4>, sqr::<5>, sqr::<6>, sqr::<7>];

fn digits(limbs: usize) -> usize {
    (64 * limbs).div_ceil(WIDTH)
}

/// The last `BLOCKS` blocks of an operand to have been unpacked.
struct Ring([MaybeUninit<__m512i>; BLOCKS]);

impl Ring {
    const EMPTY: Self = Self([MaybeUninit::uninit(); BLOCKS]);

    #[inline(always)]
    fn unpack(&mut self, simd: Avx512, bytes: &[u8], block: usize) {
        if let Some(rest @ [_, ..]) = bytes.get(WIDTH * block..) {
            self.0[block % BLOCKS].write(LAYOUT.unpack(simd, rest));
        }
    }

    /// # Safety
    /// The block must have been unpacked.
    #[inline(always)]
    unsafe fn get(&self, block: usize) -> &__m512i {
        // SAFETY: the caller's promise.
        unsafe { self.0[block % BLOCKS].assume_init_ref() }
    }
}

/// Partial sums for one block of output. Entry s belongs s lanes further up.
#[derive(Clone, Copy)]
struct Diagonals([__m512i; 9]);

impl Diagonals {
    avx512_fn! {
        #[inline]
        fn zero() -> Self {
            Self([_mm512_setzero_si512(); 9])
        }
    }

    avx512_fn! {
        /// Adds the product of `a` and the first `DIGITS` digits of `b`.
        #[inline]
        fn add_product<const DIGITS: usize>(&mut self, a: &__m512i, b: &__m512i) {
            // SAFETY: a vector is eight plain words.
            let b = unsafe { &*std::ptr::from_ref(b).cast::<[i64; 8]>() };
            for (s, &digit) in b[..DIGITS].iter().enumerate() {
                let digit = _mm512_set1_epi64(digit);
                self.0[s + 1] = _mm512_madd52hi_epu64(self.0[s + 1], *a, digit);
                self.0[s] = _mm512_madd52lo_epu64(self.0[s], *a, digit);
            }
        }
    }

    avx512_fn! {
        /// The block's column sums, which take in the lanes that `previous` pushed out.
        #[inline]
        fn columns(&self, previous: &Self) -> __m512i {
            let mut sum = _mm512_add_epi64(self.0[0], previous.0[8]);
            macro_rules! add_moved {
                ($($s:literal)+) => {$(
                    let moved = _mm512_alignr_epi64::<{ 8 - $s }>(self.0[$s], previous.0[$s]);
                    sum = _mm512_add_epi64(sum, moved);
                )+};
            }
            add_moved!(1 2 3 4 5 6 7);
            sum
        }
    }
}

avx512_fn! {
    /// A `MulKernel` for a short operand with `LAST` digits in its last block.
    unsafe extern "C" fn mul<const LAST: usize>(
        r: *mut u64,
        a: *const u64,
        an: usize,
        b: *const u64,
        bn: usize,
    ) -> u64 {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, product, a, b) = unsafe {(
            Avx512::new(),
            slice::from_raw_parts_mut(r.cast::<u8>(), 8 * (an + bn)),
            slice::from_raw_parts(a.cast::<u8>(), 8 * an),
            slice::from_raw_parts(b.cast::<u8>(), 8 * bn),
        )};
        let [a_blocks, b_blocks, blocks] = [a.len(), b.len(), product.len()].map(|n| n.div_ceil(WIDTH));
        let last = b_blocks - 1;
        let (mut a_ring, mut b_ring) = (Ring::EMPTY, Ring::EMPTY);
        a_ring.unpack(simd, a, 0);
        b_ring.unpack(simd, b, 0);
        let mut packer = Packer::new(simd, LAYOUT, product);
        let mut previous = Diagonals::zero();
        for k in 0..blocks {
            a_ring.unpack(simd, a, k + 1);
            b_ring.unpack(simd, b, k + 1);
            let mut sums = Diagonals::zero();
            let first = (k + 1).saturating_sub(a_blocks);
            // SAFETY: both indices are at most k and inside their operands, and k + 1 − (k − m)
            // is below `BLOCKS`, so the ring still holds the block.
            unsafe {
                for m in first..last.min(k + 1) {
                    sums.add_product::<8>(a_ring.get(k - m), b_ring.get(m));
                }
                if (first..=k).contains(&last) {
                    sums.add_product::<LAST>(a_ring.get(k - last), b_ring.get(last));
                }
            }
            packer.push(sums.columns(&previous));
            previous = sums;
        }
        // SAFETY: the product's last limb, just written.
        unsafe { *r.add(an + bn - 1) }
    }
}

avx512_fn! {
    /// A `SqrKernel` for an operand with `LAST` digits in its last block.
    unsafe extern "C" fn sqr<const LAST: usize>(r: *mut u64, a: *const u64, n: usize) {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, square, a) = unsafe {(
            Avx512::new(),
            slice::from_raw_parts_mut(r.cast::<u8>(), 16 * n),
            slice::from_raw_parts(a.cast::<u8>(), 8 * n),
        )};
        let (last, blocks) = (a.len().div_ceil(WIDTH) - 1, square.len().div_ceil(WIDTH));
        let mut ring = Ring::EMPTY;
        ring.unpack(simd, a, 0);
        let mut packer = Packer::new(simd, LAYOUT, square);
        let mut previous = Diagonals::zero();
        for k in 0..blocks {
            ring.unpack(simd, a, k + 1);
            let mut sums = Diagonals::zero();
            // SAFETY: every index is at most k and at most `last`.
            unsafe {
                for m in k / 2 + 1..last.min(k + 1) {
                    sums.add_product::<8>(ring.get(k - m), ring.get(m));
                }
                if (last..2 * last).contains(&k) {
                    sums.add_product::<LAST>(ring.get(k - last), ring.get(last));
                }
                for sum in &mut sums.0 {
                    *sum = _mm512_add_epi64(*sum, *sum);
                }
                if k == 2 * last {
                    sums.add_product::<LAST>(ring.get(last), ring.get(last));
                } else if k % 2 == 0 {
                    sums.add_product::<8>(ring.get(k / 2), ring.get(k / 2));
                }
            }
            packer.push(sums.columns(&previous));
            previous = sums;
        }
    }
}
