//! What is written across the foot of the view.

use egui::{Align2, Color32, Rect, Sense, Stroke, Ui, UiBuilder, pos2, vec2};

use super::events;
use crate::app::lab::Lab;
use crate::app::theme;
use crate::app::video::Job;
use crate::quantity::Unit;

/// How long a clip tells of an event, in seconds of playing.
const EVENT_TIME: f64 = 3.0;

/// The clip's own caption, or else the event that has just happened.
fn caption(lab: &Lab) -> Option<String> {
    let (scene, time) = (&lab.document.scene, lab.playback.time);
    let recent = 0.0..EVENT_TIME * lab.view.shown.speed;
    let event = scene.events.iter().rfind(|event| recent.contains(&(time - scene.timing.time(event.step))));
    let told = event.map(|event| format!("Now: {}", events::describe(event).join("; ")));
    scene.clip.caption(time).map(str::to_owned).or(told).filter(|text| lab.view.is_directed && !text.is_empty())
}

/// A recording's progress, the caption, notices, a broken file, warnings, and who has diverged.
pub fn show(ui: &mut Ui, lab: &mut Lab, rect: Rect) {
    let (run, palette) = (&lab.flights.shown, lab.palette());
    let caption = caption(lab).map(|text| (text, palette.text, 18.0));
    let mut messages: Vec<(String, Color32)> = Vec::new();
    messages.extend(
        lab.notice
            .iter()
            .map(|notice| (notice.text.clone(), if notice.is_error { palette.danger } else { palette.text })),
    );
    messages
        .extend(lab.files.broken.iter().map(|error| (format!("{error}\nThis is the last good run."), palette.danger)));
    let warnings = lab.document.scene.warnings.iter().map(|warning| warning.explanation());
    messages
        .extend(warnings.filter(|text| !lab.read_warnings.contains(text)).take(2).map(|text| (text, palette.accent)));
    let known = if lab.playback.future_hidden { lab.playback.time } else { f64::INFINITY };
    let stops = run.scene.setup.controllers.iter().zip(&run.history.tracks).filter_map(|(controller, track)| {
        let stop = track.stop.filter(|stop| stop.time <= known)?;
        Some((
            format!("{} diverged at {}: {}.", controller.title, Unit::SECOND.show(stop.time), stop.cause),
            palette.danger,
        ))
    });
    messages.extend(stops.take(2));

    let mut bottom = rect.bottom() - 8.0;
    if let Some(Job { progress, .. }) = &lab.recording {
        let place = Align2::CENTER_BOTTOM.anchor_size(pos2(rect.center().x, bottom), vec2(260.0, 24.0));
        let text = format!("Recording: {:.0} %, {}", 100.0 * progress.share(), progress.time_left());
        ui.place(place, egui::ProgressBar::new(progress.share() as f32).desired_height(place.height()).text(text));
        bottom = place.top() - 6.0;
    }
    let plain = messages.into_iter().map(|(text, colour)| (text, colour, theme::TEXT_SIZE));
    for (index, (text, colour, size)) in caption.into_iter().chain(plain).enumerate() {
        let shown: String = text.replace('`', "").chars().take(600).collect();
        let shown = if colour == palette.accent { shown + "   ×" } else { shown };
        let galley = ui.painter().layout(shown, theme::regular(size), colour, rect.width() - 48.0);
        let place = Align2::CENTER_BOTTOM.anchor_size(pos2(rect.center().x, bottom - 6.0), galley.size());
        ui.painter().rect(
            place.expand2(vec2(10.0, 6.0)),
            7.0,
            palette.panel,
            Stroke::new(1.0, colour.gamma_multiply(0.4)),
            egui::StrokeKind::Inside,
        );
        let mut child = ui.new_child(UiBuilder::new().id_salt(("message", index)).max_rect(place));
        if child.add(egui::Label::new(galley).sense(Sense::click())).clicked() {
            lab.notice = None;
            lab.read_warnings.push(text);
        }
        bottom = place.top() - 12.0;
    }
}
