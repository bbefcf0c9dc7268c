//! How long a number is, and where its bits start.

/// Without its zero top limbs.
#[inline]
pub fn trimmed(x: &[u64]) -> &[u64] {
    &x[..x.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// Of a number with no zero top limb.
#[inline]
pub fn bit_length(x: &[u64]) -> usize {
    x.last().map_or(0, |top| 64 * x.len() - top.leading_zeros() as usize)
}

/// The zero bits below the lowest one. Zero has as many as its limbs hold.
#[inline]
pub fn trailing_zeros(x: &[u64]) -> usize {
    let lowest = x.iter().position(|&limb| limb != 0);
    lowest.map_or(64 * x.len(), |i| 64 * i + x[i].trailing_zeros() as usize)
}

/// log₂ x in units of 2^−56, for x from 1 to 2^63: less than 2 units too low, and exact for a power of two.
///
/// Each squaring of a number from 1 to 2 gives a bit of its logarithm. Rounding down loses less than 2^−60.
pub const fn fixed_log2(x: u64) -> u64 {
    let (mut log, mut x, mut bits) = (x.ilog2() as u64, (x as u128) << (63 - x.ilog2()), 0);
    while bits < 56 {
        x = (x * x) >> 63;
        (log, x, bits) = (2 * log + (x >> 64) as u64, x >> (x >> 64), bits + 1);
    }
    log
}
