//! The thresholds between two methods for a full product.

use crate::bench::Job;
use crate::{NEVER, Tuner, choose, grid};
use fastmpn::internals::{Crossover, Isa, Shape, TINY, Table, Thresholds, Tuning};

/// Stands for a long operand that is very long.
const LONG_OVER_SHORT: usize = 40;

/// On fewer limbs, a balanced product in doubles wins the fastest turn by a little, but loses by up
/// to 30% while the machine is busy.
const LEAST_IN_DOUBLES: usize = 21;

impl Tuner<'_> {
    pub(crate) fn start_from_schoolbook(&mut self) {
        let (never, tuning) = (Crossover { balanced: NEVER, unbalanced: NEVER }, self.tuning());
        let toom = Thresholds {
            vector: never,
            toom22: NEVER,
            scalar_toom22: NEVER,
            toom33: NEVER,
            toom44: NEVER,
            toom32: NEVER,
            toom42: NEVER,
        };
        (tuning.toom, tuning.ntt, tuning.fft) = (toom, never, never);
        (tuning.fft_end, tuning.fft_cost_ratio) = (NEVER, Table::from(vec![(1, Tuning::ANY_COST)]));
        let ssa = &mut tuning.ssa;
        [ssa.threshold, ssa.modular_threshold, ssa.harley_threshold, ssa.granlund_threshold] =
            [NEVER; 4];
    }

    /// Sets a threshold to the short length from which its method wins, when that takes only the
    /// top step. `long` gives the long length for a short one.
    pub(crate) fn tune_threshold(
        &mut self,
        (what, share): (&str, f64),
        sizes: &[usize],
        long: fn(usize) -> usize,
        set: impl Fn(&mut Tuning, usize),
    ) {
        let jobs = sizes.iter().flat_map(|&n| {
            let shape = Shape { an: long(n), ..self.shape(n) };
            [NEVER, n]
                .map(|threshold| Job::Product(self.variant(|tuning| set(tuning, threshold)), shape))
        });
        let times = self.measure(what, share, &jobs.collect::<Vec<_>>());
        set(self.tuning(), choose::threshold(sizes, &times));
    }

    /// Both ends of a crossover; a square has only the balanced one.
    fn tune_crossover(
        &mut self,
        what: &str,
        share: f64,
        sizes: &[usize],
        field: fn(&mut Tuning) -> &mut Crossover,
    ) {
        let set_both =
            |tuning: &mut Tuning, n| *field(tuning) = Crossover { balanced: n, unbalanced: n };
        let mut unbalanced = NEVER;
        if !self.square {
            self.tune_threshold((what, share / 2.0), sizes, |n| LONG_OVER_SHORT * n, set_both);
            // It is a limit that no shape reaches, and so lies just below the first length to gain.
            let first = field(self.tuning()).balanced;
            unbalanced = if first == NEVER { NEVER } else { first - 1 };
        }
        self.tune_threshold(
            (what, if self.square { share } else { share / 2.0 }),
            sizes,
            |n| n,
            set_both,
        );
        field(self.tuning()).unbalanced = unbalanced;
    }

    pub(crate) fn tune_toom(&mut self) {
        let sizes =
            if self.context.cpu.has_vector_schoolbook() { grid(2, 60, 1.0) } else { Vec::new() };
        self.tune_crossover("vector schoolbook", 0.04, &sizes, |tuning| &mut tuning.toom.vector);
        if matches!(self.context.cpu.isa(), Isa::Avx2 | Isa::Avx512F) {
            let balanced = &mut self.tuning().toom.vector.balanced;
            *balanced = (*balanced).max(LEAST_IN_DOUBLES);
        }

        let toom = self.tuning().toom;
        let longest = self.context.cpu.schoolbook_limit(toom.vector.balanced < NEVER);
        self.tune_threshold(
            ("Karatsuba", 0.04),
            &grid(TINY + 1, longest - 1, 1.03),
            |n| n,
            |t, n| t.toom.toom22 = n,
        );
        let toom22 = self.tuning().toom.toom22.min(longest);
        let sizes: Vec<_> = (TINY + 1..toom22.min(toom.vector.balanced)).collect();
        self.tune_threshold(
            ("Karatsuba on limbs", 0.01),
            &sizes,
            |n| n,
            |t, n| t.toom.scalar_toom22 = n,
        );
        let sizes = grid(toom22, 3000, 1.06);
        self.tune_threshold(("Toom-3", 0.05), &sizes, |n| n, |t, n| t.toom.toom33 = n);
        let larger = grid(self.tuning().toom.toom33.min(3000), 6000, 1.06);
        self.tune_threshold(("Toom-4", 0.05), &larger, |n| n, |t, n| t.toom.toom44 = n);
        let sizes = if self.square { &[][..] } else { &sizes };
        self.tune_threshold(("Toom 3 by 2", 0.03), sizes, |n| 3 * n / 2, |t, n| t.toom.toom32 = n);
        self.tune_threshold(("Toom 4 by 2", 0.03), sizes, |n| 2 * n, |t, n| t.toom.toom42 = n);
    }

    pub(crate) fn tune_transforms(&mut self) {
        let sizes = if self.context.cpu.isa() == Isa::Portable {
            Vec::new()
        } else {
            grid(TINY + 1, 1200, 1.03)
        };
        self.tune_crossover("number-theoretic transform", 0.04, &sizes, |tuning| &mut tuning.ntt);
        self.tune_crossover("complex transform", 0.03, &sizes, |tuning| &mut tuning.fft);
        if !sizes.is_empty() {
            self.tune_cost_ratio();
        }
    }
}
