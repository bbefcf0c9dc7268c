//! Runs a plan: the three phases, for each block of the long operand.
//!
//! Threads share a phase by strips or by rows, or a few take a prime each.
//! Each has a workspace: a working area of its own.

use super::NttPlan;
use super::crt::{Convolution, Crt, Spill, add_spill};
use super::family::Family;
use super::grid::{Grid, stride, strips_of};
use super::leaf::Factor;
use super::primes::Prime;
use super::split::{Coefficients, Target, transform_strip};
use crate::arch::{Cpu, Simd, SimdTask};
use crate::limb::{Operands, Workers, add_limb, as_bytes};
use crate::parallel;
use crate::scratch::{place, take};
use crate::transform::strips;
use std::slice;

impl NttPlan {
    /// r = the product, but for its `wraparound`.
    ///
    /// Needs a CPU with vectors, and `scratch_limbs` of scratch, best aligned to 64 bytes.
    pub(crate) fn run(&self, cpu: Cpu, r: &mut [u64], operands: Operands, scratch: &mut [u64]) {
        assert!(operands.shape() == self.shape && r.len() == self.shape.limbs());
        let second = operands.b.map_or(Second::Same, Second::Limbs);
        self.start(cpu, Goal::Product(r, operands.a), second, scratch);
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
    ) {
        assert!(a.len() <= self.shape.an && r.len() == a.len() + self.shape.bn);
        self.start(cpu, Goal::Product(r, a), Second::Stored(stored), scratch);
    }

    /// For a block that fills so many rows.
    fn convolution(&self, rows: usize) -> Convolution {
        let len = |rows: usize| self.row_len << rows.ilog2();
        let scaled_for = self.is_stored.then(|| len(self.rows));
        Convolution { len: len(rows), scaled_for }
    }

    fn start(&self, cpu: Cpu, goal: Goal, second: Second, scratch: &mut [u64]) {
        assert!(self.is_exact(), "outside the primes' bound");
        cpu.vectorize(Product { plan: self, cpu, goal, second, scratch })
            .expect("planned for vectors");
    }
}

/// What a run is for.
pub(super) enum Goal<'a> {
    /// The result, and the first operand.
    Product(&'a mut [u64], &'a [u64]),
    /// The second operand's transforms, and its limbs.
    Store(&'a mut [u64], &'a [u64]),
}

#[derive(Clone, Copy)]
pub(super) enum Second<'a> {
    Later,
    Same,
    Limbs(&'a [u64]),
    /// Each prime's transform in turn.
    Stored(&'a [u64]),
}

struct Product<'a> {
    plan: &'a NttPlan,
    cpu: Cpu,
    goal: Goal<'a>,
    second: Second<'a>,
    scratch: &'a mut [u64],
}

impl SimdTask for Product<'_> {
    type Output = ();

    fn run<S: Simd>(self, simd: S) {
        let Self { plan, cpu, goal, second, mut scratch } = self;
        let (words, workers) = (plan.transform_words(), Workers { cpu, threads: plan.threads });
        let long = take(&mut scratch, plan.primes * words);
        let short = take(&mut scratch, plan.short_transforms() * words);
        let workspaces = take(&mut scratch, plan.threads * plan.workspace_words())
            .chunks_exact_mut(plan.workspace_words());
        let spills = take(&mut scratch, plan.spill_words()).as_chunks_mut().0;
        let overlap = take(&mut scratch, plan.overlap_words());
        let mut phases =
            Phases { simd, plan, workers, workspaces: place(&mut scratch, workspaces), rows: 0 };

        let (r, a) = match goal {
            Goal::Product(r, a) => (r, a),
            Goal::Store(stored, limbs) => {
                phases.rows = plan.rows;
                phases.split(limbs, 0, &mut stored[..plan.stored_limbs()]);
                for (index, b) in stored.chunks_exact_mut(words).enumerate() {
                    phases.multiply(index, second, [b, &mut []], true);
                    plan.convolution(plan.rows).scale_stored(simd, index, b);
                }
                return;
            }
        };

        let mut is_first = true;
        workers.mul_in_blocks(r, a, plan.block_limbs, overlap, |r, block| {
            // A short last block needs only the first rows of the short operand's transform.
            let rows = plan.product_coefficients(block.len()).div_ceil(plan.row_len);
            phases.rows = rows.min(plan.rows);
            let aligned = r.as_ptr().align_offset(64).min(r.len());
            let in_result = r[aligned..].chunks_exact_mut(words).take(plan.borrows_result().into());
            let mut shorts = short.chunks_exact_mut(words).chain(in_result);
            let mut shorts = [(); 4].map(|()| shorts.next().unwrap_or_default());

            let (whole, shared) = long.split_at_mut(plan.whole_primes() * words);
            if !whole.is_empty() {
                let mut pairs = phases.workspaces.iter_mut().zip(&mut shorts);
                let mut pairs = [(); 4].map(|()| pairs.next());
                parallel::for_each_with(
                    &mut pairs[..plan.threads],
                    whole.chunks_exact_mut(words).enumerate(),
                    |pair, (index, a)| {
                        let (workspace, b) = pair.as_mut().expect("a seat for each thread");
                        let mut phases =
                            Phases { workspaces: slice::from_mut(*workspace), ..phases };
                        phases.split(block, index, a);
                        phases.multiply(index, second, [a, b], true);
                    },
                );
            }
            if !shared.is_empty() {
                phases.split(block, plan.whole_primes(), shared);
            }
            for (a, index) in shared.chunks_exact_mut(words).zip(plan.whole_primes()..) {
                let b = &mut *shorts[if plan.blocks() > 1 { index } else { 0 }];
                phases.multiply(index, second, [a, b], is_first);
            }
            match plan.primes {
                3 => phases.join::<3>(r, long, spills),
                _ => phases.join::<4>(r, long, spills),
            }
            is_first = false;
        });
    }
}

struct Phases<'a, 's, S> {
    simd: S,
    plan: &'a NttPlan,
    workers: Workers,
    workspaces: &'a mut [&'s mut [u64]],
    /// For the block in hand.
    rows: usize,
}

impl<S: Simd> Phases<'_, '_, S> {
    /// Multiplies `a` modulo one prime, where it is and stays transformed down the columns. `b` gets
    /// the short operand's transform if it is the `first` time, and has it otherwise.
    fn multiply(&mut self, index: usize, second: Second, [a, b]: [&mut [u64]; 2], first: bool) {
        let (prime, len) = (Prime::new(self.simd, index), self.rows * stride(self.plan.row_len));
        let a = &mut a[..len];
        if let (Second::Limbs(limbs), true) = (second, first) {
            self.split(limbs, index, &mut b[..len]);
        }
        let factor = match second {
            Second::Later => Factor::Later,
            Second::Same => Factor::Same,
            Second::Limbs(_) if first => Factor::Fresh(b),
            Second::Limbs(_) => Factor::Transformed(b),
            Second::Stored(all) => Factor::Transformed(&all[index * self.plan.transform_words()..]),
        };
        prime.convolve_grid(self.workspaces, a, factor, self.plan.row_len, (0, 0));
    }

    /// Transforms the columns of an operand, for as many primes from number `first` on as `to` holds.
    fn split(&mut self, limbs: &[u64], first: usize, to: &mut [u64]) {
        let (plan, rows, simd) = (self.plan, self.rows, self.simd);
        let &NttPlan { digit_bits, row_len, strip_len, .. } = plan;
        let from = Coefficients { bytes: as_bytes(limbs), digit_bits, row_len };
        let count = to.len().div_ceil(plan.transform_words());
        let items = strips_of(to, [plan.transform_words(), row_len, strip_len]);
        parallel::for_each_with(self.workspaces, items, |workspace, (start, mut strips)| {
            let (mut workspace, mut primes) =
                (&mut **workspace, (first..).map(|i| Prime::new(simd, i)));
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
        &mut self,
        r: &mut [u64],
        mut transforms: &mut [u64],
        spills: &mut [Spill],
    ) {
        let (plan, rows, simd) = (self.plan, self.rows, self.simd);
        let (&NttPlan { digit_bits, row_len, strip_len, .. }, count) = (plan, plan.strips());
        let [row_limbs, strip_limbs] =
            [row_len, strip_len].map(|len| len / 32 * digit_bits as usize);
        let crt = Crt::<S, N>::new(simd, Family::Long, digit_bits);
        let convolution = plan.convolution(rows);

        let mut values = [(); N].map(|()| {
            strips(take(&mut transforms, plan.transform_words()), stride(row_len), strip_len, count)
        });
        let outputs = strips(r, row_limbs, strip_limbs, count).zip(spills.chunks_exact_mut(rows));
        let items = outputs.map(|output| {
            (values.each_mut().map(|strips| strips.next().expect("as many")), output)
        });
        parallel::for_each_with(
            self.workspaces,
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
                    let prime = Prime::new(simd, index);
                    prime.inverse_truncated(values[index], residues[index]);
                }
                crt.join(convolution, [&residues, &values], &mut limbs, spills);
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
        self.workers.in_parts(r, add_spills, add_limb);
    }
}
