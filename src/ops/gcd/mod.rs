//! The gcd, a cofactor and the Jacobi symbol, by Euclid's algorithm as Möller arranges it in "On
//! Schönhage's algorithm and subquadratic integer gcd computation" (2008).
//!
//! A step takes a multiple of one number off the other, and leaves both positive. So (a₀; b₀) = M·(a; b)
//! for a matrix of natural numbers with determinant 1, and the end is a = b = g. `words` finds steps
//! from the top bits, `lehmer` applies them to limbs and `digits` to vectors, and `half` recurses.
//!
//! The operands are a and b, with no zero top limb in b. Scratch: the numbers' copies and the
//! cofactors, beside `half`'s; or beside the first division, if `a` is the longer.

mod binary;
mod cofactors;
mod digits;
mod half;
mod kronecker;
mod lehmer;
mod pair;
mod words;

pub use binary::gcd_of_two_limbs;
pub use kronecker::{KroneckerPlan, Signed, is_short_kronecker, short_kronecker};

use crate::limb::{is_less, trimmed};
use crate::mul::{Context, ScratchSize};
use crate::ops::div::general::QuotientPlan;
use crate::ops::div::limb::remainder_by_limb;
use crate::scratch::{Buffers, padded, take_padded};
use binary::{double_word, jacobi_of_two_limbs};
use cofactors::Cofactors;
use pair::{Goal, Pair};
pub use words::extended_gcd_of_limbs;

/// For one gcd, with or without a cofactor, or for one Jacobi symbol.
pub struct GcdPlan {
    /// For a mod b, if `a` is the longer.
    first: Option<QuotientPlan>,
    /// The rows of the matrix that are kept.
    rows: usize,
    /// The scratch.
    pub size: ScratchSize,
}

/// The gcd and a cofactor, which lie in the scratch, with no zero top limbs.
pub struct Extended<'a> {
    /// g.
    pub gcd: &'a [u64],
    /// The size of s, with g ≡ s·a modulo b. As GMP has it, s is 1 or less than b/2g in size, and 0 if g = b.
    pub cofactor: &'a [u64],
    /// The sign of s.
    pub is_negative: bool,
}

/// The two numbers, and the cofactors.
#[inline(always)]
fn buffers(n: usize, rows: usize) -> Buffers<3> {
    Buffers([n, n, Cofactors::limbs(rows, n)])
}

impl GcdPlan {
    /// By the lengths.
    #[inline(always)]
    pub fn new(context: &Context, a: &[u64], b: &[u64], has_cofactor: bool) -> Self {
        Self::for_lengths(context, trimmed(a).len(), b.len(), has_cofactor)
    }

    #[inline(always)]
    fn for_lengths(context: &Context, an: usize, n: usize, has_cofactor: bool) -> Self {
        let rows = usize::from(has_cofactor);
        let first =
            (an > n && n > 1).then(|| QuotientPlan::for_lengths(context, [an, n], false, true));
        let mut size = half::scratch_size(context, n, rows);
        if let Some(first) = &first {
            size = size.max(first.size.beside(padded(an - n + 1)));
        }
        Self { first, rows, size: size.beside(buffers(n, rows).limbs()) }
    }

    /// The pair (a mod b, b), or (a, b) if `a` is no longer, and the identity.
    #[inline(always)]
    fn start<'s>(
        &self,
        context: &Context,
        a: &[u64],
        b: &[u64],
        scratch: &mut &'s mut [u64],
    ) -> (Pair<'s>, Cofactors<'s>) {
        let ([x, y, rows], a) = (buffers(b.len(), self.rows).take(scratch), trimmed(a));
        if let Some(first) = &self.first {
            let mut rest = &mut **scratch;
            let q = take_padded(&mut rest, a.len() - b.len() + 1);
            first.div_rem(context, q, a, b, rest).write(x);
        } else if a.len() > b.len() {
            x[0] = remainder_by_limb(context.cpu, a, b[0]);
        } else {
            x[..a.len()].copy_from_slice(a);
            x[a.len()..].fill(0);
        }
        y.copy_from_slice(b);
        (Pair([x, y]), Cofactors::identity(rows, self.rows))
    }

    /// The gcd, which lies in the scratch, with no zero top limb.
    #[inline(always)]
    pub fn gcd<'s>(
        &self,
        context: &Context,
        a: &[u64],
        b: &[u64],
        mut scratch: &'s mut [u64],
    ) -> &'s [u64] {
        let (mut pair, mut cofactors) = self.start(context, a, b, &mut scratch);
        half::reduce(context, &mut pair, Goal { floor: 0, last: 2 }, &mut cofactors, scratch);
        let Pair([a, b]) = pair;
        if b.len() <= 2 {
            let gcd = gcd_of_two_limbs(a, b);
            b.iter_mut().zip(gcd).for_each(|(place, limb)| *place = limb);
        }
        trimmed(b)
    }

    /// For a plan that has a cofactor.
    ///
    /// At a = b = g, that is m₁₁·a₀ − m₀₁·b₀ and m₀₀·b₀ − m₁₀·a₀. The bottom row adds up to b₀/g.
    #[inline(always)]
    pub fn extended<'s>(
        &self,
        context: &Context,
        a: &[u64],
        b: &[u64],
        mut scratch: &'s mut [u64],
    ) -> Extended<'s> {
        let (mut pair, mut cofactors) = self.start(context, a, b, &mut scratch);
        half::reduce(context, &mut pair, Goal::EQUAL, &mut cofactors, scratch);
        let (Pair([_, gcd]), [negative, positive]) = (pair, cofactors.into_bottom_row());
        let is_negative = is_less(negative, positive);
        let cofactor = trimmed(if is_negative { negative } else { positive });
        Extended { gcd: trimmed(gcd), cofactor, is_negative: is_negative && !cofactor.is_empty() }
    }

    /// (a/b), for an odd b.
    ///
    /// Dedekind's sum s(a, b) follows from the matrix and its Rademacher symbol Ψ, and 12·b·s(a, b) is
    /// b + 1 − 2·(a/b) modulo 8. So 2·(a/b) ≡ 1 − a − m₁₁ + b·(Ψ + 3), once both numbers are 1.
    #[inline(always)]
    fn jacobi(&self, context: &Context, a: &[u64], b: &[u64], mut scratch: &mut [u64]) -> i32 {
        let (mut pair, mut cofactors) = self.start(context, a, b, &mut scratch);
        let first = pair.0[0][0];
        if b.len() <= 2 {
            return jacobi_of_two_limbs(double_word(pair.0[0]), double_word(b));
        }
        half::reduce(context, &mut pair, Goal::EQUAL, &mut cofactors, scratch);
        if *pair.0[1] != [1] {
            return 0;
        }
        let product = b[0].wrapping_mul(cofactors.rademacher.wrapping_add(3));
        let twice = product.wrapping_add(1).wrapping_sub(first).wrapping_sub(cofactors.low_row[1]);
        if twice % 8 == 2 { 1 } else { -1 }
    }
}
