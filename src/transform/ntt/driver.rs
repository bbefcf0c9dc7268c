//! Runs the three phases of a number-theoretic transform, for full products and weighted ones alike.
//!
//! The driver owns the scratch, and the order of the primes, the operands and the blocks. A plan
//! supplies the [`Phases`]. Threads share a phase by strips or by rows, or a few take a prime each.

use super::leaf::Leaves;
use crate::arch::Cpu;
use crate::limb::Workers;
use crate::parallel;
use crate::scratch::{limbs_for, place, take};
use crate::transform::{Factor, Spectrum, Term};
use std::slice;

/// What a run computes.
pub enum Goal<'a> {
    /// A spectrum, from a number.
    Forward(&'a mut [u64], &'a [u64]),
    /// A product, from its two factors.
    Product(&'a mut [u64], &'a [u64], Factor<'a>),
    /// A sum of products.
    Sum(&'a mut [u64], &'a [Term<'a>]),
}

/// Each thread's own working area.
pub type Workspaces<'a, 's> = &'a mut [&'s mut [u64]];

/// The steps of one plan, on one instruction set.
pub trait Phases: Copy + Sync {
    /// The phases for a first operand of so many limbs, whose product may fill fewer rows.
    fn for_limbs(self, _limbs: usize) -> Self {
        self
    }
    /// Cuts a number and transforms its columns, for as many primes from `first` on as `to` holds.
    fn split(self, workspaces: Workspaces, limbs: &[u64], first: usize, to: &mut [u64]);
    /// Takes the rows modulo prime `index` down to their leaves and back, as far as those say.
    fn convolve_rows(self, workspaces: Workspaces, index: usize, grid: &mut [u64], leaves: Leaves);
    /// Transforms the columns back, and joins the residues modulo `N` primes. Returns the carry.
    fn join<const N: usize>(
        self,
        workspaces: Workspaces,
        r: &mut [u64],
        grids: &mut [u64],
        spills: &mut [u64],
    ) -> i64;
}

/// A plan's scratch, in words, and how the driver uses it.
#[derive(Clone, Copy)]
pub struct Layout {
    pub primes: usize,
    pub threads: usize,
    /// The first operand goes through in blocks of this many limbs.
    pub block_limbs: usize,
    /// How many of the primes go whole to one thread each.
    pub whole_primes: usize,
    /// For how many primes the second operand is cut in one pass.
    pub primes_cut_together: usize,
    /// Whether the result's area holds one more grid of the second operand until it is written.
    pub borrows_result: bool,
    /// A transform modulo one prime.
    pub grid_words: usize,
    /// How many grids of the second operand the scratch holds.
    pub short_grids: usize,
    pub workspace_words: usize,
    pub spill_words: usize,
    /// Where the products of two blocks overlap.
    pub overlap_words: usize,
    /// What the phases keep for themselves.
    pub table_words: usize,
}

/// The scratch, as a `Layout` cuts it.
pub struct Buffers<'a> {
    long: &'a mut [u64],
    short: &'a mut [u64],
    workspaces: Workspaces<'a, 'a>,
    spills: &'a mut [u64],
    overlap: &'a mut [u64],
}

impl Layout {
    /// The limbs of an operand's transforms modulo all the primes.
    pub fn spectrum_limbs(&self) -> usize {
        self.primes * self.grid_words
    }

    /// The length of each buffer, in the order of `cut`.
    #[inline(always)]
    fn lengths(&self) -> [usize; 7] {
        [
            self.spectrum_limbs(),
            self.short_grids * self.grid_words,
            self.threads * self.workspace_words,
            self.spill_words,
            self.overlap_words,
            self.table_words,
            limbs_for::<&[u64]>(self.threads),
        ]
    }

    /// Limbs of scratch.
    #[inline]
    pub fn scratch_limbs(&self) -> usize {
        self.lengths().iter().sum()
    }

    /// The driver's buffers, and the phases' tables.
    pub(super) fn cut<'a>(&self, mut scratch: &'a mut [u64]) -> (Buffers<'a>, &'a mut [u64]) {
        let [long, short, mut areas, spills, overlap, tables, mut list] =
            self.lengths().map(|len| take(&mut scratch, len));
        let workspaces =
            place(&mut list, (0..self.threads).map(|_| take(&mut areas, self.workspace_words)));
        (Buffers { long, short, workspaces, spills, overlap }, tables)
    }

    /// Reaches the goal. Returns what carries out of the result.
    pub(super) fn run(&self, cpu: Cpu, phases: impl Phases, goal: Goal, buffers: Buffers) -> i64 {
        let Buffers { long, short, workspaces, spills, overlap } = buffers;
        match goal {
            Goal::Forward(spectrum, x) => {
                let grids = &mut spectrum[..self.spectrum_limbs()];
                self.convolve(phases, workspaces, 0, (x, grids), (None, &mut []));
                0
            }
            Goal::Sum(r, terms) => {
                self.accumulate(phases, workspaces, long, terms);
                self.join(phases, workspaces, r, long, spills)
            }
            Goal::Product(r, a, b) => {
                let (workers, mut carry) = (Workers { cpu, threads: self.threads }, None);
                workers.mul_in_blocks(r, a, self.block_limbs, overlap, |r, block| {
                    // The first block leaves the second operand's spectrum for the others.
                    let b = match b {
                        Factor::Limbs(b) if carry.is_some() => {
                            (Factor::Spectrum(Spectrum::new(short, b.len(), 0.0)), &mut [][..])
                        }
                        b => (b, &mut *short),
                    };
                    let phases = phases.for_limbs(block.len());
                    self.share_primes(phases, workspaces, r, (block, long), b);
                    carry = Some(self.join(phases, workspaces, r, long, spills));
                });
                carry.expect("the operand is not empty")
            }
        }
    }

    /// `convolve` for all the primes: the whole ones side by side, and then each of the others on all
    /// the threads. The `result` is clobbered.
    fn share_primes(
        &self,
        phases: impl Phases,
        workspaces: Workspaces,
        result: &mut [u64],
        (a, grids): (&[u64], &mut [u64]),
        (b, short): (Factor, &mut [u64]),
    ) {
        let (words, aligned) = (self.grid_words, result.as_ptr().align_offset(64));
        let borrowed = if self.borrows_result { &mut result[aligned..][..words] } else { &mut [] };
        let (whole, shared) = grids.split_at_mut(self.whole_primes * words);
        if !whole.is_empty() {
            let mut shorts = short.chunks_exact_mut(words).chain([&mut *borrowed]);
            let mut own = workspaces.iter_mut().map(|it| (it, shorts.next().unwrap_or_default()));
            let mut own = [(); 4].map(|()| own.next());
            let primes = whole.chunks_exact_mut(words).enumerate();
            parallel::for_each_with(&mut own[..self.threads], primes, |own, (index, grid)| {
                let (workspace, short) = own.as_mut().expect("a workspace for each thread");
                self.convolve(
                    phases,
                    slice::from_mut(*workspace),
                    index,
                    (a, grid),
                    (Some(b), short),
                );
            });
        }
        if !shared.is_empty() {
            let short = if short.is_empty() { borrowed } else { short };
            self.convolve(phases, workspaces, self.whole_primes, (a, shared), (Some(b), short));
        }
    }

    /// `grids` = a·b modulo as many primes from `first` on, still transformed down the columns; or
    /// the spectrum of `a` if there is no `b`. The grids of `short` serve the primes in turn.
    fn convolve(
        &self,
        phases: impl Phases,
        workspaces: Workspaces,
        first: usize,
        (a, grids): (&[u64], &mut [u64]),
        (b, short): (Option<Factor>, &mut [u64]),
    ) {
        let (words, together) = (self.grid_words, self.primes_cut_together);
        phases.split(workspaces, a, first, grids);
        for (grid, index) in grids.chunks_exact_mut(words).zip(first..) {
            let leaves = match b {
                None => Leaves::Keep,
                Some(Factor::Same) => Leaves::Square,
                Some(Factor::Spectrum(b)) => Leaves::Times(&b.words[index * words..]),
                Some(Factor::Limbs(b)) => {
                    let turn = index % (short.len() / words);
                    let short = &mut short[turn * words..];
                    if turn.is_multiple_of(together) {
                        phases.split(workspaces, b, index, &mut short[..together * words]);
                    }
                    Leaves::Fresh(short)
                }
            };
            phases.convolve_rows(workspaces, index, grid, leaves);
        }
    }

    /// As `convolve` for all the primes, and a sum of products.
    fn accumulate(
        &self,
        phases: impl Phases,
        workspaces: Workspaces,
        grids: &mut [u64],
        terms: &[Term],
    ) {
        for (index, grid) in grids.chunks_exact_mut(self.grid_words).enumerate() {
            grid.fill(0);
            for (count, term) in (1..).zip(terms) {
                let factors = term.map(|x| &x.words[index * self.grid_words..]);
                let leaves = Leaves::Term { factors, is_last: count == terms.len() };
                phases.convolve_rows(workspaces, index, grid, leaves);
            }
        }
    }

    fn join(
        &self,
        phases: impl Phases,
        workspaces: Workspaces,
        r: &mut [u64],
        grids: &mut [u64],
        spills: &mut [u64],
    ) -> i64 {
        match self.primes {
            3 => phases.join::<3>(workspaces, r, grids, spills),
            _ => phases.join::<4>(workspaces, r, grids, spills),
        }
    }
}
