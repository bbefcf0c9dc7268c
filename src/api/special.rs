//! Products modulo 2^q ± 1.

use super::job::{Job, perform_into};
use crate::limb::{Operands, Special, Wrap};
use crate::mul::{Context, ScratchSize};
use crate::ops::mulmod::special::SpecialPlan;
use crate::process::stats::Entry;
use crate::{Error, MAX_LIMBS};

/// Sets `r` to `a` times `b` modulo 2^q − 1. All three have ⌈q/64⌉ limbs.
///
/// ```
/// let (mut square, x) = ([0], [78314567209]);
/// fastmpn::mulmod_mersenne(&mut square, &x, &x, 37)?;
/// assert_eq!(square, [58368107274]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// If q is less than 2 or too large, if a slice has another length, if an operand is not less than
/// the modulus, or if memory runs out. `r` is then as it was.
pub fn mulmod_mersenne(r: &mut [u64], a: &[u64], b: &[u64], q: usize) -> Result<(), Error> {
    perform_into(r, &special_product(Special::new(Wrap::Mersenne, q)?, a, b)?, false)
}

/// Sets `r` to `a` times `b` modulo 2^q + 1. All three have q/64 + 1 limbs.
///
/// ```
/// let (mut square, minus_one) = ([0; 2], [0, 1]);
/// fastmpn::mulmod_fermat(&mut square, &minus_one, &minus_one, 64)?;
/// assert_eq!(square, [1, 0]);
/// # Ok::<(), fastmpn::Error>(())
/// ```
///
/// # Errors
/// As for [`mulmod_mersenne`].
pub fn mulmod_fermat(r: &mut [u64], a: &[u64], b: &[u64], q: usize) -> Result<(), Error> {
    perform_into(r, &special_product(Special::new(Wrap::Fermat, q)?, a, b)?, false)
}

impl Special {
    /// For a q that is in range.
    pub fn new(wrap: Wrap, q: usize) -> Result<Self, Error> {
        if (2..64 * MAX_LIMBS).contains(&q) {
            Ok(Self { wrap, bits: q })
        } else {
            Err(Error::Exponent { q })
        }
    }

    pub(super) fn check(self, x: &[u64]) -> Result<(), Error> {
        Error::check_operand(x, self.limbs())?;
        if self.is_least(x) { Ok(()) } else { Err(Error::NotReduced) }
    }
}

/// The product of two least residues.
pub fn special_product<'a>(
    special: Special,
    a: &'a [u64],
    b: &'a [u64],
) -> Result<impl Job + 'a, Error> {
    special.check(a).and(special.check(b)).map(|()| Product(special, Operands::new(a, b)))
}

struct Product<'a>(Special, Operands<'a>);

impl Job for Product<'_> {
    type Plan = SpecialPlan;

    fn entry(&self) -> (Entry, usize) {
        (
            if self.0.wrap == Wrap::Fermat { Entry::MulmodFermat } else { Entry::MulmodMersenne },
            self.0.limbs(),
        )
    }

    fn plan(&self, context: &Context) -> (Self::Plan, ScratchSize) {
        let plan = SpecialPlan::new(context, self.0, self.1.b.is_none());
        (plan, plan.size)
    }

    fn run(&self, context: &Context, plan: &SpecialPlan, r: &mut [u64], scratch: &mut [u64]) {
        plan.run(context, r, self.1, scratch);
    }
}
