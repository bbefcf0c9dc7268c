//! The table of limb kernels that each instruction set fills in. `limb/` gives them safe faces.

use super::Isa;

/// Products of operands up to this many limbs have no branch and no address that depends on a
/// limb's value.
pub const TINY: usize = 16;

/// `(r, a, an, b, bn)`: writes the an + bn limbs of a·b and returns the top one.
/// Needs an ≥ bn ≥ 1, and `r` apart from both operands. The signature is `mpn_mul`'s, so that the
/// C entry point can jump straight to a kernel.
pub type MulKernel = unsafe extern "C" fn(*mut u64, *const u64, usize, *const u64, usize) -> u64;

/// `(r, a, n)`: writes the 2n limbs of a². Needs n ≥ 1, and `r` apart from `a`.
pub type SqrKernel = unsafe extern "C" fn(*mut u64, *const u64, usize);

/// `(r, a, b, n)`: writes n ≥ 0 limbs and returns the carry or borrow. `r` may be `a` or `b`.
pub type CarryKernel = unsafe fn(*mut u64, *const u64, *const u64, usize) -> bool;

/// `(x, diff, y, len, shift)`, on areas of `len` limbs that lie apart, for shift < 64·len.
///
/// Let u be `y` rotated left by `shift` bits, with the bits that came round complemented. The
/// kernel sets `diff` to x − u − 1 and `x` to x + u + 1, and returns the carry and the borrow.
pub type ButterflyKernel = unsafe fn(*mut u64, *mut u64, *const u64, usize, usize) -> [u64; 2];

/// One way to form quadratic-time products.
pub struct Schoolbook {
    pub name: &'static str,
    /// The longest short operand that the kernels take.
    pub max_limbs: usize,
    /// The kernel for a shape. Past [`TINY`] limbs, the long length makes no difference.
    pub mul: fn(usize, usize) -> MulKernel,
    /// The kernel for a size.
    pub sqr: fn(usize) -> SqrKernel,
}

pub struct Kernels {
    pub isa: Isa,
    pub description: &'static str,
    pub add: CarryKernel,
    pub sub: CarryKernel,
    pub butterfly: ButterflyKernel,
    /// On whole limbs.
    pub scalar: Schoolbook,
    /// On vectors of digits, which pays once the conversions are small beside the product.
    pub vector: Option<Schoolbook>,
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
        // The last two share evenly, because a narrow strip costs more for each limb product.
        let left = bn - done;
        let width = if left <= WIDTH { left } else { left.div_ceil(2).min(WIDTH) };
        let kernel = strips[usize::from(done > 0)][width - 1];
        // SAFETY: done + width ≤ bn, and the strips before have written r[..an + done].
        top = unsafe { kernel(r.add(done), a, an, b.add(done), width) };
        done += width;
    }
    top
}

/// Squares `a` from the squares of its halves and their product, all by `schoolbook`.
///
/// # Safety
/// As for a [`SqrKernel`], with 2 ≤ n ≤ [`SCALAR_MAX_LIMBS`]; the CPU must run `kernels`.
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
        let mut carry = u64::from((kernels.add)(cross, cross, cross, n));
        carry += u64::from((kernels.add)(r.add(low), r.add(low), cross, n));
        for limb in std::slice::from_raw_parts_mut(r.add(low + n), high) {
            let (sum, overflow) = limb.overflowing_add(carry);
            (*limb, carry) = (sum, overflow.into());
        }
    }
}

/// The limit of the scalar schoolbook kernels, which bounds their stack.
pub const SCALAR_MAX_LIMBS: usize = 128;
