//! How each controller did.

use egui::{Grid, Label, RichText, ScrollArea, Sense, Ui};

use crate::analysis::Score;
use crate::app::lab::Lab;
use crate::app::widgets;
use crate::quantity::Unit;

const HEADINGS: [(&str, &str); 6] = [
    ("Settles", "From when the error stays inside the pointing cone."),
    ("Final error", "The attitude error at the end; the pointing error, for a law that leaves the roll free."),
    ("Turned / shortest", "The angle turned against the reference, beside the error at the start."),
    ("Peak torque", "The largest norm of the actuator's torque."),
    ("Effort", "The integral of the torque's norm: for thrusters, a measure of fuel."),
    ("Peak momentum", "The most that the wheels or CMGs had to hold."),
];

pub fn show(ui: &mut Ui, lab: &mut Lab) {
    let scene = lab.flights.shown.scene.clone();
    let stores_momentum = scene.setup.stores_momentum();
    let columns = HEADINGS.len() - usize::from(!stores_momentum);
    let is_hidden = lab.playback.known_until() < scene.timing.duration();
    let rows = scene.setup.controllers.len().min(6) as f32 + 1.0;
    let (gap, name_width) =
        (((ui.available_width() - 760.0) / 7.0).clamp(8.0, 44.0), (0.22 * ui.available_width()).min(260.0));
    let area = ScrollArea::both().id_salt("scores").auto_shrink([false, true]);
    area.min_scrolled_height(19.0 * rows).max_height(19.0 * rows + 2.0).show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 18.0;
        Grid::new("scores").spacing([gap, 1.0]).min_col_width(74.0).show(ui, |ui| {
            ui.label("");
            for (heading, help) in &HEADINGS[..columns] {
                ui.weak(*heading).on_hover_text(*help);
            }
            ui.end_row();
            for (index, controller) in scene.setup.controllers.iter().enumerate() {
                let name = ui.horizontal(|ui| {
                    ui.set_width(name_width);
                    widgets::dot(ui, lab.palette().controller(controller));
                    let judged = lab.flights.shown.scores.get(index).filter(|score| !score.goals.is_empty());
                    if let Some(score) = judged.filter(|_| super::goals::are_known(lab)) {
                        let words = if score.goals_met { "It meets its goals." } else { "It misses a goal." };
                        ui.label(super::goals::mark(score.goals_met, lab.palette())).on_hover_text(words);
                    }
                    ui.add(Label::new(&controller.title).truncate().sense(Sense::click()))
                });
                if name.inner.clicked() {
                    lab.select(index);
                }
                let score = lab.flights.shown.scores.get(index).filter(|_| lab.flights.shown.is_complete && !is_hidden);
                let cells =
                    score.map_or_else(|| std::array::from_fn(|_| if is_hidden { "?" } else { "…" }.to_owned()), cells);
                for (column, cell) in cells.into_iter().enumerate().take(columns) {
                    let failed = column == 0 && score.is_some_and(|score| score.diverged_at.is_some());
                    ui.label(if failed {
                        RichText::new(cell).color(lab.palette().danger)
                    } else {
                        RichText::new(cell)
                    });
                }
                ui.end_row();
            }
        });
    });
}

fn cells(score: &Score) -> [String; 6] {
    let degrees = |angle: f64| Unit::ANGLE.show(angle.to_radians());
    [
        score.settling(),
        degrees(score.final_error_deg) + if score.scored_by_pointing { " pointing" } else { "" },
        format!("{} / {}", degrees(score.path_deg), degrees((score.first_error_deg * 1e6).round() / 1e6)),
        score.of_actuator(Unit::TORQUE, score.peak_torque),
        score.of_actuator(Unit::MOMENTUM, score.control_effort),
        score.of_actuator(Unit::MOMENTUM, score.peak_momentum),
    ]
}
