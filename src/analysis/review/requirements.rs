//! One requirement's results over the runs of a study.

use crate::analysis::goals::GoalResult;
use crate::analysis::study::nearest_rank;
use crate::scene::{Limit, Requirement, Scene};

pub struct Compliance {
    pub requirement: Requirement,
    /// The number of runs that met it.
    pub met: u64,
    /// Each run's cost and its number. The cost is the value, negated for a lower limit, or infinite if there is none.
    runs: Vec<(f64, u64)>,
}

impl Compliance {
    pub fn new(requirement: Requirement) -> Self {
        Self { requirement, met: 0, runs: Vec::new() }
    }

    fn sign(&self) -> f64 {
        if matches!(self.requirement, Requirement::AtLeast(..) | Requirement::User(_, Limit::AtLeast(_))) {
            -1.0
        } else {
            1.0
        }
    }

    pub fn add(&mut self, run: u64, result: &GoalResult) {
        self.met += u64::from(result.met);
        let without_value = if result.met { 0.0 } else { f64::INFINITY };
        self.runs.push((result.value.map_or(without_value, |value| self.sign() * value), run));
    }

    /// Puts the runs in order of cost, once all have been added.
    pub(super) fn sort(&mut self) {
        self.runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    pub fn is_met_at(&self, level: f64) -> bool {
        self.met >= nearest_rank(level, self.runs.len() as u64)
    }

    /// The result that this share of the runs are no worse than, as text, and the number of the run that gave it.
    pub fn at_level(&self, level: f64, scene: &Scene) -> Option<(String, u64)> {
        let (cost, run) = *self.runs.get(nearest_rank(level, self.runs.len() as u64) as usize - 1)?;
        let text = match self.requirement {
            Requirement::AtMost(metric, _) | Requirement::AtLeast(metric, _) => metric.show(self.sign() * cost),
            Requirement::User(index, _) => scene.metrics[index].show(Some(self.sign() * cost)),
            Requirement::KeepOut(_) => if cost == 0.0 { "clear" } else { "entered" }.to_owned(),
        };
        Some((text, run))
    }
}
