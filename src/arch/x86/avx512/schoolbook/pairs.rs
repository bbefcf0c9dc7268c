//! A nearly balanced product in half the multiplications, by Karatsuba's identity on every pair of
//! blocks (Weimerskirch and Paar). With d[i] = a[i]·b[i],
//!
//! a[i]·b[j] + a[j]·b[i] = (a[i] + a[j])·(b[i] + b[j]) − d[i] − d[j].
//!
//! Digits have 51 bits, so those sums need no carries. The d[i] that a block of the product takes
//! off are consecutive, so one running sum holds them.
//!
//! A product of digits adds less than 3·2^52 to its two columns. With 8·(`BLOCKS`/2 + 2) of those
//! added and 8·`BLOCKS` taken off, a column stays below 2^63 in size.

use super::{bytes, bytes_mut};
use crate::arch::x86::avx512::diagonals::{Diagonals, splat_digit};
use crate::arch::x86::avx512::digits::{Layout, Packer};
use crate::arch::x86::avx512::{Avx512, avx512_fn};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

const WIDTH: usize = 51;
const LAYOUT: &Layout = Layout::of(WIDTH as u32);
const BLOCKS: usize = 48;

/// Whether `mul` takes the shape, and beats a plain product. It pads `b` to the length of `a`, and
/// for n blocks takes about 9n² + 70n cycles, where that takes 17 for each pair of them.
pub fn pays(an: usize, bn: usize) -> bool {
    an <= BLOCKS * WIDTH / 8 && 9 * an + 70 * WIDTH / 8 < 17 * bn
}

/// As `Diagonals`, with the low and the high halves apart: a high half counts twice.
struct Halves([[__m512i; 8]; 2]);

impl Halves {
    avx512_fn! {
        #[inline]
        fn add_product(&mut self, simd: Avx512, a: __m512i, b: &__m512i) {
            let [low, high] = &mut self.0;
            for s in 0..8 {
                let digit = splat_digit(simd, b, s);
                high[s] = _mm512_madd52hi_epu64(high[s], a, digit);
                low[s] = _mm512_madd52lo_epu64(low[s], a, digit);
            }
        }
    }

    avx512_fn! {
        #[inline]
        fn diagonals(self) -> Diagonals {
            let (Self([low, high]), mut sums) = (self, Diagonals::zero());
            for s in 0..8 {
                sums.0[s] = _mm512_add_epi64(sums.0[s], low[s]);
                sums.0[s + 1] = _mm512_add_epi64(high[s], high[s]);
            }
            sums
        }
    }
}

/// Block i of each operand, and the two blocks of column sums of d[i].
struct Block {
    a: __m512i,
    b: __m512i,
    product: [__m512i; 2],
    /// b[i] + b[k − i]. It is stored a column early, so that reading its digits does not wait.
    b_sum: __m512i,
}

avx512_fn! {
    /// A `MulKernel` for a shape that `pays`.
    pub unsafe extern "C" fn mul(r: *mut u64, a: *const u64, an: usize, b: *const u64, bn: usize) -> u64 {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, product, a, b) = unsafe { (Avx512::new(), bytes_mut(r, an + bn), bytes(a, an), bytes(b, bn)) };
        let (n, zero) = (a.len().div_ceil(WIDTH), simd.zero());
        let mut room = [const { MaybeUninit::<Block>::uninit() }; BLOCKS + 1];
        let unpack = |x: &[u8], i: usize| LAYOUT.unpack(simd, &x[x.len().min(WIDTH * i)..]);
        let fresh = |i| Block { a: unpack(a, i), b: unpack(b, i), product: [zero; 2], b_sum: zero };
        let blocks = room[..=n].as_mut_ptr().cast::<Block>();
        let (mut packer, mut previous, mut running) = (Packer::new(simd, LAYOUT, product), Diagonals::zero(), zero);
        // SAFETY: blocks 0 to n are written before they are read. In the second loop k < 2n and
        // i < k − i < n, so no index passes n, and the references are to different blocks.
        unsafe {
            blocks.write(fresh(0));
            for i in 0..n {
                blocks.add(i + 1).write(fresh(i + 1));
                let (block, mut sums) = (&mut *blocks.add(i), Halves([[zero; 8]; 2]));
                sums.add_product(simd, block.a, &block.b);
                let (sums, none) = (sums.diagonals(), Diagonals::zero());
                block.product = [sums.columns(&none), none.columns(&sums)];
            }
            for k in (0usize..).take_while(|k| WIDTH * k < 8 * (an + bn)) {
                let mut sums = Halves([[zero; 8]; 2]);
                for i in (k + 1).saturating_sub(n)..k.div_ceil(2) {
                    let (x, y, next) = (&mut *blocks.add(i), &*blocks.add(k - i), &*blocks.add(k + 1 - i));
                    sums.add_product(simd, _mm512_add_epi64(x.a, y.a), &x.b_sum);
                    x.b_sum = _mm512_add_epi64(x.b, next.b);
                }
                let middle = blocks.add(k / 2);
                if k % 2 == 0 {
                    (*middle).b_sum = _mm512_add_epi64((*middle).b, (*middle.add(1)).b);
                }
                let step = |sum, half: usize| match k.checked_sub(n) {
                    None => _mm512_sub_epi64(sum, (*blocks.add(k)).product[half]),
                    Some(leaving) => _mm512_add_epi64(sum, (*blocks.add(leaving)).product[half]),
                };
                // The running sum takes off d[k/2] too, which should be added.
                let (sums, own) = (sums.diagonals(), (*middle).product[k % 2]);
                running = step(running, 0);
                let correction = _mm512_add_epi64(running, _mm512_add_epi64(own, own));
                packer.push_openly::<true>(_mm512_add_epi64(correction, sums.columns(&previous)));
                (previous, running) = (sums, step(running, 1));
            }
        }
        // SAFETY: the product's last limb.
        unsafe { *r.add(an + bn - 1) }
    }
}
