//! Scenes: the file format, its validation, and edits that keep the user's comments and units.
//! `docs/scenes.md` describes the format.

mod assignment;
mod attitudes;
mod baseline;
pub mod builtin;
mod catalogue;
mod channels;
mod clip;
mod device_keys;
mod edit;
mod error;
mod file;
mod goal;
mod key;
mod linked_file;
#[cfg(test)]
mod manual;
mod motion_cache;
mod numbers;
mod playback;
mod read;
mod schema;
mod setting;
mod setup;
mod shape;
mod share_link;
mod slider;
mod snapshot;
mod syntax;
mod table;
mod time;
mod user_metric;
pub mod vary;
mod view;

use std::sync::Arc;

pub use assignment::AssignmentConfig;
pub use baseline::Baseline;
pub use channels::{Channel, Sample, columns};
pub use clip::{Clip, ClipLayout, ClipRenderer, Easing};
pub use edit::{EditError, Editor};
pub use error::{Diagnostic, SceneError, closest_key, spelling_hint};
pub use file::{Change, SceneFile};
pub use goal::{Goal, Metric, Requirement, Tune};
pub use key::normalize_name;
pub use linked_file::{LINK_FOLDER, LinkedFile, linked_path, real_path};
pub use playback::AttitudeFile;
pub use read::{DisturbanceKind, FormulaKey, params};
pub use schema::schema;
pub use setting::{Setting, Value};
pub use setup::{Bounds, Controller, InitialState, Setup};
pub use shape::{Role, Shape};
pub use share_link::{LinkError, LinkTarget, ShareLink};
pub use slider::Slider;
pub use time::Timing;
pub use user_metric::{Limit, Statistic, UserMetric};
pub use view::{
    BuiltInModel, CameraFrame, CameraPose, Card, Model, ModelFormat, Overlay, Plot, PlotSubject, View, ViewLayout,
};
#[cfg(feature = "gui")]
pub use {
    clip::ClipRangeError,
    playback::AttitudeFileRole,
    read::unsupported_model_format_hint,
    view::{DerivedPlot, LoopPlot},
};

/// The parts of the scene reader that the film reader is built from.
pub mod reading {
    pub use super::read::clip::{FPS, RENDERER, SIZE, TRANSPARENT, frame_size};
    pub use super::read::view::{CAMERA_KEYS, PLOTS, SHOW, camera_pose, override_view, plot};
    pub use super::shape::{Shape, list, table, user_keys};
    pub use super::table::{ParseContext, Table};
}

use crate::attitude::Vector;
use crate::control::script::ScriptOrigin;
use crate::quantity::{DisplayUnit, Key};

/// The scene format that this version reads and writes.
pub const FORMAT: u64 = 1;

/// A validated scene. A run is a pure function of its scene.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct Scene {
    pub(crate) file: SceneFile,
    pub(crate) title: String,
    /// One line that is shown above the 3D view.
    pub(crate) question: String,
    pub(crate) description: String,
    pub(crate) timing: Timing,
    /// The configuration before any event.
    pub(crate) setup: Arc<Setup>,
    /// The events, in order of time.
    pub(crate) events: Vec<Event>,
    pub(crate) goals: Vec<Goal>,
    pub(crate) metrics: Vec<UserMetric>,
    pub(crate) tune: Tune,
    pub(crate) assignment: AssignmentConfig,
    /// The keys that a Monte Carlo study or a sweep varies.
    pub(crate) varied: Vec<vary::Vary>,
    pub(crate) view: View,
    pub(crate) clip: Clip,
    pub(crate) baselines: Vec<Baseline>,
    pub(crate) warnings: Vec<SceneError>,
    pub(crate) snapshot: snapshot::Snapshot,
}

/// A change to the simulation at one step.
#[derive(Clone, Debug)]
pub struct Event {
    /// Index among the file's events.
    pub entry: usize,
    pub step: u64,
    /// The configuration from this step on.
    pub setup: Arc<Setup>,
    /// An angular impulse in body axes, N m s.
    pub kick: Vector,
    /// The point mass that the spacecraft captures at this step, if any.
    pub capture: Option<CapturedMass>,
    /// The keys that the event sets.
    pub keys: Vec<Key>,
}

/// A point mass that the spacecraft captures.
#[derive(Clone, Copy, Debug)]
pub struct CapturedMass {
    /// Mass, kg.
    pub mass: f64,
    /// Position in body axes, m.
    pub position: Vector,
}

impl Scene {
    /// Opens a scene file, or the built-in scene of that name.
    pub fn open(path_or_name: impl AsRef<std::path::Path>) -> Result<Self, SceneError> {
        SceneFile::open(path_or_name.as_ref())?.read()
    }

    /// Reads a scene from TOML text.
    pub fn parse(text: &str) -> Result<Self, SceneError> {
        SceneFile::unsaved("scene", text).read()
    }

    /// This scene with `key=value` changes, as `--set` takes them.
    pub fn with(&self, changes: &[impl AsRef<str>]) -> Result<Self, SceneError> {
        self.file.read_with(changes)
    }

    /// Reads an edit of this scene. Files that this scene has already read come from its snapshot, not from disk.
    pub(crate) fn read_edited(&self, editor: Editor) -> Result<Self, Diagnostic> {
        self.file.read_with_snapshot(editor, self.snapshot.for_edit())
    }

    /// This scene with its slews planned quickly from those of `earlier`, for display during a drag. It is `None` if
    /// that would save nothing.
    #[cfg(feature = "gui")]
    pub(crate) fn draft_from(&self, earlier: &Self) -> Option<Self> {
        self.setup.optimal_slews().find(|(_, slew)| slew.result().is_none())?;
        let warm_starts = earlier.setup.optimal_slews().map(|(table, slew)| (table, slew.clone())).collect();
        let snapshot = snapshot::Snapshot { warm_starts, ..self.snapshot.for_edit() };
        let draft = self.file.read_with_snapshot(self.file.editor().ok()?, snapshot).ok()?;
        let is_warm_started = draft.setup.optimal_slews().any(|(_, slew)| slew.is_draft());
        is_warm_started.then_some(draft)
    }

    /// The configuration in force at `time`, s.
    pub(crate) fn setup_at(&self, time: f64) -> &Arc<Setup> {
        let passed = self.events.partition_point(|event| self.timing.time(event.step) <= time);
        passed.checked_sub(1).map_or(&self.setup, |last| &self.events[last].setup)
    }

    /// The initial configuration, then the one after each event.
    pub(crate) fn setups(&self) -> impl Iterator<Item = &Arc<Setup>> {
        [&self.setup].into_iter().chain(self.events.iter().map(|event| &event.setup))
    }

    /// The name of every mode that any controller has at any time.
    pub(crate) fn mode_names(&self) -> Vec<&str> {
        let references = self.setups().flat_map(|setup| setup.controllers.iter().map(|it| setup.reference_of(it)));
        let mut names = Vec::new();
        for name in references.filter_map(|it| it.modes()).flat_map(|modes| modes.names()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// The attitude, model and script files that the scene names.
    pub(crate) fn linked_files(&self) -> Vec<LinkedFile> {
        let mut links = self.setup.attitude_files.clone();
        if let Model::File(path) = &self.setup.model {
            links.push(LinkedFile { key: "spacecraft.model".to_owned(), path: path.clone() });
        }
        for controller in &self.setup.controllers {
            if let Some(ScriptOrigin::File(path)) = controller.script().map(|program| &program.origin) {
                links.push(LinkedFile { key: format!("{}.script", controller.table()), path: path.clone() });
            }
        }
        links
    }

    /// The events that occur by the end of the run.
    pub(crate) fn events_reached(&self) -> &[Event] {
        &self.events[..self.events.partition_point(|event| event.step <= self.timing.steps)]
    }

    pub(crate) fn last_setup(&self) -> &Arc<Setup> {
        self.setup_at(self.timing.duration())
    }

    /// The time unit of the scene's clock and plots.
    pub(crate) fn time_unit(&self) -> DisplayUnit {
        let duration = self.timing.duration();
        let orbit = self.setup.environment_model.orbit.map(|orbit| orbit.period());
        let (symbol, seconds) = match orbit {
            _ if duration < 1200.0 => ("s", 1.0),
            Some(period) if duration > 1.99 * period => ("orbits", period),
            _ if duration < 36_000.0 => ("min", 60.0),
            _ => ("h", 3600.0),
        };
        DisplayUnit { symbol, per_si: 1.0 / seconds }
    }

    /// The scene's own file, and every file that it names.
    pub(crate) fn input_paths(&self) -> Vec<std::path::PathBuf> {
        self.linked_files().into_iter().map(|link| link.path).chain(self.file.path.clone()).collect()
    }
}
