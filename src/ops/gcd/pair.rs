//! The two numbers, and what a step does to their limbs.

use super::words::Steps;
use crate::arch::add_product;
use crate::limb::{add_limb, complement, sub_limb};
use crate::mul::Context;
use crate::ops::matrix::{Matrix, MatrixPlan};

/// How far a pair is to be reduced.
#[derive(Clone, Copy)]
pub struct Goal {
    /// No step leaves a number below B^floor.
    pub floor: usize,
    /// No more steps are needed once both numbers have at most so many limbs.
    pub last: usize,
}

impl Goal {
    /// Until both numbers are the gcd.
    pub const EQUAL: Self = Self { floor: 0, last: 0 };
}

/// a and b, of one length. They shrink as their top limbs become zero.
pub struct Pair<'a>(pub [&'a mut [u64]; 2]);

impl Pair<'_> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0[0].len()
    }

    #[inline(always)]
    pub fn trim(&mut self) {
        while let [[.., 0], [.., 0]] = self.0 {
            self.0.iter_mut().for_each(|x| _ = x.split_off_last_mut());
        }
    }

    /// The limbs from `start` up.
    pub fn top(&mut self, start: usize) -> Pair<'_> {
        Pair(self.0.each_mut().map(|x| &mut x[start..]))
    }

    /// The top 128 bits of the greater, those of the other beside them, and the power of two that
    /// their last stands for.
    #[inline(always)]
    pub fn top_bits(&self) -> ([u128; 2], isize) {
        let n = self.len();
        let shift = (self.0[0][n - 1] | self.0[1][n - 1]).leading_zeros() % 64;
        let bits = self.0.each_ref().map(|x| {
            let [top, second, third] =
                [1, 2, 3].map(|i| x.get(n.wrapping_sub(i)).copied().unwrap_or(0));
            (u128::from(top) << 64 | u128::from(second)) << shift
                | u128::from(third >> 1 >> (63 - shift))
        });
        (bits, 64 * (n as isize - 2) - shift as isize)
    }

    /// (a; b) = M⁻¹·(a; b), for columns that add up to at most B.
    ///
    /// With ā the complement of a, m₁₁·a − m₀₁·b is m₁₁·a + m₀₁·b̄ + m₀₁ modulo B^n, and b is alike.
    #[inline(always)]
    pub fn apply(&mut self, steps: &Steps) {
        let ([[m00, m01], [m10, m11]], [a, b]) = (steps.matrix, &mut self.0);
        let mut carries = [m01, m10];
        for (a, b) in a.iter_mut().zip(b.iter_mut()) {
            let (x, y) = (*a, *b);
            (*a, carries[0]) = sum_of_products([x, m11], [!y, m01], carries[0]);
            (*b, carries[1]) = sum_of_products([y, m00], [!x, m10], carries[1]);
        }
        self.trim();
    }

    /// As `apply` for a long matrix, which has been applied to the limbs from `low` up already.
    ///
    /// With b̄ the complement of b, the row (a, b̄) times (m₁₁, m₁₀; m₀₁, m₀₀) has no signs. It is too
    /// great by B^low − 1 times (m₀₁, m₀₀ − 1).
    pub fn apply_to_low(
        &mut self,
        context: &Context,
        low: usize,
        [[m00, m01], [m10, m11]]: Matrix<&[u64]>,
        scratch: &mut [u64],
    ) {
        let workers = context.workers_for(m00.len());
        complement(self.0[1]);
        let plan = MatrixPlan::new(context, 1, low, m00.len(), scratch.len());
        plan.run(
            context,
            &mut [self.0.each_mut().map(|x| &mut **x)],
            [[m11, m10], [m01, m00]],
            scratch,
        );
        for (x, excess) in self.0.iter_mut().zip([m01, m00]) {
            workers.add_at(x, 0, excess);
            workers.sub_at(x, low, excess);
        }
        sub_limb(self.0[1], 1);
        add_limb(&mut self.0[1][low..], 1);
        complement(self.0[1]);
        self.trim();
    }
}

/// The low and the high limb of x·p + y·q + carry, for p + q ≤ B.
#[inline(always)]
pub fn sum_of_products([x, p]: [u64; 2], [y, q]: [u64; 2], carry: u64) -> (u64, u64) {
    let sum = add_product(u128::from(x) * u128::from(p) + u128::from(carry), y, q);
    (sum as u64, (sum >> 64) as u64)
}
