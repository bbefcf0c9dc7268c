//! The weights of the columns and of ragged rows, modulo each prime.

use super::WeightedPlan;
use super::cuts::Cuts;
use crate::arch::{Field, Root, Simd};
use crate::limb::{limbs_for, take};
use crate::ntt::primes::{Constants, Prime};
use crate::ntt::roots::Direction;
use crate::ntt::rows::leaves;

/// Each prime's weight as a root, then the inverses, which also undo the transform's scaling.
pub type Column = [[[u64; 2]; 4]; 2];
/// The same for eight rows, with each word of their roots side by side.
type Rows = [[[[u64; 8]; 2]; 4]; 2];

#[derive(Clone, Copy)]
pub struct Weights<'a> {
    /// By `Cuts::phase`.
    pub columns: &'a [Column],
    rows: &'a [Rows],
}

impl<'a> Weights<'a> {
    fn counts(plan: &WeightedPlan) -> [usize; 2] {
        [plan.period().min(plan.row_len), if plan.is_ragged() { plan.rows / 8 } else { 0 }]
    }

    pub fn scratch_limbs(plan: &WeightedPlan) -> usize {
        let [columns, rows] = Self::counts(plan);
        limbs_for::<Column>(columns) + limbs_for::<Rows>(rows)
    }

    pub fn new<S: Simd>(simd: S, plan: &WeightedPlan, scratch: &mut &'a mut [u64]) -> Self {
        let [columns, rows] = Self::counts(plan);
        let columns = take(scratch, limbs_for::<Column>(columns)).as_chunks_mut().0;
        let columns: &mut [Column] = columns.as_chunks_mut().0.as_chunks_mut().0;
        let rows = take(scratch, limbs_for::<Rows>(rows)).as_chunks_mut().0.as_chunks_mut().0;
        let rows: &mut [Rows] = rows.as_chunks_mut().0.as_chunks_mut().0;
        let levels = leaves::<S>(plan.len()).ilog2();
        for index in 0..plan.primes {
            let constants = Prime::of(simd, plan.family, index).constants;
            let (modulus, one) = (&constants.modulus, constants.root_scale);
            let encode = |weight| modulus.encode_scaled(weight, S::ROOT_FORMAT);
            let unscaled = modulus.mul(one, 1 << S::Field::PRODUCT_SHIFT);
            let first = [one, modulus.montgomery_mul(unscaled, 1 << (64 - levels))];
            for (column, pair) in columns.iter_mut().zip(walk(constants, Cuts::at(plan, 0), first))
            {
                [column[0][index], column[1][index]] = pair.map(encode);
            }
            if rows.is_empty() {
                continue;
            }
            // A row of the product starts at its place rounded down, so that its coefficients are
            // integers. What that takes off is what rounding up adds to the opposite row.
            let weights = walk(constants, Cuts::of_rows(plan), [one; 2]).take(plan.rows);
            for (row, [weight, _]) in weights.enumerate() {
                let words = encode(weight);
                for (side, row) in [row, (plan.rows - row) % plan.rows].into_iter().enumerate() {
                    (0..2).for_each(|k| rows[row / 8][side][index][k][row % 8] = words[k]);
                }
            }
        }
        Self { columns, rows }
    }

    /// For the `LANES` rows from `row` on, if they have any.
    #[inline(always)]
    pub fn of_rows<S: Simd>(
        self,
        simd: S,
        direction: Direction,
        prime: usize,
        row: usize,
    ) -> Option<Root<S::Vector>> {
        let [first, second] = &self.rows.get(row / 8)?[direction as usize][prime];
        let lane = row % 8 / S::LANES * S::LANES;
        Some(Root(simd.read(&first[lane..]), simd.read(&second[lane..])))
    }
}

/// Each piece's weight and its inverse, times those of the `first`.
fn walk(constants: &Constants, mut cuts: Cuts, first: [u64; 2]) -> impl Iterator<Item = [u64; 2]> {
    let (modulus, period) = (&constants.modulus, cuts.period);
    let half = |x| modulus.montgomery_mul(x, 1 << 63);
    let [up, down] =
        [period - cuts.fraction, cuts.fraction].map(|k| constants.root_of_two(k, period));
    // By whether the piece is wide.
    let steps = [[half(up), down], [up, half(down)]];
    std::iter::successors(Some(first), move |pair| {
        let steps = steps[(cuts.advance() - cuts.narrow) as usize];
        Some([0, 1].map(|i| modulus.montgomery_mul(pair[i], steps[i])))
    })
}
