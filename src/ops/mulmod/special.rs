//! Products modulo 2^q ± 1, for any q ≥ 2.

use super::WrappedPlan;
use crate::limb::{Operands, Shape, Wrap, add_signed, copy_bits};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::{padded, take_padded};
use crate::transform::fft::Second;

/// The modulus 2^bits ± 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Special {
    /// The sign.
    pub wrap: Wrap,
    /// q.
    pub bits: usize,
}

impl Special {
    /// The limbs of a residue.
    pub fn limbs(self) -> usize {
        (self.bits + usize::from(self.wrap == Wrap::Fermat)).div_ceil(64)
    }

    /// The bits of a residue from q up.
    fn excess(self, x: &[u64]) -> u64 {
        x.get(self.bits / 64).map_or(0, |top| top >> (self.bits % 64))
    }

    /// Whether all the bits below q are those of `fill`.
    fn is_filled_with(self, x: &[u64], fill: u64) -> bool {
        let (whole, rest) = x.split_at(self.bits / 64);
        let mask = (1 << (self.bits % 64)) - 1;
        whole.iter().all(|&limb| limb == fill)
            && rest.first().is_none_or(|top| (top ^ fill) & mask == 0)
    }

    /// Whether these limbs, as many as a residue has, are less than the modulus.
    pub fn is_least(self, x: &[u64]) -> bool {
        match (self.wrap, self.excess(x)) {
            (Wrap::Mersenne, 0) => !self.is_filled_with(x, !0),
            (Wrap::Fermat, 0) => true,
            (Wrap::Fermat, 1) => self.is_filled_with(x, 0),
            _ => false,
        }
    }

    /// A residue without any limb past its digits, unless it is 2^q, which they cannot hold.
    pub fn as_digits(self, x: &[u64]) -> Option<&[u64]> {
        (self.excess(x) == 0).then(|| &x[..self.bits.div_ceil(64)])
    }

    /// r = the least residue of r + carry·B^n, which is less than 2^(q + 62) in size.
    pub fn settle(self, r: &mut [u64], mut carry: i64) {
        let (index, shift) = (self.bits / 64, self.bits % 64);
        loop {
            let high = match r.get(index) {
                Some(&top) => (i128::from(carry) << 64 | i128::from(top)) >> shift,
                None => carry.into(),
            };
            if high == 0 || high == 1 && self.wrap == Wrap::Fermat && self.is_filled_with(r, 0) {
                break;
            }
            r[index..].iter_mut().for_each(|top| *top &= (1 << shift) - 1);
            carry = add_signed(r, [if self.wrap == Wrap::Fermat { -high } else { high }]);
        }
        if self.wrap == Wrap::Mersenne && self.is_filled_with(r, !0) {
            r.fill(0);
        }
    }
}

impl Multiplier {
    /// The transform for a modulus that is not whole limbs. Those that are have more ways.
    pub fn special_plan(&self, special: Special, square: bool) -> WrappedPlan {
        let (n, least) = (special.limbs(), self.dwt_threshold(special.wrap, square));
        let shape = Shape { an: n, bn: n, square };
        let dwt = || self.dwt_for(special, least, 1).map(WrappedPlan::Dwt);
        let weighted = || self.weighted_for(special, shape).map(WrappedPlan::Weighted);
        let plan = if self.prefers_dwt(n, square) { dwt().or_else(weighted) } else { weighted() };
        plan.unwrap_or(WrappedPlan::Folded)
    }

    /// For products, or for squares.
    pub fn special_scratch(&self, special: Special, square: bool) -> ScratchSize {
        let n = special.limbs();
        let shape = Shape { an: n, bn: n, square };
        let or_full = |wanted| {
            ScratchSize::ANY_PRODUCT.beside(padded(2 * n)).max(ScratchSize::new(0, wanted))
        };
        match special.bits.is_multiple_of(64) {
            true => self.wrapped_scratch(special.wrap, special.bits / 64, shape),
            false => match self.special_plan(special, square) {
                WrappedPlan::Dwt(dwt) => or_full(dwt.scratch_limbs(square)),
                WrappedPlan::Weighted(plan) => or_full(plan.scratch_limbs()),
                _ => self.scratch_size(shape).beside(padded(2 * n)),
            },
        }
    }

    /// r = the least residue of the product of two least residues.
    pub fn mul_special(
        &self,
        special: Special,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) {
        let carry = if special.bits.is_multiple_of(64) {
            let (low, high) = r.split_at_mut(special.bits / 64);
            high.fill(self.mul_wrapped(special.wrap, low, operands, scratch).into());
            0
        } else {
            let weighted = self.mul_by_weights(special, r, operands, scratch);
            weighted.unwrap_or_else(|| self.mul_and_fold(special, r, operands, scratch))
        };
        special.settle(r, carry);
    }

    /// As `mul_special`, for operands that the complex transform has refused.
    #[cold]
    pub(super) fn special_on_integers(
        &self,
        special: Special,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) {
        self.on_integers(
            (operands.shape(), self.threads),
            scratch,
            |integers| integers.special_scratch(special, operands.b.is_none()),
            |integers, scratch| integers.mul_special(special, r, operands, scratch),
        );
    }

    /// r = the product, not yet settled, for a modulus that is not whole limbs. Returns the carry.
    fn mul_and_fold(
        &self,
        Special { wrap, bits }: Special,
        r: &mut [u64],
        operands: Operands,
        mut scratch: &mut [u64],
    ) -> i64 {
        let product = take_padded(&mut scratch, operands.shape().limbs());
        self.mul_in(product, operands, scratch);
        copy_bits(r, product, bits, bits + 1);
        let low = &mut product[..r.len()];
        low[bits / 64] &= (1 << (bits % 64)) - 1;
        match wrap {
            Wrap::Fermat => -i64::from(self.cpu.sub_from(r, low)),
            Wrap::Mersenne => self.cpu.add_assign(r, low).into(),
        }
    }

    /// As `mul_and_fold` by a weighted transform, unless the plan or the scratch rules that out.
    fn mul_by_weights(
        &self,
        special: Special,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) -> Option<i64> {
        let (a, b) = (special.as_digits(operands.a)?, special.as_digits(operands.second())?);
        match self.special_plan(special, operands.b.is_none()) {
            WrappedPlan::Dwt(dwt) => {
                let scratch = (scratch.len() >= dwt.scratch_limbs(operands.b.is_none()))
                    .then_some(scratch)?;
                let second = operands.b.map_or(Second::Same, |_| Second::Limbs(b));
                dwt.multiply(self.cpu, r, a, second, scratch).or_else(|| {
                    self.special_on_integers(special, r, operands, scratch);
                    Some(0)
                })
            }
            WrappedPlan::Weighted(plan) => {
                let scratch = scratch.get_mut(..plan.scratch_limbs())?;
                Some(plan.run(self.cpu, r, Operands::new(a, b), scratch))
            }
            _ => None,
        }
    }
}
