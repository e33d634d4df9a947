//! Percentiles over any number of runs, in bounded memory.

use std::collections::BTreeMap;

use super::Figure;
use crate::analysis::{Score, Status};
use crate::quantity::Choice;
use crate::scene::Metric;

/// The nearest rank of a quantile: the least number of the `count` values that make up this `fraction` of them.
pub fn nearest_rank(fraction: f64, count: u64) -> u64 {
    (fraction * count as f64 - 1e-9).ceil().max(1.0) as u64
}

/// A histogram that gives percentiles. Values that agree to 12 bits (one part in 4096) count as the first of them.
#[derive(Clone, Default)]
pub struct Percentiles {
    counts: BTreeMap<i32, (f64, u64)>,
    total: u64,
    max: f64,
}

impl Percentiles {
    pub fn add(&mut self, value: f64) {
        let bin = (value.abs().max(1e-15).to_bits() >> 40) as i32 * if value < 0.0 { -1 } else { 1 };
        self.counts.entry(bin).or_insert((value, 0)).1 += 1;
        self.max = if self.total == 0 { value } else { self.max.max(value) };
        self.total += 1;
    }

    /// The quantile: the smallest value that this `fraction` of the runs do not exceed.
    pub fn quantile(&self, fraction: f64) -> f64 {
        let rank = nearest_rank(fraction, self.total);
        let mut cumulative = 0;
        let found = self.counts.values().find(|(_, count)| {
            cumulative += count;
            cumulative >= rank
        });
        found.filter(|_| rank < self.total).map_or(self.max, |(value, _)| *value)
    }
}

/// One controller's statistics over a study.
#[derive(Clone, Default)]
pub struct StudyStatistics {
    /// The number of runs.
    pub runs: u64,
    /// The number of runs that diverged.
    pub diverged: u64,
    /// The number of runs that met every goal.
    pub met_goals: u64,
    values: [Percentiles; Metric::ALL.len()],
    /// For each `[[metric]]`, the percentiles of the runs that have a value.
    user_values: Vec<Percentiles>,
}

impl StudyStatistics {
    pub fn add(&mut self, score: &Score) {
        self.runs += 1;
        self.diverged += u64::from(score.status == Status::Diverged);
        self.met_goals += u64::from(score.goals_met);
        for (metric, percentiles) in Metric::ALL.iter().zip(&mut self.values) {
            percentiles.add(score.metric(*metric).unwrap_or(if metric.is_margin() {
                Metric::NO_MARGIN
            } else {
                f64::INFINITY
            }));
        }
        self.user_values.resize_with(score.metrics.len(), Percentiles::default);
        for ((_, value), percentiles) in score.metrics.iter().zip(&mut self.user_values) {
            value.iter().for_each(|value| percentiles.add(*value));
        }
    }

    /// The value of a figure that this `fraction` of the runs do not exceed. A run that lacks it counts as the worst:
    /// infinite, or the lowest of all if `is_higher_better`.
    pub fn quantile(&self, figure: Figure, fraction: f64, is_higher_better: bool) -> f64 {
        let percentiles = match figure {
            Figure::BuiltIn(metric) => return self.values[metric.index()].quantile(fraction),
            Figure::User(index, _) => self.user_values.get(index),
        };
        let count = percentiles.map_or(0, |it| it.total) as f64;
        let rank =
            nearest_rank(fraction, self.runs) as f64 - if is_higher_better { self.runs as f64 - count } else { 0.0 };
        let worst = if is_higher_better { f64::NEG_INFINITY } else { f64::INFINITY };
        percentiles.filter(|_| (1.0..=count).contains(&rank)).map_or(worst, |it| it.quantile(rank / count))
    }

    /// `count` as a share of the runs, such as "187 of 200 (93.5 %)".
    pub fn count_text(&self, count: u64) -> String {
        // Rounded down, so that one miss in thousands never reads as 100 %.
        format!("{count} of {} ({} %)", self.runs, (1000.0 * count as f64 / self.runs.max(1) as f64).floor() / 10.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::{Noise, NoiseSource};

    #[test]
    fn percentiles_are_those_of_the_sorted_values_to_one_part_in_4096() {
        let mut noise = Noise::new(1, NoiseSource::Study);
        for count in [1_usize, 2, 19, 20, 100, 20_001] {
            let mut values: Vec<_> = (0..count).map(|_| noise.gaussian().exp()).collect();
            let mut percentiles = Percentiles::default();
            values.iter().for_each(|value| percentiles.add(*value));
            values.sort_by(f64::total_cmp);
            for percent in 1..100 {
                let found = percentiles.quantile(percent as f64 / 100.0);
                let sorted = values[(percent * count).div_ceil(100) - 1];
                assert!((found / sorted - 1.0).abs() <= 1.0 / 4096.0, "{percent} % of {count}");
            }
            assert_eq!(percentiles.quantile(1.0), values[count - 1]);
        }
    }

    #[test]
    fn one_miss_in_thousands_does_not_read_as_100_per_cent() {
        assert_eq!(
            StudyStatistics { runs: 5000, ..StudyStatistics::default() }.count_text(4999),
            "4999 of 5000 (99.9 %)"
        );
    }
}
