//! Which controllers a gain search covers, and its result as `slewlab tune` prints it.

use super::controllers::{self, UnknownController};
use crate::analysis::tuning::{self, TuneError, TuningResult};
use crate::scene::Scene;

/// Why there is no controller to tune.
#[derive(Debug, thiserror::Error)]
pub enum SelectionError {
    #[error(transparent)]
    Unknown(#[from] UnknownController),
    #[error(transparent)]
    Tuning(#[from] TuneError),
}

/// The indices of the controllers whose goals count: the chosen one, or else all that have goals.
/// At least one of them can be tuned.
pub fn select_controllers(scene: &Scene, chosen: Option<&str>) -> Result<Vec<usize>, SelectionError> {
    let all: Vec<_> = match chosen {
        Some(name) => vec![controllers::index_of(scene, name)?],
        None => (0..scene.setup.controllers.len()).filter(|index| scene.has_goals_for(*index)).collect(),
    };
    if !all.iter().any(|index| tuning::tunable_gains(scene, *index).is_ok()) {
        tuning::tunable_gains(scene, all.first().copied().unwrap_or(0))?;
    }
    Ok(all)
}

/// Whether the controller `name` now meets its goals, and a line for each gain that changed.
pub fn text(name: &str, tuned: &TuningResult) -> String {
    let verdict = match &tuned.shortfall {
        None if tuned.changes.is_empty() => "its goals are met already".to_owned(),
        None => format!("its goals are met, after {} tries", tuned.tries),
        Some(shortfall) => format!("with the best of {} tries, {}", tuned.tries, shortfall.describe()),
    };
    tuned.changes.iter().fold(format!("{name}: {verdict}"), |text, change| format!("{text}\n  {}", change.description))
}
