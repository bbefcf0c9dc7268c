//! Division of a dividend that must be left as it is.

use super::{reciprocal, unused_limbs};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::{padded, take_padded};

impl Multiplier {
    /// For `divide_copy`. The least does not grow with a long quotient.
    pub fn copy_division_scratch(&self, qn: usize, dn: usize, is_rough: bool) -> ScratchSize {
        let dn = dn - if is_rough { unused_limbs(qn, dn) } else { 0 };
        let ScratchSize { minimum, preferred } = self.division_scratch(qn, dn);
        ScratchSize::new(minimum + padded(dn + qn.min(dn)), preferred + padded(dn + qn))
    }

    /// As `divide` or `divide_roughly`, on a copy of as much of `n` at a time as scratch allows.
    /// Returns the top bit, and the remainder unless it is rough.
    pub fn divide_copy<'a>(
        &self,
        q: &mut [u64],
        n: &[u64],
        d: &[u64],
        is_rough: bool,
        mut scratch: &'a mut [u64],
    ) -> (bool, &'a [u64]) {
        let cut = if is_rough { unused_limbs(q.len(), d.len()) } else { 0 };
        let (n, d) = (&n[cut..], &d[cut..]);
        let (dn, mut end, reciprocal) = (d.len(), q.len(), reciprocal(d));
        let is_roomy =
            end <= dn || scratch.len() >= self.copy_division_scratch(end, dn, is_rough).preferred;
        let len = if is_roomy { end } else { dn };
        let (window, mut at) = (take_padded(&mut scratch, len + dn), len);
        window[at..].copy_from_slice(&n[end..]);
        let top_bit = self.cpu.divide_top(window, d);
        for q in q.rchunks_mut(len.max(1)) {
            if at != q.len() {
                window.copy_within(at..at + dn, q.len());
            }
            (end, at) = (end - q.len(), 0);
            window[..q.len()].copy_from_slice(&n[end..][..q.len()]);
            let method = if is_rough && end == 0 { Self::divide_roughly } else { Self::divide };
            // Only a rough quotient can pass its limbs, and then by 1.
            if method(self, q, &mut window[..q.len() + dn], d, reciprocal, scratch) {
                q.fill(!0);
            }
        }
        (top_bit, &window[..dn])
    }
}
