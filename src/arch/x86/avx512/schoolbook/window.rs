//! The schoolbook product for a short operand whose digits fit the registers.
//!
//! That operand lies in a window, which moves up a lane for each of the eight places that a digit of
//! the other can have in its block. So every product lands on its own column and no sum is ever
//! moved, at the price of the lanes that the window leaves empty.
//!
//! A column sums two halves for each of at most 80 digits, so it stays below 2^60.

use super::{bytes, bytes_mut, digits};
use crate::arch::x86::avx512::diagonals::{LAYOUT, WIDTH, splat_digit};
use crate::arch::x86::avx512::{Avx512, avx512_fn, digits::Packer};
use crate::arch::{MulKernel, SqrKernel, TINY, opaque_reference};
use std::arch::x86_64::*;
use std::hint::{assert_unchecked, black_box};

/// With fewer, each sum waits for the multiplier. These kernels also branch on their carries.
pub const LEAST_BLOCKS: usize = 4;
const _: () = assert!((LEAST_BLOCKS - 1) * WIDTH >= 8 * TINY);
/// The window and the sums then take all 32 registers but one.
pub const MOST_BLOCKS: usize = 10;

pub static PRODUCTS: [MulKernel; MOST_BLOCKS + 1 - LEAST_BLOCKS] =
    [mul::<4>, mul::<5>, mul::<6>, mul::<7>, mul::<8>, mul::<9>, mul::<10>];
pub static SQUARES: [SqrKernel; MOST_BLOCKS + 1 - LEAST_BLOCKS] =
    [sqr::<4>, sqr::<5>, sqr::<6>, sqr::<7>, sqr::<8>, sqr::<9>, sqr::<10>];

/// Runs a block as straight-line code, so that arrays stay in registers.
macro_rules! unroll {
    ($i:ident < $end:expr, $body:block) => { unroll!(@ $i, $end, $body, 0 1 2 3 4 5 6 7 8 9 10) };
    (@ $i:ident, $end:expr, $body:block, $($value:literal)+) => {$(
        let $i: usize = $value;
        if $i < $end $body
    )+};
}

/// The product of two numbers of N blocks, under way.
struct Window<const N: usize> {
    /// One of the two, and a block for it to move into.
    blocks: [__m512i; MOST_BLOCKS + 1],
    /// Its digits, and the lanes that it has moved.
    reach: usize,
    sums: [__m512i; 2 * MOST_BLOCKS + 2],
}

impl<const N: usize> Window<N> {
    #[inline(always)]
    fn new(simd: Avx512) -> Self {
        Self { blocks: [simd.zero(); _], reach: 0, sums: [simd.zero(); _] }
    }

    #[inline(always)]
    fn hold(&mut self, simd: Avx512, blocks: &[__m512i; N], digits: usize) {
        unroll!(i < N + 1, { self.blocks[i] = blocks.get(i).copied().unwrap_or(simd.zero()) });
        self.reach = digits;
    }

    #[inline(always)]
    fn move_up(&mut self, simd: Avx512) {
        unroll!(down < N + 1, {
            let i = N.saturating_sub(down);
            let below = self.blocks.get(i.wrapping_sub(1)).copied().unwrap_or(simd.zero());
            // SAFETY: the token.
            self.blocks[i] = unsafe { _mm512_alignr_epi64::<7>(self.blocks[i], below) };
        });
        self.reach += 1;
    }

    /// Adds the low or the high halves of block i times a digit of block m, in the given lanes.
    #[inline(always)]
    fn add<const HIGH: bool>(&mut self, _: Avx512, [i, m]: [usize; 2], digit: __m512i, lanes: u8) {
        if i < N || self.reach > 8 * N {
            let (sum, block) = (&mut self.sums[m + i], self.blocks[i]);
            // SAFETY: the token.
            *sum = unsafe {
                match HIGH {
                    false => _mm512_mask_madd52lo_epu64(*sum, lanes, block, digit),
                    true => _mm512_mask_madd52hi_epu64(*sum, lanes, block, digit),
                }
            };
        }
    }

    /// Adds the rows of the digits that have this place in their blocks, of the first `digits`.
    #[inline(always)]
    fn add_rows<const HIGH: bool>(
        &mut self,
        simd: Avx512,
        (rows, digits): (&[__m512i; N], usize),
        place: usize,
    ) {
        unroll!(m < N, {
            if 8 * m + place >= digits {
                return;
            }
            let digit = splat_digit(simd, &rows[m % N], place);
            unroll!(i < N + 1, { self.add::<HIGH>(simd, [i, m], digit, !0) });
        });
    }

    /// Adds the rows of a square, in which a row has only the digits above its own. Those start in the
    /// window's block m for the `EARLY` four places, and in the next for the others.
    #[inline(always)]
    fn add_triangle<const HIGH: bool, const EARLY: bool>(
        &mut self,
        simd: Avx512,
        rows: &[__m512i; N],
        place: usize,
    ) {
        let above = (!0u32 << (2 * place + 1 + usize::from(HIGH))).to_le_bytes();
        unroll!(m < N, {
            let (digit, first) = (splat_digit(simd, &rows[m % N], place), m + usize::from(!EARLY));
            unroll!(i < N + 1, {
                if i >= first {
                    let lanes = if i == first { above[first - m] } else { !0 };
                    self.add::<HIGH>(simd, [i, m], digit, lanes);
                }
            });
        });
    }
}

#[inline(always)]
fn unpack<const N: usize>(simd: Avx512, bytes: &[u8]) -> [__m512i; N] {
    let mut blocks = [simd.zero(); N];
    unroll!(i < N, {
        if WIDTH * i < bytes.len() {
            blocks[i % N] = LAYOUT.unpack(simd, &bytes[WIDTH * i..]);
        }
    });
    blocks
}

avx512_fn! {
    /// A `MulKernel` for a short operand of N blocks. The long one goes through N blocks at a time.
    unsafe extern "C" fn mul<const N: usize>(
        r: *mut u64,
        a: *const u64,
        an: usize,
        b: *const u64,
        bn: usize,
    ) -> u64 {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, product, a, b) = unsafe {
            assert_unchecked(8 * bn > WIDTH * (N - 1));
            (Avx512::new(), bytes_mut(r, an + bn), bytes(a, an), bytes(b, bn))
        };
        let (short, mut left) = (unpack::<N>(simd, b), digits(an));
        let (mut window, mut packer) = (Window::<N>::new(simd), Packer::new(simd, LAYOUT, product));
        for part in a.chunks(WIDTH * N) {
            let rows = unpack::<N>(simd, part);
            window.hold(simd, opaque_reference(&short), digits(bn));
            // Unrolled, the kernels would crowd each other out of the instruction cache.
            for place in 0..black_box(8) {
                window.add_rows::<false>(simd, (&rows, left), place);
                window.move_up(simd);
                window.add_rows::<true>(simd, (&rows, left), place);
            }
            unroll!(k < N, {
                packer.push_openly::<false>(window.sums[k]);
                window.sums[k] = std::mem::replace(&mut window.sums[N + k], simd.zero());
            });
            left = left.saturating_sub(8 * N);
        }
        unroll!(k < N, {
            if !packer.is_full() {
                packer.push_openly::<false>(window.sums[k]);
            }
        });
        // SAFETY: the product's last limb.
        unsafe { *r.add(an + bn - 1) }
    }
}

avx512_fn! {
    /// A `SqrKernel` for N blocks.
    unsafe extern "C" fn sqr<const N: usize>(r: *mut u64, a: *const u64, n: usize) {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, square, a) = unsafe {
            assert_unchecked(8 * n > WIDTH * (N - 1) && n <= WIDTH * N / 8);
            (Avx512::new(), bytes_mut(r, 2 * n), bytes(a, n))
        };
        let (rows, mut window, half) = (unpack::<N>(simd, a), Window::<N>::new(simd), black_box(4));
        window.hold(simd, &rows, digits(n));
        for place in 0..half {
            window.add_triangle::<false, true>(simd, &rows, place);
            window.move_up(simd);
            window.add_triangle::<true, true>(simd, &rows, place);
        }
        for place in half..8 {
            window.add_triangle::<false, false>(simd, &rows, place);
            window.move_up(simd);
            window.add_triangle::<true, false>(simd, &rows, place);
        }
        let mut packer = Packer::new(simd, LAYOUT, square);
        unroll!(i < N, {
            let low = _mm512_madd52lo_epu64(simd.zero(), rows[i % N], rows[i % N]);
            let high = _mm512_madd52hi_epu64(simd.zero(), rows[i % N], rows[i % N]);
            let squares = simd.interleaved(low, high);
            unroll!(j < 2, {
                let sum = window.sums[(2 * i + j) % (2 * N)];
                if !packer.is_full() {
                    packer.push_openly::<false>(_mm512_add_epi64(_mm512_add_epi64(sum, sum), squares[j % 2]));
                }
            });
        });
    }
}
