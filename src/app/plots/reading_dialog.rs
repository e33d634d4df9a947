//! The dialog that gives a plot in words, as a table and as a tone.

use egui::accesskit::Role;
use egui::{Context, Grid, Id, Modal, ScrollArea, Ui};

use super::chart::Chart;
use super::reading::{self, ReadCurve};
use crate::app::lab::{Command, Lab};
use crate::app::widgets::{self, navigation};
use crate::host::assistive::SOUNDS;
use crate::host::window;
use crate::scene::PlotSubject;

const MAX_WIDTH: f32 = 560.0;
/// Room for the dialog's title, margins and Close button, in points.
const ROOM_AROUND_TABLE: f32 = 120.0;
const TONE_SAMPLES: u16 = 400;

pub fn show(context: &Context, lab: &Lab, subject: PlotSubject, chart: &Chart) {
    let modal = Modal::new(Id::new("plot table")).show(context, |ui| {
        let room = ui.ctx().content_rect().size();
        ui.set_width((room.x - 48.0).clamp(120.0, MAX_WIDTH));
        widgets::title(ui, &chart.title);
        let height = (room.y - ROOM_AROUND_TABLE).max(60.0);
        ScrollArea::both().min_scrolled_height(height).max_height(height).auto_shrink([false, true]).show(ui, |ui| {
            navigation::keyboard_scrolled(ui, "Description and values", |ui| {
                ui.add(egui::Label::new(reading::describe(lab, subject, chart)).wrap());
                if window::can_play_tone() && chart.is_time_series() {
                    ui.horizontal_wrapped(|ui| {
                        reading::curves(lab, chart).iter().for_each(|it| tone_button(ui, chart, it))
                    });
                }
                table(ui, &chart.title, &reading::table(lab, subject, chart));
            });
        });
        ui.button("Close").clicked()
    });
    if modal.should_close() || modal.inner {
        window::play_tone(&[]);
        lab.send(Command::CloseDialog);
    }
}

/// Plays a curve from left to right, with its height on the plot as the pitch.
fn tone_button(ui: &mut Ui, chart: &Chart, ReadCurve { name, points }: &ReadCurve) {
    let button = ui.button(format!("Play {name} as a tone"));
    widgets::annotate(&button, |node| node.set_class_name(SOUNDS));
    if button.clicked() {
        let span = points[0].time..=points[points.len() - 1].time;
        let times = (0..=TONE_SAMPLES).map(|step| egui::lerp(span.clone(), f64::from(step) / f64::from(TONE_SAMPLES)));
        let height =
            |value| ((chart.y.coordinate(value) - chart.y.range().start) / chart.y.span()).clamp(0.0, 1.0) as f32;
        let levels = times.filter_map(|time| reading::value_at(points, time)).map(height);
        window::play_tone(&levels.filter(|level| level.is_finite()).collect::<Vec<_>>());
    }
}

fn table(ui: &mut Ui, name: &str, rows: &[Vec<String>]) {
    Grid::new("values").spacing([18.0, 0.0]).min_row_height(18.0).show(ui, |ui| {
        widgets::name_container(ui, Role::Table, name);
        for (index, row) in rows.iter().enumerate() {
            row.iter().for_each(|cell| _ = if index == 0 { ui.weak(cell) } else { ui.label(cell) });
            ui.end_row();
        }
    });
}
