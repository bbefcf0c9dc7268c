//! Lehmer's algorithm: steps from the top two limbs, each run applied in one pass. Quadratic time.
//!
//! Scratch: the numbers and the cofactors in `digits`; or a quotient, beside its division or its
//! product by a cofactor.

use super::cofactors::Cofactors;
use super::digits;
use super::pair::{Goal, Pair};
use super::words::{floor_of_double_words, last_steps, steps_of_double_words};
use crate::limb::{is_less, sub_limb, trimmed};
use crate::mul::Context;
use crate::ops::div::general::{div_rem, minimum_division_limbs};
use crate::scratch::{padded, take_padded};

/// After a large quotient, so many runs go on limbs. Each of many large quotients would otherwise
/// convert both ways.
const RUNS_BETWEEN_CONVERSIONS: usize = 4;

/// Minimum scratch for numbers of n limbs.
#[inline(always)]
pub fn minimum_limbs(n: usize) -> usize {
    padded(n) + minimum_division_limbs(n, n)
}

/// Reaches the goal, or stops where no step is possible.
#[inline(never)]
pub fn reduce(
    context: &Context,
    pair: &mut Pair,
    goal: Goal,
    cofactors: &mut Cofactors,
    scratch: &mut [u64],
) {
    let mut runs_to_wait = 0usize;
    while pair.len() > goal.last {
        if runs_to_wait == 0 && digits::pay(context, pair, goal, cofactors) {
            runs_to_wait = if digits::reduce(context, pair, goal, cofactors, scratch) {
                RUNS_BETWEEN_CONVERSIONS
            } else {
                usize::MAX
            };
            continue;
        }
        if let [[a], [b]] = &mut pair.0
            && goal.floor == 0
            && a.checked_add(*b).is_some()
            && (*a).min(*b) > 0
        {
            let (steps, gcd) = last_steps(*a, *b);
            (*a, *b) = (gcd, gcd);
            return cofactors.push(&steps);
        }
        let ([a, b], scale) = pair.top_bits();
        match floor_of_double_words(goal.floor, scale, 1 << 65)
            .and_then(|floor| steps_of_double_words(a, b, floor))
        {
            Some(steps) => {
                pair.apply(&steps);
                cofactors.push(&steps);
                runs_to_wait = runs_to_wait.saturating_sub(1);
            }
            None if divide(context, pair, goal.floor, cofactors, scratch) => {
                runs_to_wait = runs_to_wait.max(RUNS_BETWEEN_CONVERSIONS)
            }
            None => return,
        }
    }
}

/// One step with the greatest quotient that leaves at least B^floor. Returns whether there is one.
#[inline(never)]
pub fn divide(
    context: &Context,
    pair: &mut Pair,
    floor: usize,
    cofactors: &mut Cofactors,
    mut scratch: &mut [u64],
) -> bool {
    let [a, b] = &mut pair.0;
    let reduced = usize::from(is_less(a, b));
    let (larger, smaller) = if reduced == 0 { (a, trimmed(b)) } else { (b, trimmed(a)) };
    if smaller.len() <= floor {
        return false;
    }
    let q = take_padded(&mut scratch, larger.len() - smaller.len() + 1);
    let remainder = div_rem(context, q, larger, smaller, scratch);
    let is_too_far = trimmed(remainder).len() <= floor;
    sub_limb(q, is_too_far.into());
    if trimmed(q).is_empty() {
        return false;
    }
    context.workers_for(larger.len()).copy(larger, remainder);
    if is_too_far {
        context.cpu.add_assign(larger, smaller);
    }
    pair.trim();
    cofactors.push_quotient(context, reduced, trimmed(q), scratch);
    true
}
