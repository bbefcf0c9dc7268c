//! Carry chains on eight limbs at a time.

use super::avx512_fn;
use crate::arch::x86::butterfly::{self, LimbBlock, ripple};
use crate::arch::x86::intrinsic_methods;
use std::arch::x86_64::*;

impl LimbBlock for __m512i {
    const LANES: usize = 8;

    intrinsic_methods! {
        unsafe fn load(from: *const u64) -> Self {
            _mm512_loadu_si512(from.cast())
        }

        unsafe fn store(self, to: *mut u64) {
            _mm512_storeu_si512(to.cast(), self);
        }

        unsafe fn splat(limb: u64) -> Self {
            _mm512_set1_epi64(limb as i64)
        }

        unsafe fn complement(self) -> Self {
            _mm512_xor_si512(self, Self::splat(!0))
        }

        unsafe fn shift_left(self, below: Self, bits: u32) -> Self {
            let incoming = _mm512_srlv_epi64(_mm512_alignr_epi64::<7>(self, below), Self::splat((64 - bits).into()));
            _mm512_or_si512(_mm512_sllv_epi64(self, Self::splat(bits.into())), incoming)
        }

        unsafe fn add(self, other: Self, carry: &mut u64) -> Self {
            let (sum, ones) = (_mm512_add_epi64(self, other), Self::splat(!0));
            let (over, full) = (_mm512_cmplt_epu64_mask(sum, self), _mm512_cmpeq_epu64_mask(sum, ones));
            _mm512_mask_sub_epi64(sum, ripple::<8>(over.into(), full.into(), carry) as u8, sum, ones)
        }

        unsafe fn sub(self, other: Self, borrow: &mut u64) -> Self {
            let (under, equal) = (_mm512_cmplt_epu64_mask(self, other), _mm512_cmpeq_epu64_mask(self, other));
            let (difference, lanes) = (_mm512_sub_epi64(self, other), ripple::<8>(under.into(), equal.into(), borrow));
            _mm512_mask_add_epi64(difference, lanes as u8, difference, Self::splat(!0))
        }

        /// The masks keep each load to its own limbs.
        unsafe fn load_round(end: *const u64, count: usize, start: *const u64) -> Self {
            let first = (1 << count) - 1;
            let complemented = _mm512_maskz_loadu_epi64(first, end.sub(count).cast()).complement();
            _mm512_mask_loadu_epi64(complemented, !first, start.wrapping_sub(count).cast())
        }
    }
}

avx512_fn! {
    /// A `ButterflyKernel`.
    pub unsafe fn butterfly(x: *mut u64, diff: *mut u64, y: *const u64, len: usize, shift: usize) -> [u64; 2] {
        // SAFETY: the caller's contract.
        unsafe { butterfly::butterfly::<__m512i>(x, diff, y, len, shift) }
    }
}

avx512_fn! {
    /// A `CarryKernel`.
    pub unsafe extern "C" fn carry_chain<const SUBTRACT: bool>(
        r: *mut u64,
        a: *const u64,
        b: *const u64,
        n: usize,
    ) -> bool {
        let (whole, mask, mut carry) = (n - n % 8, (1 << (n % 8)) - 1, 0);
        // SAFETY: whole vectors end at `whole` ≤ n, and the mask stops the last one at n.
        unsafe {
            let mut step = |x: __m512i, y| if SUBTRACT { x.sub(y, &mut carry) } else { x.add(y, &mut carry) };
            for i in (0..whole).step_by(8) {
                step(__m512i::load(a.add(i)), __m512i::load(b.add(i))).store(r.add(i));
            }
            // The lanes past the end are filled so as to pass the carry on.
            let fill = __m512i::splat(if SUBTRACT { 0 } else { !0 });
            let x = _mm512_mask_loadu_epi64(fill, mask, a.add(whole).cast());
            let last = step(x, _mm512_maskz_loadu_epi64(mask, b.add(whole).cast()));
            _mm512_mask_storeu_epi64(r.add(whole).cast(), mask, last);
        }
        carry != 0
    }
}
