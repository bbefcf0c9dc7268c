//! Carry chains, in blocks that let the compiler keep the carry in the CPU's flag.

use crate::arch::opaque::opaque_word;
use std::mem::MaybeUninit;
use std::slice;

/// r = a ± b ± `carry` on n limbs, and the carry out. `r` may be `a` or `b`.
#[inline(always)]
unsafe fn chain<const SUBTRACT: bool>(
    r: *mut u64,
    a: *const u64,
    b: *const u64,
    n: usize,
    mut carry: u64,
) -> u64 {
    let step = if SUBTRACT { u64::borrowing_sub } else { u64::carrying_add };
    let (zero, ones, mut done) = (opaque_word(0), opaque_word(!0), 0);
    for block in [16, 4, 1] {
        while done + block <= n {
            // The carry enters and leaves as steps of the same chain.
            let mut flag = carry.overflowing_add(ones).1;
            for i in 0..block {
                // SAFETY: done + i < n, and a limb is read before its place in `r` is written.
                unsafe {
                    (*r.add(done + i), flag) = step(*a.add(done + i), *b.add(done + i), flag)
                };
            }
            (carry, done) = (opaque_word(step(zero, 0, flag).0), done + block);
        }
    }
    carry & 1
}

/// A `CarryKernel`.
pub unsafe extern "C" fn carry_chain<const SUBTRACT: bool>(
    r: *mut u64,
    a: *const u64,
    b: *const u64,
    n: usize,
) -> bool {
    // SAFETY: the caller's contract.
    unsafe { chain::<SUBTRACT>(r, a, b, n, 0) != 0 }
}

/// A `ButterflyKernel`. Two chains and a shift do not fit the registers at once, so they take
/// turns on a stretch that stays in the nearest cache.
pub unsafe fn butterfly(
    x: *mut u64,
    diff: *mut u64,
    y: *const u64,
    len: usize,
    shift: usize,
) -> [u64; 2] {
    const STRETCH: usize = 256;
    // SAFETY: the caller's contract.
    let (low, high) = unsafe { slice::from_raw_parts(y, len) }.split_at(len - shift / 64);
    let (bits, mut below) = (shift as u32 % 64, !low[low.len() - 1]);
    let (mut staged, mut done, mut carries) = ([MaybeUninit::uninit(); STRETCH], 0, [1; 2]);
    for (part, flip) in [(high, !0), (low, 0)] {
        for stretch in part.chunks(STRETCH) {
            let (n, mut u) = (stretch.len(), stretch.as_ptr());
            if bits > 0 {
                staged[0].write((stretch[0] ^ flip) << bits | below >> (64 - bits));
                for ((place, limb), below) in staged[1..].iter_mut().zip(&stretch[1..]).zip(stretch)
                {
                    place.write((limb << bits | below >> (64 - bits)) ^ flip);
                }
                (u, below) = (staged.as_ptr().cast(), stretch[n - 1] ^ flip);
            }
            // SAFETY: `u` holds n limbs, and done + n ≤ len.
            unsafe {
                let (x, diff, [carry, borrow]) = (x.add(done), diff.add(done), carries);
                carries = if bits == 0 && flip != 0 {
                    // Adding a complement is subtracting, with the carry complemented.
                    let borrow = chain::<false>(diff, x, u, n, borrow ^ 1) ^ 1;
                    [chain::<true>(x, x, u, n, carry ^ 1) ^ 1, borrow]
                } else {
                    let borrow = chain::<true>(diff, x, u, n, borrow);
                    [chain::<false>(x, x, u, n, carry), borrow]
                };
            }
            done += n;
        }
    }
    carries
}
