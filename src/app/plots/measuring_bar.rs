//! The rows above the plots while the cursors or the step-response metrics are on, each with a button to turn it off.

use egui::{RichText, Ui};

use crate::analysis::step_response::StepResponse;
use crate::app::lab::{Command, Lab, PlotCursor};
use crate::app::widgets::{checkbox, icon_button, with_accessible_name};
use crate::quantity::{Unit, format_significant};

const STEP_HELP: &str = "Measured on the signed rotation about the initial error's eigenaxis, relative to the \
    reference, up to the first event. A figure that the run does not determine is left out.";

#[derive(Default)]
pub struct MeasuringBar {
    /// The run's revision, the controller and the time revealed, from which `step_texts` were made.
    cache_key: Option<(u64, usize, f64)>,
    step_texts: Vec<String>,
}

impl MeasuringBar {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab) {
        if let Some(times) = lab.cursor_times() {
            ui.horizontal_wrapped(|ui| cursor_row(ui, lab, times));
        }
        if lab.measuring.shows_step_metrics {
            ui.horizontal_wrapped(|ui| self.step_row(ui, lab));
        }
    }

    fn step_row(&mut self, ui: &mut Ui, lab: &Lab) {
        let run = &lab.runs.shown;
        let selected = lab.selected_in(&run.scene.setup);
        let key = Some((run.revision, selected, lab.playback.revealed_until()));
        if std::mem::replace(&mut self.cache_key, key) != key {
            self.step_texts = step_texts(lab);
        }
        lab.send_if(icon_button(ui, "×", false, "Hide the step response").clicked(), Command::ToggleStepMetrics);
        let colour = lab.palette().controller(&run.scene.setup.controllers[selected]);
        ui.spacing_mut().item_spacing.x = 16.0;
        for text in &self.step_texts {
            ui.add(egui::Label::new(RichText::new(text).color(colour)).extend()).on_hover_text(STEP_HELP);
        }
    }
}

fn cursor_row(ui: &mut Ui, lab: &Lab, times: [f64; 2]) {
    lab.send_if(icon_button(ui, "×", false, "Hide the cursors").clicked(), Command::ToggleCursors);
    for (cursor, time) in PlotCursor::BOTH.into_iter().zip(times) {
        let text = format!("{} at {}", cursor.name(), lab.runs.shown.scene.time_unit().show(time));
        let name = format!("Put cursor {} at the playhead", cursor.name());
        let button = with_accessible_name(ui.button(text), &name).on_hover_text(name);
        lab.send_if(button.clicked(), Command::MoveCursor(cursor, lab.playback.time));
    }
}

/// The items of a plot's menu that turn each measurement on and off.
pub fn menu_items(ui: &mut Ui, lab: &Lab) {
    let cursors = (Command::ToggleCursors, lab.cursor_times().is_some());
    for (command, is_on) in [cursors, (Command::ToggleStepMetrics, lab.measuring.shows_step_metrics)] {
        let info = command.info();
        lab.send_if(checkbox(ui, is_on, info.label).on_hover_text(info.tooltip).clicked(), command);
    }
}

/// The selected controller's step-response metrics, from as much of the run as is revealed.
pub fn step_texts(lab: &Lab) -> Vec<String> {
    let run = &lab.runs.shown;
    let selected = lab.selected_in(&run.scene.setup);
    let measure = |track| StepResponse::of(&run.scene, selected, track, lab.playback.revealed_until());
    let response = run.history.tracks.get(selected).map(measure).unwrap_or_default();
    let texts = [
        response.overshoot.map(|fraction| format!("overshoot {} %", format_significant(100.0 * fraction, 3))),
        response.rise_time.map(|time| format!("10-90 % rise time {}", run.scene.time_unit().show(time))),
        response.steady_state_error.map(|angle| format!("steady-state error {}", Unit::ANGLE.show(angle))),
    ];
    let texts: Vec<_> = texts.into_iter().flatten().collect();
    if texts.is_empty() { vec!["No step response to measure".to_owned()] } else { texts }
}
