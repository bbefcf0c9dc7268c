//! Schoolbook division. Each limb of the quotient comes from the remainder's top two and a
//! reciprocal of two limbs, which is right so nearly always that nothing waits for the check.

use crate::arch::Cpu;
use crate::limb::is_less;

/// The top two limbs.
#[inline(always)]
fn top_two(x: &[u64]) -> u128 {
    let &[low, high] = x.last_chunk().expect("two limbs or more");
    u128::from(high) << 64 | u128::from(low)
}

/// ⌊(B³ − 1)/t⌋ − B, for t the top two limbs of `d`.
pub fn reciprocal(d: &[u64]) -> u64 {
    let (top, high) = (top_two(d), d[d.len() - 1]);
    // The reciprocal of the top limb alone is no less, and at most 4 more.
    let mut v = ((u128::from(!high) << 64 | u128::from(!0u64)) / u128::from(high)) as u64;
    // The top two limbs of (B + v)·t, and what passes B³.
    let (mut low, carry) = v.carrying_mul(top as u64, 0);
    let (mut upper, mut is_over) =
        top.overflowing_add(u128::from(v) * u128::from(high) + u128::from(carry));
    while is_over {
        let (borrow, is_back);
        (low, borrow) = low.overflowing_sub(top as u64);
        (upper, is_back) = upper.overflowing_sub(u128::from(high) + u128::from(borrow));
        (v, is_over) = (v - 1, !is_back);
    }
    v
}

/// B⁴/t − B², for t the divisor's top two limbs: at most 4 too low.
#[inline(always)]
fn long_reciprocal(top: u128, reciprocal: u64) -> [u64; 2] {
    let error =
        (top.wrapping_mul(reciprocal.into()).wrapping_add(top << 64).wrapping_neg() >> 64) as u64;
    [error + error.carrying_mul(reciprocal, 0).1, reciprocal]
}

/// The next limb of the quotient, or 1 more, from the remainder's top two limbs.
///
/// In units of 1/B, the sum is at most 2 above the true ratio. It is less than 9 below: 2 for the
/// remainder's lower limbs, 4 for the reciprocal, and 3 for the products' low halves.
///
/// top·low is top·error·(1 + high/B), cut to a limb before the product with `top`. A kernel's first
/// estimate cuts it before the product with the error instead: that loses as little, and is sooner.
#[inline(always)]
fn estimate(upper: u128, [low, high]: [u64; 2]) -> u64 {
    let top = (upper >> 64) as u64;
    let small =
        u128::from(top.carrying_mul(low, 0).1) + u128::from((upper as u64).carrying_mul(high, 0).1);
    let (sum, is_over) = (upper + u128::from(top) * u128::from(high)).overflowing_add(small + 9);
    if is_over { all_ones() } else { (sum >> 64) as u64 }
}

/// A branch keeps this rare case off the path that each limb waits for.
#[cold]
#[inline(never)]
fn all_ones() -> u64 {
    std::hint::black_box(!0)
}

impl Cpu {
    /// Takes `d` from the top limbs of `n`, and says so, unless they are less.
    #[inline(always)]
    pub(super) fn divide_top(self, n: &mut [u64], d: &[u64]) -> bool {
        #[inline(never)]
        fn compare_and_take(cpu: Cpu, high: &mut [u64], d: &[u64]) -> bool {
            !is_less(high, d) && !cpu.sub_assign(high, d)
        }
        let start = n.len() - d.len();
        n.last() >= d.last() && compare_and_take(self, &mut n[start..], d)
    }

    /// As `divide`, a limb of the quotient at a time. With `ROUGH`, as
    /// `divide_roughly`: each row drops the divisor's limbs that are more than one
    /// longer than the rest of the quotient.
    #[inline(always)]
    pub(super) fn divide_basecase<const ROUGH: bool>(
        self,
        q: &mut [u64],
        n: &mut [u64],
        d: &[u64],
        reciprocal: u64,
    ) -> bool {
        assert!(d.len() >= 2 && n.len() == q.len() + d.len());
        let top_bit = self.divide_top(n, d);
        let (top, rest) = (top_two(d), &d[..d.len() - 2]);
        let (mut upper, reciprocal) = (top_two(n), long_reciprocal(top, reciprocal));
        for i in (0..q.len()).rev() {
            let cut = if ROUGH { rest.len().saturating_sub(i) } else { 0 };
            let (rest, window) = (&rest[cut..], &mut n[i + cut..]);
            // The remainder's top limbs may equal a divisor that has just lost one.
            if ROUGH && upper == top && window[1..=rest.len()] == *rest {
                q[..=i].fill(!0);
                return top_bit;
            }
            let (low, next) = window.split_at_mut(rest.len());
            let mut digit = estimate(upper, reciprocal);
            let (first, carry) = digit.carrying_mul(top as u64, 0);
            let (second, third) = digit.carrying_mul((top >> 64) as u64, carry);
            let (first, borrow) = next[0].overflowing_sub(first);
            let (second, borrow) = (upper as u64).borrowing_sub(second, borrow);
            let (third, _) = ((upper >> 64) as u64).borrowing_sub(third, borrow);
            let borrow;
            (upper, borrow) =
                top_two(&[first, second]).overflowing_sub(self.sub_row(low, rest, digit).into());
            if third != u64::from(borrow) {
                (upper, digit) = (
                    upper.wrapping_add(top).wrapping_add(self.add_back(low, rest).into()),
                    digit - 1,
                );
            }
            q[i] = digit;
        }
        n[rest.len()..d.len()].copy_from_slice(&[upper as u64, (upper >> 64) as u64]);
        top_bit
    }

    #[cold]
    fn add_back(self, r: &mut [u64], d: &[u64]) -> bool {
        self.add_assign(r, d)
    }
}
