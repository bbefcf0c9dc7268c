//! Harley's and Granlund's tricks, each tried where efficiency is at its worst.

use crate::bench::Job;
use crate::tables::modular_plan;
use crate::{NEVER, Tuner, choose, grid};
use fastmpn::internals::{Context, Engine, SsaTuning, Wrap, plan_product};

impl Tuner<'_> {
    /// When N is a power of two, so is 2M, and the k bits more cost a whole step of the ring.
    pub(crate) fn tune_harley(&mut self) {
        let ks = [7, 8, 9, 10, 11];
        let jobs = ks.iter().flat_map(|&k| {
            [NEVER, 0].map(|harley_threshold| {
                let tuning = SsaTuning { harley_threshold, ..self.ssa().clone() };
                self.modular_job(
                    modular_plan(Wrap::Fermat, 32 << k, k, &tuning).expect("k is below the limit"),
                )
            })
        });
        let times = self.measure("Harley's trick", 0.03, &jobs.collect::<Vec<_>>());
        // With √2, a Fermat transform's ring grows by 2^(k − 1) bits at a time.
        self.tuning().ssa.harley_threshold = choose::threshold(&ks.map(|k| 1 << (k - 7)), &times);
    }

    /// Times the sizes at which the thresholds lead to different plans.
    pub(crate) fn tune_granlund(&mut self) {
        let thresholds = [NEVER, 12, 6, 4, 3, 2, 1];
        let choices = thresholds.map(|threshold| Context {
            engine: Engine::Ssa,
            ..self.variant(|t| t.ssa.granlund_threshold = threshold)
        });
        let (mut jobs, mut rows) = (Vec::new(), Vec::new());
        for shape in grid(5000, 80_000, 1.05).into_iter().map(|n| self.shape(n)) {
            let plans = choices.each_ref().map(|choice| plan_product(choice, shape));
            if plans[0] != plans[plans.len() - 1] {
                rows.push(std::array::from_fn::<_, 7, _>(|i| {
                    if i == 0 || plans[i] != plans[i - 1] {
                        jobs.push(Job::Product(choices[i].clone(), shape));
                    }
                    jobs.len() - 1
                }));
            }
        }
        let times = self.measure("Granlund's trick", 0.07, &jobs);
        let mut sums = thresholds.map(|_| 0.0);
        for row in rows {
            sums.iter_mut()
                .zip(choose::losses(&row.map(|job| times[job])))
                .for_each(|(sum, loss)| *sum += loss);
        }
        self.tuning().ssa.granlund_threshold = thresholds[choose::index_of_least(&sums)];
    }
}
