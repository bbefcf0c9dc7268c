//! A divisor of two limbs or more, normalized, for one division or for many.
//!
//! Scratch: a copy of the dividend, moved up as the divisor was, beside the division's.

use super::basecase::top_two;
use super::blocks::{Blocks, BlocksPlan, blocks_pay};
use super::normalized::{divide, divide_with_remainder};
use super::{DivisionPlan, reciprocal};
use crate::arch::Cpu;
use crate::limb::{shift_left, shift_right, shift_right_into};
use crate::mul::{Context, Fallback, ScratchSize};
use crate::scratch::{padded, take_padded};

/// The divisor, moved up until its top bit is set.
#[derive(Clone, Copy)]
pub struct Divisor<'a> {
    /// As many as it had.
    pub limbs: &'a [u64],
    /// By how many bits.
    pub shift: u32,
    /// Of the top two limbs.
    pub reciprocal: u64,
}

impl<'a> Divisor<'a> {
    /// For a `d` with no zero top limb, in `memory` of the same length.
    #[inline(always)]
    pub fn new(d: &[u64], memory: &'a mut [u64]) -> Self {
        let shift = d[d.len() - 1].leading_zeros();
        // The reciprocal takes longest, and so starts before the limbs are stored.
        let third = d.get(d.len().wrapping_sub(3)).map_or(0, |limb| limb >> 1 >> (63 - shift));
        let top = top_two(d) << (shift % 64) | u128::from(third);
        let reciprocal = reciprocal(&[top as u64, (top >> 64) as u64]);
        shift_left(memory, d, shift);
        Self { limbs: memory, shift, reciprocal }
    }

    /// q = ⌊n/d⌋, in one limb more than `n` is longer than d. The remainder lies in `scratch`.
    #[inline(always)]
    pub fn div_rem<'s>(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        scratch: &'s mut [u64],
    ) -> Remainder<'s> {
        self.div_rem_by(
            q,
            n,
            scratch,
            #[inline(always)]
            |q, n, scratch| {
                divide_with_remainder(context, None, q, n, (self.limbs, self.reciprocal), scratch);
            },
        )
    }

    /// As `div_rem`, by the basecase alone.
    #[inline(always)]
    pub fn div_rem_on_limbs<'s>(
        &self,
        cpu: Cpu,
        q: &mut [u64],
        n: &[u64],
        scratch: &'s mut [u64],
    ) -> Remainder<'s> {
        self.div_rem_by(
            q,
            n,
            scratch,
            #[inline(always)]
            |q, n, _| _ = cpu.divide_on_limbs(q, n, self.limbs, self.reciprocal),
        )
    }

    /// As `div_rem`, where `divide` takes the dividend moved up, which is below d·B^(the length of its `q`).
    #[inline(always)]
    pub(super) fn div_rem_by<'s>(
        &self,
        q: &mut [u64],
        n: &[u64],
        mut scratch: &'s mut [u64],
        divide: impl FnOnce(&mut [u64], &mut [u64], &mut [u64]),
    ) -> Remainder<'s> {
        let (nn, dn) = (n.len(), self.limbs.len());
        let moved = take_padded(&mut scratch, nn + 1);
        // Half of all quotients have a zero top limb, which is then known without dividing.
        let is_short = n[nn - 1] < self.limbs[dn - 1] >> self.shift;
        moved[nn] = shift_left(&mut moved[..nn], n, self.shift);
        q[nn - dn] = 0;
        let len = nn + usize::from(!is_short);
        divide(&mut q[..len - dn], &mut moved[..len], scratch);
        Remainder { moved: &mut moved[..dn], shift: self.shift }
    }

    /// As `div_rem`, for scratch that holds only twice the divisor's limbs of the dividend at a time.
    #[cold]
    pub(super) fn div_rem_in_windows<'s>(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        mut scratch: &'s mut [u64],
    ) -> Remainder<'s> {
        context.falls_back(Fallback::ShortScratch);
        let (dn, mut end) = (self.limbs.len(), q.len());
        let limb = |i: usize| n.get(i).copied().unwrap_or(0);
        let fill = |limbs: &mut [u64], first: usize| {
            for (i, place) in (first..).zip(limbs) {
                *place = (top_two(&[limb(i.wrapping_sub(1)), limb(i)]) << self.shift >> 64) as u64;
            }
        };
        let window = take_padded(&mut scratch, 2 * dn);
        fill(&mut window[..dn], end);
        for q in q.rchunks_mut(dn) {
            end -= q.len();
            window.copy_within(..dn, q.len());
            fill(&mut window[..q.len()], end);
            divide(context, q, &mut window[..q.len() + dn], self.limbs, self.reciprocal, scratch);
        }
        Remainder { moved: &mut window[..dn], shift: self.shift }
    }
}

/// A remainder, as long as its divisor, and still moved up as that was.
pub struct Remainder<'s> {
    pub(super) moved: &'s mut [u64],
    pub(super) shift: u32,
}

impl<'s> Remainder<'s> {
    /// One that was never moved.
    #[inline(always)]
    pub(crate) fn unshifted(limbs: &'s mut [u64]) -> Self {
        Self { moved: limbs, shift: 0 }
    }

    /// Into as many limbs as it has.
    #[inline(always)]
    pub fn write(&self, r: &mut [u64]) {
        shift_right_into(r, self.moved, self.shift);
    }

    /// Whether the divisor divides the dividend.
    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.moved.iter().all(|&limb| limb == 0)
    }

    /// Where it lies.
    #[inline(always)]
    pub fn into_limbs(self) -> &'s mut [u64] {
        shift_right(self.moved, self.shift);
        self.moved
    }
}

/// For many divisions by one divisor, with quotients of up to one length.
pub struct DivisorPlan {
    dn: usize,
    blocks: Option<BlocksPlan>,
    /// For `PreparedDivisor::div_rem`.
    pub dividing: ScratchSize,
}

/// A divisor with its reciprocal and their transforms, where those pay.
pub struct PreparedDivisor<'a> {
    divisor: Divisor<'a>,
    blocks: Option<Blocks<'a>>,
}

impl DivisorPlan {
    /// By the crossovers.
    #[inline(never)]
    pub fn new(context: &Context, qn: usize, dn: usize, uses: usize) -> Self {
        let blocks = (3 * qn > 2 * dn && blocks_pay(context, qn * uses, dn))
            .then(|| BlocksPlan::new(context, qn, dn, uses));
        let dividing = blocks.map_or_else(
            || DivisionPlan::new(context, qn, dn, false).size,
            |blocks| blocks.dividing,
        );
        Self { dn, blocks, dividing: dividing.beside(padded(qn + dn + 1)) }
    }

    /// For `prepare`, and then for `work` that divides.
    pub fn size(&self, work: ScratchSize) -> ScratchSize {
        let stored = self.blocks.map(|it| work.beside(it.memory_limbs()).max(it.preparing));
        work.or_better(stored.unwrap_or(work)).beside(padded(self.dn))
    }

    /// Its memory is cut off `scratch`. In less than `size` prefers for the `work`, nothing is stored.
    pub fn prepare<'a>(
        &self,
        context: &Context,
        d: &[u64],
        work: ScratchSize,
        scratch: &mut &'a mut [u64],
    ) -> PreparedDivisor<'a> {
        let is_planned =
            |_: &_| d.len() == self.dn && context.has_room(scratch, self.size(work).preferred);
        let blocks = self.blocks.as_ref().filter(is_planned);
        let divisor = Divisor::new(d, take_padded(scratch, d.len()));
        PreparedDivisor {
            divisor,
            blocks: blocks.map(|plan| plan.prepare(context, divisor.limbs, scratch)),
        }
    }
}

impl PreparedDivisor<'_> {
    /// As `Divisor::div_rem`.
    pub fn div_rem<'s>(
        &self,
        context: &Context,
        q: &mut [u64],
        n: &[u64],
        scratch: &'s mut [u64],
    ) -> Remainder<'s> {
        match &self.blocks {
            Some(blocks) => self.divisor.div_rem_by(q, n, scratch, |q, n, scratch| {
                blocks.divide(context, q, n, false, scratch)
            }),
            None => self.divisor.div_rem(context, q, n, scratch),
        }
    }
}
