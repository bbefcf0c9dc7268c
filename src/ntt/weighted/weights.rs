//! The weights of the columns and of ragged rows, modulo each prime.

use super::WeightedPlan;
use super::cuts::Cuts;
use crate::arch::{Field, Root, Simd, kernel};
use crate::limb::{limbs_for, take};
use crate::ntt::primes::{Constants, Prime};
use crate::ntt::roots::Direction;
use crate::ntt::rows::leaves;

/// For each direction and prime, the weights of eight columns, with each word of their roots side by
/// side. The inverses also undo the transform's scaling.
type Columns = [[[[u64; 8]; 2]; 4]; 2];

#[derive(Clone, Copy)]
pub struct Weights<'a> {
    /// Until they repeat.
    columns: &'a [Columns],
    /// For each direction and prime in turn, in the order that the top levels take the rows. Those
    /// of the upper half include the top node's root. There are none if all would be 1.
    rows: &'a [[u64; 2]],
    row_count: usize,
    /// σ for each prime, as `Field::scale_root` takes it.
    pub twists: [u64; 4],
}

/// Goes along a row, a vector at a time.
#[derive(Clone, Copy)]
pub struct Walker<'a> {
    columns: &'a [Columns],
    column: usize,
}

/// The weights of a vector of columns, and the first one's number.
#[derive(Clone, Copy)]
pub struct OfColumns<'a>(&'a Columns, usize);

impl<'a> Walker<'a> {
    #[inline(always)]
    pub fn advance(&mut self, lanes: usize) -> OfColumns<'a> {
        let found = OfColumns(&self.columns[self.column / 8], self.column);
        self.column += lanes;
        if self.column == 8 * self.columns.len() {
            self.column = 0;
        }
        found
    }
}

impl OfColumns<'_> {
    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, direction: Direction, prime: usize) -> Root<S::Vector> {
        let ([first, second], lane) =
            (&self.0[direction as usize][prime], self.1 % 8 / S::LANES * S::LANES);
        Root(simd.read(&first[lane..]), simd.read(&second[lane..]))
    }
}

impl<'a> Weights<'a> {
    fn counts(plan: &WeightedPlan) -> [usize; 2] {
        let whole_vectors = plan.period() << 3u32.saturating_sub(plan.period().trailing_zeros());
        [
            whole_vectors.min(plan.row_len),
            if plan.is_ragged() || plan.top_node() > 0 { plan.rows } else { 0 },
        ]
    }

    pub fn scratch_limbs(plan: &WeightedPlan) -> usize {
        let [columns, rows] = Self::counts(plan);
        limbs_for::<Columns>(columns / 8) + 16 * rows
    }

    pub fn new<S: Simd>(simd: S, plan: &WeightedPlan, scratch: &mut &'a mut [u64]) -> Self {
        let [count, row_count] = Self::counts(plan);
        let columns =
            take(scratch, limbs_for::<Columns>(count / 8)).as_chunks_mut().0.as_chunks_mut().0;
        let columns: &mut [Columns] = columns.as_chunks_mut().0.as_chunks_mut().0;
        let rows: &mut [[u64; 2]] = take(scratch, 16 * row_count).as_chunks_mut().0;
        let primes = [0, 1, 2, 3].map(|index| Prime::of(simd, plan.family, index).constants);
        let encode =
            |index: usize, weight| primes[index].modulus.encode_scaled(weight, S::ROOT_FORMAT);
        let levels = leaves::<S>(plan.len()).ilog2();
        let first = primes.map(|&Constants { modulus, root_scale: one, .. }| {
            let unscaled = modulus.mul(one, 1 << S::Field::PRODUCT_SHIFT);
            [one, modulus.montgomery_mul(unscaled, 1 << (64 - levels))]
        });
        // Whole vectors and whole units.
        let walked = count.min(8 * (plan.period() >> plan.period().trailing_zeros()));
        walk(primes, Cuts::at(plan, 0), first, walked, |column, index, pair| {
            for side in 0..2 {
                let (to, words) =
                    (&mut columns[column / 8][side][index], encode(index, pair[side]));
                [to[0][column % 8], to[1][column % 8]] = words;
            }
        });
        for doublings in 0..(count / walked).ilog2() {
            let (known, rest) = columns.split_at_mut((walked / 8) << doublings);
            continue_columns(simd, plan, known, rest);
        }
        // A row of the product starts at its place rounded down, so that its coefficients are
        // integers. What that takes off is what rounding up adds to the opposite row.
        walk(primes, Cuts::of_rows(plan), first, row_count, |row, index, [weight, _]| {
            let places = [(row, 8), ((row_count - row) & (row_count - 1), S::LANES)];
            for (side, (row, radix)) in places.into_iter().enumerate() {
                let levels = (row_count / radix).trailing_zeros();
                let place = row % (1 << levels) * radix + (row >> levels);
                let root = primes[index].roots[side].generators[0];
                let is_turned = plan.top_node() > 0 && 2 * row >= row_count;
                let weight = if is_turned {
                    primes[index].modulus.montgomery_mul(weight, root)
                } else {
                    weight
                };
                rows[(4 * side + index) * row_count + place] = encode(index, weight);
            }
        });
        let twists = primes.map(|prime| {
            prime.modulus.montgomery_mul(prime.root_scale, twist(prime, Cuts::at(plan, 0))[0])
        });
        Self { columns, rows, row_count, twists }
    }

    #[inline(always)]
    pub fn columns_from(self, column: usize) -> Walker<'a> {
        Walker { columns: self.columns, column: column % (8 * self.columns.len()) }
    }

    /// For a row in each of `N` parts, if the rows have any.
    #[inline(always)]
    pub fn of_rows<const N: usize>(
        self,
        direction: Direction,
        prime: usize,
        row: usize,
    ) -> Option<&'a [[u64; 2]; N]> {
        self.rows.get((4 * direction as usize + prime) * self.row_count + row * N..)?.first_chunk()
    }
}

/// Fills as many again as are `known`, which make whole units. A weight is 2 to the power of what rounding
/// up adds to its place. So those of two places multiply to that of their sum, or to twice it.
fn continue_columns<S: Simd>(simd: S, plan: &WeightedPlan, known: &[Columns], to: &mut [Columns]) {
    let Cuts { excess, period, .. } = Cuts::at(plan, 8 * known.len());
    let levels = period.trailing_zeros();
    let exponents =
        [0, period].map(|whole| (excess as isize - whole as isize) / (period >> levels) as isize);
    let factors = [1, -1].map(|sign| {
        [0, 1, 2, 3].map(|index| {
            let prime = Prime::of(simd, plan.family, index).constants;
            exponents.map(|k| {
                prime.modulus.montgomery_mul(prime.root_scale, prime.root_of_two(sign * k, levels))
            })
        })
    });
    kernel!(simd, {
        let mut cuts = Cuts::at(plan, 0);
        for (from, to) in known.iter().zip(to) {
            let mut is_twice = [0; 8];
            for mask in &mut is_twice {
                *mask = u64::from(cuts.excess + excess >= period).wrapping_neg();
                cuts.advance();
            }
            for (side, index) in (0..2).flat_map(|side| (0..4).map(move |index| (side, index))) {
                let f = Prime::of(simd, plan.family, index).field();
                let ([first, second], [whole, half]) = (&from[side][index], factors[side][index]);
                for lane in (0..8).step_by(S::LANES) {
                    let weight = Root(simd.read(&first[lane..]), simd.read(&second[lane..]));
                    let (x, y) = (f.scale_root(weight, whole), f.scale_root(weight, half));
                    for (to, [x, y]) in to[side][index].iter_mut().zip([[x.0, y.0], [x.1, y.1]]) {
                        let (x, y, mask) =
                            (simd.bits(x), simd.bits(y), simd.integers(&is_twice[lane..]));
                        simd.write_integers(&mut to[lane..], x + ((y - x) & mask));
                    }
                }
            }
        }
    });
}

/// σ and its inverse, each times 2^64.
fn twist(constants: &Constants, cuts: Cuts) -> [u64; 2] {
    let fraction = cuts.fraction as isize;
    [-fraction, fraction].map(|k| constants.root_of_two(k, cuts.period.trailing_zeros()))
}

/// Hands `take` the number of each of `count` pieces and of each prime, with the weight and its
/// inverse, times those of the `first`. The primes go side by side, which hides the latency.
#[inline(always)]
fn walk(
    primes: [&Constants; 4],
    mut cuts: Cuts,
    first: [[u64; 2]; 4],
    count: usize,
    mut take: impl FnMut(usize, usize, [u64; 2]),
) {
    if count == 0 {
        return;
    }
    let times = |prime: &Constants, x: [u64; 2], y: [u64; 2]| {
        [0, 1].map(|i| prime.modulus.montgomery_mul(x[i], y[i]))
    };
    // By whether the piece ends a unit, and whether it is wide.
    let steps = primes.map(|prime| {
        let [one, two, half] = [0, 1, -1].map(|k| prime.root_of_two(k, 0));
        [[one; 2], twist(prime, cuts)].map(|step| [step, times(prime, step, [two, half])])
    });
    let (unit, mut pairs) = (cuts.period >> cuts.period.trailing_zeros(), first);
    for (piece, place) in (0..count).zip((1..=unit).cycle()) {
        let is_wide = (cuts.advance() - cuts.narrow) as usize;
        for index in 0..4 {
            take(piece, index, pairs[index]);
            pairs[index] = times(
                primes[index],
                pairs[index],
                steps[index][usize::from(place == unit)][is_wide],
            );
        }
    }
}
