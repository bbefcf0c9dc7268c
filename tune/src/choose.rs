//! From noisy times to thresholds and intervals, by minimising the summed loss.
//!
//! A choice's loss at a size is how much longer it takes there than the best choice, as a share.

use crate::NEVER;
use fastmpn::internals::Table;

/// What a table pays for one more entry: noise below this is smoothed away.
const SWITCH_LOSS: f64 = 0.06;

pub fn losses(times: &[f64]) -> Vec<f64> {
    let best = times.iter().copied().fold(f64::INFINITY, f64::min);
    times.iter().map(|time| time / best - 1.0).collect()
}

pub fn index_of_least(values: &[f64]) -> usize {
    (0..values.len())
        .min_by(|&i, &j| values[i].total_cmp(&values[j]))
        .expect("something to choose from")
}

/// The size from which to take the second method. `times` has two for each size.
pub fn threshold(sizes: &[usize], times: &[f64]) -> usize {
    // Entry i is the loss of switching at size i, less that of switching at once.
    let mut sums = vec![0.0];
    for pair in times.chunks_exact(2).map(losses) {
        sums.push(sums[sums.len() - 1] + pair[0] - pair[1]);
    }
    sizes.get(index_of_least(&sums)).copied().unwrap_or(NEVER)
}

/// The table with the least loss. `losses[i][v]` is that of the value v + 1 from size i on.
pub fn intervals(sizes: &[usize], losses: &[Vec<f64>]) -> Table {
    // Entry [i][v] is the least loss from size i to the end, given that value at size i.
    let mut ahead = losses.to_vec();
    for i in (1..ahead.len()).rev() {
        let after = ahead[i].clone();
        let switching = after[index_of_least(&after)] + SWITCH_LOSS;
        ahead[i - 1]
            .iter_mut()
            .zip(after)
            .for_each(|(loss, staying)| *loss += staying.min(switching));
    }
    let mut table = vec![(1, index_of_least(&ahead[0]) as u32 + 1)];
    for (&size, ahead) in sizes.iter().zip(&ahead) {
        let (current, best) = (table[table.len() - 1].1 as usize - 1, index_of_least(ahead));
        if ahead[best] + SWITCH_LOSS < ahead[current] {
            table.push((size, best as u32 + 1));
        }
    }
    Table::from(table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threshold_ignores_an_early_fluke() {
        let times = [[1.0, 1.3], [1.0, 0.98], [1.0, 1.1], [1.0, 0.9], [1.0, 1.01], [1.0, 0.8]];
        assert_eq!(threshold(&[10, 20, 30, 40, 50, 60], times.as_flattened()), 40);
        assert_eq!(threshold(&[10, 20, 30], times[..3].as_flattened()), NEVER);
    }

    #[test]
    fn intervals_follow_real_crossings_and_not_noise() {
        let second = [1.2, 0.99, 1.2, 0.8, 0.8, 1.3, 1.02, 0.7, 1.01, 0.7];
        let losses: Vec<_> = second.iter().map(|&time| losses(&[1.0, time])).collect();
        let sizes: Vec<_> = (1..=10).map(|i| 100 * i).collect();
        assert_eq!(
            intervals(&sizes, &losses),
            Table::from(vec![(1, 1), (400, 2), (600, 1), (800, 2)])
        );
    }
}
