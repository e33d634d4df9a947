//! How the scene is being looked at. Looking is not an edit, but saving keeps the view.

use std::ops::Range;

use egui::{Vec2, vec2};

use crate::quantity::{Choice, round_significant};
use crate::scene::{Editor, Overlay, View};

pub struct ViewState {
    pub shown: View,
    /// 1 frames the attitude sphere; more is closer.
    pub zoom: f64,
    /// The part of the run that the plots show, if not all.
    pub time_window: Option<Range<f64>>,
    /// Of the 3D view, in points.
    pub size: Vec2,
    pub pixels_per_point: f32,
}

impl ViewState {
    pub fn new(view: &View) -> Self {
        Self { shown: view.clone(), zoom: 1.0, time_window: None, size: vec2(620.0, 560.0), pixels_per_point: 1.0 }
    }

    pub(super) fn reset(&mut self, view: &View) {
        (self.shown, self.zoom, self.time_window) = (view.clone(), 1.0, None);
    }

    pub fn shows(&self, overlay: Overlay) -> bool {
        self.shown.overlays.contains(&overlay)
    }

    pub fn toggle(&mut self, overlay: Overlay) {
        let wanted = |each: &Overlay| self.shows(*each) != (*each == overlay);
        self.shown.overlays = Overlay::ALL.iter().copied().filter(wanted).collect();
    }

    /// Takes up only what the scene's text has changed.
    pub(super) fn follow(&mut self, old: &View, new: &View) {
        macro_rules! follow {
            ($($field:ident),+) => {$(
                if old.$field != new.$field {
                    self.shown.$field.clone_from(&new.$field);
                }
            )+};
        }
        follow!(camera, azimuth, elevation, speed, layout, card, overlays, plots, pinned);
    }

    /// Writes what differs from `written`, which is what the text says.
    pub(super) fn write(&self, editor: &mut Editor, written: &View) -> Result<(), String> {
        let view = &self.shown;
        let degrees = |angle: f64| format!("{} deg", round_significant(angle.to_degrees(), 4)).into();
        let overlays = view.overlays.iter().map(|overlay| overlay.name()).collect::<toml_edit::Array>();
        let plots = view.plots.iter().flatten().map(|plot| plot.name()).collect::<toml_edit::Array>();
        let keys: [(&str, bool, toml_edit::Value); 8] = [
            ("camera", view.camera != written.camera, view.camera.name().into()),
            ("azimuth", view.azimuth != written.azimuth, degrees(view.azimuth)),
            ("elevation", view.elevation != written.elevation, degrees(view.elevation)),
            ("speed", view.speed != written.speed, view.speed.into()),
            ("layout", view.layout != written.layout, view.layout.name().into()),
            ("card", view.card != written.card, view.card.name().into()),
            ("show", view.overlays != written.overlays, overlays.into()),
            ("plots", view.plots != written.plots, plots.into()),
        ];
        let mut changed = keys.into_iter().filter(|(_, differs, _)| *differs);
        changed.try_for_each(|(key, _, value)| editor.set(&format!("view.{key}"), value).map(drop))
    }
}
