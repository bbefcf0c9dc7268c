//! `fastmpn bench`: this library beside the GMP that is installed.

mod operations;

use crate::arguments::Bench;
use crate::gmp::Gmp;
use fastmpn::internals::Process;
use fastmpn_tune::Host;
use operations::OPERATIONS;
use serde_json::{Value, json};
use std::hint::black_box;
use std::io::{self, Write};
use std::time::{Duration, Instant};

/// A second length of 0 stands for the square.
const SHAPES: [(usize, usize); 16] = [
    (4, 4),
    (16, 16),
    (40, 40),
    (100, 100),
    (300, 300),
    (1000, 1000),
    (3000, 3000),
    (10_000, 10_000),
    (100_000, 100_000),
    (1_000_000, 1_000_000),
    (40, 0),
    (3000, 0),
    (300_000, 0),
    (2000, 30),
    (20_000, 1000),
    (500_000, 5000),
];
const TIME_FOR_A_SHAPE: Duration = Duration::from_millis(300);

fn random_limbs(len: usize) -> Vec<u64> {
    std::iter::repeat_with(|| fastrand::u64(..)).take(len).collect()
}

/// The seconds for a call of each: the fastest of turns taken in alternation. Each is told which of a turn's calls it is.
fn take_turns(
    calls: usize,
    time: Duration,
    mut first: impl FnMut(usize),
    mut second: impl FnMut(usize),
) -> [f64; 2] {
    fn seconds(calls: usize, call: impl FnMut(usize)) -> f64 {
        let start = Instant::now();
        (0..calls).for_each(call);
        start.elapsed().as_secs_f64() / calls as f64
    }
    let (start, mut fastest) = (Instant::now(), [f64::INFINITY; 2]);
    for _ in (0..).take_while(|&round| round < 2 || start.elapsed() < time) {
        fastest = [
            fastest[0].min(seconds(calls, &mut first)),
            fastest[1].min(seconds(calls, &mut second)),
        ];
    }
    fastest
}

/// The seconds for GMP and for this library.
fn race(gmp: &Gmp, a: &[u64], b: &[u64]) -> io::Result<[f64; 2]> {
    let (mut theirs, mut ours) = (vec![0; a.len() + b.len()], vec![1; a.len() + b.len()]);
    let seconds = take_turns(
        1 + 100_000 / (a.len() * b.len()),
        TIME_FOR_A_SHAPE,
        |_| gmp.multiply(black_box(&mut theirs), a, b),
        |_| fastmpn::mul(black_box(&mut ours), a, b),
    );
    if theirs == ours {
        Ok(seconds)
    } else {
        Err(io::Error::other(format!("the products of {} by {} limbs differ", a.len(), b.len())))
    }
}

/// Prints its rows as they come, and keeps them as JSON.
struct Table<'a> {
    out: &'a mut dyn Write,
    rows: Vec<Value>,
    log_sum: f64,
}

impl<'a> Table<'a> {
    fn start(out: &'a mut dyn Write, heading: &str) -> io::Result<Self> {
        writeln!(out, "\n{heading:>24} {:>14} {:>14} {:>9}", "GMP µs", "fastmpn µs", "speed-up")?;
        Ok(Self { out, rows: Vec::new(), log_sum: 0.0 })
    }

    fn add(&mut self, label: &str, mut row: Value, [theirs, ours]: [f64; 2]) -> io::Result<()> {
        for (key, value) in
            [("gmp_seconds", theirs), ("fastmpn_seconds", ours), ("speedup", theirs / ours)]
        {
            row[key] = value.into();
        }
        self.rows.push(row);
        self.log_sum += (theirs / ours).ln();
        writeln!(
            self.out,
            "{label:>24} {:>14.3} {:>14.3} {:>9.2}",
            1e6 * theirs,
            1e6 * ours,
            theirs / ours
        )
    }

    /// The rows, and their geometric mean.
    fn end(self) -> io::Result<(Vec<Value>, f64)> {
        let mean = (self.log_sum / self.rows.len() as f64).exp();
        writeln!(self.out, "\ngeometric mean: {mean:.2}")?;
        Ok((self.rows, mean))
    }
}

pub fn run(out: &mut impl Write, Bench { json }: &Bench) -> io::Result<()> {
    let (gmp, context) = (Gmp::load().map_err(io::Error::other)?, &Process::get().context);
    let (isa, threads) = (context.cpu.isa().name(), context.threads);
    let text: &mut dyn Write = if *json { &mut io::sink() } else { out };
    writeln!(text, "fastmpn on {isa}, with FASTMPN_THREADS={threads}, beside GMP {}", gmp.version)?;

    let mut table = Table::start(text, "products, limbs")?;
    for (an, bn) in SHAPES {
        let limbs = random_limbs(an + bn);
        let (a, b) = limbs.split_at(an);
        let (b, label) =
            if bn == 0 { (a, format!("{an} squared")) } else { (b, format!("{an} by {bn}")) };
        table.add(
            &label,
            json!({"an": an, "bn": b.len(), "square": bn == 0}),
            race(&gmp, a, b)?,
        )?;
    }
    let (products, mean) = table.end()?;

    let mut table = Table::start(text, "other operations, limbs")?;
    for (operation, name, sizes) in OPERATIONS {
        for n in sizes {
            table.add(
                &format!("{name} {n:>7}"),
                json!({"name": name, "limbs": n}),
                operations::race(&gmp, operation, n)?,
            )?;
        }
    }
    let (operations, their_mean) = table.end()?;
    if *json {
        let report = json!({
            "isa": isa, "threads": threads, "gmp": gmp.version, "products": products, "geometric_mean": mean,
            "operations": operations, "operations_geometric_mean": their_mean,
        });
        writeln!(out, "{report:#}")?;
    }
    Ok(())
}
