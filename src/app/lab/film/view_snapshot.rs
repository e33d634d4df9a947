//! What the window shows, written as the keys of a shot.

use std::ops::Range;
use std::sync::Arc;

use toml_edit::{Array, Value as Toml};

use crate::app::lab::{Lab, view_state};
use crate::film::{FilmEditError, FilmEditor, SceneSnapshot, keys};
use crate::quantity::{Choice, Key, Param, round_significant};
use crate::scene::{CameraPose, Card, Plot, Scene, View};

#[derive(Clone)]
pub struct ViewSnapshot {
    pub scene: Arc<Scene>,
    pub view: View,
    pub selected: usize,
    pub time_window: Option<Range<f64>>,
}

/// A number as a person would write it.
pub fn tidy(number: f64) -> Toml {
    let rounded = round_significant(number, 6);
    if rounded.fract() == 0.0 && rounded.abs() < 1e9 { (rounded as i64).into() } else { rounded.into() }
}

impl Lab {
    pub(super) fn view_snapshot(&self) -> ViewSnapshot {
        let scene = self.document.scene.clone();
        let plots = self.enlarged_plot().map_or_else(|| self.plots_shown(), |plot| vec![plot]);
        let plots = Some(plots.into_iter().filter(|plot| !plot.subject.is_scripted()).collect());
        let card = Some(self.view.settings.card).filter(|card| ![Card::Text, Card::Clip].contains(card));
        ViewSnapshot {
            view: View {
                camera_pose: self.camera_pose(),
                plots,
                card: card.unwrap_or(Card::None),
                ..self.view.settings.clone()
            },
            selected: self.selected_in(&scene.setup),
            time_window: self.view.time_window.clone().filter(|span| span.end - span.start > 2.0 * scene.timing.step),
            scene,
        }
    }
}

impl ViewSnapshot {
    /// Writes the scene, the camera, the overlays, the plots and the selection into a shot, or into the view beside one.
    /// Only what differs from the scene's own view is stated.
    pub fn write_pane(&self, editor: &mut FilmEditor, table: &Key) -> Result<(), FilmEditError> {
        let (view, scene, own) = (&self.view, &self.scene, &self.scene.view);
        // A shot has no keys for these, so they are changes to its scene.
        let changed = View { layout: view.layout, exaggeration: view.exaggeration, ..scene.view.clone() };
        let mut text = scene.file.editor()?;
        view_state::write_view(&mut text, &changed, &scene.view)?;
        editor.write_scene(table, &SceneSnapshot::new(scene, text)?)?;
        write_camera(editor, table, view.camera_pose, own.camera_pose)?;
        let overlays = view.overlays.iter().map(|overlay| overlay.name()).collect::<Array>();
        let plots = view.plots.iter().flatten().copied().map(Plot::name).collect::<Array>();
        let selected = &scene.setup.controllers[self.selected].name;
        write_if(editor, table, &keys::SHOW, (view.overlays != own.overlays).then_some(overlays))?;
        write_if(editor, table, &keys::PLOTS, (view.plots != own.plots).then_some(plots))?;
        write_if(editor, table, &keys::SELECT, (self.selected > 0).then_some(selected))
    }

    /// As [`Self::write_pane`], with the card and the plots' time span, which only a shot has.
    pub fn write_shot(&self, editor: &mut FilmEditor, shot: &Key) -> Result<(), FilmEditError> {
        self.write_pane(editor, shot)?;
        write_if(editor, shot, &keys::CARD, (self.view.card != Card::None).then_some(self.view.card.name()))?;
        let window = self.time_window.as_ref();
        write_if(editor, shot, &keys::PLOTS_FROM, window.map(|span| tidy(span.start.max(0.0))))?;
        write_if(editor, shot, &keys::PLOTS_TO, window.map(|span| tidy(span.end.min(self.scene.timing.duration()))))
    }
}

/// Writes the keys of `pose` that differ from `usual`, and removes the others.
pub fn write_camera(
    editor: &mut FilmEditor,
    table: &Key,
    pose: CameraPose,
    usual: CameraPose,
) -> Result<(), FilmEditError> {
    let mut pairs = keys::CAMERA_KEYS.into_iter().zip(pose.to_toml().into_iter().zip(usual.to_toml()));
    pairs.try_for_each(|(param, ((_, value), (_, usual)))| {
        write_if(editor, table, param, (value.to_string() != usual.to_string()).then_some(value))
    })
}

/// Sets a key of `table`, or removes it if there is no value.
pub fn write_if(
    editor: &mut FilmEditor,
    table: &Key,
    param: &Param,
    value: Option<impl Into<Toml>>,
) -> Result<(), FilmEditError> {
    let key = table.child_for(param);
    match value {
        Some(value) => editor.set(&key, value)?,
        None => editor.remove(&key),
    }
    Ok(())
}
