//! The form that a power takes, its scratch, and the forms to fall back on.

use super::residue::residue_scratch;
use super::{Power, PowerMethod, digits, lean, limbs, stored, tiny, transformed};
use crate::arch::TINY;
use crate::mul::{Context, ScratchSize};
use crate::ops::mulmod::fixed::{FixedModulus, fixed_plan};
use crate::scratch::padded;
use crate::transform::MontgomeryPlan;

/// For one power.
pub struct PowerPlan<'a> {
    power: &'a Power<'a>,
    /// The form in a transform's digits and its least scratch, if that form is to be tried first.
    transformed: Option<(MontgomeryPlan, usize)>,
    /// A form that takes any operands.
    method: PowerMethod,
    /// The fixed modulus, if `method` is `Stored`.
    fixed: Option<FixedModulus>,
    /// The least scratch in which that form keeps its widest window.
    floor: usize,
    /// The scratch.
    pub size: ScratchSize,
}

impl<'a> PowerPlan<'a> {
    /// By the crossovers.
    #[inline]
    pub fn new(context: &Context, power: &'a Power<'a>) -> Self {
        let (method, n) = (sure_method(context, power), power.modulus.len());
        let fixed = (method == PowerMethod::Stored).then(|| fixed_plan(context, n));
        let sure = form_scratch(context, power, method, fixed.as_ref());
        let transformed = transformed::plan(context, power)
            .map(|plan| (plan, transformed::scratch_size(context, power, plan)));
        let mut size = transformed.map_or(sure, |(_, size)| sure.or_better(size));
        if n > TINY {
            size = ScratchSize::new(lean::scratch_size(context, n).minimum, size.preferred);
        }
        let transformed = transformed.map(|(plan, size)| (plan, size.floor()));
        // A short modulus has no leaner form, and its table is small.
        let floor = if n > TINY { sure.floor() } else { 0 };
        Self { power, transformed, method, fixed, floor, size }
    }

    /// r = the least residue, in at least as many limbs as the modulus has. Returns the form used.
    pub fn run(&self, context: &Context, r: &mut [u64], scratch: &mut [u64]) -> PowerMethod {
        let (r, zeros) = r.split_at_mut(self.power.modulus.len());
        if !zeros.is_empty() {
            zeros.fill(0);
        }
        if let Some((plan, floor)) = self.transformed
            && context.has_room(scratch, floor)
            && transformed::power(context, r, self.power, plan, scratch)
        {
            return PowerMethod::Transformed;
        }
        let narrowed;
        let power = if context.has_room(scratch, self.floor) {
            self.power
        } else if let Some(power) = self.narrowed(context, scratch.len()) {
            narrowed = power;
            &narrowed
        } else {
            lean::power(context, r, self.power, scratch);
            return PowerMethod::Lean;
        };
        match (self.method, self.fixed) {
            (_, Some(plan)) => stored::power(context, r, power, plan, scratch),
            (PowerMethod::Tiny, _) => tiny::power(context, r, power, scratch),
            (PowerMethod::Digits, _) => digits::power(context, r, power, scratch),
            (method, _) => limbs::power(context, r, power, method, scratch),
        }
        self.method
    }

    /// The power with the widest window that leaves the products a fair part of so many limbs, if any does.
    #[cold]
    fn narrowed(&self, context: &Context, limbs: usize) -> Option<Power<'a>> {
        let mut powers =
            self.power.exponent.narrowings().map(|exponent| Power { exponent, ..*self.power });
        powers.find(|power| {
            form_scratch(context, power, self.method, self.fixed.as_ref()).floor() <= limbs
        })
    }
}

/// The form that the crossovers give, among those that take any operands.
#[inline]
fn sure_method(context: &Context, power: &Power) -> PowerMethod {
    let (n, tuning) = (power.modulus.len(), &context.params.mul.modular);
    if power.modulus[0].is_multiple_of(2) {
        PowerMethod::Stored
    } else if n <= tiny::MAX_LIMBS {
        PowerMethod::Tiny
    } else if n >= tuning.power_stored && !power.exponent.is_short() {
        PowerMethod::Stored
    } else if n >= tuning.power_products {
        PowerMethod::Products
    } else if n >= tuning.power_vector && digits::pay(context, power) {
        PowerMethod::Digits
    } else {
        PowerMethod::Basecase
    }
}

#[inline]
fn form_scratch(
    context: &Context,
    power: &Power,
    method: PowerMethod,
    fixed: Option<&FixedModulus>,
) -> ScratchSize {
    let n = power.modulus.len();
    if method == PowerMethod::Tiny && power.base.len() <= tiny::MAX_LIMBS * 2 {
        return ScratchSize::new(tiny::entry_limbs(power.base.len()).max(power.table_limbs(n)), 0);
    }
    // The base, moved up by R, which is less than eight limbs longer than the modulus.
    let len = power.base.len() + n + 9;
    let division = residue_scratch(context, len, n).beside(padded(n + 1));
    let (held, products) = match (method, fixed) {
        (_, Some(plan)) => stored::scratch_size(context, power, plan),
        (PowerMethod::Tiny, _) => (power.table_limbs(n), ScratchSize::new(0, 0)),
        (PowerMethod::Digits, _) => digits::scratch_size(context, power),
        _ => limbs::scratch_size(context, power, method),
    };
    division.max(products).beside(held)
}
