//! The weights of the R rows, which cost no multiplications of their own.
//!
//! Row r starts at Qr/R rounded up, and has the weight θ^e, for θ^P = 2 and e = −QrP/R modulo P, the
//! period. With r = ue modulo R for one odd u, that e is a row's place in the grid, and the weight times
//! X^r is ±θ^(e mod P)·(X^u)^e. So the columns go through the usual levels to the usual values, if
//! each root is raised to the power u, and that of a level of x^d for d < P is multiplied by θ^d.

use super::WeightedPlan;
use crate::arch::{Field, Root, Simd, opaque_reference};
use crate::scratch::{limbs_for, take};
use crate::transform::ntt::primes::{Constants, Prime, RootWords, TABLE_LEN};
use crate::transform::ntt::roots::{Direction, Node};

/// Each prime has a tree of roots for each direction. They lie side by side in one table.
const TREES: usize = 8;
/// The most levels that the table holds.
pub const MAX_TWISTED_LEVELS: u32 = (TABLE_LEN / TREES).ilog2();

/// Which row goes where in the grid.
#[derive(Clone, Copy)]
pub struct Order {
    /// u.
    pub step: usize,
    rows: usize,
    /// P.
    period: usize,
    /// Whether X^R is −1.
    is_negacyclic: bool,
}

impl Order {
    pub fn of(plan: &WeightedPlan) -> Self {
        let (rows, period) = (plan.rows, plan.row_period());
        let bits = plan.bits / (rows / period);
        let step = (1..).step_by(2).find(|step| (step * bits + 1) & (period - 1) == 0);
        Self {
            step: step.expect("P is 1, or the bits are odd"),
            rows,
            period,
            is_negacyclic: plan.top_node() > 0,
        }
    }

    /// The row at a place.
    #[inline(always)]
    pub fn row(self, place: usize) -> usize {
        (self.step * place) & (self.rows - 1)
    }

    /// Whether X^(u·place) is the negative of its row's power.
    #[inline(always)]
    fn is_negated(self, place: usize) -> bool {
        self.is_negacyclic && (self.step * place) & self.rows != 0
    }

    /// The top level's root, as `Field::scale_root` takes it.
    pub fn top_root(self, prime: &Constants, direction: Direction) -> u64 {
        prime.modulus.montgomery_mul(prime.root_scale, self.roots(prime, direction, 0)[0])
    }

    /// The root of a level's first node, times 2^64, and what takes it to those beside it.
    fn roots(self, prime: &Constants, direction: Direction, level: usize) -> [u64; 2] {
        let Constants { modulus, roots, .. } = prime;
        let (mut power, mut square) =
            (prime.root_of_two(0, 0), roots[direction as usize].generators[level]);
        let one = power;
        for bit in 0..=self.step.ilog2() {
            if self.step >> bit & 1 == 1 {
                power = modulus.montgomery_mul(power, square);
            }
            square = modulus.montgomery_mul(square, square);
        }
        let halvings = (self.period << (level + 1)).ilog2().saturating_sub(self.rows.ilog2());
        let twist = match halvings {
            0 => one,
            _ => prime.root_of_two([1, -1][direction as usize], halvings),
        };
        [if self.is_negacyclic { modulus.montgomery_mul(twist, power) } else { twist }, power]
    }
}

/// The roots that go down the columns.
#[derive(Clone, Copy)]
pub struct RowWeights<'a> {
    pub order: Order,
    /// Unless every weight is 1, and the primes' own tables serve.
    table: Option<&'a RootWords>,
}

impl<'a> RowWeights<'a> {
    pub fn scratch_limbs(plan: &WeightedPlan) -> usize {
        limbs_for::<RootWords>(usize::from(plan.row_period() > 1))
    }

    pub fn new<S: Simd>(simd: S, plan: &WeightedPlan, scratch: &mut &'a mut [u64]) -> Self {
        let order = Order::of(plan);
        let mut table: Option<&mut RootWords> =
            take(scratch, Self::scratch_limbs(plan)).as_chunks_mut().0.first_chunk_mut();
        if let Some(table) = &mut table {
            for direction in [Direction::Forward, Direction::Inverse] {
                for index in 0..plan.primes {
                    let prime = Prime::of(simd, plan.family, index).constants;
                    fill_tree::<S>(table, order, prime, direction, tree(direction, index));
                }
            }
        }
        Self { order, table: table.map(|table| &*table) }
    }

    /// The top node for prime number `index`.
    #[inline(always)]
    pub fn top<S: Simd>(&self, prime: Prime<S>, direction: Direction, index: usize) -> Node<'a> {
        match self.table {
            Some(table) => Node::new(table, tree(direction, index)),
            None => prime.top(direction).beside(self.order.is_negacyclic.into()),
        }
    }

    /// For a place in each of `N` equal parts of the grid.
    #[inline(always)]
    pub fn signs<S: Simd, const N: usize>(&self, place: usize) -> Signs<N> {
        let (order, mut flips) = (self.order, [0; N]);
        for k in 0..N {
            flips[k] =
                u64::from(order.is_negated(place + k * (order.rows / N))) * S::Field::NEGATION;
        }
        Signs((order.is_negacyclic && order.step > 1).then_some(flips))
    }

    /// A row of the product starts at its place rounded down, so that its coefficients are integers.
    /// That doubles them, and the columns' weights do so for all. Sets a bit for each of those `N` places
    /// whose row needed no rounding, and must be halved again.
    #[inline(always)]
    pub fn unrounded<const N: usize>(&self, place: usize) -> usize {
        let Order { rows, period, .. } = self.order;
        let is_unrounded = |k: usize| period > 1 && (place + k * (rows / N)) & (period - 1) == 0;
        (0..N).map(|k| usize::from(is_unrounded(k)) << k).sum()
    }
}

/// The number of a tree's top node.
#[inline(always)]
fn tree(direction: Direction, prime: usize) -> usize {
    TREES + 4 * direction as usize + prime
}

fn fill_tree<S: Simd>(
    table: &mut RootWords,
    order: Order,
    prime: &Constants,
    direction: Direction,
    top: usize,
) {
    let modulus = &prime.modulus;
    // The roots of the usual table, each raised to the power u.
    let mut raised = [prime.root_scale; 1 << MAX_TWISTED_LEVELS];
    for level in 0..order.rows.ilog2() as usize {
        let [first, generator] = order.roots(prime, direction, level);
        for i in 0..1 << level {
            let (root, node) = (modulus.montgomery_mul(raised[i], first), (top << level) + i);
            [table[0][node], table[1][node]] = modulus.encode_scaled(root, S::ROOT_FORMAT);
            raised[(1 << level) + i] = modulus.montgomery_mul(raised[i], generator);
        }
    }
}

/// What negates the weights of some of `N` rows, unless no row has a sign.
#[derive(Clone, Copy)]
pub struct Signs<const N: usize>(Option<[u64; N]>);

impl<const N: usize> Signs<N> {
    /// Calls `work` on each row, with its number and its half's weight, times its sign.
    #[inline(always)]
    pub fn for_each<S: Simd>(
        &self,
        simd: S,
        weights: [Root<S::Vector>; 2],
        mut work: impl FnMut(usize, Root<S::Vector>),
    ) {
        match &self.0 {
            Some(flips) => {
                let flips = opaque_reference(flips);
                for k in 0..N {
                    work(k, simd.flip_root(weights[2 * k / N], flips[k]));
                }
            }
            None => {
                for k in 0..N {
                    work(k, weights[2 * k / N]);
                }
            }
        }
    }
}
