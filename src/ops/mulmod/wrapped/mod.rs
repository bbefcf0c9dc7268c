//! Products modulo B^n ± 1, with residues as [`Wrap`] has them.

mod factors;
mod plan;

pub use plan::WrappedPlan;
pub(in crate::ops) use plan::minimum_scratch;

use crate::limb::{Operands, Shape, Workers, Wrap};
use crate::mul::{Multiplier, ScratchSize};
use crate::scratch::take_padded;
use crate::transform::fft::Second;

/// The operand, in scratch if it had to be cut down to n limbs; or `None` if it is −1.
#[inline(always)]
fn reduced<'a>(
    wrap: Wrap,
    workers: Workers,
    operand: &'a [u64],
    n: usize,
    scratch: &mut &'a mut [u64],
) -> Option<&'a [u64]> {
    if operand.len() <= n {
        return Some(operand);
    }
    let residue = take_padded(scratch, n);
    (!wrap.reduce(workers, residue, operand)).then_some(residue)
}

impl Multiplier {
    /// For a product modulo B^n − 1 of operands no longer than that, unless it is better formed in
    /// full, or the cap leaves no other way.
    #[inline(always)]
    pub fn wrapping_scratch(&self, n: usize, shape: Shape) -> Option<ScratchSize> {
        let wrap = Wrap::Mersenne;
        let pays = match self.is_small(wrap, n, shape) {
            true => self.factors(wrap, n, shape).is_some(),
            false => self.wrapped_plan(wrap, n, shape) != WrappedPlan::Folded,
        };
        let size = pays.then(|| self.wrapped_scratch(wrap, n, shape).all());
        size.filter(|size| size.preferred <= self.max_scratch_limbs)
    }

    /// r = the product modulo B^n ± 1, for n the length of `r`. The operands are not empty.
    #[inline(always)]
    pub fn mul_wrapped<'a>(
        &self,
        wrap: Wrap,
        r: &mut [u64],
        operands: Operands<'a>,
        mut scratch: &'a mut [u64],
    ) -> bool {
        let (n, workers) = (r.len(), self.workers_for(r.len()));
        let a = reduced(wrap, workers, operands.a, n, &mut scratch);
        let b = match operands.b {
            Some(b) => reduced(wrap, workers, b, n, &mut scratch),
            None => a,
        };
        match (a, b) {
            (Some(a), Some(b)) => self.mul_reduced(wrap, r, Operands::new(a, b), scratch),
            // The operands that are missing are −1.
            (a, b) => {
                r.fill(0);
                let carry = match a.or(b) {
                    Some(other) => -i64::from(self.cpu.sub_assign(r, other)),
                    None => -1,
                };
                wrap.settle(r, carry)
            }
        }
    }

    #[inline(always)]
    fn mul_reduced(
        &self,
        wrap: Wrap,
        r: &mut [u64],
        operands: Operands,
        mut scratch: &mut [u64],
    ) -> bool {
        let (n, shape, a, b) = (r.len(), operands.shape(), operands.a, operands.second());
        if !self.is_small(wrap, n, shape) {
            if let Some(is_minus_one) = self.follow_wrapped_plan(wrap, r, a, b, scratch) {
                return is_minus_one;
            }
        } else if let Some(factors) = self.factors(wrap, n, shape) {
            return self.mul_by_factors(factors, r, a, b, scratch);
        }
        let product = take_padded(&mut scratch, shape.limbs());
        self.mul_in(product, operands, scratch);
        wrap.reduce(self.workers_for(n), r, product)
    }

    /// `None` if it is to fold a full product, or if the scratch leaves no other way.
    fn follow_wrapped_plan(
        &self,
        wrap: Wrap,
        r: &mut [u64],
        a: &[u64],
        b: &[u64],
        scratch: &mut [u64],
    ) -> Option<bool> {
        let (n, operands) = (r.len(), Operands::new(a, b));
        match self.wrapped_plan(wrap, n, operands.shape()) {
            WrappedPlan::Folded => None,
            WrappedPlan::Dwt(dwt) if scratch.len() < dwt.scratch_limbs(operands.shape().square) => {
                None
            }
            WrappedPlan::Dwt(dwt) => {
                let second = operands.b.map_or(Second::Same, Second::Limbs);
                Some(match dwt.multiply(self.cpu, r, a, second, scratch) {
                    Some(carry) => wrap.settle(r, carry),
                    None => self.wrap_on_integers(wrap, r, operands, scratch),
                })
            }
            WrappedPlan::Factors(factors) => Some(self.mul_by_factors(factors, r, a, b, scratch)),
            WrappedPlan::Weighted(plan) => {
                let carry =
                    plan.run(self.cpu, r, operands, scratch.get_mut(..plan.scratch_limbs())?);
                Some(wrap.settle(r, carry))
            }
            WrappedPlan::Ssa(plan, threads) => self.with_ssa(threads, |ssa| {
                let scratch =
                    scratch.get_mut(..ssa.modular_scratch(plan.levels(), operands.shape()))?;
                let residue = ssa.mul_modular(plan.levels(), operands, scratch);
                ssa.workers.copy(r, &residue[..n]);
                Some(residue[n] != 0)
            }),
        }
    }

    /// As `mul_wrapped`, for operands that the complex transform has refused.
    #[cold]
    pub(in crate::ops) fn wrap_on_integers(
        &self,
        wrap: Wrap,
        r: &mut [u64],
        operands: Operands,
        scratch: &mut [u64],
    ) -> bool {
        let (n, shape) = (r.len(), operands.shape());
        self.on_integers(
            (shape, self.threads),
            scratch,
            |integers| integers.wrapped_scratch(wrap, n, shape),
            |integers, scratch| integers.mul_wrapped(wrap, r, operands, scratch),
        )
    }

    /// GMP's form of a residue modulo B^n − 1: zero is all ones, unless an operand is zero.
    #[inline]
    pub fn spell_zero_as_gmp(r: &mut [u64], operands: Operands) {
        let first = r[0];
        if first.wrapping_add(1) <= 1 && r.iter().all(|&limb| limb == first) {
            let is_zero = |x: &[u64]| x.iter().all(|&limb| limb == 0);
            r.fill(if is_zero(operands.a) || is_zero(operands.second()) { 0 } else { !0 });
        }
    }
}
