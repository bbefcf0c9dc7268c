//! The half-gcd, after Schönhage and Möller: the steps that take k limbs off two numbers are those that
//! halve their top 2k limbs. Time O(M(n)·log n).
//!
//! If those top limbs stay at least B^(k+1), the matrix is below B^(k−1), and the numbers stay above
//! B^k in the same units.
//!
//! Scratch: 4k limbs for the matrix, beside the recursion on 2k or a product by the matrix. So
//! S(n) = 2n + max(P(n), S(n/2)) at most, where a product takes P(n) and its spectra.

use super::cofactors::Cofactors;
use super::pair::{Goal, Pair};
use super::{digits, lehmer};
use crate::mul::{Context, MINIMUM_SCRATCH, ScratchSize};
use crate::ops::matrix::MatrixPlan;
use crate::scratch::take_padded;

/// The limbs from which a half-gcd recurses. Each of its halves must be shorter than itself.
#[inline(always)]
fn threshold(context: &Context) -> usize {
    context.params.mul.modular.gcd_recursive.max(32)
}

/// The limbs from which a whole reduction goes by half-gcds. Those must keep two rows, which Lehmer's
/// algorithm on its own need not.
#[inline(always)]
fn whole_threshold(context: &Context, rows: usize) -> usize {
    threshold(context).saturating_mul(4 - rows) / 2
}

/// The limbs that each half-gcd of a whole reduction takes off.
fn step_limbs(n: usize) -> usize {
    n / 4
}

/// For `reduce` on n limbs, with a cofactor or with none.
#[inline(always)]
pub fn scratch_size(context: &Context, n: usize, rows: usize) -> ScratchSize {
    #[inline(never)]
    fn recursive(context: &Context, n: usize, rows: usize) -> ScratchSize {
        // The matrices of a half-gcd and its halves take 2n, and those that a cofactor starts afresh as much.
        let (k, padding) = (step_limbs(n), (96 + 16 * n.ilog2() as usize) * n.ilog2() as usize);
        let held = (2 + 2 * rows) * n + padding;
        let minimum = held + 4 * n + MINIMUM_SCRATCH;
        // Short scratch is cheap, and long scratch should stay near GMP's.
        let limit = 8 * n.max(1 << 15);
        let product = MatrixPlan::new(context, 1, n - 2 * k, k, limit).size.preferred;
        let base =
            digits::scratch_limbs(2 * threshold(context).min(n), 2, 2 * threshold(context).min(n));
        ScratchSize::new(minimum, held + (product + product / 4).max(base))
    }
    if n >= whole_threshold(context, rows) {
        return recursive(context, n, rows);
    }
    let on_vectors = (1 + rows) * n + rows >= digits::threshold(context);
    ScratchSize::new(
        lehmer::minimum_limbs(n),
        if on_vectors { digits::scratch_limbs(n, rows, n + 1) } else { 0 },
    )
}

/// Reaches a goal whose floor is 0, unless a number is zero.
#[inline(always)]
pub fn reduce(
    context: &Context,
    pair: &mut Pair,
    goal: Goal,
    cofactors: &mut Cofactors,
    scratch: &mut [u64],
) {
    match pair.len() < whole_threshold(context, cofactors.rows) {
        true => lehmer::reduce(context, pair, goal, cofactors, scratch),
        false => by_half_gcds(context, pair, goal, cofactors, scratch),
    }
}

#[inline(never)]
fn by_half_gcds(
    context: &Context,
    pair: &mut Pair,
    goal: Goal,
    cofactors: &mut Cofactors,
    mut scratch: &mut [u64],
) {
    while cofactors.rows == 0 || cofactors.len <= 2 * pair.len() {
        if pair.len() < whole_threshold(context, cofactors.rows) {
            return lehmer::reduce(context, pair, goal, cofactors, scratch);
        }
        if !take_off(context, pair, step_limbs(pair.len()), goal.floor, cofactors, scratch) {
            return;
        }
    }
    // Long cofactors are multiplied once, by the matrix of all the steps that are left.
    let mut later =
        Cofactors::identity(take_padded(&mut scratch, Cofactors::limbs(2, pair.len())), 2);
    reduce(context, pair, goal, &mut later, scratch);
    cofactors.push_matrix(context, &later, scratch);
}

/// Takes about half the limbs off, and leaves more than half.
fn half_gcd(context: &Context, pair: &mut Pair, cofactors: &mut Cofactors, scratch: &mut [u64]) {
    let (n, floor) = (pair.len(), pair.len() / 2 + 1);
    if n < threshold(context) {
        return lehmer::reduce(context, pair, Goal { floor, last: floor + 1 }, cofactors, scratch);
    }
    // Each level of the recursion ends two limbs short. The caller's next half-gcd takes those for less
    // than passes over these numbers would.
    let slack = 2 * n.ilog2() as usize - 4;
    let most = (n - floor + slack) / 2 + 1;
    while pair.len() > floor + slack
        && take_off(context, pair, most.min(pair.len() - floor), floor, cofactors, scratch)
    {}
}

/// Takes up to k limbs off by a half-gcd, or else divides once. Both numbers stay at least B^floor, which
/// is k limbs below their length or more. Returns whether any step was possible.
fn take_off(
    context: &Context,
    pair: &mut Pair,
    k: usize,
    floor: usize,
    cofactors: &mut Cofactors,
    scratch: &mut [u64],
) -> bool {
    let (low, mut rest) = (pair.len() - 2 * k, &mut *scratch);
    let mut steps = Cofactors::identity(take_padded(&mut rest, Cofactors::limbs(2, k)), 2);
    half_gcd(context, &mut pair.top(low), &mut steps, rest);
    if steps.is_identity() {
        return lehmer::divide(context, pair, floor, cofactors, scratch);
    }
    pair.apply_to_low(context, low, steps.matrix(), rest);
    cofactors.push_matrix(context, &steps, rest);
    true
}
