//! The 3D view for the keyboard and for screen readers: its description, and the keys that move its camera and target.

use std::sync::Arc;

use egui::{Id, Key, Response, Ui, Vec2};

use super::status;
use crate::app::lab::Lab;
use crate::app::results::description;
use crate::app::widgets::{self, navigation};
use crate::quantity::{Choice, Unit};

/// An arrow key turns the camera or the target by this angle, rad.
pub const ANGLE_STEP: f64 = 5f64.to_radians();
const ZOOM_STEP: f32 = 1.2;

/// What the keys have asked of the camera in this frame.
pub struct CameraKeys {
    /// The sum of the arrows' directions on the screen.
    pub arrows: Vec2,
    pub zoom_factor: f32,
    pub resets: bool,
}

pub fn read(widget: &Response) -> CameraKeys {
    let keys = navigation::navigation_keys(widget);
    let count = |wanted| keys.iter().filter(|key| **key == wanted).count() as i32;
    CameraKeys {
        arrows: keys.iter().fold(Vec2::ZERO, |sum, key| sum + navigation::arrow_direction(*key)),
        zoom_factor: ZOOM_STEP.powi(count(Key::PageUp) - count(Key::PageDown)),
        resets: count(Key::Home) > 0,
    }
}

pub fn describe(ui: &Ui, lab: &Lab, view: &Response) {
    if !widgets::has_accessibility_tree(ui.ctx()) {
        return;
    }
    let run = &lab.runs.shown;
    let selected = lab.selected_in(&run.scene.setup);
    let mut sentences = vec![format!("The spacecraft under {}.", run.scene.setup.controllers[selected].title)];
    sentences
        .extend((!lab.playback.future_hidden).then(|| whole_run(ui, lab, selected)).flatten().map(|it| it.to_string()));
    // While the run plays, a screen reader would start again with every frame.
    let now = run.history.tracks.get(selected).and_then(|track| track.at(lab.playback.time));
    if let Some(now) = now.filter(|_| !lab.playback.playing) {
        let [error, rate] = [Unit::ANGLE.show(now.error_angle()), Unit::RATE.show(now.state.rate.norm())];
        let time = run.scene.time_unit().show(lab.playback.time);
        sentences.push(format!("At {time} the attitude error is {error}, and the body rate is {rate}."));
        sentences.extend(
            status::status_items(lab).into_iter().map(|(text, _)| format!("{}.", text.trim_start_matches("● "))),
        );
    }
    sentences.push(format!(
        "Camera: {}. The arrows orbit, the Page keys zoom, and Home resets.",
        lab.camera_pose().frame.name()
    ));
    widgets::annotate(view, |node| node.set_description(sentences.join(" ")));
}

/// The sentence on the whole run, which is made once for each.
fn whole_run(ui: &Ui, lab: &Lab, controller: usize) -> Option<Arc<str>> {
    let (id, source) = (Id::new("description of the run"), (lab.runs.shown.revision, controller));
    let cached = ui.data(|data| data.get_temp::<((u64, usize), Arc<str>)>(id)).filter(|(known, _)| *known == source);
    let sentence = cached
        .map(|(_, sentence)| sentence)
        .or_else(|| description::attitude_error(&lab.runs.shown, controller).map(Arc::from))?;
    ui.data_mut(|data| data.insert_temp(id, (source, sentence.clone())));
    Some(sentence)
}
