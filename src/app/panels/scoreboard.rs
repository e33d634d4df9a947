//! The scoreboard: a table of each controller's performance metrics.

use egui::{Grid, Label, RichText, ScrollArea, Sense, Ui};

use crate::analysis::Score;
use crate::app::lab::Lab;
use crate::app::widgets;
use crate::control::ControlObjective;
use crate::quantity::{DisplayUnit, Unit};
use crate::scene::{Controller, Setup};

struct ScoreColumn {
    heading: &'static str,
    help: &'static str,
    applies: fn(&Setup) -> bool,
    cell: fn(&Score, DisplayUnit) -> String,
}

fn format_degrees(angle_deg: f64) -> String {
    Unit::ANGLE.show(angle_deg.to_radians())
}

fn controls_attitude(setup: &Setup) -> bool {
    setup.controllers.iter().any(|controller| controller.info().objective != ControlObjective::Detumble)
}

const COLUMNS: [ScoreColumn; 8] = [
    ScoreColumn {
        heading: "Settling time",
        help: "The time after which the error stays inside the pointing cone.",
        applies: |_| true,
        cell: Score::settling_text,
    },
    ScoreColumn {
        heading: "Final error",
        help: "The true attitude error at the end; the pointing error, for a law that leaves the roll free.",
        applies: controls_attitude,
        cell: |score, _| {
            let is_roundoff_noise = score.final_error_deg < 5e-13;
            (if is_roundoff_noise { format_degrees(0.0) } else { score.final_error_text() })
                + if score.scored_by_pointing { " pointing" } else { "" }
        },
    },
    ScoreColumn {
        heading: "Knowledge error",
        help: "RMS attitude estimation error over the second half of the run. The controller cannot see this error.",
        applies: Setup::has_estimator,
        cell: |score, _| score.knowledge_error_text(),
    },
    ScoreColumn {
        heading: "Final rate",
        help: "The norm of the body rate at the end.",
        applies: Setup::detumbles,
        cell: |score, _| score.final_rate_text(),
    },
    ScoreColumn {
        heading: "Slew angle / min",
        help: "The total angle turned relative to the reference, and the initial error angle.",
        applies: |setup| controls_attitude(setup) && !setup.has_estimator(),
        cell: |score, _| {
            format!(
                "{} / {}",
                format_degrees(score.path_deg),
                format_degrees((score.first_error_deg * 1e6).round() / 1e6)
            )
        },
    },
    ScoreColumn {
        heading: "Peak ‖torque‖",
        help: "The largest norm of the actuator's torque. The limit is per axis, so the norm can exceed it.",
        applies: |_| true,
        cell: |score, _| score.actuator_metric_text(Unit::TORQUE, score.peak_torque),
    },
    ScoreColumn {
        heading: "Effort",
        help: "The integral of the torque's norm: for thrusters, a measure of fuel.",
        applies: |_| true,
        cell: |score, _| score.actuator_metric_text(Unit::MOMENTUM, score.control_effort),
    },
    ScoreColumn {
        heading: "Peak momentum",
        help: "The largest angular momentum stored in the reaction wheels or CMGs.",
        applies: Setup::stores_momentum,
        cell: |score, _| score.actuator_metric_text(Unit::MOMENTUM, score.peak_momentum),
    },
];

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    let scene = lab.runs.shown.scene.clone();
    let columns = || COLUMNS.iter().filter(|column| (column.applies)(&scene.setup));
    let rows = scene.setup.controllers.len().min(6) as f32 + 1.0;
    let gap = ((ui.available_width() - 830.0) / 7.0).clamp(8.0, 44.0);
    let name_width = (0.22 * ui.available_width()).min(260.0);
    let area = ScrollArea::both().id_salt("scores").auto_shrink([false, true]);
    area.min_scrolled_height(19.0 * rows).max_height(19.0 * rows + 2.0).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 18.0;
        Grid::new("scores").spacing([gap, 1.0]).min_col_width(74.0).show(ui, |ui| {
            ui.label("");
            for ScoreColumn { heading, help, .. } in columns() {
                ui.weak(*heading).on_hover_text(*help);
            }
            ui.end_row();
            for (index, controller) in scene.setup.controllers.iter().enumerate() {
                ui.horizontal(|ui| name(ui, lab, index, controller, name_width));
                score_cells(ui, lab, index, columns());
                ui.end_row();
            }
        });
    });
}

/// A controller's title, with its symbol and whether it meets its goals. A click selects the controller.
fn name(ui: &mut Ui, lab: &mut Lab, index: usize, controller: &Controller, width: f32) {
    ui.set_width(width);
    widgets::controller_symbol(ui, controller);
    let score_with_goals = lab.runs.shown.scores.get(index).filter(|score| !score.goals.is_empty());
    if let Some(score) = score_with_goals.filter(|_| super::goals::are_results_shown(lab)) {
        let words = if score.goals_met { "All goals are met." } else { "A goal is missed." };
        ui.label(super::goals::status_mark(score.goals_met, lab.palette())).on_hover_text(words);
    }
    if ui.add(Label::new(&controller.title).truncate().sense(Sense::click())).clicked() {
        lab.select(index);
    }
}

fn score_cells<'a>(ui: &mut Ui, lab: &Lab, index: usize, columns: impl Iterator<Item = &'a ScoreColumn>) {
    let run = &lab.runs.shown;
    // While the results after the playhead are hidden, the final scores are withheld too.
    let is_withheld = lab.playback.revealed_until() < run.scene.timing.duration();
    let score = run.scores.get(index).filter(|_| run.is_complete && !is_withheld);
    let unknown = if is_withheld { "?" } else { "…" };
    for (column, ScoreColumn { cell, .. }) in columns.enumerate() {
        let text = RichText::new(score.map_or(unknown.to_owned(), |score| cell(score, run.scene.time_unit())));
        let has_failed = column == 0 && score.is_some_and(|score| score.diverged_at.is_some());
        ui.label(if has_failed { text.color(lab.palette().danger) } else { text });
    }
}
