//! Quadratic-time products on IFMA. Each kernel unpacks its digits and packs its limbs on the way.
//!
//! | Kernel | Takes | Multiplications for a pair of blocks |
//! | --- | --- | --- |
//! | `thin` | a long operand, by one of up to 19 limbs | 2 for each of the short one's digits |
//! | `window` | a short operand of 20 to 65 limbs | 16, and a few on empty lanes |
//! | `pairs` | operands of nearly one length, from 59 limbs | 8 |
//! | `columns` | all other products, and so the secret ones | 16 |
//! | `square` | all other squares | 16 for both of their orders |

mod columns;
mod pairs;
mod square;
mod thin;
mod window;

use super::diagonals::WIDTH;
use crate::arch::{Schoolbook, TINY};
use std::slice;

/// The most blocks in a short operand, and one to spare.
const BLOCKS: usize = 64;

pub const SCHOOLBOOK: Schoolbook = Schoolbook {
    name: "52-bit digits, IFMA",
    max_limbs: (BLOCKS - 1) * WIDTH / 8,
    mul: |an, bn| match blocks(bn) {
        ..=thin::MOST_BLOCKS if an > TINY => thin::PRODUCTS[bn - 1],
        ..window::LEAST_BLOCKS => columns::product(bn),
        count @ ..window::MOST_BLOCKS => window::PRODUCTS[count - window::LEAST_BLOCKS],
        _ => long_product,
    },
    sqr: |n| match blocks(n) {
        _ if n <= TINY => square::sqr::<false>,
        count @ window::LEAST_BLOCKS..=window::MOST_BLOCKS => {
            window::SQUARES[count - window::LEAST_BLOCKS]
        }
        _ => square::sqr::<true>,
    },
    low: |_| columns::low,
};

const fn digits(limbs: usize) -> usize {
    (64 * limbs).div_ceil(WIDTH)
}

fn blocks(limbs: usize) -> usize {
    digits(limbs).div_ceil(8)
}

/// A `MulKernel`. The widest window leaves the compiler too few registers, and so comes second.
unsafe extern "C" fn long_product(
    r: *mut u64,
    a: *const u64,
    an: usize,
    b: *const u64,
    bn: usize,
) -> u64 {
    let kernel = match window::PRODUCTS.get(blocks(bn) - window::LEAST_BLOCKS) {
        _ if pairs::pays(an, bn) => pairs::mul,
        Some(&in_window) => in_window,
        None => columns::product(bn),
    };
    // SAFETY: the caller's contract, and the kernel takes these lengths.
    unsafe { kernel(r, a, an, b, bn) }
}

/// # Safety
/// The limbs must be readable.
#[inline(always)]
unsafe fn bytes<'a>(limbs: *const u64, len: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { slice::from_raw_parts(limbs.cast(), 8 * len) }
}

/// # Safety
/// The limbs must be writable, and apart from all others.
#[inline(always)]
unsafe fn bytes_mut<'a>(limbs: *mut u64, len: usize) -> &'a mut [u8] {
    // SAFETY: the caller's promise.
    unsafe { slice::from_raw_parts_mut(limbs.cast(), 8 * len) }
}
