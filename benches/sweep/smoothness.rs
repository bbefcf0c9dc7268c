//! Whether time grows evenly with size, and whether `auto` picks the fastest engine.

use crate::Outcome;
use crate::contender::Contender;
use crate::timing::{Bench, PASSES, takes_part};
use std::array::from_fn;

const ENGINES: [&str; 5] = ["auto", "toom", "fft", "ntt", "ssa"];
/// Below this, a limb more is itself a large step.
const FIRST_JUDGED: usize = 32;
/// An engine this many times slower than `auto` has no more turns there, and few beyond.
const HOPELESS: f64 = 1.6;
/// A busy moment or fresh pages can double a time, so one that is within twice that has so many first.
const LEAST_TURNS: usize = 3;
/// A duel ends when the rounds on one side of its limit outnumber those on the other by so many.
const LEAD: usize = 4;
const MOST_ROUNDS: usize = 31;
/// A size has a duel with so many of the rivals that it trails, the fastest first.
const MOST_DUELS: usize = 4;

/// Now and then the addresses at which a library is mapped cost it up to a sixth, at a few sizes. So
/// each engine has this many copies, which take turns.
const COPIES: usize = 2;

/// A size's place in the sweep, and an engine's in `ENGINES`.
type Entry = (usize, usize);
type Times = Vec<[f64; ENGINES.len()]>;

struct Rule {
    name: &'static str,
    limit: f64,
    /// The engines that `auto` is held against at a size, of so many.
    rivals: fn(usize, usize) -> Vec<Entry>,
}

const RULES: [Rule; 3] = [
    Rule {
        name: "its smaller neighbour",
        limit: 1.2,
        rivals: |size, _| (size.saturating_sub(1)..size).map(|smaller| (smaller, 0)).collect(),
    },
    Rule {
        name: "a larger product",
        limit: 1.05,
        rivals: |size, count| (size + 1..count).map(|larger| (larger, 0)).collect(),
    },
    Rule {
        name: "a forced engine",
        limit: 1.05,
        rivals: |size, _| (1..ENGINES.len()).map(|engine| (size, engine)).collect(),
    },
];

struct Sweep<'a> {
    sizes: &'a [usize],
    /// Every engine, and then each further copy of them.
    contenders: Vec<Contender>,
    bench: Bench,
    /// Each entry's fastest turn.
    times: Times,
}

impl Sweep<'_> {
    fn turn(&mut self, (size, engine): Entry, copy: usize) -> f64 {
        let contender = &self.contenders[copy * ENGINES.len() + engine];
        self.bench.turn(contender, self.sizes[size], &mut self.times[size][engine])
    }

    fn time_all(&mut self) {
        let (sizes, mut turns) = (self.sizes, vec![[0; ENGINES.len()]; self.sizes.len()]);
        for pass in 0..PASSES {
            for size in (0..sizes.len()).filter(|&size| takes_part(sizes[size], pass)) {
                for (engine, turns) in turns[size].iter_mut().enumerate() {
                    if is_worth_a_turn(&self.times, (size, engine), *turns) {
                        self.turn((size, engine), *turns % COPIES);
                        *turns += 1;
                    }
                }
            }
        }
    }

    /// The median ratio of their times, back to back. A shared machine's speed drifts by more than the
    /// limits, so two fastest turns that were minutes apart can only raise a suspicion.
    fn duel(&mut self, pair: [Entry; 2], limit: f64) -> f64 {
        let (mut ratios, mut over) = (Vec::new(), 0);
        while ratios.len().abs_diff(2 * over) < LEAD && ratios.len() < MOST_ROUNDS {
            let turns: [_; COPIES] = from_fn(|copy| pair.map(|entry| self.turn(entry, copy)));
            let fastest = |side: usize| turns.iter().fold(f64::INFINITY, |x, it| x.min(it[side]));
            let ratio = fastest(0) / fastest(1);
            over += usize::from(ratio > limit);
            ratios.push(ratio);
        }
        ratios.sort_by(f64::total_cmp);
        ratios[ratios.len() / 2]
    }

    /// The most by which `auto` at a size takes longer than a rival, by `times` or else by a duel.
    fn worst_ratio(&mut self, rule: &Rule, times: &Times, size: usize) -> f64 {
        let time = |(size, engine): Entry| times[size][engine];
        let mut rivals = (rule.rivals)(size, times.len());
        rivals.sort_by(|&x, &y| time(x).total_cmp(&time(y)));
        let ratios = rivals.into_iter().take(MOST_DUELS).map(|rival| {
            let ratio = time((size, 0)) / time(rival);
            if ratio > rule.limit { self.duel([(size, 0), rival], rule.limit) } else { ratio }
        });
        ratios.fold(0.0, f64::max)
    }
}

pub fn run(square: bool, sizes: &[usize]) -> Outcome {
    let load = |engine| Contender::with_setting("FASTMPN_ENGINE", engine);
    let mut sweep = Sweep {
        sizes,
        contenders: ENGINES.repeat(COPIES).into_iter().map(load).collect::<Outcome<_>>()?,
        bench: Bench::new(sizes[sizes.len() - 1], square),
        times: vec![[f64::INFINITY; ENGINES.len()]; sizes.len()],
    };
    sweep.time_all();
    let times = sweep.times.clone();
    print_times(sizes, &times);
    for rule in &RULES {
        let judged = (0..sizes.len()).filter(|&size| sizes[size] >= FIRST_JUDGED);
        let ratios = judged.map(|size| (sizes[size], sweep.worst_ratio(rule, &times, size)));
        print_verdict(rule, &ratios.collect::<Vec<_>>());
    }
    Ok(())
}

/// Short products always are. A long one is not, if it or the few sizes before it lost by far.
/// A transform may catch up again, and so has a first turn at every fourth size all the same.
fn is_worth_a_turn(times: &Times, (size, engine): Entry, turns: usize) -> bool {
    let limit = if (1..LEAST_TURNS).contains(&turns) { 2.0 * HOPELESS } else { HOPELESS };
    let lost = |times: &[f64; 5]| times[0] > 1e-3 && times[engine] > limit * times[0];
    match times[size][engine].is_finite() {
        true => !lost(&times[size]),
        false if size.is_multiple_of(4) && ENGINES[engine] != "toom" => true,
        false => size < 4 || !times[size - 4..size].iter().all(lost),
    }
}

fn print_times(sizes: &[usize], times: &Times) {
    println!("{:>9}{} µs", "limbs", ENGINES.map(|engine| format!("{engine:>13}")).concat());
    for (limbs, times) in sizes.iter().zip(times) {
        let cell =
            |time: f64| if time.is_finite() { format!("{:.3}", 1e6 * time) } else { "".into() };
        println!("{limbs:>9}{}", times.map(|time| format!("{:>13}", cell(time))).concat());
    }
}

/// From each size's limbs and ratio.
fn print_verdict(rule: &Rule, ratios: &[(usize, f64)]) {
    let worst = ratios.iter().fold(0.0, |worst, it| it.1.max(worst));
    print!("over {}: at most {worst:.2}; past {:.2} at", rule.name, rule.limit);
    let over: Vec<_> = ratios.iter().filter(|it| it.1 > rule.limit).collect();
    over.iter().for_each(|(limbs, ratio)| print!(" {limbs}:{ratio:.2}"));
    println!(" ({} of {} sizes)", over.len(), ratios.len());
}
