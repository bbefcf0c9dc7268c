//! The three phases of a weighted product, as the driver takes them.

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
use crate::transform::ntt::crt::Garner;
use crate::transform::ntt::driver::{Goal, Phases, Workspaces};
use crate::transform::ntt::grid::{Grid, strips_of};
use crate::transform::ntt::leaf::Leaves;
use crate::transform::ntt::primes::Prime;
use crate::transform::ntt::roots::Direction;
use crate::transform::{Factor, Strip};

impl WeightedPlan {
    /// Sets `r`, which has at least Q bits, and returns what carries out of it. Together they are
    /// congruent to the product, and below 2^(Q + 1) in size.
    ///
    /// Needs a CPU with vectors, and `scratch_limbs` of scratch, best aligned to 64 bytes.
    pub fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) -> i64 {
        assert!(operands.shape() == self.shape);
        self.multiply(cpu, r, operands.a, Factor::second_of(operands), scratch)
    }

    /// Fills `spectrum` with the transforms of `x`.
    pub(crate) fn forward(&self, cpu: Cpu, spectrum: &mut [u64], x: &[u64], scratch: &mut [u64]) {
        self.start(cpu, Goal::Forward(spectrum, x), scratch);
    }

    /// As `run`, for an `a` of up to the plan's length.
    pub(crate) fn multiply(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        scratch: &mut [u64],
    ) -> i64 {
        assert!(a.len() <= self.shape.an);
        assert!(!matches!(b, Factor::Limbs(b) if b.len() > self.shape.bn));
        self.start(cpu, Goal::Product(r, a, b), scratch)
    }

    fn start(&self, cpu: Cpu, goal: Goal, scratch: &mut [u64]) -> i64 {
        struct Task<'a>(&'a WeightedPlan, Cpu, Goal<'a>, &'a mut [u64]);
        impl SimdTask for Task<'_> {
            type Output = i64;
            fn run<S: Simd>(self, simd: S) -> i64 {
                let Self(plan, cpu, goal, scratch) = self;
                let layout = plan.layout();
                let (buffers, mut tables) = layout.cut(scratch);
                let weights = &Weights::new(simd, plan, &mut tables);
                layout.run(cpu, Weighted { simd, plan, weights }, goal, buffers)
            }
        }
        assert!(self.is_exact(), "outside the primes' bound");
        assert!(self.shape.an <= self.bits.div_ceil(64));
        cpu.vectorize(Task(self, cpu, goal, scratch)).expect("planned for vectors")
    }

    fn strip_layout(&self) -> [usize; 3] {
        [self.transform_words(), self.row_len, self.strip_len]
    }

    /// The first stands in for any that are missing.
    fn grids<'a>(&self, strips: &'a mut [Option<Strip>; 4]) -> [Grid<'a>; 4] {
        let grids = strips.each_mut().map(|strip| Some(Grid::of_strip(strip.as_mut()?, self.rows)));
        grids.map(|grid| grid.or(grids[0]).expect("one transform or more"))
    }
}

#[derive(Clone, Copy)]
struct Weighted<'a, S> {
    simd: S,
    plan: &'a WeightedPlan,
    weights: &'a Weights<'a>,
}

impl<S: Simd> Phases for Weighted<'_, S> {
    fn convolve_rows(self, workspaces: Workspaces, index: usize, grid: &mut [u64], leaves: Leaves) {
        let Self { simd, plan, weights } = self;
        let place = (plan.top_node() * plan.rows, weights.twists[index]);
        Prime::of(simd, plan.family, index).convolve_grid(
            workspaces,
            grid,
            leaves,
            plan.row_len,
            place,
        );
    }

    fn split(self, _: Workspaces, limbs: &[u64], first: usize, to: &mut [u64]) {
        let Self { simd, plan, weights } = self;
        let count = to.len() / plan.transform_words();
        let is_short =
            64 * limbs.len() <= plan.row_start(plan.rows / 2) && weights.rows.order.step == 1;
        let split = if is_short { split::<S, { RADIX / 2 }> } else { split::<S, RADIX> };
        parallel::for_each(
            plan.threads,
            strips_of(to, plan.strip_layout()),
            |(start, mut strips)| {
                let grids = &plan.grids(&mut strips)[..count];
                split(simd, (plan, weights), as_bytes(limbs), [start, first], grids);
                for (&grid, index) in grids.iter().zip(first..) {
                    let prime = Prime::of(simd, plan.family, index);
                    let top = weights.rows.top(prime, Direction::Forward, index);
                    prime.forward_below(RADIX.ilog2(), grid, top);
                }
            },
        );
    }

    fn join<const N: usize>(
        self,
        _: Workspaces,
        r: &mut [u64],
        transforms: &mut [u64],
        spills: &mut [u64],
    ) -> i64 {
        let spills: &mut [Spill] = spills.as_chunks_mut().0;
        let Self { simd, plan, weights } = self;
        let crt = Garner::<S, N>::new(simd, plan.family, DIGIT_BITS);
        let mut rows = RaggedStrip::whole(r, plan.bits, plan.rows);
        let limbs = (0..).map(move |i| {
            rows.cut(limb_before(plan.strip_bit(i + 1)) - limb_before(plan.strip_bit(i)))
        });
        let items = strips_of(transforms, plan.strip_layout())
            .zip(limbs)
            .zip(spills.chunks_exact_mut(plan.rows));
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
        add_spills(plan, r, spills)
    }
}
