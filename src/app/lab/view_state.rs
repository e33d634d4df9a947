//! View state: the camera, overlays and plots. Changing it is not an edit, but it is saved with the scene.

use std::ops::Range;

use egui::{Vec2, vec2};

use crate::control::Term;
use crate::quantity::{Choice, Key};
use crate::scene::{EditError, Editor, Overlay, PlotSubject, View};

pub struct ViewState {
    /// The camera, overlays, plots and card now on screen, which may differ from the scene's `[view]`.
    pub settings: View,
    /// Whether the camera and the captions follow the scene's clip.
    pub follows_clip: bool,
    /// Whether the view is in a clip or a film, where labels must move smoothly.
    pub is_filmed: bool,
    /// Whether the view is in a film's shot, whose captions replace the scene's question, goals and warnings.
    pub is_shot: bool,
    /// The term of the control law that a shot picks out.
    pub picked_term: Option<Term>,
    /// The time span that the plots show, s, if not the whole run.
    pub time_window: Option<Range<f64>>,
    /// The plot that has the large area, in place of the 3D view.
    pub enlarged: Option<PlotSubject>,
    /// Whether the open card has the large area.
    pub is_card_large: bool,
    /// A key that the user has searched for, whose control is shown above the others.
    pub revealed_key: Option<Key>,
    /// The key whose symbol is under the pointer.
    pub highlighted_key: Option<Key>,
    /// Size of the 3D view, in points.
    pub size: Vec2,
    pub pixels_per_point: f32,
}

impl ViewState {
    pub fn new(view: &View) -> Self {
        Self {
            settings: view.clone(),
            follows_clip: false,
            is_filmed: false,
            is_shot: false,
            picked_term: None,
            time_window: None,
            enlarged: None,
            is_card_large: false,
            revealed_key: None,
            highlighted_key: None,
            size: vec2(620.0, 560.0),
            pixels_per_point: 1.0,
        }
    }

    pub(super) fn reset(&mut self, view: &View) {
        self.settings = view.clone();
        self.follows_clip = false;
        self.is_card_large = false;
        self.revealed_key = None;
        self.time_window = None;
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.settings.speed = speed.clamp(1e-4, 1e7);
    }

    pub fn shows(&self, overlay: Overlay) -> bool {
        self.settings.overlays.contains(&overlay)
    }

    pub fn toggle(&mut self, overlay: Overlay) {
        let wanted = |each: &Overlay| self.shows(*each) != (*each == overlay);
        self.settings.overlays = Overlay::ALL.iter().copied().filter(wanted).collect();
    }

    /// Adopts only the view fields that an edit of the scene's text has changed.
    pub(super) fn apply_changed_fields(&mut self, old: &View, new: &View) {
        macro_rules! copy_if_changed {
            ($($field:ident),+) => {$(
                if old.$field != new.$field {
                    self.settings.$field.clone_from(&new.$field);
                }
            )+};
        }
        copy_if_changed!(camera_pose, speed, exaggeration, layout, card, overlays, plots, locus, pinned);
    }
}

/// Writes the keys of `view` that differ from `written`, the view that the scene's text has now.
pub(super) fn write_view(editor: &mut Editor, view: &View, written: &View) -> Result<(), EditError> {
    let now = view.camera_pose.to_toml();
    let then = written.camera_pose.to_toml();
    let camera =
        now.into_iter().zip(then).map(|((key, now), (_, then))| (key, now.to_string() != then.to_string(), now));
    let overlays = view.overlays.iter().map(|overlay| overlay.name()).collect::<toml_edit::Array>();
    let plots = view
        .plots
        .iter()
        .flatten()
        .filter(|plot| !plot.subject.is_scripted())
        .map(|plot| plot.name())
        .collect::<toml_edit::Array>();
    let keys: [(&str, bool, toml_edit::Value); 7] = [
        ("speed", view.speed != written.speed, view.speed.into()),
        ("exaggeration", view.exaggeration != written.exaggeration, view.exaggeration.into()),
        ("layout", view.layout != written.layout, view.layout.name().into()),
        ("card", view.card != written.card, view.card.name().into()),
        ("show", view.overlays != written.overlays, overlays.into()),
        ("locus", view.locus != written.locus, view.locus.to_string().into()),
        ("plots", view.plots != written.plots, plots.into()),
    ];
    let mut changed = camera.chain(keys).filter(|(_, differs, _)| *differs);
    changed.try_for_each(|(key, _, value)| editor.set(&Key::VIEW.entry(key), value).map(drop))
}
