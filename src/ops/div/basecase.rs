//! Schoolbook division. Each limb of the quotient comes from the remainder's top two and a
//! reciprocal of two limbs, which is right so nearly always that nothing waits for the check.

use crate::arch::Cpu;
use crate::limb::{is_less, limb_reciprocal};

/// The top two limbs.
#[inline(always)]
pub fn top_two(x: &[u64]) -> u128 {
    let &[low, high] = x.last_chunk().expect("two limbs or more");
    u128::from(high) << 64 | u128::from(low)
}

/// ⌊(B³ − 1)/t⌋ − B, for t the top two limbs of `d`.
#[inline(always)]
pub fn reciprocal(d: &[u64]) -> u64 {
    let (top, high) = (top_two(d), d[d.len() - 1]);
    // The reciprocal of the top limb alone is no less. Each of the two terms of the lower limb's
    // product takes up to 2 from it: Möller and Granlund's Algorithm 6, without branches.
    let mut v = limb_reciprocal(high);
    let (sum, is_over) = high.wrapping_mul(v).overflowing_add(top as u64);
    let excess = u64::from(is_over) + u64::from(is_over & (sum >= high));
    v -= excess;
    let (low, carry) = v.carrying_mul(top as u64, 0);
    let (sum, is_over) = sum.wrapping_sub(excess.wrapping_mul(high)).overflowing_add(carry);
    v - u64::from(is_over) - u64::from(is_over & (top_two(&[low, sum]) >= top))
}

/// B⁴/t − B², for t the divisor's top two limbs: at most 4 too low.
#[inline(always)]
pub fn long_reciprocal(top: u128, reciprocal: u64) -> [u64; 2] {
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
pub fn estimate(upper: u128, [low, high]: [u64; 2]) -> u64 {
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

    /// As `divide`, by this CPU's kernel or else by `divide_basecase`.
    #[inline(always)]
    pub(super) fn divide_on_limbs(
        self,
        q: &mut [u64],
        n: &mut [u64],
        d: &[u64],
        reciprocal: u64,
    ) -> bool {
        #[inline(never)]
        fn by_rows(cpu: Cpu, q: &mut [u64], n: &mut [u64], d: &[u64], reciprocal: u64) -> bool {
            cpu.divide_basecase(q, n, d, reciprocal)
        }
        self.divide_by_kernel(q, n, d, reciprocal)
            .unwrap_or_else(|| by_rows(self, q, n, d, reciprocal))
    }

    /// As `divide`, a limb of the quotient at a time.
    #[inline(always)]
    fn divide_basecase(self, q: &mut [u64], n: &mut [u64], d: &[u64], reciprocal: u64) -> bool {
        assert!(d.len() >= 2 && n.len() == q.len() + d.len());
        let top_bit = self.divide_top(n, d);
        let (top, rest) = (top_two(d), &d[..d.len() - 2]);
        let (mut upper, reciprocal) = (top_two(n), long_reciprocal(top, reciprocal));
        for i in (0..q.len()).rev() {
            let (low, next) = n[i..].split_at_mut(rest.len());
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
