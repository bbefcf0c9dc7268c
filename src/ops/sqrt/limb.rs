//! The square root of one limb or two, in integers alone: a root in doubles would touch the host's flags.

use std::hint::select_unpredictable;

/// 2^15/√x, in the middle of each 512th from x = 1/4 up.
static FIRST: [u16; 384] = {
    let (mut table, mut i) = ([0; 384], 0);
    while i < 384 {
        table[i] = ((1u64 << 40) / (2 * (128 + i as u64) + 1)).isqrt() as u16;
        i += 1;
    }
    table
};

#[inline(always)]
fn high(x: u64, y: u64) -> u64 {
    x.carrying_mul(y, 0).1
}

/// √x in units of 2^−64 and 1/√x in units of 2^−62, for x = top/B from 1/4 up. Two of Newton's steps take
/// them from 9 bits to 34, and always from below.
#[inline(always)]
fn estimates(top: u64) -> (u64, u64) {
    // In units of 2^−15, and then of 2^−31.
    let y = u64::from(FIRST[(top >> 55) as usize - 128]);
    let y = (y * (((3 << 62) - y * y * ((top >> 32) + 1)) >> 16)) >> 31;
    let factor = (3 << 62) - high(y * y, top) - 4;
    (high(high(y << 32, top), factor) << 2, high(y << 32, factor))
}

/// ⌊√a⌋ and its remainder, for a > 0.
#[inline(always)]
pub fn root_of_limb(a: u64) -> (u64, u64) {
    let k = a.leading_zeros() / 2;
    let root = estimates(a << (2 * k)).0 >> (32 + k);
    let left = a - root * root;
    let (lower, is_exact) = left.overflowing_sub(2 * root + 1);
    (root + u64::from(!is_exact), select_unpredictable(is_exact, left, lower))
}

/// ⌊√a⌋ and its remainder, for an a of 2^126 or more. A step on the root itself (Karp and Markstein) leaves
/// that less than 1/2 too low before it is rounded down.
#[inline(always)]
pub fn root_of_two_limbs(a: u128) -> (u64, u128) {
    let (root, y) = estimates((a >> 64) as u64);
    let left = a - u128::from(root) * u128::from(root);
    let mut root = root + (high((left >> 33) as u64, y) >> 30);
    let mut left = a - u128::from(root) * u128::from(root);
    let (lower, is_exact) = left.overflowing_sub(2 * u128::from(root) + 1);
    (root, left) = (root + u64::from(!is_exact), select_unpredictable(is_exact, left, lower));
    debug_assert!(left <= 2 * u128::from(root));
    (root, left)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first estimate is worst at the ends of an entry, and rounding matters most beside squares.
    #[test]
    fn agrees_with_the_standard_library_across_every_entry_of_the_table() {
        let offsets = (0..119)
            .flat_map(|bits| [1 << bits, (1 << 119) - (1 << bits), (u128::MAX / 7) >> (9 + bits)]);
        for a in (128..512)
            .flat_map(|top: u128| offsets.clone().chain([0]).map(move |low| top << 119 | low))
        {
            let (square, top) = (a.isqrt().pow(2), (a >> 64) as u64);
            for a in [top, top.isqrt().pow(2), top.isqrt().pow(2) - 1, top >> (top % 62)] {
                assert_eq!(root_of_limb(a), (a.isqrt(), a - a.isqrt().pow(2)), "{a:#x}");
            }
            for a in [a, square, square - 1, square + 2 * a.isqrt()]
                .into_iter()
                .filter(|a| a >> 126 != 0)
            {
                assert_eq!(
                    root_of_two_limbs(a),
                    (a.isqrt() as u64, a - a.isqrt().pow(2)),
                    "{a:#x}"
                );
            }
        }
    }
}
