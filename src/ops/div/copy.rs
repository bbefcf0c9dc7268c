//! Division of a dividend that must be left as it is.
//!
//! Scratch: the division's, beside a copy of the dividend; or at least of 2·dn limbs of it at a time.

use super::normalized::{divide_with_remainder, division_scratch};
use super::{DivisionPlan, reciprocal};
use crate::mul::{Context, ScratchSize};
use crate::scratch::{padded, take_padded};

impl DivisionPlan {
    /// The scratch of `run_on_copy`. The least does not grow with a long quotient.
    #[inline]
    pub fn size_with_copy(&self, context: &Context) -> ScratchSize {
        let Self { qn, dn, mut size, .. } = *self;
        // In the least scratch, all but the last part of a rough quotient are exact.
        if self.is_rough && qn > dn {
            size = size.max(ScratchSize::new(division_scratch(context, dn, dn).minimum, 0));
        }
        ScratchSize::new(size.minimum + padded(dn + qn.min(dn)), size.preferred + padded(dn + qn))
    }

    /// As `run`, on a copy of as much of `n` at a time as scratch allows. Returns the top bit, and
    /// the remainder unless it is rough.
    pub fn run_on_copy<'a>(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        d: &[u64],
        mut scratch: &'a mut [u64],
    ) -> (bool, &'a [u64]) {
        let (dn, mut end, cut) = (self.dn, q.len(), d.len() - self.dn);
        let (n, d) = (&n[cut..], (&d[cut..], reciprocal(&d[cut..])));
        let is_roomy =
            end <= dn || context.has_room(scratch, self.size_with_copy(context).preferred);
        let len = if is_roomy { end } else { dn };
        let (window, mut at) = (take_padded(&mut scratch, len + dn), len);
        window[at..].copy_from_slice(&n[end..]);
        let top_bit = context.cpu.divide_top(window, d.0);
        for q in q.rchunks_mut(len.max(1)) {
            if at != q.len() {
                window.copy_within(at..at + dn, q.len());
            }
            (end, at) = (end - q.len(), 0);
            window[..q.len()].copy_from_slice(&n[end..][..q.len()]);
            let window = &mut window[..q.len() + dn];
            let is_over = match end {
                0 => self.run(context, q, window, d, scratch),
                _ => divide_with_remainder(context, None, q, window, d, scratch),
            };
            // Only a rough quotient can pass its limbs, and then by 1.
            if is_over {
                q.fill(!0);
            }
        }
        (top_bit, &window[..dn])
    }
}
