//! Measures this CPU, and finds the parameters for it. Not a stable interface: use `fastmpn tune`.
//!
//! Each parameter is measured with those before it already in force, from the schoolbook product
//! upwards. Nothing is recompiled, because parameters are plain data.

mod bench;
mod choose;
mod cost_ratio;
mod host;
mod model;
mod modular;
mod race;
mod tables;
mod thresholds;
mod tricks;

pub use host::Host;
pub use race::Outcome;

use bench::Bench;
use fastmpn::internals::{Context, Cpu, Params, Shape, SsaTuning, Tuning};
use std::time::Duration;

/// As a threshold: `MP_SIZE_T_MAX`.
const NEVER: usize = i64::MAX as usize;

/// Told what is being measured, and the share of the whole that is done.
pub type Progress<'a> = &'a mut dyn FnMut(&str, f64);

/// Takes about `time`, or as long as one round of every measurement takes. With no `host`, the
/// crossovers with GMP stay the built-in ones.
pub fn tune(
    cpu: Cpu,
    host: Option<&'static dyn Host>,
    time: Duration,
    progress: Progress,
) -> Outcome {
    let mut context =
        measure(cpu, time.mul_f64(0.75), &mut |what, done| progress(what, 0.75 * done));
    let Params { mul, sqr } = Context::new(cpu).params;
    let found = &mut context.params;
    (found.mul.host, found.sqr.host, found.mul.host_operations) =
        (mul.host, sqr.host, mul.host_operations);
    if let Some(host) = host {
        let progress = &mut |what: &str, _| progress(what, 0.75);
        host::tune_host(&mut context, host, Bench::new(time.mul_f64(0.05), progress));
    }
    race::race(context, time.mul_f64(0.25), &mut |what, done| progress(what, 0.75 + 0.25 * done))
}

fn measure(cpu: Cpu, time: Duration, progress: Progress) -> Context {
    let mut tuner = Tuner {
        context: Context { params: Params::default(), ..Context::new(cpu) },
        square: false,
        bench: Bench::new(time, progress),
    };
    for square in [false, true] {
        tuner.square = square;
        tuner.start_from_schoolbook();
        tuner.tune_toom();
        tuner.tune_transforms();
        tuner.tune_ssa();
        tuner.tune_modular();
    }
    tuner.square = false;
    tuner.tune_powers();
    tuner.context
}

/// Tunes products, or squares.
struct Tuner<'a> {
    /// With what has been found so far.
    context: Context,
    square: bool,
    bench: Bench<'a>,
}

impl Tuner<'_> {
    fn shape(&self, n: usize) -> Shape {
        Shape { an: n, bn: n, square: self.square }
    }

    fn tuning(&mut self) -> &mut Tuning {
        self.context.params.tuning_mut(self.square)
    }

    fn ssa(&self) -> &SsaTuning {
        &self.context.params.tuning(self.square).ssa
    }

    fn variant(&self, change: impl FnOnce(&mut Tuning)) -> Context {
        let mut context = self.context.clone();
        change(context.params.tuning_mut(self.square));
        context
    }

    /// Times the jobs in `share` of this half of the run.
    fn measure(&mut self, what: &str, share: f64, jobs: &[bench::Job]) -> Vec<f64> {
        let what = format!("{}: {what}", if self.square { "squares" } else { "products" });
        self.bench.measure(&what, share / 2.0, jobs)
    }
}

/// Sizes from `from` to `to`, each about `ratio` times the one before.
fn grid(from: usize, to: usize, ratio: f64) -> Vec<usize> {
    let next = |&n: &usize| Some(((n as f64 * ratio) as usize).max(n + 1));
    std::iter::successors(Some(from), next).take_while(|&n| n <= to).collect()
}
