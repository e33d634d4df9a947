//! A plot for the keyboard and for screen readers.

use egui::accesskit::Role;
use egui::{Key, Rect, Response, Sense, Ui};

use super::draw;
use crate::app::lab::{Command, Dialog, Lab};
use crate::app::widgets::{self, navigation};
use crate::scene::Plot;

/// An arrow key moves the playhead by this share of the time axis.
const STEP: f64 = 0.01;
const ZOOM_STEP: f64 = 1.5;

/// The widget at `rect` that stands for a plot. It exists even while the plot is scrolled away, so that Tab reaches it.
pub fn widget(ui: &Ui, lab: &Lab, plot: Plot, rect: Rect, title: &str, description: Option<&str>) -> Response {
    let response = ui.interact(rect, ui.id().with("plot"), Sense::FOCUSABLE);
    let response = widgets::with_role(response, Role::Image, &format!("Plot of {title}"));
    if let Some(description) = description {
        widgets::annotate(&response, |node| node.set_description(description));
    }
    if response.has_focus() && ui.input(|input| input.key_pressed(Key::Enter)) {
        lab.send(Command::ShowDialog(Dialog::PlotTable(plot)));
    }
    if plot.subject.is_time_series() {
        move_playhead(lab, navigation::navigation_keys(&response));
    }
    response
}

fn move_playhead(lab: &Lab, keys: Vec<Key>) {
    let window = super::time_window(lab);
    let step = STEP * (window.end - window.start);
    let mut time = lab.playback.time.clamp(window.start, window.end);
    for key in keys {
        match key {
            Key::ArrowUp => return draw::zoom(lab, time, ZOOM_STEP),
            Key::ArrowDown => return draw::zoom(lab, time, 1.0 / ZOOM_STEP),
            Key::ArrowLeft => time -= step,
            Key::ArrowRight => time += step,
            Key::PageDown => time -= f64::from(navigation::STEPS_PER_PAGE) * step,
            Key::PageUp => time += f64::from(navigation::STEPS_PER_PAGE) * step,
            Key::Home => time = window.start,
            _ => time = window.end,
        }
        time = time.clamp(window.start, window.end);
        lab.send(Command::Seek(time));
    }
}
