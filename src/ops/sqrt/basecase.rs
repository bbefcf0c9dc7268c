//! The schoolbook square root. With s the root so far, the next limb q is the remainder over 2s, and
//! takes q·(2s·B + q) off it. Half a square's time, and a root's length of scratch.

use super::limb::root_of_two_limbs;
use crate::arch::Cpu;
use crate::limb::{LimbDivisor, add_limb};
use crate::ops::div::basecase::{estimate, long_reciprocal, top_two};
use crate::ops::div::reciprocal;

/// s = ⌊√a⌋, for an `a` of twice its length that has one of its top two bits set. The remainder
/// replaces the low limbs of `a`, one more than `s` has. `twice` is as long as `s`.
pub fn root_on_limbs(cpu: Cpu, s: &mut [u64], a: &mut [u64], twice: &mut [u64]) {
    let n = s.len();
    assert!(a.len() == 2 * n && twice.len() == n);
    let (first, left) = root_of_two_limbs(top_two(a));
    // `twice` holds 2s but for its top bit, which is always set.
    (s[n - 1], twice[n - 1]) = (first, first << 1);
    [a[2 * n - 2], a[2 * n - 1]] = [left as u64, (left >> 64) as u64];
    let mut inverse = [0; 2];
    for i in (0..n - 1).rev() {
        // The remainder and the next two limbs of the operand.
        let (window, twice) = (&mut a[2 * i..n + i + 2], &mut twice[i..]);
        let [.., third, second, top] = *window else { unreachable!("four limbs or more") };
        let half = u128::from(top) << 127 | top_two(&[third, second]) >> 1;
        if i + 3 == n {
            inverse = long_reciprocal(top_two(s), reciprocal(s));
        }
        // Either estimate is at most 1 too high.
        let mut q = match (half >> 64) as u64 {
            _ if i + 2 < n => estimate(half, inverse),
            high if high < first => LimbDivisor::new(first).step(high, half as u64).0,
            _ => !0,
        };
        twice[0] = q;
        let (low, high) = window.split_at_mut(twice.len());
        let taken = u128::from(cpu.sub_row(low, twice, q)) + u128::from(q);
        let mut above = top_two(high).wrapping_sub(taken);
        q -= (above >> 127) as u64;
        (s[i], twice[0], twice[1]) = (q, q << 1, twice[1] | q >> 63);
        if above >> 127 != 0 {
            above = above.wrapping_add(
                1 + u128::from(cpu.add_assign(low, twice)) + u128::from(add_limb(low, 1)),
            );
        }
        high[0] = above as u64;
    }
}
