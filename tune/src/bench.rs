//! Times jobs against each other. Noise only ever adds time, and it comes in spells, so the jobs
//! take turns for as long as allowed and each one's fastest turn counts.

use crate::{Host, Progress};
use fastmpn::internals::{
    Context, Cpu, GcdPlan, ModularPlan, Operands, Power, PowerPlan, Ring, RootPlan, Shape, Spare,
    Wrap, divide, mul_low, mul_wrapped, padded, plan_product, plan_scratch, reciprocal, run_plan,
    with_ssa,
};
use std::hint::black_box;
use std::time::{Duration, Instant};

/// A turn repeats its job until it lasts about this long, which dwarfs reading the clock.
const TURN_SECONDS: f64 = 30e-6;
/// Shorter jobs are timed with their code and tables in cache, as they run in a program.
const WARM_SECONDS: f64 = 2e-3;

/// With 64 times its length, this is more scratch than any operation wants.
const OPERATION_LIMBS: usize = 1 << 18;

#[allow(clippy::large_enum_variant, reason = "a few thousand of them, for a few seconds")]
pub enum Job {
    Product(Context, Shape),
    /// A product or a square modulo B^n ± 1.
    Modular(Context, ModularPlan, Shape),
    /// One modulo B^n + 1, by a full product or by the complex transform.
    Outright(Context, Shape),
    /// One butterfly modulo B^n + 1.
    Butterfly(Cpu, usize),
    Operation(Context, Operation, Shape),
    HostProduct(&'static dyn Host, Shape),
    /// Of twice so many limbs by so many.
    HostDivision(&'static dyn Host, usize),
}

/// On operands, a divisor or a modulus of one length.
#[derive(Clone, Copy)]
pub enum Operation {
    Wrapped(Wrap),
    Low,
    /// Of twice the length.
    Division,
    /// With a remainder, of twice the length.
    Root,
    /// Of so many times the length.
    Gcd(usize),
    /// With an exponent of so many limbs.
    Power(usize),
}

pub struct Bench<'a> {
    start: Instant,
    time: Duration,
    /// The share of `time` given out so far.
    spent: f64,
    progress: Progress<'a>,
    operands: Vec<u64>,
    memory: Vec<u64>,
}

impl<'a> Bench<'a> {
    pub fn new(time: Duration, progress: Progress<'a>) -> Self {
        Self {
            start: Instant::now(),
            time,
            spent: 0.0,
            progress,
            operands: Vec::new(),
            memory: Vec::new(),
        }
    }

    /// The seconds that each job takes. A stage that overruns its share shortens those after it.
    pub fn measure(&mut self, what: &str, share: f64, jobs: &[Job]) -> Vec<f64> {
        self.spent += share;
        assert!(self.spent < 1.0001, "the stages' shares come to more than the whole");
        let mut fastest = vec![f64::INFINITY; jobs.len()];
        for round in 0.. {
            let done = self.start.elapsed().div_duration_f64(self.time).min(self.spent);
            (self.progress)(what, done.min(1.0));
            if jobs.is_empty() || round >= 2 && done == self.spent {
                break;
            }
            for (job, fastest) in jobs.iter().zip(&mut fastest) {
                *fastest = fastest.min(self.turn(job, *fastest));
            }
        }
        fastest
    }

    /// Random operands, and `limbs` of aligned memory.
    fn prepare(&mut self, shape: Shape, limbs: usize) -> (Operands<'_>, &mut [u64]) {
        while self.operands.len() < shape.limbs() {
            let last = self.operands.last().copied().unwrap_or(1);
            self.operands
                .push((last ^ last >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1));
        }
        self.memory.resize(self.memory.len().max(limbs + 8), 1);
        let (a, b) = self.operands[..shape.limbs()].split_at(shape.an);
        let aligned = self.memory.as_ptr().align_offset(64);
        (Operands { a, b: (!shape.square).then_some(b) }, &mut self.memory[aligned..][..limbs])
    }

    /// The seconds that it takes, given the fewest so far.
    fn turn(&mut self, job: &Job, fastest: f64) -> f64 {
        let repeats = (TURN_SECONDS / fastest) as u32 + 1;
        let time = |work: &mut dyn FnMut()| {
            if fastest < WARM_SECONDS {
                work();
            }
            let start = Instant::now();
            (0..repeats).for_each(|_| work());
            start.elapsed().as_secs_f64() / f64::from(repeats)
        };
        match *job {
            Job::Product(ref context, shape) => {
                let scratch_limbs = plan_scratch(context, &plan_product(context, shape), shape);
                let (operands, memory) = self.prepare(shape, scratch_limbs + shape.limbs());
                let (scratch, r) = memory.split_at_mut(scratch_limbs);
                time(&mut || {
                    run_plan(
                        context,
                        &plan_product(context, black_box(shape)),
                        r,
                        operands,
                        scratch,
                    )
                })
            }
            Job::Modular(ref context, ref plan, shape) => with_ssa(context, 1, |ssa| {
                let (operands, scratch) =
                    self.prepare(shape, ssa.modular_scratch(plan.levels(), shape));
                time(&mut || _ = ssa.mul_modular(plan.levels(), operands, scratch))
            }),
            Job::Outright(ref context, shape) => with_ssa(context, 1, |ssa| {
                let (operands, scratch) = self.prepare(shape, ssa.outright_scratch(shape));
                time(&mut || _ = ssa.mul_outright(operands, scratch))
            }),
            Job::Operation(ref context, operation, shape) => {
                let shape = if let Operation::Gcd(times) = operation {
                    Shape::product(times * shape.an, times * shape.bn)
                } else {
                    shape
                };
                let n = shape.an;
                let (operands, memory) = self.prepare(shape, OPERATION_LIMBS + 64 * padded(n));
                let (own, scratch) = memory.split_at_mut(4 * padded(n));
                let (a, b) = (operands.a, operands.second());
                let (r, own) = own.split_at_mut(n);
                let (m, dividend) = own[..3 * n].split_at_mut(n);
                m.copy_from_slice(b);
                (m[0], m[n - 1]) = (m[0] | 1, m[n - 1] | 1 << 63);
                match operation {
                    Operation::Wrapped(wrap) => {
                        time(&mut || _ = mul_wrapped(context, wrap, r, operands, scratch))
                    }
                    Operation::Low => time(&mut || mul_low(context, r, a, b, scratch)),
                    Operation::Division => time(&mut || {
                        dividend.chunks_mut(n).for_each(|half| half.copy_from_slice(a));
                        divide(context, r, dividend, m, reciprocal(m), scratch);
                    }),
                    Operation::Root => {
                        dividend.chunks_mut(n).for_each(|half| half.copy_from_slice(m));
                        time(&mut || {
                            _ = RootPlan::new(context, 2 * n, true)
                                .run(context, r, dividend, scratch)
                        })
                    }
                    Operation::Gcd(_) => time(&mut || {
                        _ = GcdPlan::new(context, a, m, false).gcd(context, a, m, scratch)
                    }),
                    Operation::Power(limbs) => {
                        let power = Power::new(a, &a[..limbs], m).expect("odd");
                        time(&mut || _ = PowerPlan::new(context, &power).run(context, r, scratch))
                    }
                }
            }
            Job::HostProduct(host, shape) => {
                let (operands, r) = self.prepare(shape, shape.limbs());
                time(&mut || host.multiply(r, operands.a, operands.second()))
            }
            Job::HostDivision(host, n) => {
                let (operands, memory) = self.prepare(Shape::product(2 * n, n), 2 * n + 1);
                let (q, r) = memory.split_at_mut(n + 1);
                time(&mut || host.divide(q, r, operands.a, operands.second()))
            }
            Job::Butterfly(cpu, limbs) => {
                let (ring, len) = (Ring { cpu, limbs }, (limbs + 1).next_multiple_of(8));
                let (Operands { a, .. }, memory) = self.prepare(Shape::square(4 * len), 4 * len);
                memory.copy_from_slice(a);
                let mut buffers = memory.chunks_exact_mut(len);
                let [mut x, mut y, traded, temporary] = [(); 4].map(|()| buffers.next().unwrap());
                (x[limbs], y[limbs]) = (0, 0);
                let (mut spare, mut exponent) = (Spare { traded, temporary }, 0);
                time(&mut || {
                    // Half of these shift by whole limbs, as in a transform.
                    exponent = (exponent + 64 * 37) % (4 * ring.bits());
                    ring.butterfly(&mut x, &mut y, exponent, &mut spare);
                })
            }
        }
    }
}
