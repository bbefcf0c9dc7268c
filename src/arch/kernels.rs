//! The table of limb kernels that each instruction set fills in. `limb/` gives them safe faces.

use super::Isa;

/// Products of operands up to this many limbs have no branch and no address that depends on a
/// limb's value.
pub const TINY: usize = 16;

/// The longest low product that scalar kernels take.
pub const SCALAR_LOW: usize = 28;

/// `(r, a, an, b, bn)`: writes the an + bn limbs of a·b and returns the top one.
/// Needs an ≥ bn ≥ 1, and `r` apart from both operands. The signature is `mpn_mul`'s, so that the
/// C entry point can jump straight to a kernel.
pub type MulKernel = unsafe extern "C" fn(*mut u64, *const u64, usize, *const u64, usize) -> u64;

/// `(r, a, n)`: writes the 2n limbs of a². Needs n ≥ 1, and `r` apart from `a`.
pub type SqrKernel = unsafe extern "C" fn(*mut u64, *const u64, usize);

/// `(r, a, b, n)`: writes the low n ≥ 1 limbs of a·b. Needs `r` apart from both operands.
pub type LowKernel = unsafe extern "C" fn(*mut u64, *const u64, *const u64, usize);

/// `(t, m, n, inverse)`, with inverse = −1/m modulo B: adds to the 2n limbs of `t` the multiple of
/// m that clears the low n. What should carry into the high half is left in the low one instead.
pub type ReduceKernel = unsafe extern "C" fn(*mut u64, *const u64, usize, u64);

/// `(t, m, r, inverse)` for one length n: r = t/B^n modulo m, and below B^n. The low half of t is clobbered.
pub type WholeReduceKernel = unsafe extern "C" fn(*mut u64, *const u64, *mut u64, u64);

/// `(r, a, factor, borrow, n)`: takes a·factor + borrow from n ≥ 0 limbs, and returns their borrow.
/// Needs borrow ≤ factor, as the one returned is.
pub type SubMultipleKernel = unsafe extern "C" fn(*mut u64, *const u64, u64, u64, usize) -> u64;

/// `(q, n, nn, d, dn, reciprocal)`, as GMP's `sbpi1_div_qr`, for nn ≥ dn ≥ 2 and areas that lie apart:
/// writes the low nn − dn limbs of the quotient, returns its top bit, and leaves the remainder in `n`.
pub type DivideKernel =
    unsafe extern "C" fn(*mut u64, *mut u64, usize, *const u64, usize, u64) -> u64;

/// As a [`DivideKernel`] for dn ≤ nn − dn + 1, but each row drops the divisor's limbs that are more than
/// one longer than the rest of the quotient. It stops early where the remainder's top limb is no less than
/// the divisor's, and returns how many limbs of the quotient are then left.
pub type RoughKernel = DivideKernel;

/// `(r, a, b, n)`: writes n ≥ 0 limbs and returns the carry or borrow. `r` may be `a` or `b`.
pub type CarryKernel = unsafe extern "C" fn(*mut u64, *const u64, *const u64, usize) -> bool;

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
    /// The kernel for a size, which for scalar kernels is at most [`SCALAR_LOW`].
    pub low: fn(usize) -> LowKernel,
}

/// A kernel for each of the first lengths, and last, one for any length.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct ByLength<K, const N: usize = { TINY + 2 }>([K; N]);

impl<K: Copy, const N: usize> ByLength<K, N> {
    /// `short` has those from length `first` on.
    pub const fn new(first: usize, short: &[K], any: K) -> Self {
        let mut kernels = [any; N];
        kernels.split_at_mut(first).1.split_at_mut(short.len()).0.copy_from_slice(short);
        assert!(first + short.len() < N);
        Self(kernels)
    }

    pub const fn all(kernel: K) -> Self {
        Self([kernel; N])
    }

    #[inline(always)]
    pub fn get(&self, n: usize) -> K {
        self.0[n.min(N - 1)]
    }
}

/// Kernels that find a multiplier limb by limb.
pub struct Rows {
    pub reduce: ByLength<ReduceKernel>,
    /// By length from 5 limbs, for as long as registers hold them.
    pub reduce_whole: &'static [WholeReduceKernel],
    pub sub_multiple: ByLength<SubMultipleKernel, ROW_KERNELS>,
    pub divide: Option<ByLength<DivideKernel, DIVISION_KERNELS>>,
    pub divide_roughly: Option<RoughKernel>,
}

/// A row's kernels: one for each length to 48 limbs, and one for any.
pub const ROW_KERNELS: usize = 3 * TINY + 2;

/// A division's kernels: one for each divisor to 32 limbs, and one for any.
pub const DIVISION_KERNELS: usize = 2 * TINY + 2;

/// Eight digits.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Block([u64; 8]);

/// An odd modulus m, with β the radix of a block.
pub struct MontgomeryModulus<'a> {
    pub blocks: &'a [Block],
    /// In as many blocks: (m·inverse + 1)/β. For kernels with [`Inverses`], their rows instead.
    pub reducer: &'a [Block],
    /// −1/m modulo β, for the others.
    pub inverse: Block,
    /// As many blocks again.
    pub work: &'a mut [Block],
}

/// `(x, y, modulus)`: x = x·y/R, or x²/R if there is no `y`, for R the radix of all the vectors.
/// Each may be a residue or c times one, if R has room for 2·log₂(c/2) bits beside the spare ones.
pub type MontgomeryKernel = unsafe fn(&mut [Block], Option<&[Block]>, &mut MontgomeryModulus);

/// Montgomery's arithmetic on vectors of digits. The kernels need nothing but the CPU's features.
pub struct Montgomery {
    pub digit_bits: usize,
    /// The digits in a vector: a block, or half of one.
    pub lanes: usize,
    /// R must have this many more bits than the modulus. A residue is under 2^52 times as great.
    pub spare_bits: usize,
    pub inverses: Option<Inverses>,
    pub max_blocks: usize,
    /// Runs work in which the others are called, with the rounding that they need.
    pub enter: fn(&mut dyn FnMut()),
    /// Zeros follow the last byte.
    pub unpack: unsafe fn(&mut [Block], &[u8]),
    /// In two's complement.
    pub pack: unsafe fn(&mut [u8], &[Block]),
    pub scale: unsafe fn(&mut [Block], u16),
    /// The kernel for so many digits.
    pub mul: fn(usize) -> MontgomeryKernel,
}

/// A table of powers of 1/2 modulo m, by which some kernels divide by R.
#[derive(Clone, Copy)]
pub struct Inverses {
    /// Each is as long as a residue.
    pub rows: usize,
    /// `(table, m, −1/m modulo 2^64)`.
    pub fill: unsafe fn(&mut [Block], &[Block], u64),
}

pub struct Kernels {
    pub isa: Isa,
    pub description: &'static str,
    pub add: ByLength<CarryKernel>,
    pub sub: ByLength<CarryKernel>,
    pub butterfly: ButterflyKernel,
    /// On whole limbs.
    pub scalar: Schoolbook,
    /// On vectors of digits, which pays once the conversions are small beside the product.
    pub vector: Option<Schoolbook>,
    pub rows: Rows,
    pub montgomery: Option<Montgomery>,
}
