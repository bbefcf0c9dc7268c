//! Whether d divides n. A short divisor's odd part goes into Montgomery's reduction, which needs no
//! estimates; a long one takes a remainder.
//!
//! The operands are as `general` has them. Scratch: four times the divisor, or the quotient beside the division's.

use super::general::QuotientPlan;
use super::limb::hensel_remainder;
use crate::arch::scalar_word;
use crate::limb::{copy_bits, is_less, trailing_zeros};
use crate::mul::{Context, ScratchSize};
use crate::ops::binvert::negated_limb_inverse;
use crate::scratch::{SMALL_LIMBS, padded, take, take_padded};

/// Whether `short_is_divisible` takes a dividend and a divisor of these lengths. The reduction takes
/// whole multiples of the divisor's length off.
#[inline(always)]
pub fn is_short_divisibility(nn: usize, dn: usize) -> bool {
    dn <= 4 || 4 * dn <= SMALL_LIMBS && 4 * (nn - dn + 1) >= 3 * dn
}

/// As `DivisibilityPlan::run`, in [`SMALL_LIMBS`] of scratch.
#[inline(always)]
pub fn short_is_divisible(
    context: &Context,
    n: &[u64],
    d: &[u64],
    mut scratch: &mut [u64],
) -> bool {
    let (cpu, dn) = (context.cpu, d.len());
    let twos = if d[0] % 2 == 1 { 0 } else { trailing_zeros(d) };
    if twos > 0 && trailing_zeros(n) < twos {
        return false;
    }
    if let &[d] = d {
        return hensel_remainder(cpu, n, d >> twos, 0) == 0;
    }
    let (r, t, mut odd) = (take(&mut scratch, dn), take(&mut scratch, 2 * dn), d);
    if twos > 0 {
        copy_bits(&mut scratch[..dn], d, twos, 64 * dn);
        odd = &scratch[..dn];
    }
    // With each part of n, r goes to r/B^dn + part modulo the odd divisor, and stays below B^dn.
    let (inverse, (low, mut rest)) = (negated_limb_inverse(odd[0]), n.split_at(dn));
    let fill = |t: &mut [u64], low: &[u64], high: &[u64]| {
        // Limb by limb, since two calls of memcpy would be much of the time.
        (0..dn).for_each(|i| {
            (t[i], t[dn + i]) = (scalar_word(low[i]), high.get(i).copied().unwrap_or(0))
        });
    };
    fill(t, low, rest);
    loop {
        if cpu.montgomery_reduce(r, t, odd, inverse) {
            cpu.sub_assign(r, odd);
        }
        rest = rest.get(dn..).unwrap_or_default();
        // One reduction with no part leaves at most the divisor.
        if rest.is_empty() && !is_less(odd, r) {
            return r.iter().eq(odd) || r.iter().all(|&limb| limb == 0);
        }
        fill(t, r, rest);
    }
}

/// For one test.
pub struct DivisibilityPlan {
    /// For a remainder, unless the test is short.
    division: Option<QuotientPlan>,
    /// The scratch.
    pub size: ScratchSize,
}

impl DivisibilityPlan {
    /// By the lengths and the top limbs.
    #[inline(always)]
    pub fn new(context: &Context, n: &[u64], d: &[u64]) -> Self {
        if is_short_divisibility(n.len(), d.len()) {
            return Self { division: None, size: ScratchSize::new(4 * d.len(), 0) };
        }
        let division = QuotientPlan::new(context, n, d, true);
        Self { size: division.size.beside(padded(n.len() - d.len() + 1)), division: Some(division) }
    }

    /// Whether d divides n.
    #[inline(always)]
    pub fn run(&self, context: &Context, n: &[u64], d: &[u64], mut scratch: &mut [u64]) -> bool {
        let Some(division) = &self.division else {
            return short_is_divisible(context, n, d, scratch);
        };
        let q = take_padded(&mut scratch, n.len() - d.len() + 1);
        trailing_zeros(n) >= trailing_zeros(d)
            && division.div_rem(context, q, n, d, scratch).is_zero()
    }
}
