//! The schoolbook product on 52-bit digits, eight to a block.
//!
//! Block k of the product sums a[i]·b[m] over i + m = k. No branch depends on a digit.
//!
//! A column sums two halves for each digit of b, so it stays below 2·8·`BLOCKS`·2^52 = 2^62.

use super::{BLOCKS, bytes, bytes_mut, digits};
use crate::arch::MulKernel;
use crate::arch::x86::avx512::diagonals::{Diagonals, LAYOUT, WIDTH};
use crate::arch::x86::avx512::{Avx512, avx512_fn, digits::Packer};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

static PRODUCTS: [MulKernel; 8] =
    [mul::<8>, mul::<1>, mul::<2>, mul::<3>, mul::<4>, mul::<5>, mul::<6>, mul::<7>];

pub fn product(bn: usize) -> MulKernel {
    PRODUCTS[digits(bn) % 8]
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

avx512_fn! {
    /// A `MulKernel` for a short operand with `LAST` digits in its last block.
    unsafe extern "C" fn mul<const LAST: usize>(
        r: *mut u64,
        a: *const u64,
        an: usize,
        b: *const u64,
        bn: usize,
    ) -> u64 {
        // SAFETY: the caller's contract, and then the product's last limb.
        unsafe {
            first_limbs::<LAST>((r, an + bn), (a, an), (b, bn));
            *r.add(an + bn - 1)
        }
    }
}

avx512_fn! {
    /// A `LowKernel`.
    pub unsafe extern "C" fn low(r: *mut u64, a: *const u64, b: *const u64, n: usize) {
        // SAFETY: the caller's contract.
        unsafe { first_limbs::<8>((r, n), (a, n), (b, n)) }
    }
}

/// Writes the first `rn` limbs of the product.
///
/// # Safety
/// As for a `MulKernel`, in a function that is compiled for this instruction set.
#[inline(always)]
unsafe fn first_limbs<const LAST: usize>(
    (r, rn): (*mut u64, usize),
    (a, an): (*const u64, usize),
    (b, bn): (*const u64, usize),
) {
    // SAFETY: the caller's contract gives the CPU's features and these areas. Below, both indices
    // are at most k and inside their operands, and k + 1 − (k − m) is below `BLOCKS`, so the ring
    // still holds the block.
    unsafe {
        let (simd, product, a, b) = (Avx512::new(), bytes_mut(r, rn), bytes(a, an), bytes(b, bn));
        let [a_blocks, b_blocks, blocks] =
            [a.len(), b.len(), product.len()].map(|n| n.div_ceil(WIDTH));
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
            for m in first..last.min(k + 1) {
                sums.add_product::<8>(a_ring.get(k - m), b_ring.get(m));
            }
            if (first..=k).contains(&last) {
                sums.add_product::<LAST>(a_ring.get(k - last), b_ring.get(last));
            }
            packer.push(sums.columns(&previous));
            previous = sums;
        }
    }
}
