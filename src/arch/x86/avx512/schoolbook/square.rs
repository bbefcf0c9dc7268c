//! A square, outwards from its diagonal.
//!
//! Column 2i sums a[i − e]·a[i + e], and column 2i + 1 sums a[i − e]·a[i + e + 1]. With a lane for each
//! i, both factors are plain loads, no product is formed twice, and no sum is moved until it is whole.
//!
//! A column sums two halves for each digit, so it stays below 2·8·`BLOCKS`·2^52 = 2^62.

use super::{BLOCKS, bytes, bytes_mut, digits};
use crate::arch::x86::avx512::diagonals::{LAYOUT, WIDTH};
use crate::arch::x86::avx512::{Avx512, avx512_fn, digits::Packer};
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

/// The sums of the low and of the high halves of products.
#[derive(Clone, Copy)]
struct Sum {
    low: __m512i,
    high: __m512i,
}

impl Sum {
    avx512_fn! {
        #[inline]
        fn add_product(&mut self, x: __m512i, y: __m512i) {
            self.low = _mm512_madd52lo_epu64(self.low, x, y);
            self.high = _mm512_madd52hi_epu64(self.high, x, y);
        }
    }

    avx512_fn! {
        #[inline]
        fn plus(self, other: Self) -> Self {
            let low = _mm512_add_epi64(self.low, other.low);
            Self { low, high: _mm512_add_epi64(self.high, other.high) }
        }
    }
}

avx512_fn! {
    /// A `SqrKernel`. Unless it works `OPENLY`, no branch depends on a digit.
    pub unsafe extern "C" fn sqr<const OPENLY: bool>(r: *mut u64, a: *const u64, n: usize) {
        // SAFETY: the caller's contract gives the CPU's features and these areas.
        let (simd, square, a) = unsafe { (Avx512::new(), bytes_mut(r, 2 * n), bytes(a, n)) };
        let (count, blocks, zero) = (digits(n), a.len().div_ceil(WIDTH), simd.zero());
        let mut room = [MaybeUninit::uninit(); BLOCKS + 1];
        for i in 0..blocks {
            room[i + 1].write(LAYOUT.unpack(simd, &a[WIDTH * i..]));
        }
        room[0].write(zero);
        room[blocks + 1].write(zero);
        let (mut packer, mut previous) = (Packer::new(simd, LAYOUT, square), zero);
        for first in (0..count).step_by(8) {
            let middle = room.as_ptr().cast::<i64>().wrapping_add(8 + first);
            // SAFETY: the steps below reach at most eight digits past either end, where zeros lie.
            let at = |step: isize| unsafe { _mm512_loadu_epi64(middle.offset(step)) };
            // Two of each, so that none waits for the multiplier.
            let [mut even, mut odd] = [[Sum { low: zero, high: zero }; 2]; 2];
            let mut below = at(0);
            for pair in 0..(first + 8).min(count - first) / 2 {
                for k in 0..2 {
                    let step = (2 * pair + k + 1) as isize;
                    let above = at(step);
                    odd[k].add_product(below, above);
                    below = at(-step);
                    even[k].add_product(below, above);
                }
            }
            let (even, odd) = (even[0].plus(even[1]), odd[0].plus(odd[1]));
            let moved = _mm512_alignr_epi64::<7>(odd.high, previous);
            let once = even.plus(Sum { low: moved, high: odd.low });
            let mut whole = once.plus(once);
            whole.add_product(at(0), at(0));
            previous = odd.high;
            for columns in simd.interleaved(whole.low, whole.high) {
                match OPENLY {
                    _ if packer.is_full() => {}
                    true => packer.push_openly::<false>(columns),
                    false => packer.push(columns),
                }
            }
        }
    }
}
