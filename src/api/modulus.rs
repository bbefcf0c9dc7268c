//! A modulus for many products.

use super::job::{Job, perform_into};
use super::memory::Memory;
use crate::arch::divide_wide;
use crate::limb::{Operands, Shape, is_less};
use crate::mul::plan::product::product_scratch;
use crate::mul::product::mul_in;
use crate::mul::{Context, ScratchSize};
use crate::ops::div::Remainder;
use crate::ops::div::short::div_rem_on_limbs;
use crate::ops::mulmod::fixed::{
    FixedModulus, fix_modulus, fixed_plan, fixed_scratch, fixing_scratch, reduce_fixed,
};
use crate::process::stats::Entry;
use crate::process::{Process, shortcut};
use crate::scratch::{SMALL_LIMBS, SmallScratch, padded, take, take_padded};
use crate::{Error, MAX_LIMBS};

/// A modulus, odd or even, with the transforms that reduce by it. Threads may share it.
///
/// ```
/// let thousand = fastmpn::Modulus::new(&[1000])?;
/// let mut product = [0];
/// thousand.mul(&mut product, &[123], &[456])?;
/// assert_eq!(product, [88]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
#[derive(Debug)]
pub struct Modulus {
    plan: FixedModulus,
    memory: Memory,
}

impl Modulus {
    /// Copies `m`.
    ///
    /// # Errors
    /// If it is empty or too long, if its top limb is zero, or if memory runs out.
    pub fn new(m: &[u64]) -> Result<Self, Error> {
        Error::check_length(m.len(), MAX_LIMBS / 2)?;
        if m.last() == Some(&0) {
            return Err(Error::ZeroTopLimb);
        }
        let context = &Process::get().wiping;
        let mut plan = fixed_plan(context, m.len());
        let mut memory = Memory::new(plan.memory_limbs())?;
        context.with_scratch(m.len(), fixing_scratch(context, &plan), |scratch| {
            fix_modulus(context, &mut plan, &mut memory, m, scratch)
        })?;
        Ok(Self { plan, memory })
    }

    /// The modulus.
    pub fn limbs(&self) -> &[u64] {
        self.plan.modulus(&self.memory)
    }

    /// Sets `r` to `a` times `b` modulo it. All three are as long as it is.
    ///
    /// # Errors
    /// If a slice has another length, if an operand is not less than the modulus, or if memory
    /// runs out. `r` is then as it was.
    pub fn mul(&self, r: &mut [u64], a: &[u64], b: &[u64]) -> Result<(), Error> {
        let job = modular_product(self, a, b)?;
        Error::check_result(r, a.len())?;
        match short_modular_product(self, a, b, SmallScratch::uninit().limbs()) {
            Some(remainder) => remainder.write(r),
            None => perform_into(r, &job, false)?,
        }
        Ok(())
    }
}

/// The result of a `modular_product`, if two kernels form it in [`SMALL_LIMBS`] of scratch.
#[inline(always)]
pub fn short_modular_product<'s>(
    modulus: &Modulus,
    a: &[u64],
    b: &[u64],
    mut scratch: &'s mut [u64],
) -> Option<Remainder<'s>> {
    if let (&[a], &[b], &[m]) = (a, b, modulus.limbs()) {
        let (low, high) = a.carrying_mul(b, 0);
        scratch[0] = divide_wide(high, low, m).1;
        return Some(Remainder::unshifted(&mut scratch[..1]));
    }
    let n = Some(a.len()).filter(|&n| 5 * n + 16 <= SMALL_LIMBS)?;
    let (cpu, divisor) =
        (shortcut::dividing_cpu(2 * n, n, true)?, modulus.plan.divisor(&modulus.memory));
    let (product, q) = (take(&mut scratch, 2 * n), take(&mut scratch, n + 1));
    if !shortcut::mul(product, Operands::new(a, b)) {
        return None;
    }
    // The CPU's own division by two limbs is done before a stored reciprocal has paid.
    Some(match divisor.filter(|_| n > 2) {
        Some(divisor) => divisor.div_rem_on_limbs(cpu, q, product, scratch),
        None => div_rem_on_limbs(cpu, q, product, modulus.limbs(), scratch),
    })
}

/// The product of two least residues.
pub fn modular_product<'a>(
    modulus: &'a Modulus,
    a: &'a [u64],
    b: &'a [u64],
) -> Result<impl Job + 'a, Error> {
    for x in [a, b] {
        Error::check_operand(x, modulus.plan.limbs)?;
        if !is_less(x, modulus.limbs()) {
            return Err(Error::NotReduced);
        }
    }
    Ok(Product(modulus, Operands::new(a, b)))
}

struct Product<'a>(&'a Modulus, Operands<'a>);

impl Job for Product<'_> {
    /// The handle has its own.
    type Plan = ();

    fn entry(&self) -> (Entry, usize) {
        (Entry::Mulmod, self.0.plan.limbs)
    }

    fn plan(&self, context: &Context) -> (Self::Plan, ScratchSize) {
        let shape @ Shape { an, .. } = self.1.shape();
        let products = product_scratch(context, shape).max(fixed_scratch(context, &self.0.plan));
        ((), products.beside(padded(2 * an)))
    }

    fn run(&self, context: &Context, (): &(), r: &mut [u64], mut scratch: &mut [u64]) {
        let Self(Modulus { plan, memory }, operands) = self;
        let product = take_padded(&mut scratch, 2 * plan.limbs);
        mul_in(context, product, *operands, scratch);
        reduce_fixed(context, plan, memory, r, product, scratch);
    }
}
