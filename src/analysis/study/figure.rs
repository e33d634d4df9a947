//! A figure of a run that a study summarises: a built-in performance metric, or one of the scene's own.

use super::StudyStatistics;
use crate::analysis::Score;
use crate::scene::{Limit, Metric, Scene, UserMetric};

#[derive(Clone, Copy)]
pub enum Figure<'a> {
    BuiltIn(Metric),
    /// A `[[metric]]`, with its index.
    User(usize, &'a UserMetric),
}

impl<'a> Figure<'a> {
    /// The figures that a summary of this scene's runs shows.
    pub fn all_of(scene: &'a Scene) -> impl Iterator<Item = Self> {
        let own = scene.metrics.iter().enumerate().map(|(index, metric)| Self::User(index, metric));
        Metric::shown_in_summary(&scene.setup).map(Self::BuiltIn).chain(own)
    }

    pub fn name(self) -> &'a str {
        match self {
            Self::BuiltIn(metric) => metric.param().name,
            Self::User(_, metric) => &metric.name,
        }
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn value(self, score: &Score) -> Option<f64> {
        match self {
            Self::BuiltIn(metric) => score.metric(metric),
            Self::User(_, metric) => score.user_metric(&metric.name),
        }
    }

    /// Formats a value. An infinite one means that the run has none.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::BuiltIn(metric) => metric.show(value),
            Self::User(_, metric) => metric.show(Some(value)),
        }
    }

    /// The 5th, 50th and 95th percentiles of a study, and its worst value, as text.
    pub fn spread(self, scene: &Scene, controller: usize, statistics: &StudyStatistics) -> [String; 4] {
        let is_higher_better = self.is_higher_better(scene, controller);
        let [least, low, median, high, greatest] =
            [0.0, 0.05, 0.5, 0.95, 1.0].map(|fraction| statistics.quantile(self, fraction, is_higher_better));
        let is_least_worst = match self {
            Self::User(index, _) if scene.limits_on(index, controller).count() > 1 => {
                let excess =
                    |value| scene.limits_on(index, controller).map(|it| it.excess(value)).fold(f64::MIN, f64::max);
                excess(least) > excess(greatest)
            }
            _ => is_higher_better,
        };
        [low, median, high, if is_least_worst { least } else { greatest }].map(|value| self.show(value))
    }

    /// Whether a higher value is the better one, as for a margin, or for a metric that only has a lower limit.
    pub fn is_higher_better(self, scene: &Scene, controller: usize) -> bool {
        match self {
            Self::BuiltIn(metric) => metric.is_margin(),
            Self::User(index, _) => matches!(scene.limits_on(index, controller).next(), Some(Limit::AtLeast(_))),
        }
    }
}
