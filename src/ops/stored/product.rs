//! Stores a factor's transform, and multiplies by it.
//!
//! r = a·b in full or modulo B^n ± 1, for an a that is no longer than was planned. Scratch: the
//! transform's without a second operand, or an ordinary product's where that is taken instead.

use super::Stored;
use super::plan::takes_transform;
use crate::limb::Operands;
use crate::mul::Context;
use crate::mul::low::unwrap_product;
use crate::mul::product::mul_in;
use crate::mul::refusal::finish_refused;
use crate::ops::mulmod::wrapped::{mul_wrapped, wrap_on_integers};
use crate::scratch::{padded, take, take_padded};
use crate::transform::{Factor, Wraparound};

/// Fills in aligned memory for the factor `b`, which is in its first limbs already.
pub fn store_factor(
    context: &Context,
    stored: &mut Stored,
    memory: &mut [u64],
    scratch: &mut [u64],
) {
    let Some(plan) = stored.transform.filter(|_| context.has_room(scratch, stored.scratch_limbs()))
    else {
        *stored = stored.without_transform();
        return;
    };
    let (main, low_words) = memory.split_at_mut(stored.low_start());
    let (b, words) = main.split_at_mut(padded(stored.shape.bn));
    let (b, cpu) = (&b[..stored.shape.bn], context.cpu);
    let spectrum = match stored.has_rotations {
        true => plan.forward_with_rotations(cpu, words, b, scratch),
        false => plan.forward(cpu, words, b, scratch),
    };
    let low = stored.low.map(|low| low.forward(cpu, low_words, &b[..stored.low_limbs()], scratch));
    stored.squared_norms = [spectrum.squared_norm, low.map_or(0.0, |low| low.squared_norm)];
}

/// Memory for `b`, from the start of `scratch`; or `b` itself, if it has no transform.
pub(in crate::ops) fn store_copy<'a, 's: 'a>(
    context: &Context,
    stored: &mut Stored,
    b: &'a [u64],
    scratch: &mut &'s mut [u64],
) -> &'a [u64] {
    if stored.transform.is_none() {
        return b;
    }
    let memory = take(scratch, stored.memory_limbs());
    context.workers_for(b.len()).copy(&mut memory[..b.len()], b);
    store_factor(context, stored, memory, scratch);
    memory
}

/// r = a times the factor. Returns whether that is B^n, as [`Wrap`] has it.
pub fn mul_stored(
    context: &Context,
    stored: &Stored,
    memory: &[u64],
    r: &mut [u64],
    a: &[u64],
    scratch: &mut [u64],
) -> bool {
    let b = stored.limbs(memory);
    let operands = Operands::new(a, b);
    let is_ready = || {
        takes_transform(context, stored, a.len())
            && context.has_room(scratch, stored.scratch_limbs())
    };
    let Some(plan) = stored.transform.as_ref().filter(|_| is_ready()) else {
        match stored.modulus {
            Some((wrap, _)) => return mul_wrapped(context, wrap, r, operands, scratch),
            None => mul_in(context, r, operands, scratch),
        }
        return false;
    };
    let factor = Factor::Spectrum(stored.spectrum(memory));
    match (plan.multiply(context.cpu, r, a, factor, scratch), stored.modulus) {
        (Ok(carry), Some((wrap, _))) => return wrap.settle(r, carry),
        (Err(_), Some((wrap, _))) => return wrap_on_integers(context, wrap, r, operands, scratch),
        (Ok(_), None) => {
            if let Some(wraparound) = plan.wraparound(a.len()) {
                unwrap_stored(context, (stored, memory), wraparound, r, a, scratch);
            }
        }
        (Err(refusal), None) => {
            finish_refused(context, context.threads, refusal, r, [a, b], scratch)
        }
    }
    false
}

/// As `unwrap_product`, by the low limbs' transform if there is one and enough has wrapped round.
fn unwrap_stored(
    context: &Context,
    (stored, memory): (&Stored, &[u64]),
    wraparound: Wraparound,
    r: &mut [u64],
    a: &[u64],
    scratch: &mut [u64],
) {
    let (len, b) = (wraparound.low_limbs, stored.limbs(memory));
    if let Some(low) = &stored.low
        && 3 * len > 2 * stored.low_limbs()
    {
        let (a, b, mut rest) = (&a[..len], &b[..stored.low_limbs()], &mut *scratch);
        let product = take_padded(&mut rest, a.len() + b.len());
        let factor = Factor::Spectrum(stored.low_spectrum(memory));
        if low.multiply(context.cpu, product, a, factor, rest).is_ok() {
            if let Some(inner) = low.wraparound(len) {
                unwrap_product(context, inner, product, [a, b], rest);
            }
            return wraparound.restore(context.cpu, r, &mut product[..len]);
        }
    }
    unwrap_product(context, wraparound, r, [a, b], scratch);
}

/// x less a times the factor, which must be from 0 to under B^n − 1 for its modulus B^n ± 1.
pub(in crate::ops) fn stored_remainder<'a>(
    context: &Context,
    stored: &Stored,
    memory: &[u64],
    x: &[u64],
    a: &[u64],
    mut scratch: &'a mut [u64],
) -> &'a mut [u64] {
    let (wrap, len) = stored.wrapping();
    let (multiple, workers) = (take_padded(&mut scratch, len), context.workers_for(len));
    let is_minus_one = mul_stored(context, stored, memory, multiple, a, scratch);
    wrap.least_difference(workers, x, (multiple, is_minus_one), &mut scratch[..len])
}
