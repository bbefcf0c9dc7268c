//! The thresholds of the arithmetic that is built on products.

use crate::bench::{Job, Operation};
use crate::{NEVER, Tuner, choose, grid};
use fastmpn::internals::{Isa, ModularTuning, Wrap};

impl Tuner<'_> {
    /// Sets a threshold to the length from which its method wins, when that takes only the top step.
    fn tune_operation(
        &mut self,
        what: &str,
        operation: Operation,
        sizes: &[usize],
        field: fn(&mut ModularTuning) -> &mut usize,
    ) {
        let jobs = sizes.iter().flat_map(|&n| {
            [NEVER, n].map(|threshold| {
                Job::Operation(
                    self.variant(|tuning| *field(&mut tuning.modular) = threshold),
                    operation,
                    self.shape(n),
                )
            })
        });
        let times = self.measure(what, 0.01, &jobs.collect::<Vec<_>>());
        *field(&mut self.tuning().modular) = choose::threshold(sizes, &times);
    }

    /// A grid, or no sizes on a CPU without vectors.
    fn on_digits(&self, from: usize, to: usize, ratio: f64) -> Vec<usize> {
        if self.context.cpu.isa() == Isa::Portable { Vec::new() } else { grid(from, to, ratio) }
    }

    pub(crate) fn tune_modular(&mut self) {
        self.tuning().modular = ModularTuning {
            halves: NEVER,
            thirds: NEVER,
            dwt: NEVER,
            dwt_end: NEVER,
            low_vector: NEVER,
            low_split: NEVER,
            low_whole: NEVER,
            division_vector: NEVER,
            division_vector_end: NEVER,
            division: NEVER,
            division_blocks: NEVER,
            sqrt_newton: NEVER,
            gcd_vector: NEVER,
            gcd_recursive: NEVER,
            power_vector: NEVER,
            power_products: NEVER,
            power_stored: NEVER,
            power_complex: NEVER,
        };
        let multiples =
            |step: usize| grid(4, 192 / step, 1.04).iter().map(|n| n * step).collect::<Vec<_>>();
        self.tune_operation("thirds", Operation::Wrapped(Wrap::Fermat), &multiples(3), |t| {
            &mut t.thirds
        });
        self.tune_operation("halves", Operation::Wrapped(Wrap::Mersenne), &multiples(2), |t| {
            &mut t.halves
        });
        let sizes: Vec<_> = self.on_digits(5, 100, 1.04).iter().map(|n| 8 * n).collect();
        self.tune_operation(
            "weighted transforms",
            Operation::Wrapped(Wrap::Mersenne),
            &sizes,
            |t| &mut t.dwt,
        );
        let sizes = self.on_digits(4000, 250_000, 1.08);
        self.tune_operation(
            "end of the weighted complex transform",
            Operation::Wrapped(Wrap::Mersenne),
            &sizes,
            |t| &mut t.dwt_end,
        );
        // Past those sizes, it has half the length of a full product's, and so ends at twice the limbs.
        let tuning = self.tuning();
        if tuning.modular.dwt_end == NEVER {
            tuning.modular.dwt_end = (2 * tuning.fft_end).clamp(250_000, NEVER);
        }
        if self.square {
            return;
        }
        self.tune_operation(
            "low products on digits",
            Operation::Low,
            &self.on_digits(2, 60, 1.0),
            |t| &mut t.low_vector,
        );
        self.tune_operation(
            "split low products",
            Operation::Low,
            &self.on_digits(40, 400, 1.04),
            |t| &mut t.low_split,
        );
        self.tune_operation("whole low products", Operation::Low, &grid(100, 8000, 1.06), |t| {
            &mut t.low_whole
        });
        self.tune_operation("division", Operation::Division, &grid(6, 200, 1.04), |t| {
            &mut t.division
        });
        self.tune_operation(
            "division on digits",
            Operation::Division,
            &self.on_digits(12, 200, 1.06),
            |t| &mut t.division_vector,
        );
        self.tune_operation(
            "end of division on digits",
            Operation::Division,
            &self.on_digits(60, 1200, 1.08),
            |t| &mut t.division_vector_end,
        );
        let sizes = grid(100, 4000, 1.08);
        self.tune_operation("division in blocks", Operation::Division, &sizes, |t| {
            &mut t.division_blocks
        });
        self.tune_operation(
            "square roots by Newton's method",
            Operation::Root,
            &grid(16, 1500, 1.08),
            |t| &mut t.sqrt_newton,
        );
        self.tune_operation(
            "gcds on digits",
            Operation::Gcd(1),
            &self.on_digits(16, 300, 1.08),
            |t| &mut t.gcd_vector,
        );
        // A gcd goes by half-gcds from twice their threshold.
        self.tune_operation("gcds by recursion", Operation::Gcd(2), &grid(60, 1500, 1.15), |t| {
            &mut t.gcd_recursive
        });
    }

    /// They are mostly squares, and so come after both halves.
    pub(crate) fn tune_powers(&mut self) {
        self.tune_operation(
            "powers on digits",
            Operation::Power(1),
            &self.on_digits(5, 60, 1.0),
            |t| &mut t.power_vector,
        );
        self.tune_operation("powers by products", Operation::Power(1), &grid(20, 800, 1.06), |t| {
            &mut t.power_products
        });
        let sizes = grid(40, 1500, 1.08);
        self.tune_operation("powers by stored transforms", Operation::Power(1), &sizes, |t| {
            &mut t.power_stored
        });
        let sizes = self.on_digits(40, 400, 1.08);
        self.tune_operation("powers in complex digits", Operation::Power(16), &sizes, |t| {
            &mut t.power_complex
        });
    }
}
