//! Whether time grows evenly with size, and whether `auto` picks the fastest engine.

use crate::Outcome;
use crate::contender::Contender;
use crate::timing::{Bench, PASSES, takes_part};
use std::cell::Cell;

const ENGINES: [&str; 5] = ["auto", "toom", "fft", "ntt", "ssa"];
/// Below this, a limb more is itself a large step.
const FIRST_JUDGED: usize = 32;
/// An engine this many times slower than `auto` has no more turns there, and few beyond.
const HOPELESS: f64 = 1.6;
/// A busy moment or fresh pages can double a time, so one that is within twice that has so many first.
const LEAST_TURNS: usize = 3;
/// The turns that a size over a limit gets, beside its rival, before it is named.
const APPEALS: usize = 12;

/// Now and then the addresses at which a library is mapped cost it up to a sixth, at a few sizes. So
/// each engine has this many copies, which take turns.
const COPIES: usize = 2;

/// A size's place in the sweep, and an engine's in `ENGINES`.
type Entry = (usize, usize);
type Times = Vec<[f64; ENGINES.len()]>;

struct Rule {
    name: &'static str,
    limit: f64,
    /// The fastest of those that `auto` is held against at a size.
    rival: fn(&Times, usize) -> Option<Entry>,
}

const RULES: [Rule; 3] = [
    Rule {
        name: "its smaller neighbour",
        limit: 1.2,
        rival: |_, size| Some((size.checked_sub(1)?, 0)),
    },
    Rule {
        name: "a larger product",
        limit: 1.05,
        rival: |times, size| fastest(times, (size + 1..times.len()).map(|larger| (larger, 0))),
    },
    Rule {
        name: "a forced engine",
        limit: 1.05,
        rival: |times, size| fastest(times, (1..ENGINES.len()).map(|engine| (size, engine))),
    },
];

fn fastest(times: &Times, entries: impl Iterator<Item = Entry>) -> Option<Entry> {
    entries.min_by(|x, y| times[x.0][x.1].total_cmp(&times[y.0][y.1]))
}

impl Rule {
    /// Each size that is judged, with its rival and the ratio of their times.
    fn ratios(&self, sizes: &[usize], times: &Times) -> Vec<(usize, Entry, f64)> {
        let ratio = |size| {
            let rival = (self.rival)(times, size)?;
            Some((size, rival, times[size][0] / times[rival.0][rival.1]))
        };
        (0..sizes.len()).filter(|&size| sizes[size] >= FIRST_JUDGED).filter_map(ratio).collect()
    }
}

pub fn run(square: bool, sizes: &[usize]) -> Outcome {
    let load = |engine| Contender::with_setting("FASTMPN_ENGINE", engine);
    let engines = ENGINES.repeat(COPIES);
    let contenders = engines.into_iter().map(load).collect::<Outcome<Vec<_>>>()?;
    let mut bench = Bench::new(sizes[sizes.len() - 1], square);
    let turns = vec![[const { Cell::new(0) }; ENGINES.len()]; sizes.len()];
    let mut turn = |times: &mut Times, (size, engine): Entry| {
        let copy = turns[size][engine].get() % COPIES;
        bench.turn(
            &contenders[copy * ENGINES.len() + engine],
            sizes[size],
            &mut times[size][engine],
        );
        turns[size][engine].update(|count| count + 1);
    };
    let mut times = vec![[f64::INFINITY; ENGINES.len()]; sizes.len()];
    for pass in 0..PASSES {
        for size in (0..sizes.len()).filter(|&size| takes_part(sizes[size], pass)) {
            for engine in 0..ENGINES.len() {
                if is_worth_a_turn(&times, (size, engine), turns[size][engine].get()) {
                    turn(&mut times, (size, engine));
                }
            }
        }
    }
    for rule in RULES.iter().cycle().take(APPEALS * RULES.len()) {
        for (size, rival, _) in
            rule.ratios(sizes, &times).into_iter().filter(|it| it.2 > rule.limit)
        {
            turn(&mut times, (size, 0));
            turn(&mut times, rival);
        }
    }
    report(sizes, &times);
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

fn report(sizes: &[usize], times: &Times) {
    println!("{:>9}{} µs", "limbs", ENGINES.map(|engine| format!("{engine:>13}")).concat());
    for (limbs, times) in sizes.iter().zip(times) {
        let cell =
            |time: f64| if time.is_finite() { format!("{:.3}", 1e6 * time) } else { "".into() };
        println!("{limbs:>9}{}", times.map(|time| format!("{:>13}", cell(time))).concat());
    }
    for rule in &RULES {
        let ratios = rule.ratios(sizes, times);
        let worst = ratios.iter().fold(0.0, |worst, it| it.2.max(worst));
        print!("over {}: at most {worst:.2}; past {:.2} at", rule.name, rule.limit);
        let over: Vec<_> = ratios.iter().filter(|it| it.2 > rule.limit).collect();
        over.iter().for_each(|(size, _, ratio)| print!(" {}:{ratio:.2}", sizes[*size]));
        println!(" ({} of {} sizes)", over.len(), ratios.len());
    }
}
