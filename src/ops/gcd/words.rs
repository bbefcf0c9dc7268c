//! Steps from the numbers' top bits alone.
//!
//! If (a; b) = M·(α; β) with α and β at least F, each row of M adds up to at most max(a, b)/F. Whatever
//! bits lie below a and b, the same steps leave more than F less that sum, in the same units.

use crate::arch::{divide_wide, euclid};

/// A run of steps.
#[derive(Clone, Copy)]
pub struct Steps {
    /// By rows.
    pub matrix: [[u64; 2]; 2],
    /// Rademacher's symbol of the matrix: the subtractions from a, less those from b, modulo B/2.
    pub rademacher: u64,
}

/// The columns after all the steps that leave both words at least `floor`, and Rademacher's symbol.
/// Column 1 goes with a, and column 0 with b.
#[inline(always)]
fn columns_after(a: u64, b: u64, floor: u64, [left, right]: [u64; 2]) -> ([u64; 2], u64) {
    let swapped = |[x, y]: [u64; 2], mask: u64| [x ^ (x ^ y) & mask, y ^ (x ^ y) & mask];
    if a.min(b) < floor {
        return ([left, right], 0);
    }
    let mask = u64::from(a < b).wrapping_neg();
    let start = euclid::Cofactors { of: swapped([right, left], mask), count: mask };
    let euclid::Cofactors { of, count } = euclid::reduce(a.max(b), a.min(b), floor, start);
    let mask = (count % 2).wrapping_neg();
    (swapped(of, !mask), (count ^ mask) / 2)
}

/// All the steps that leave both words at least `floor`, which is 2^32 or more. The entries are then
/// below 2^32, so a column fits a word.
#[inline(always)]
fn steps_of_words(a: u64, b: u64, floor: u64) -> Steps {
    let ([left, right], rademacher) = columns_after(a, b, floor, [1, 1 << 32]);
    Steps { matrix: [[left % (1 << 32), right % (1 << 32)], [left >> 32, right >> 32]], rademacher }
}

/// All the steps that are left, for words that are not zero. Returns their gcd too.
///
/// Only the bottom row is kept on the way. At the end a·m₁₁ − b·m₀₁ and b·m₀₀ − a·m₁₀ are both the gcd.
#[inline(always)]
pub fn last_steps(a: u64, b: u64) -> (Steps, u64) {
    let ([m10, m11], rademacher) = columns_after(a, b, 1, [0, 1]);
    let gcd = b / (m10 + m11);
    let multiple = u128::from(a) * u128::from(m11) - u128::from(gcd);
    let m01 = divide_wide((multiple >> 64) as u64, multiple as u64, b).0;
    (Steps { matrix: [[a / gcd - m01, m01], [m10, m11]], rademacher }, gcd)
}

/// The gcd and GMP's cofactor of a, for b > 0.
#[inline(always)]
pub fn extended_gcd_of_limbs(a: u64, b: u64) -> (u64, i64) {
    let ([m10, m11], _) = columns_after(a, b, 1, [0, 1]);
    (b / (m10 + m11), if m10 < m11 { -(m10 as i64) } else { m11 as i64 })
}

/// Steps that leave both double words at least `floor`, which is 2^65 or more; or `None` if the top
/// words show none. They come in two runs, each from 64 bits.
#[inline(always)]
pub fn steps_of_double_words(a: u128, b: u128, floor: u128) -> Option<Steps> {
    // Words of 2^32 or more have rows under 2^32, which is then the most that lower bits can take.
    let with_margin = |floor: u64| floor.saturating_add((1 << 32) + 1);
    let high = |x: u128| (x >> 64) as u64;
    let first = steps_of_words(high(a), high(b), with_margin(high(floor)));
    let [[m00, m01], [m10, m11]] = first.matrix;
    if m01 | m10 == 0 {
        return None;
    }
    let times = |x: u128, factor: u64| x.wrapping_mul(factor.into());
    let (a, b) =
        (times(a, m11).wrapping_sub(times(b, m01)), times(b, m00).wrapping_sub(times(a, m10)));
    let zeros = high(a | b).leading_zeros() % 64;
    let second =
        steps_of_words(high(a << zeros), high(b << zeros), with_margin(high(floor << zeros)));
    let [[n00, n01], [n10, n11]] = second.matrix;
    let matrix = [
        [m00 * n00 + m01 * n10, m00 * n01 + m01 * n11],
        [m10 * n00 + m11 * n10, m10 * n01 + m11 * n11],
    ];
    Some(Steps { matrix, rademacher: first.rademacher.wrapping_add(second.rademacher) })
}

/// The floor for double words whose last bit stands for 2^scale, if the numbers must stay at least
/// B^limbs and `margin` covers the bits below. `None` if no double word is that great.
#[inline(always)]
pub fn floor_of_double_words(limbs: usize, scale: isize, margin: u128) -> Option<u128> {
    let bits = (64 * limbs as isize - scale).max(0);
    (bits < 127).then(|| margin + (1 << bits))
}
