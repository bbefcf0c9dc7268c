//! Exact division from both ends (Krandick and Jebelean, 1996).
//!
//! The quotient's low limbs are Hensel's, modulo a power of B. Its high ones are an estimate, which may
//! be 1 too high. The two share a limb, and that settles it. Each costs half a square of its length.
//!
//! The operands are as `general` has them. Scratch: the low limbs of both, or the estimate's.

use super::general::{EstimatePlan, has_zero_top_limb, significant};
use super::limb::divide_exactly_by_limb;
use crate::arch::{Cpu, TINY};
use crate::limb::{Dot, by_length, copy_bits, limb_inverse, sub_limb, trailing_zeros};
use crate::mul::{Context, ScratchSize};

/// Up to this many limbs, a quotient is all Hensel's.
const ONE_ENDED: usize = 28;

/// Whether `short_exact_quotient` takes a dividend and a divisor of these lengths.
#[inline(always)]
pub fn is_short_exact_division(nn: usize, dn: usize) -> bool {
    nn - dn < ONE_ENDED || dn == 1
}

/// As `ExactPlan::run`, with scratch as long as the quotient, unless d has one limb.
#[inline(always)]
pub fn short_exact_quotient(cpu: Cpu, q: &mut [u64], n: &[u64], d: &[u64], scratch: &mut [u64]) {
    match *d {
        [d] => divide_exactly_by_limb(cpu, q, Some(n), d),
        _ => hensel_quotient(cpu, significant(q, has_zero_top_limb(n, d)), n, d, scratch),
    }
}

/// For one exact division.
pub struct ExactPlan {
    /// How many low limbs of the quotient are Hensel's, and the plan for the top one of those and the rest.
    ends: Option<(usize, EstimatePlan)>,
    /// The scratch.
    pub size: ScratchSize,
}

impl ExactPlan {
    /// By the lengths and the top limbs.
    #[inline(always)]
    pub fn new(context: &Context, n: &[u64], d: &[u64]) -> Self {
        if is_short_exact_division(n.len(), d.len()) {
            return Self { ends: None, size: ScratchSize::new(ONE_ENDED, 0) };
        }
        let qn = n.len() - d.len() + usize::from(!has_zero_top_limb(n, d));
        // Hensel's cost for each limb grows with the square, and the estimate's more slowly.
        let low = (qn.min(d.len()) / 2).clamp(1, 24 + qn.min(400) / 6);
        let high = EstimatePlan::new(context, qn - low + 1, d.len());
        Self { size: high.size().max(ScratchSize::new(low, 0)), ends: Some((low, high)) }
    }

    /// q = n/d. If d does not divide n, the limbs of `q` mean nothing.
    #[inline(always)]
    pub fn run(&self, context: &Context, q: &mut [u64], n: &[u64], d: &[u64], scratch: &mut [u64]) {
        let Some((low, high)) = &self.ends else {
            return short_exact_quotient(context.cpu, q, n, d, scratch);
        };
        let is_short = has_zero_top_limb(n, d);
        let (q, shared) = (significant(q, is_short), low - 1);
        high.run(context, &mut q[shared..], [n, d], is_short, scratch);
        let (estimate, (low, high)) = (q[shared], q.split_at_mut(*low));
        hensel_quotient(context.cpu, low, n, d, scratch);
        // Only an estimate that has just passed a multiple of B is wrong in its other limbs.
        if estimate == 0 && low[shared] != 0 {
            sub_limb(high, 1);
        }
    }
}

/// q = n/d modulo B^(its length), once both are divided by the power of two in d.
#[inline(always)]
fn hensel_quotient(cpu: Cpu, q: &mut [u64], n: &[u64], d: &[u64], scratch: &mut [u64]) {
    type Unrolled = fn(&mut [u64], &[u64], &[u64]);
    const UNROLLED: [Unrolled; TINY] =
        by_length!(by_columns: 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    match UNROLLED.get(q.len() - 1) {
        Some(unrolled) if d[0] % 2 == 1 && d.len() >= q.len() => unrolled(q, n, d),
        _ => by_rows(cpu, q, n, d, scratch),
    }
}

/// For an odd d with at least as many limbs as `q`. Each column of q·d gives a limb of q.
fn by_columns<const N: usize>(q: &mut [u64], n: &[u64], d: &[u64]) {
    let (q, n, d) = (&mut q[..N], &n[..N], &d[..N]);
    let (inverse, mut sum) = (limb_inverse(d[0]), Dot::default());
    macro_rules! columns {
        ($($i:literal)+) => {$(
            if $i < N {
                (0..$i).for_each(|j: usize| sum.add(q[j], d[$i - j]));
                q[$i] = close_column(&mut sum, n[$i], d[0], inverse);
            }
        )+};
    }
    columns!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}

/// Each row clears a limb of the dividend, and that limb of the quotient takes its place.
#[inline(never)]
fn by_rows(cpu: Cpu, q: &mut [u64], n: &[u64], d: &[u64], scratch: &mut [u64]) {
    let (len, twos) = (q.len(), trailing_zeros(d));
    let d = if twos == 0 {
        q.copy_from_slice(&n[..len]);
        d
    } else {
        let odd = &mut scratch[..len.min(d.len())];
        copy_bits(q, n, twos, 64 * len);
        copy_bits(odd, d, twos, 64 * odd.len());
        odd
    };
    let inverse = limb_inverse(d[0]);
    for i in 0..len {
        let digit = q[i].wrapping_mul(inverse);
        cpu.sub_multiple(&mut q[i..], &d[..d.len().min(len - i)], digit);
        q[i] = digit;
    }
}

/// The limb of the quotient that makes a column of q·d end in `limb`. The sum goes on to the next column.
#[inline(always)]
fn close_column(sum: &mut Dot, limb: u64, lowest: u64, inverse: u64) -> u64 {
    let q = limb.wrapping_sub(sum.low as u64).wrapping_mul(inverse);
    sum.add(q, lowest);
    sum.shift_out();
    q
}
