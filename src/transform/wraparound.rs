//! Restores a product that was a little too long for its transform, from its low limbs (Granlund).

use crate::arch::Cpu;
use crate::limb::{Wrap, add_signed, sub_limb};

/// How a product P has wrapped round: the transform has left S, and P = S + H·(B^n ± 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Wraparound {
    /// The modulus's kind.
    pub wrap: Wrap,
    /// Its n.
    pub ring_limbs: usize,
    /// The limbs of P that tell H: one more than P has past n, or 0 if nothing has wrapped round.
    /// Neither operand is shorter.
    pub low_limbs: usize,
}

impl Wraparound {
    /// From S to P, given the low limbs of P, which are clobbered.
    ///
    /// S is below 2^50·B^n in size, or else from 0 to P. So H fits those limbs, sign and all.
    pub fn restore(self, cpu: Cpu, r: &mut [u64], low: &mut [u64]) {
        let (bottom, above) = r.split_at_mut(low.len());
        bottom.swap_with_slice(low);
        if self.wrap == Wrap::Fermat {
            let borrow = cpu.sub_from(low, bottom);
            add_signed(above, [i128::from(borrow) - i128::from(low[low.len() - 1] >> 63)]);
        } else {
            // An S that is no more than P leaves H no sign.
            sub_limb(above, cpu.sub_assign(low, bottom).into());
        }
        cpu.add_assign(r.get_mut(self.ring_limbs..).unwrap_or_default(), &low[..low.len() - 1]);
    }
}
