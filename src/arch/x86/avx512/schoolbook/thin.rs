//! The schoolbook product for a short operand of up to three blocks, whose digits each fill a register.
//!
//! The long operand streams past them, and moves up a lane for each place in a block. So every product
//! lands on its own column, and no lane is empty. A column sums at most 48 halves, so it stays below 2^58.

use super::{bytes, bytes_mut, digits};
use crate::arch::x86::avx512::diagonals::{LAYOUT, WIDTH, splat_digit};
use crate::arch::x86::avx512::{Avx512, avx512_fn, digits::Packer};
use crate::arch::{MulKernel, Vectors};
use std::arch::x86_64::*;

/// With more, it beats `window` only where the long operand is several times as long.
pub const MOST_BLOCKS: usize = 3;

macro_rules! by_limbs {
    ($($limbs:literal)+) => { [$(mul::<{ digits($limbs) }>),+] };
}

/// By the short operand's limbs, from 1. They branch on their carries.
pub static PRODUCTS: [MulKernel; MOST_BLOCKS * WIDTH / 8] =
    by_limbs!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19);

/// So many bytes ahead are fetched, which takes up to a fifth off an operand that is past the caches.
const AHEAD: usize = 1024;

struct Rows<const DIGITS: usize> {
    digits: [__m512i; DIGITS],
    /// The long operand's last block so far.
    below: __m512i,
    /// What the blocks so far have added to the next blocks of the product.
    sums: [__m512i; MOST_BLOCKS],
}

impl<const DIGITS: usize> Rows<DIGITS> {
    avx512_fn! {
        /// The column sums that lie where the long operand's next block does.
        #[inline]
        fn columns(&mut self, block: __m512i) -> __m512i {
            let zero = _mm512_setzero_si512();
            let (mut low, mut high, mut moved) = (self.sums, [zero; MOST_BLOCKS], [block; 9]);
            macro_rules! add_rows {
                ($($place:literal)+) => {$(
                    moved[$place + 1] = _mm512_alignr_epi64::<{ 7 - $place }>(block, self.below);
                    for k in 0..MOST_BLOCKS {
                        if let Some(&digit) = self.digits.get(8 * k + $place) {
                            low[k] = _mm512_madd52lo_epu64(low[k], moved[$place], digit);
                            high[k] = _mm512_madd52hi_epu64(high[k], moved[$place + 1], digit);
                        }
                    }
                )+};
            }
            add_rows!(0 1 2 3 4 5 6 7);
            for k in 0..MOST_BLOCKS {
                low[k] = _mm512_add_epi64(low[k], high[k]);
            }
            (self.below, self.sums) = (block, [low[1], low[2], zero]);
            low[0]
        }
    }
}

avx512_fn! {
    /// A `MulKernel` for a short operand of so many `DIGITS`.
    unsafe extern "C" fn mul<const DIGITS: usize>(
        r: *mut u64,
        a: *const u64,
        an: usize,
        b: *const u64,
        bn: usize,
    ) -> u64 {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, product, mut a, b) =
            unsafe { (Avx512::new(), bytes_mut(r, an + bn), bytes(a, an), bytes(b, bn)) };
        let (zero, mut short) = (simd.zero(), [simd.zero(); MOST_BLOCKS]);
        for k in 0..DIGITS.div_ceil(8) {
            short[k] = LAYOUT.unpack(simd, &b[WIDTH * k..]);
        }
        let mut rows = Rows { digits: [zero; DIGITS], below: zero, sums: [zero; _] };
        for i in 0..DIGITS {
            rows.digits[i] = splat_digit(simd, &short[i / 8], i % 8);
        }
        let mut packer = Packer::new(simd, LAYOUT, product);
        // Masked loads and stores would take half as long again on Ice Lake.
        while let Some(whole) = a.first_chunk() {
            simd.prefetch_near(a.as_ptr().wrapping_add(AHEAD).cast());
            simd.prefetch_near(packer.next_byte().wrapping_add(AHEAD).cast());
            packer.push_and_spill(rows.columns(LAYOUT.unpack_multiplicands(simd, whole)));
            a = &a[WIDTH..];
        }
        while !packer.is_full() {
            packer.push_openly::<false>(rows.columns(LAYOUT.unpack(simd, a)));
            a = &a[a.len().min(WIDTH)..];
        }
        // SAFETY: the product's last limb.
        unsafe { *r.add(an + bn - 1) }
    }
}
