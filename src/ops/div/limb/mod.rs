//! A long number by one limb. No scratch.
//!
//! A short number goes limb by limb, each waiting for the one before. A long one's `remainder` is a dot
//! product with powers of B, on `vectors` if it is longer still. The remainders of its parts then cut the `quotient` into independent
//! exact divisions: Mayer, "Efficient long division via Montgomery multiply" (2013).

mod quotient;
mod remainder;
mod vectors;

pub use quotient::{
    divide_by_limb, divide_directly, divide_exactly_by_limb, divide_limb_by_limb, fraction_by_limb,
};
pub use remainder::{
    hensel_remainder, hensel_remainder_limb_by_limb, remainder_by_limb, remainder_directly,
};

/// Up to so many limbs, the CPU's own division is done before a reciprocal has paid: for a
/// quotient, and for a remainder alone.
#[inline(always)]
pub fn directly_divided_limbs() -> [usize; 2] {
    if crate::arch::divides_quickly() { [39, 6] } else { [1, 1] }
}

/// One limb of Hensel's division by an odd d: the quotient's limb, and the borrow from the next.
#[inline(always)]
fn hensel_step(limb: u64, borrow: u64, d: u64, inverse: u64) -> (u64, u64) {
    let q = limb.wrapping_sub(borrow).wrapping_mul(inverse);
    (q, q.carrying_mul(d, borrow).1)
}
