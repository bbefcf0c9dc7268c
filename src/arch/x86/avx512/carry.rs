//! Addition and subtraction, eight limbs at a time.

use super::avx512_fn;
use std::arch::x86_64::*;

/// The lanes that receive a carry, given those that make one and those that would pass one on.
/// An integer addition ripples them all at once; `carry` goes from one vector to the next.
#[inline(always)]
pub fn ripple(generate: u8, propagate: u8, carry: &mut u32) -> u8 {
    let sum = 2 * u32::from(generate) + u32::from(propagate) + *carry;
    *carry = sum >> 8;
    sum as u8 ^ propagate
}

avx512_fn! {
    /// A `CarryKernel`.
    pub unsafe fn carry_chain<const SUBTRACT: bool>(
        r: *mut u64,
        a: *const u64,
        b: *const u64,
        n: usize,
    ) -> bool {
        let ones = _mm512_set1_epi64(-1);
        let mut carry = 0;
        let mut step = |x, y| {
            if SUBTRACT {
                let (under, equal) = (_mm512_cmplt_epu64_mask(x, y), _mm512_cmpeq_epu64_mask(x, y));
                let (difference, lanes) = (_mm512_sub_epi64(x, y), ripple(under, equal, &mut carry));
                (_mm512_mask_add_epi64(difference, lanes, difference, ones), lanes)
            } else {
                let sum = _mm512_add_epi64(x, y);
                let (over, full) = (_mm512_cmplt_epu64_mask(sum, x), _mm512_cmpeq_epu64_mask(sum, ones));
                let lanes = ripple(over, full, &mut carry);
                (_mm512_mask_sub_epi64(sum, lanes, sum, ones), lanes)
            }
        };
        let (whole, rest) = (n - n % 8, n % 8);
        // SAFETY: whole vectors end at `whole` ≤ n, and the mask stops the last one at n.
        unsafe {
            for i in (0..whole).step_by(8) {
                let (x, y) = (_mm512_loadu_si512(a.add(i).cast()), _mm512_loadu_si512(b.add(i).cast()));
                _mm512_storeu_si512(r.add(i).cast(), step(x, y).0);
            }
            let mask = (1 << rest) - 1;
            let x = _mm512_maskz_loadu_epi64(mask, a.add(whole).cast());
            let (last, lanes) = step(x, _mm512_maskz_loadu_epi64(mask, b.add(whole).cast()));
            _mm512_mask_storeu_epi64(r.add(whole).cast(), mask, last);
            lanes >> rest & 1 != 0
        }
    }
}
