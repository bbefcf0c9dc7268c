//! The tables of Schönhage–Strassen: timed outright at small sizes, and by `model` at large ones.

use crate::bench::Job;
use crate::model::{Curve, Model};
use crate::{Tuner, choose, grid};
use fastmpn::internals::{
    Context, Engine, ModularPlan, Plan, Shape, SsaPlan, SsaTuning, Table, Transform, Wrap,
    plan_scratch,
};

/// Transforms up to this many limbs are timed outright. No pointwise product is larger.
const TIMED_LIMBS: usize = 1 << 13;
/// The tables end here; their last entries serve beyond.
const LAST_LIMBS: usize = 1 << 27;
const MAX_K: u32 = 20;
/// The most scratch for a large product, in its own lengths. GMP takes 3.3.
const MAX_SCRATCH: f64 = 3.25;

/// The plan with 2^k pieces for a modulus of at least `limbs`, if that k is of any use.
pub fn modular_plan(wrap: Wrap, limbs: usize, k: u32, tuning: &SsaTuning) -> Option<ModularPlan> {
    let rounded = limbs.next_multiple_of(Transform::limb_step(k));
    (k <= Transform::max_k(wrap, limbs)).then(|| ModularPlan::new(wrap, rounded, k, tuning))
}

impl Tuner<'_> {
    pub(crate) fn tune_ssa(&mut self) {
        let sizes = grid(8, TIMED_LIMBS, 1.03);
        let timed = [Wrap::Fermat, Wrap::Mersenne].map(|wrap| self.time_each_k(wrap, &sizes));
        let mut model = self.tune_pointwise(&sizes, &timed[0]);
        model.overhead = self.measure_overhead(&model);
        let [fermat, mersenne] = timed;
        self.tuning().ssa.fermat = self.k_table(Wrap::Fermat, &sizes, fermat, &model);
        self.tuning().ssa.mersenne = self.k_table(Wrap::Mersenne, &sizes, mersenne, &model);
        self.tune_harley();
        self.tune_granlund();
        self.tuning().ssa.full = self.a_table(&model);

        // The threshold is against Toom–Cook, for where the other transforms are not to be had.
        let sizes = grid(200, 20_000, 1.06);
        let job =
            |n, engine| Job::Product(Context { engine, ..self.context.clone() }, self.shape(n));
        let jobs: Vec<_> = sizes
            .iter()
            .flat_map(|&n| [Engine::Toom, Engine::Ssa].map(|engine| job(n, engine)))
            .collect();
        let times = self.measure("Schönhage-Strassen", 0.06, &jobs);
        self.tuning().ssa.threshold = choose::threshold(&sizes, &times);
    }

    pub(crate) fn modular_job(&self, plan: ModularPlan) -> Job {
        Job::Modular(self.context.clone(), plan, self.shape(plan.levels()[0].limbs))
    }

    /// Entry [i][k − 1] is the time at size i, or infinite where k is far from sensible.
    fn time_each_k(&mut self, wrap: Wrap, sizes: &[usize]) -> Vec<Vec<f64>> {
        let (mut places, mut jobs) = (Vec::new(), Vec::new());
        for (i, &limbs) in sizes.iter().enumerate() {
            let most = Transform::max_k(wrap, limbs);
            for k in most.saturating_sub(7).max(2)..most {
                places.push((i, k as usize - 1));
                jobs.extend(
                    modular_plan(wrap, limbs, k, self.ssa()).map(|plan| self.modular_job(plan)),
                );
            }
        }
        let mut times = vec![vec![f64::INFINITY; MAX_K as usize]; sizes.len()];
        for ((i, k), time) in
            places.into_iter().zip(self.measure(&format!("{wrap:?} transforms"), 0.1, &jobs))
        {
            times[i][k] = time;
        }
        times
    }

    /// Finds where pointwise products should recurse, and measures the parts of the model.
    fn tune_pointwise(&mut self, sizes: &[usize], fermat_times: &[Vec<f64>]) -> Model {
        let losses: Vec<_> = fermat_times.iter().map(|times| choose::losses(times)).collect();
        self.tuning().ssa.fermat = choose::intervals(sizes, &losses);
        let jobs = sizes.iter().flat_map(|&n| {
            let recursive = modular_plan(Wrap::Fermat, n, self.ssa().fermat.get(n), self.ssa())
                .expect("it was timed");
            [
                Job::Outright(self.context.clone(), self.shape(n)),
                self.modular_job(recursive),
                Job::Butterfly(self.context.cpu, n),
            ]
        });
        let times = self.measure("pointwise products", 0.075, &jobs.collect::<Vec<_>>());
        let rows = times.as_chunks().0;
        // A product is followed by a subtraction, which is half a butterfly.
        let pair = |&[full, recursive, butterfly]: &[f64; 3]| [full + butterfly / 2.0, recursive];
        let pairs: Vec<_> = rows.iter().map(pair).collect();
        let threshold = choose::threshold(sizes, pairs.as_flattened());
        self.tuning().ssa.modular_threshold = threshold;
        let pointwise =
            sizes.iter().zip(&pairs).map(|(&n, pair)| pair[usize::from(n >= threshold)]);
        Model {
            square: self.square,
            pointwise: Curve { sizes: sizes.to_vec(), times: pointwise.collect() },
            butterfly: Curve {
                sizes: sizes.to_vec(),
                times: rows.iter().map(|row| row[2]).collect(),
            },
            overhead: 0.0,
        }
    }

    /// The median over a few transforms that outgrow the caches.
    fn measure_overhead(&mut self, model: &Model) -> f64 {
        let plans = [(40_000, 10), (100_000, 11), (250_000, 12)].map(|(limbs, k)| {
            modular_plan(Wrap::Fermat, limbs, k, self.ssa()).expect("k is below the limit")
        });
        let times =
            self.measure("large transforms", 0.04, &plans.map(|plan| self.modular_job(plan)));
        let mut overheads: Vec<_> = plans
            .iter()
            .zip(times)
            .map(|(plan, time)| model.overhead_in(plan.levels()[0], time))
            .collect();
        overheads.sort_by(f64::total_cmp);
        overheads[1].max(0.0)
    }

    fn k_table(
        &self,
        wrap: Wrap,
        timed_sizes: &[usize],
        mut times: Vec<Vec<f64>>,
        model: &Model,
    ) -> Table {
        let large = grid(TIMED_LIMBS + 1, LAST_LIMBS, 1.01);
        // Each entry is judged at the far end of its step, so that it never runs past a full ring.
        times.extend(large.iter().map(|&start| {
            let limbs = start + start / 100;
            let time = |k| {
                modular_plan(wrap, limbs, k, self.ssa())
                    .map_or(f64::INFINITY, |plan| model.transform(plan.levels()[0]))
            };
            (1..=MAX_K).map(time).collect()
        }));
        let losses: Vec<_> = times.iter().map(|times| choose::losses(times)).collect();
        choose::intervals(&[timed_sizes, &large].concat(), &losses)
    }

    /// The fastest a among those that keep the scratch within bounds over the whole interval.
    fn a_table(&self, model: &Model) -> Table {
        let sizes = grid(100, LAST_LIMBS, 1.01);
        let choices: Vec<_> = (1..=SsaTuning::MAX_A)
            .map(|a| self.variant(|tuning| tuning.ssa.full = Table::from(vec![(1, a)])))
            .collect();
        let plan =
            |choice: usize, shape| SsaPlan::new(shape, choices[choice].ssa_tuning(self.square), 1);
        let excess = |choice: usize, n: usize| {
            let over = |shape| {
                let scratch =
                    plan_scratch(&choices[choice], &Plan::Ssa(plan(choice, shape)), shape);
                // Below a megabyte or two, no one minds.
                (scratch as f64 / (MAX_SCRATCH * (2 * n).max(100_000) as f64) - 1.0).max(0.0)
            };
            // Where no choice suits both shapes, the balanced one comes first.
            let lopsided = if self.square { 0.0 } else { over(Shape::product(n + n / 2, n / 2)) };
            over(self.shape(n)) + lopsided / 100.0
        };
        let losses = sizes.iter().map(|&n| {
            let times: Vec<_> = (0..choices.len())
                .map(|choice| model.product(&plan(choice, self.shape(n))))
                .collect();
            let penalty = |choice| {
                1e5 * (0..=50).map(|step| excess(choice, n + n * step / 5000)).fold(0.0, f64::max)
            };
            choose::losses(&times)
                .into_iter()
                .enumerate()
                .map(|(choice, loss)| loss + penalty(choice))
                .collect()
        });
        choose::intervals(&sizes, &losses.collect::<Vec<_>>())
    }
}
