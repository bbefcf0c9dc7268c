//! Where the complex transform gives way to the number-theoretic one.

use crate::bench::Job;
use crate::{NEVER, Tuner, choose, grid};
use fastmpn::internals::{Context, Engine, Plan, Table, Tuning};

/// About how far an estimated cost is from the truth. Counting on that keeps a cost ratio away from
/// the very edge of those that did best.
const DOUBT: f64 = 0.015;

/// The loss by comparing plans, which `ANY_COST` spares.
const PLANNING: f64 = 0.003;

/// The estimated cost at a size, and the losses of the complex transform and of the other.
type Sample = (u32, Vec<f64>);

impl Tuner<'_> {
    pub(crate) fn tune_cost_ratio(&mut self) {
        let (mut sizes, mut samples) = (Vec::new(), Vec::<Sample>::new());
        // Long products take seconds to time, and so wait until the short ones have shown no end.
        for (range, share) in
            [(grid(1000, 150_000, 1.025), 0.04), (grid(160_000, 6_000_000, 1.06), 0.02)]
        {
            let has_ended = self.tuning().fft_end < range[0] / 2;
            let cost = |&n: &usize| Some((n, Plan::complex_cost(self.shape(n), self.context.cpu)?));
            let costs: Vec<_> = range.iter().filter(|_| !has_ended).filter_map(cost).collect();
            let jobs = costs.iter().flat_map(|&(n, _)| {
                let forced = |engine| Context { engine, ..self.context.clone() };
                [Engine::Fft, Engine::Ntt].map(|engine| Job::Product(forced(engine), self.shape(n)))
            });
            let times =
                self.measure("end of the complex transform", share, &jobs.collect::<Vec<_>>());
            for (&(n, cost), pair) in costs.iter().zip(times.chunks_exact(2)) {
                sizes.push(n);
                samples.push((cost, choose::losses(pair)));
            }
            let tuning = self.tuning();
            (tuning.fft_cost_ratio, tuning.fft_end) = cost_ratios(&sizes, &samples);
        }
    }
}

/// The table with the least loss, and the size from which it would allow nothing. That is never far
/// past what was timed: a thread pool looks up a multiple of its length, and a large one must not stay with
/// the complex transform, whose traffic to memory would starve it.
fn cost_ratios(sizes: &[usize], samples: &[Sample]) -> (Table, usize) {
    let between = grid(50, 600, 1.01).into_iter().map(|value| value as u32);
    let values: Vec<_> = [Tuning::ANY_COST, 1].into_iter().chain(between).collect();
    let losses_of = |(cost, losses): &Sample| {
        let share = |value| 1.0 / (1.0 + (f64::from(*cost) / f64::from(value)).powf(1.0 / DOUBT));
        let planning = |value| if value == Tuning::ANY_COST { 0.0 } else { PLANNING };
        let loss = |share: f64| share * losses[0] + (1.0 - share) * losses[1];
        values.iter().map(|&value| loss(share(value)) + planning(value)).collect()
    };
    let losses: Vec<_> = samples.iter().map(losses_of).collect();
    let mut pairs = choose::intervals(sizes, &losses).0.into_owned();
    pairs.iter_mut().for_each(|(_, value)| *value = values[*value as usize - 1]);
    // The last may allow none of the costs that were seen from its size on.
    let allows_none = |&(from, value): &(usize, u32)| {
        sizes.iter().zip(samples).all(|(&n, &(cost, _))| n < from || cost > value)
    };
    let end = if pairs.len() > 1 { pairs.pop_if(|last| allows_none(last)) } else { None };
    (pairs.into(), end.map_or(sizes.last().map_or(NEVER, |last| 2 * last), |(from, _)| from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_cost_ratio_parts_the_costs_where_the_curves_cross() {
        let sample = |i: usize| {
            let cost = [190, 150][i % 2];
            let time = [0.5, f64::from(cost) / 170.0, 1.5][i / 10];
            (cost, choose::losses(&[time, 1.0]))
        };
        let sizes: Vec<_> = (1..=30).map(|i| 100 * i).collect();
        let (table, end) = cost_ratios(&sizes, &(0..30).map(sample).collect::<Vec<_>>());
        assert_eq!((table.get(100), end), (Tuning::ANY_COST, 2100));
        assert!((160..180).contains(&table.get(1500)), "{table:?}");
        let (table, end) = cost_ratios(&sizes[..10], &(0..10).map(sample).collect::<Vec<_>>());
        assert_eq!((table.get(1000), end), (Tuning::ANY_COST, 2000));
    }
}
