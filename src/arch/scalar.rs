//! Schoolbook products on whole limbs, put together from any set of shorter kernels.

use super::kernels::{Kernels, MulKernel, Schoolbook};

/// The limit of the scalar schoolbook kernels, which bounds their stack.
pub const SCALAR_MAX_LIMBS: usize = 128;

/// The next strip of `left` limbs. The last two share evenly, because a narrow strip costs more
/// for each limb product.
#[inline(always)]
pub fn strip_width(left: usize, widest: usize) -> usize {
    if left <= widest { left } else { left.div_ceil(2).min(widest) }
}

/// Multiplies `a` by each strip of `b` in turn. `strips[0][w - 1]` multiplies by a strip of w
/// limbs, and `strips[1][w - 1]` also adds the first `an` limbs of its output area.
///
/// # Safety
/// As for a [`MulKernel`], except that `an` may be below `bn`; the CPU must run `strips`.
#[inline(always)]
pub unsafe fn mul_by_strips<const WIDTH: usize>(
    strips: &[[MulKernel; WIDTH]; 2],
    r: *mut u64,
    (a, an): (*const u64, usize),
    (b, bn): (*const u64, usize),
) -> u64 {
    let (mut done, mut top) = (0, 0);
    while done < bn {
        let width = strip_width(bn - done, WIDTH);
        let kernel = strips[usize::from(done > 0)][width - 1];
        // SAFETY: done + width ≤ bn, and the strips before have written r[..an + done].
        top = unsafe { kernel(r.add(done), a, an, b.add(done), width) };
        done += width;
    }
    top
}

/// Squares `a` from the squares of its halves and their product, all by scalar kernels.
///
/// # Safety
/// As for a `SqrKernel`, with 2 ≤ n ≤ [`SCALAR_MAX_LIMBS`]; the CPU must run `kernels`.
#[inline(always)]
pub unsafe fn sqr_by_halves(kernels: &Kernels, r: *mut u64, a: *const u64, n: usize) {
    let (low, high) = (n.div_ceil(2), n / 2);
    let mut cross = std::mem::MaybeUninit::<[u64; SCALAR_MAX_LIMBS]>::uninit();
    let cross = cross.as_mut_ptr().cast::<u64>();
    let Schoolbook { mul, sqr, .. } = kernels.scalar;
    // SAFETY: the three products fill r[..2n] and cross[..n], and low + n ≤ 2n.
    unsafe {
        sqr(low)(r, a, low);
        sqr(high)(r.add(2 * low), a.add(low), high);
        mul(low, high)(cross, a, low, a.add(low), high);
        let mut carry = u64::from(kernels.add.get(n)(cross, cross, cross, n));
        carry += u64::from(kernels.add.get(n)(r.add(low), r.add(low), cross, n));
        for limb in std::slice::from_raw_parts_mut(r.add(low + n), high) {
            let (sum, overflow) = limb.overflowing_add(carry);
            (*limb, carry) = (sum, overflow.into());
        }
    }
}
