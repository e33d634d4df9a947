//! The scoreboard as a table, for the panel and for the clipboard.

use super::Lab;
use super::baselines::BaselineRun;
use crate::analysis::Score;
use crate::app::results::SceneResults;
use crate::control::{ControlObjective, LawKind};
pub use crate::export::TableFormat;
use crate::host::lock_ignoring_poison;
use crate::quantity::{Choice, DisplayUnit, Unit};
use crate::scene::{Baseline, Scene, Setup, Timing, UserMetric};

pub struct ScoreTable<'a> {
    pub columns: Vec<ScoreColumn<'a>>,
    /// A row for each controller, and then one for each baseline.
    pub rows: Vec<ScoreRow<'a>>,
}

#[derive(Clone, Copy)]
pub enum ScoreColumn<'a> {
    BuiltIn(&'static BuiltInColumn),
    User(&'a UserMetric, &'a Timing),
}

pub struct BuiltInColumn {
    heading: &'static str,
    help: &'static str,
    applies: fn(&Setup) -> bool,
    /// The metric that a baseline is compared by, in SI units.
    value: fn(&Score) -> Option<f64>,
    /// The metric's unit. `None` for a time, which is shown in the unit of the scene's clock.
    unit: Option<Unit>,
    cell: fn(&Score, DisplayUnit) -> String,
}

pub struct ScoreRow<'a> {
    pub subject: ScoreSubject<'a>,
    pub title: String,
    /// A cell for each column, or why the baseline cannot be read.
    pub cells: Result<Vec<String>, UnreadableBaseline>,
    pub has_diverged: bool,
}

#[derive(Debug, thiserror::Error)]
#[error("Cannot be read: {}", .0.explanation())]
pub struct UnreadableBaseline(crate::scene::SceneError);

#[derive(Clone, Copy)]
pub enum ScoreSubject<'a> {
    /// The controller with this index in the run on screen.
    Controller(usize),
    Baseline(&'a Baseline),
}

fn format_degrees(angle_deg: f64) -> String {
    Unit::ANGLE.show(angle_deg.to_radians())
}

fn controls_attitude(setup: &Setup) -> bool {
    setup.controllers.iter().any(|controller| controller.info().objective != ControlObjective::Detumble)
}

/// The final error, with round-off noise taken as zero.
fn final_error_deg(score: &Score) -> f64 {
    if score.final_error_deg < 5e-13 { 0.0 } else { score.final_error_deg }
}

/// An actuator's metric, which a replayed attitude file lacks.
fn if_actuated(score: &Score, metric: f64) -> Option<f64> {
    (score.law != LawKind::Replay.name()).then_some(metric)
}

static COLUMNS: [BuiltInColumn; 10] = [
    BuiltInColumn {
        heading: "Settling time",
        help: "The time after which the error stays inside the pointing cone.",
        applies: |_| true,
        value: |score| score.settling_time.filter(|_| !score.only_detumbles),
        unit: None,
        cell: Score::settling_text,
    },
    BuiltInColumn {
        heading: "Keep-out",
        help: "The keep-out cones that were entered. The timeline shows when.",
        applies: |setup| !setup.keep_outs.is_empty(),
        value: |_| None,
        unit: None,
        cell: |score, _| match &score.keep_outs_entered[..] {
            [] => "clear".to_owned(),
            cones => format!("entered {}", cones.join(", ")),
        },
    },
    BuiltInColumn {
        heading: "Planned slew",
        help: "The duration of the optimal slew. A controller that tracks one is scored against the slew's target.",
        applies: |setup| setup.optimal_slews().next().is_some(),
        value: |score| score.planned_time,
        unit: None,
        cell: Score::planned_time_text,
    },
    BuiltInColumn {
        heading: "Final error",
        help: "The true attitude error at the end; the pointing error, for a law that leaves the roll free.",
        applies: controls_attitude,
        value: |score| Some(final_error_deg(score).to_radians()),
        unit: Some(Unit::ANGLE),
        cell: |score, _| {
            let is_roundoff_noise = final_error_deg(score) == 0.0;
            (if is_roundoff_noise { format_degrees(0.0) } else { score.final_error_text() })
                + if score.scored_by_pointing { " pointing" } else { "" }
        },
    },
    BuiltInColumn {
        heading: "Knowledge error",
        help: "RMS attitude estimation error over the second half of the run. The controller cannot see this error.",
        applies: Setup::has_estimator,
        value: |score| score.knowledge_error_deg.map(f64::to_radians),
        unit: Some(Unit::ANGLE),
        cell: |score, _| score.knowledge_error_text(),
    },
    BuiltInColumn {
        heading: "Final rate",
        help: "The norm of the body rate at the end.",
        applies: Setup::detumbles,
        value: |score| Some(score.final_rate_deg.to_radians()),
        unit: Some(Unit::RATE),
        cell: |score, _| score.final_rate_text(),
    },
    BuiltInColumn {
        heading: "Slew / shortest",
        help: "The total angle turned relative to the reference, and the initial error angle.",
        applies: |setup| controls_attitude(setup) && !setup.has_estimator(),
        value: |score| Some(score.path_deg.to_radians()),
        unit: Some(Unit::ANGLE),
        cell: |score, _| {
            format!(
                "{} / {}",
                format_degrees(score.path_deg),
                format_degrees((score.first_error_deg * 1e6).round() / 1e6)
            )
        },
    },
    BuiltInColumn {
        heading: "Peak ‖torque‖",
        help: "The largest norm of the actuator's torque. The limit is per axis, so the norm can exceed it.",
        applies: |_| true,
        value: |score| if_actuated(score, score.peak_torque),
        unit: Some(Unit::TORQUE),
        cell: |score, _| score.actuator_metric_text(Unit::TORQUE, score.peak_torque),
    },
    BuiltInColumn {
        heading: "Effort",
        help: "The integral of the torque's norm: for thrusters, a measure of fuel.",
        applies: |_| true,
        value: |score| if_actuated(score, score.control_effort),
        unit: Some(Unit::MOMENTUM),
        cell: |score, _| score.actuator_metric_text(Unit::MOMENTUM, score.control_effort),
    },
    BuiltInColumn {
        heading: "Peak momentum",
        help: "The largest angular momentum stored in the reaction wheels or CMGs.",
        applies: Setup::stores_momentum,
        value: |score| if_actuated(score, score.peak_momentum),
        unit: Some(Unit::MOMENTUM),
        cell: |score, _| score.actuator_metric_text(Unit::MOMENTUM, score.peak_momentum),
    },
];

impl<'a> ScoreColumn<'a> {
    pub fn heading(self) -> &'a str {
        match self {
            Self::BuiltIn(column) => column.heading,
            Self::User(metric, _) => &metric.name,
        }
    }

    pub fn help(self) -> String {
        match self {
            Self::BuiltIn(column) => column.help.to_owned(),
            Self::User(metric, timing) => format!("It is {}.", metric.definition(timing)),
        }
    }

    /// Whether another scene has this column. Its metric of the same name may have another definition.
    fn is_measured_in(self, scene: &Scene) -> bool {
        let Self::User(metric, timing) = self else { return true };
        scene
            .metrics
            .iter()
            .any(|it| it.name == metric.name && it.definition(&scene.timing) == metric.definition(timing))
    }

    fn cell(self, score: &Score, time_unit: DisplayUnit) -> String {
        match self {
            Self::BuiltIn(column) => (column.cell)(score, time_unit),
            Self::User(metric, _) => metric.show(score.user_metric(&metric.name)),
        }
    }

    /// How the current score differs from a baseline's, if both runs have the metric.
    fn difference(self, current: &Score, baseline: &Score, time_unit: DisplayUnit) -> Option<String> {
        let value = |score: &Score| match self {
            Self::BuiltIn(column) => (column.value)(score).filter(|it| it.is_finite() && score.diverged_at.is_none()),
            Self::User(metric, _) => score.user_metric(&metric.name),
        };
        let difference = value(current)? - value(baseline)?;
        let size = match self {
            Self::BuiltIn(column) => column.unit.map_or(time_unit, Unit::display_unit).show(difference.abs()),
            Self::User(metric, _) => metric.show(Some(difference.abs())),
        };
        let sign = if difference < 0.0 { '−' } else { '+' };
        Some(if difference == 0.0 { "same".to_owned() } else { format!("now {sign}{size}") })
    }
}

impl Lab {
    /// The scoreboard as it is on screen.
    pub fn score_table(&self) -> ScoreTable<'_> {
        let run = &self.runs.shown;
        let setup = &run.scene.setup;
        let mut columns: Vec<_> =
            COLUMNS.iter().filter(|column| (column.applies)(setup)).map(ScoreColumn::BuiltIn).collect();
        // The scene's own metrics follow the first column, which says if a run stopped, so that they are in sight.
        columns.splice(1..1, run.scene.metrics.iter().map(|metric| ScoreColumn::User(metric, &run.scene.timing)));
        let controllers = setup.controllers.iter().enumerate().map(|(index, controller)| {
            let (cells, has_diverged) = self.score_cells(&columns, self.final_score(run, index), None);
            let (subject, title) = (ScoreSubject::Controller(index), controller.title.clone());
            ScoreRow { subject, title, cells: Ok(cells), has_diverged }
        });
        let baselines = self.baselines.all().iter().map(|baseline| self.baseline_row(&columns, baseline));
        let rows = controllers.chain(baselines).collect();
        ScoreTable { columns, rows }
    }

    /// The row of a baseline's controller that has the selected one's name, or else of its first.
    fn baseline_row<'a>(&self, columns: &[ScoreColumn], run: &'a BaselineRun) -> ScoreRow<'a> {
        let (subject, name) = (ScoreSubject::Baseline(&run.baseline), &run.baseline.name);
        let results = match run.results() {
            Ok(results) => results,
            Err(error) => {
                let cells = Err(UnreadableBaseline(error.clone()));
                return ScoreRow { subject, title: name.clone(), cells, has_diverged: false };
            }
        };
        let current = &self.runs.shown;
        let selected = self.selected_in(&current.scene.setup);
        let controllers = &results.scene.setup.controllers;
        let wanted = &current.scene.setup.controllers[selected].name;
        let index = controllers.iter().position(|controller| controller.name == *wanted).unwrap_or(0);
        let (mut cells, has_diverged) =
            self.score_cells(columns, self.final_score(results, index), self.final_score(current, selected).ok());
        for (cell, _) in cells.iter_mut().zip(columns).filter(|(_, column)| !column.is_measured_in(&results.scene)) {
            *cell = "not measured".to_owned();
        }
        ScoreRow { subject, title: format!("{name}: {}", controllers[index].title), cells: Ok(cells), has_diverged }
    }

    /// A controller's score, or the mark that stands in for it. Scores are withheld while the future is hidden.
    fn final_score<'a>(&self, run: &'a SceneResults, controller: usize) -> Result<&'a Score, &'static str> {
        let end = run.scene.timing.duration().max(self.runs.shown.scene.timing.duration());
        if self.playback.revealed_until() < end {
            return Err("?");
        }
        run.scores.get(controller).filter(|_| run.is_complete).ok_or("…")
    }

    /// A row's cells, each with the difference of `current` from it, and whether the row's run diverged.
    fn score_cells(
        &self,
        columns: &[ScoreColumn],
        score: Result<&Score, &str>,
        current: Option<&Score>,
    ) -> (Vec<String>, bool) {
        let time_unit = self.runs.shown.scene.time_unit();
        let cell = |column: &ScoreColumn| {
            score.map_or_else(str::to_owned, |score| {
                let difference = current.and_then(|current| column.difference(current, score, time_unit));
                let text = column.cell(score, time_unit);
                difference.map(|difference| format!("{text} ({difference})")).unwrap_or(text)
            })
        };
        (columns.iter().map(cell).collect(), score.is_ok_and(|score| score.diverged_at.is_some()))
    }

    pub(super) fn copy_scoreboard(&mut self, format: TableFormat) {
        let ScoreTable { columns, rows } = self.score_table();
        let headings = ["Controller"].into_iter().chain(columns.iter().map(|column| column.heading()));
        let lines = rows.into_iter().map(|row| {
            let mut line = vec![row.title];
            line.extend(row.cells.unwrap_or_else(|error| vec![error.to_string()]));
            line.resize(columns.len() + 1, String::new());
            line
        });
        let text = format.write(std::iter::once(headings.map(str::to_owned).collect()).chain(lines).collect());
        *lock_ignoring_poison(&self.to_copy) = Some(text);
        self.notify(format!("Copied the scoreboard as {}.", format.name()));
    }
}
