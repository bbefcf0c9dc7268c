//! The weights of the columns, modulo each prime.

use super::WeightedPlan;
use super::cuts::Cuts;
use super::rows::{Order, RowWeights};
use crate::arch::{Field, Root, Simd, kernel};
use crate::scratch::{limbs_for, take};
use crate::transform::ntt::primes::{Constants, Prime};
use crate::transform::ntt::roots::Direction;
use crate::transform::ntt::rows::leaves;

/// For each direction and prime, the weights of eight columns, with each word of their roots side by
/// side. The inverses also undo the transform's scaling, and double the rows that are rounded down.
type Columns = [[[[u64; 8]; 2]; 4]; 2];

#[derive(Clone, Copy)]
pub struct Weights<'a> {
    /// Until they repeat, for each half of the grid. Those of the upper include the top level's root.
    columns: [&'a [Columns]; 2],
    pub rows: RowWeights<'a>,
    /// σ for each prime, as `Field::scale_root` takes it.
    pub twists: [u64; 4],
}

/// Goes along a row, a vector at a time.
#[derive(Clone, Copy)]
pub struct Walker<'a> {
    columns: [&'a [Columns]; 2],
    column: usize,
}

/// The weights of a vector of columns, and the first one's number.
#[derive(Clone, Copy)]
pub struct OfColumns<'a>([&'a Columns; 2], usize);

impl<'a> Walker<'a> {
    #[inline(always)]
    pub fn advance(&mut self, lanes: usize) -> OfColumns<'a> {
        let [lower, upper] = self.columns;
        let found = OfColumns([&lower[self.column / 8], &upper[self.column / 8]], self.column);
        self.column += lanes;
        if self.column == 8 * lower.len() {
            self.column = 0;
        }
        found
    }
}

impl OfColumns<'_> {
    #[inline(always)]
    pub fn get<S: Simd>(self, simd: S, direction: Direction, prime: usize) -> [Root<S::Vector>; 2] {
        let ([lower, upper], lane) = (self.0, self.1 % 8 / S::LANES * S::LANES);
        [
            read(simd, &lower[direction as usize][prime], lane),
            read(simd, &upper[direction as usize][prime], lane),
        ]
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, [first, second]: &[[u64; 8]; 2], lane: usize) -> Root<S::Vector> {
    Root(simd.read(&first[lane..]), simd.read(&second[lane..]))
}

impl<'a> Weights<'a> {
    fn count(plan: &WeightedPlan) -> usize {
        let whole_vectors = plan.period() << 3u32.saturating_sub(plan.period().trailing_zeros());
        whole_vectors.min(plan.row_len)
    }

    /// Whether the halves differ, because the top level's root is not 1.
    fn has_halves(plan: &WeightedPlan) -> bool {
        plan.top_node() > 0 || plan.row_period() == plan.rows
    }

    fn column_limbs(plan: &WeightedPlan) -> usize {
        limbs_for::<Columns>(Self::count(plan) / 8) << u32::from(Self::has_halves(plan))
    }

    pub fn scratch_limbs(plan: &WeightedPlan) -> usize {
        Self::column_limbs(plan) + RowWeights::scratch_limbs(plan)
    }

    /// Apart, so that its room on the stack is free again for the transform.
    #[inline(never)]
    pub fn new<S: Simd>(simd: S, plan: &WeightedPlan, scratch: &mut &'a mut [u64]) -> Self {
        let count = Self::count(plan);
        let columns = take(scratch, Self::column_limbs(plan)).as_chunks_mut().0.as_chunks_mut().0;
        let (columns, upper): (&mut [Columns], _) =
            columns.as_chunks_mut().0.as_chunks_mut().0.split_at_mut(count / 8);
        let primes = [0, 1, 2, 3].map(|index| Prime::of(simd, plan.family, index).constants);
        let encode =
            |index: usize, weight| primes[index].modulus.encode_scaled(weight, S::ROOT_FORMAT);
        let levels = leaves(plan.len()).ilog2() - u32::from(plan.row_period() > 1);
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
        let twists = primes.map(|prime| {
            prime.modulus.montgomery_mul(prime.root_scale, twist(prime, Cuts::at(plan, 0))[0])
        });
        let rows = RowWeights::new(simd, plan, scratch);
        if !Self::has_halves(plan) {
            return Self { columns: [columns; 2], rows, twists };
        }
        fill_upper_half(simd, plan, rows.order, columns, upper);
        Self { columns: [columns, upper], rows, twists }
    }

    #[inline(always)]
    pub fn columns_from(&self, column: usize) -> Walker<'a> {
        Walker { columns: self.columns, column: column % (8 * self.columns[0].len()) }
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
            for (side, index) in
                (0..2).flat_map(|side| (0..plan.primes).map(move |index| (side, index)))
            {
                let f = Prime::of(simd, plan.family, index).field();
                let [whole, half] = factors[side][index];
                for lane in (0..8).step_by(S::LANES) {
                    let weight = read(simd, &from[side][index], lane);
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

fn fill_upper_half<S: Simd>(
    simd: S,
    plan: &WeightedPlan,
    order: Order,
    lower: &[Columns],
    upper: &mut [Columns],
) {
    kernel!(simd, {
        for direction in [Direction::Forward, Direction::Inverse] {
            for index in 0..plan.primes {
                let (prime, side) = (Prime::of(simd, plan.family, index), direction as usize);
                let (f, root) = (prime.field(), order.top_root(prime.constants, direction));
                for (from, to) in lower.iter().zip(&mut *upper) {
                    for lane in (0..8).step_by(S::LANES) {
                        let weight = f.scale_root(read(simd, &from[side][index], lane), root);
                        simd.write(&mut to[side][index][0][lane..], weight.0);
                        simd.write(&mut to[side][index][1][lane..], weight.1);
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
