//! Runs a weighted plan, in the three phases of a full product.

use super::join::{Spill, join};
use super::plan::limb_before;
use super::ragged::RaggedStrip;
use super::split::{RADIX, split};
use super::sum::add_spills;
use super::weights::Weights;
use super::{DIGIT_BITS, WeightedPlan};
use crate::arch::{Cpu, Simd, SimdTask};
use crate::limb::{Operands, as_bytes};
use crate::parallel;
use crate::scratch::{place, take};
use crate::transform::Strip;
use crate::transform::ntt::crt::Crt;
use crate::transform::ntt::grid::{Grid, strips_of};
use crate::transform::ntt::leaf::Factor;
use crate::transform::ntt::primes::Prime;
use crate::transform::ntt::product::{Goal, Second};
use crate::transform::ntt::roots::Direction;

impl WeightedPlan {
    /// Sets `r`, which has at least Q bits, and returns what carries out of it. Together they are
    /// congruent to the product, and below 2^(Q + 1) in size.
    ///
    /// Needs a CPU with vectors, and `scratch_limbs` of scratch, best aligned to 64 bytes.
    pub fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> i64 {
        assert!(operands.shape() == self.shape);
        let second = operands.b.map_or(Second::Same, Second::Limbs);
        self.start(cpu, Goal::Product(r, operands.a), second, scratch)
    }

    /// Fills `stored` with the transforms of the second operand.
    pub(crate) fn store(&self, cpu: Cpu, stored: &mut [u64], b: &[u64], scratch: &mut [u64]) {
        self.start(cpu, Goal::Store(stored, b), Second::Later, scratch);
    }

    /// As `run`, for an `a` of up to the plan's length.
    pub(crate) fn run_stored(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        stored: &[u64],
        scratch: &mut [u64],
    ) -> i64 {
        assert!(a.len() <= self.shape.an);
        self.start(cpu, Goal::Product(r, a), Second::Stored(stored), scratch)
    }

    fn start(&self, cpu: Cpu, goal: Goal, second: Second, scratch: &mut [u64]) -> i64 {
        assert!(self.is_exact(), "outside the primes' bound");
        assert!(self.shape.an <= self.bits.div_ceil(64));
        cpu.vectorize(Product { plan: self, goal, second, scratch }).expect("planned for vectors")
    }
}

struct Product<'a> {
    plan: &'a WeightedPlan,
    goal: Goal<'a>,
    second: Second<'a>,
    scratch: &'a mut [u64],
}

impl SimdTask for Product<'_> {
    type Output = i64;

    fn run<S: Simd>(self, simd: S) -> i64 {
        let Self { plan, goal, second, mut scratch } = self;
        let words = plan.transform_words();
        let long = take(&mut scratch, plan.primes * words);
        let short = take(&mut scratch, plan.short_transforms() * words);
        let mut workspaces = take(&mut scratch, plan.threads * plan.workspace_words());
        let spills = take(&mut scratch, plan.spill_words()).as_chunks_mut().0;
        let weights = Weights::new(simd, plan, &mut scratch);
        let workspaces = place(
            &mut scratch,
            (0..plan.threads).map(|_| take(&mut workspaces, plan.workspace_words())),
        );
        let mut phases = Phases { simd, plan, weights, workspaces };

        let (r, a, long) = match goal {
            Goal::Product(r, a) => (Some(r), a, long),
            Goal::Store(stored, b) => (None, b, stored),
        };
        phases.split(a, 0, long);
        for (index, a) in long.chunks_exact_mut(words).enumerate() {
            let b = match second {
                Second::Later => Factor::Later,
                Second::Same => Factor::Same,
                Second::Stored(all) => Factor::Transformed(&all[index * words..]),
                Second::Limbs(b) => {
                    let turn = index % (short.len() / words);
                    if turn == 0 {
                        phases.split(b, index, short);
                    }
                    Factor::Fresh(&mut short[turn * words..])
                }
            };
            let first = plan.top_node() * plan.rows;
            Prime::of(simd, plan.family, index).convolve_grid(
                phases.workspaces,
                a,
                b,
                plan.row_len,
                (first, weights.twists[index]),
            );
        }
        let Some(r) = r else { return 0 };
        match plan.primes {
            3 => phases.join::<3>(r, long, spills),
            _ => phases.join::<4>(r, long, spills),
        }
        add_spills(plan, r, spills)
    }
}

struct Phases<'a, 's, S> {
    simd: S,
    plan: &'a WeightedPlan,
    weights: Weights<'a>,
    workspaces: &'a mut [&'s mut [u64]],
}

impl WeightedPlan {
    fn layout(&self) -> [usize; 3] {
        [self.transform_words(), self.row_len, self.strip_len]
    }

    /// The first stands in for any that are missing.
    fn grids<'a>(&self, strips: &'a mut [Option<Strip>; 4]) -> [Grid<'a>; 4] {
        let grids = strips.each_mut().map(|strip| Some(Grid::of_strip(strip.as_mut()?, self.rows)));
        grids.map(|grid| grid.or(grids[0]).expect("one transform or more"))
    }
}

impl<S: Simd> Phases<'_, '_, S> {
    /// Transforms the columns of an operand, for as many primes from `first` on as `to` holds.
    fn split(&mut self, limbs: &[u64], first: usize, to: &mut [u64]) {
        let (simd, plan, weights) = (self.simd, self.plan, &self.weights);
        let count = to.len() / plan.transform_words();
        let is_short =
            64 * limbs.len() <= plan.row_start(plan.rows / 2) && weights.rows.order.step == 1;
        let split = if is_short { split::<S, { RADIX / 2 }> } else { split::<S, RADIX> };
        parallel::for_each(plan.threads, strips_of(to, plan.layout()), |(start, mut strips)| {
            let grids = &plan.grids(&mut strips)[..count];
            split(simd, (plan, weights), as_bytes(limbs), [start, first], grids);
            for (&grid, index) in grids.iter().zip(first..) {
                let prime = Prime::of(simd, plan.family, index);
                let top = weights.rows.top(prime, Direction::Forward, index);
                prime.forward_below(RADIX.ilog2(), grid, top);
            }
        });
    }

    fn join<const N: usize>(
        &mut self,
        r: &mut [u64],
        transforms: &mut [u64],
        spills: &mut [Spill],
    ) {
        let (simd, plan, weights) = (self.simd, self.plan, &self.weights);
        let crt = Crt::<S, N>::new(simd, plan.family, DIGIT_BITS);
        let mut rows = RaggedStrip::whole(r, plan.bits, plan.rows);
        let limbs = (0..).map(move |i| {
            rows.cut(limb_before(plan.strip_bit(i + 1)) - limb_before(plan.strip_bit(i)))
        });
        let items =
            strips_of(transforms, plan.layout()).zip(limbs).zip(spills.chunks_exact_mut(plan.rows));
        parallel::for_each(plan.threads, items, |(((start, mut strips), limbs), spills)| {
            let grids = plan.grids(&mut strips);
            let grids: &[_; N] = grids.first_chunk().expect("N ≤ 4");
            for (index, &grid) in grids.iter().enumerate() {
                let prime = Prime::of(simd, plan.family, index);
                let top = weights.rows.top(prime, Direction::Inverse, index);
                prime.inverse_below(S::LANES.ilog2(), grid, grid, top);
            }
            match S::LANES {
                4 => join::<S, N, 4>(&crt, (plan, weights), (start, grids), limbs, spills),
                _ => join::<S, N, 8>(&crt, (plan, weights), (start, grids), limbs, spills),
            }
        });
    }
}
