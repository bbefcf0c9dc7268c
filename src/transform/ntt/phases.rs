//! The three phases of a full product, as the driver takes them.

use super::NttPlan;
use super::crt::{Convolution, Explicit, Garner, Recombination, Spill, add_spill, join_rows};
use super::driver::{Goal, Phases, Workspaces};
use super::grid::{Grid, stride, strips_of};
use super::leaf::Leaves;
use super::primes::ProductPrime;
use super::split::{Coefficients, Target, transform_strip};
use crate::arch::{Cpu, Field, Simd, SimdTask, kernel};
use crate::limb::{Operands, Workers, add_limb, as_bytes};
use crate::parallel;
use crate::scratch::take;
use crate::transform::{Factor, Term, strips};

impl NttPlan {
    /// r = the product, but for its `wraparound`.
    ///
    /// Needs a CPU with vectors, and `scratch_limbs` of scratch, best aligned to 64 bytes.
    pub(crate) fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        assert!(operands.shape() == self.shape && r.len() == self.shape.limbs());
        self.multiply(cpu, r, operands.a, Factor::second_of(operands), scratch);
    }

    /// Fills `spectrum` with the transforms of `x`.
    pub(crate) fn forward(&self, cpu: Cpu, spectrum: &mut [u64], x: &[u64], scratch: &mut [u64]) {
        self.start(cpu, Goal::Forward(spectrum, x), scratch);
    }

    /// As `run`, for an `a` of up to the plan's length. Returns the carry, which is 0.
    pub(crate) fn multiply(
        &self,
        cpu: Cpu,
        r: &mut [u64],
        a: &[u64],
        b: Factor,
        scratch: &mut [u64],
    ) -> i64 {
        assert!(a.len() <= self.shape.an && r.len() == a.len() + self.shape.bn);
        self.start(cpu, Goal::Product(r, a, b), scratch)
    }

    /// r = a sum of products, for a plan from `for_sums`.
    pub(crate) fn sum(&self, cpu: Cpu, r: &mut [u64], terms: &[Term], scratch: &mut [u64]) {
        assert!(self.blocks() == 1 && self.wraparound(self.shape.an).low_limbs == 0);
        assert!(!self.is_stored && r.len() == self.shape.limbs());
        let is_short = |[x, y]: &Term| x.limbs.min(y.limbs) <= self.shape.bn;
        assert!(
            self.holds_sum(terms.len()) && terms.iter().all(is_short),
            "outside the primes' bound"
        );
        self.start(cpu, Goal::Sum(r, terms), scratch);
    }

    /// For a block that fills so many rows.
    fn convolution(&self, rows: usize) -> Convolution {
        let len = |rows: usize| self.row_len << rows.ilog2();
        let scaled_for = self.is_stored.then(|| len(self.rows));
        Convolution { len: len(rows), digit_bits: self.digit_bits, scaled_for }
    }

    fn start(&self, cpu: Cpu, goal: Goal, scratch: &mut [u64]) -> i64 {
        struct Task<'a>(&'a NttPlan, Cpu, Goal<'a>, &'a mut [u64]);
        impl SimdTask for Task<'_> {
            type Output = i64;
            fn run<S: Simd>(self, simd: S) -> i64 {
                let Self(plan, cpu, goal, scratch) = self;
                assert!(plan.family == ProductPrime::<S>::FAMILY, "planned for other primes");
                let (layout, phases) =
                    (plan.layout(), Truncated { simd, plan, cpu, rows: plan.rows });
                layout.run(cpu, phases, goal, layout.cut(scratch).0)
            }
        }
        assert!(self.is_exact(), "outside the primes' bound");
        cpu.vectorize(Task(self, cpu, goal, scratch)).expect("planned for vectors")
    }
}

/// A transform that is truncated to so many rows.
#[derive(Clone, Copy)]
struct Truncated<'a, S> {
    simd: S,
    plan: &'a NttPlan,
    cpu: Cpu,
    rows: usize,
}

impl<S: Simd> Phases for Truncated<'_, S> {
    /// A short last block needs only the first rows of the short operand's transform.
    fn for_limbs(self, limbs: usize) -> Self {
        let rows = self.plan.product_coefficients(limbs).div_ceil(self.plan.row_len);
        Self { rows: rows.min(self.plan.rows), ..self }
    }

    fn convolve_rows(self, workspaces: Workspaces, index: usize, grid: &mut [u64], leaves: Leaves) {
        let Self { simd, plan, rows, .. } = self;
        let is_stored = plan.is_stored && matches!(leaves, Leaves::Keep);
        let grid = &mut grid[..rows * stride(plan.row_len)];
        ProductPrime::for_products(simd, index).convolve_grid(
            workspaces,
            grid,
            leaves,
            plan.row_len,
            (0, 0),
        );
        if is_stored {
            plan.convolution(rows).scale_stored(simd, index, grid);
        }
    }

    fn split(self, workspaces: Workspaces, limbs: &[u64], first: usize, to: &mut [u64]) {
        let (plan, rows, simd) = (self.plan, self.rows, self.simd);
        let &NttPlan { digit_bits, row_len, strip_len, .. } = plan;
        let from = Coefficients { bytes: as_bytes(limbs), digit_bits, row_len };
        let count = to.len().div_ceil(plan.transform_words());
        let items = strips_of(to, [plan.transform_words(), row_len, strip_len]);
        parallel::for_each_with(workspaces, items, |workspace, (start, mut strips)| {
            let (mut workspace, mut primes) =
                (&mut **workspace, (first..).map(|i| ProductPrime::for_products(simd, i)));
            let targets = strips.each_mut().map(|strip| {
                let to = Grid::of_strip(strip.as_mut()?, rows);
                let work = take(&mut workspace, plan.strip_words());
                let work = Grid::new(work, rows.next_power_of_two(), strip_len);
                Some(Target { prime: primes.next()?, to, work })
            });
            let targets = targets.map(|target| target.or(targets[0]).expect("one prime or more"));
            transform_strip(&from.skip(start), &targets[..count], plan.is_past_caches());
        });
    }

    fn join<const N: usize>(
        self,
        workspaces: Workspaces,
        r: &mut [u64],
        grids: &mut [u64],
        spills: &mut [u64],
    ) -> i64 {
        let (simd, &NttPlan { family, digit_bits, .. }) = (self.simd, self.plan);
        let exponent = self.plan.convolution(self.rows).exponent::<S>();
        if S::ProductField::LAZY {
            let crt = kernel!(simd, { Explicit::new(simd, digit_bits, exponent) });
            self.join_by(&crt, workspaces, r, grids, spills);
        } else {
            let crt = Garner::<S, N>::new(simd, family, digit_bits).scaled(exponent);
            self.join_by(&crt, workspaces, r, grids, spills);
        }
        0
    }
}

impl<S: Simd> Truncated<'_, S> {
    fn join_by<const N: usize>(
        self,
        crt: &(impl Recombination<S, N> + Sync),
        workspaces: Workspaces,
        r: &mut [u64],
        mut transforms: &mut [u64],
        spills: &mut [u64],
    ) {
        let spills: &mut [Spill] = spills.as_chunks_mut().0;
        let (plan, rows, simd) = (self.plan, self.rows, self.simd);
        let (&NttPlan { digit_bits, row_len, strip_len, .. }, count) = (plan, plan.strips());
        let [row_limbs, strip_limbs] =
            [row_len, strip_len].map(|len| len / 32 * digit_bits as usize);

        let mut values = [(); N].map(|()| {
            strips(take(&mut transforms, plan.transform_words()), stride(row_len), strip_len, count)
        });
        let outputs = strips(r, row_limbs, strip_limbs, count).zip(spills.chunks_exact_mut(rows));
        let items = outputs.map(|output| {
            (values.each_mut().map(|strips| strips.next().expect("as many")), output)
        });
        parallel::for_each_with(
            workspaces,
            items,
            |workspace, (mut values, (mut limbs, spills))| {
                let mut workspace = &mut **workspace;
                let residues = [(); N].map(|()| {
                    Grid::new(
                        take(&mut workspace, plan.strip_words()),
                        rows.next_power_of_two(),
                        strip_len,
                    )
                });
                let values = values.each_mut().map(|values| Grid::of_strip(values, rows));
                for index in 0..N {
                    let prime = ProductPrime::for_products(simd, index);
                    prime.inverse_truncated(values[index], residues[index]);
                }
                join_rows((simd, digit_bits), crt, [&residues, &values], &mut limbs, spills);
            },
        );

        r.get_mut(rows * row_limbs..).unwrap_or_default().fill(0);
        // Each strip of each row spills into the limbs that follow it.
        let add_spills = |start: usize, part: &mut [u64]| {
            let (first, end) = (
                start.saturating_sub(2).div_ceil(strip_limbs).max(1),
                (start + part.len()).div_ceil(strip_limbs),
            );
            let add = |after: usize| {
                let spill =
                    spills[((after - 1) & (count - 1)) * rows + ((after - 1) >> count.ilog2())];
                add_spill(part, (after * strip_limbs) as isize - start as isize, spill, digit_bits)
            };
            (first..end.min(rows * count + 1)).map(add).sum()
        };
        Workers { cpu: self.cpu, threads: plan.threads }.in_parts(r, add_spills, add_limb);
    }
}
