//! Makes a scene that replays an attitude file, or adds the file to an existing scene.

use std::path::PathBuf;
use std::sync::Arc;

use toml_edit::{InlineTable, Table, Value};

use super::error::Diagnostic;
use super::{EditError, Editor, Scene, SceneError, SceneFile, Setting, motion_cache, read};
use crate::attitude_files::{Ambiguity, AttitudeEphemeris, FileError, FileFrame, ImportOptions};
use crate::guidance::AttitudeSpline;
use crate::host::files;
use crate::quantity::round_significant;
use crate::text::excerpt;

const TEMPLATE: &str = r#"format = 1

[spacecraft]
inertia = [10, 14, 18]   # a file has none, so this is only for laws that are added

[view]
show = ["body", "inertial", "lvlh", "sphere", "trails"]
plots = ["angles", "rate", "quaternion"]
"#;
/// The range of the number of steps in a replay. Within it, the step is a quarter of the file's sample period.
const STEPS: std::ops::Range<f64> = 2000.0..500_000.0;

/// An attitude file's path, with its import options.
#[derive(Clone)]
pub struct AttitudeFile {
    pub path: PathBuf,
    pub options: ImportOptions,
}

/// What an attitude file is opened for: to replay it alone, to compare runs with it, or to track it as the reference.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub enum AttitudeFileRole {
    Replay,
    Compare,
    Track,
}

impl AttitudeFile {
    fn keys(&self) -> Vec<(&'static str, Value)> {
        let path = files::absolute_path(&self.path);
        [(read::PATH.key, Value::from(&*path.to_string_lossy()))].into_iter().chain(self.options.keys()).collect()
    }

    fn name(&self) -> String {
        excerpt(&self.path.file_name().unwrap_or_default().to_string_lossy())
    }

    /// Converts an error in the file to one that suggests the command-line flags that would resolve it.
    pub fn to_scene_error(&self, error: &FileError) -> SceneError {
        let help = error.ambiguity.map(|ambiguity| format!("pass {}", ambiguity.flag_help()));
        Diagnostic { help, ..Diagnostic::new(&error.message) }.in_source(error.location(&self.path))
    }

    /// Parses the file. A doubtful assumption about its format is an error, so that the user can be asked about it.
    pub fn open(&self) -> Result<Arc<AttitudeEphemeris>, FileError> {
        let parsed = motion_cache::open_ephemeris(&self.path, &self.options)?;
        parsed.check_assumptions().map(|()| parsed)
    }

    /// The file's motion. While the result is held, scenes that name the file get it from the cache.
    pub fn motion(&self) -> Result<Arc<AttitudeSpline>, FileError> {
        motion_cache::open_motion(&self.path, &self.options, 0.0).map(|opened| opened.motion)
    }

    /// A scene that replays the file. Segments that overlap, or lie far apart, are not one motion, so only the first is
    /// played.
    pub fn to_replay_scene(&self) -> Result<SceneFile, FileError> {
        let parsed = self.open()?;
        let mut file = self.clone();
        let covered: f64 = parsed.segments.iter().map(|segment| segment.span().end - segment.span().start).sum();
        let mut question = parsed.summary();
        if parsed.segments.len() > 1
            && (parsed.has_overlaps() || 2.0 * covered < parsed.span().end - parsed.span().start)
        {
            question += ". One segment is played at a time.";
            file.options.segment = 1;
        }
        let mut editor = Editor::new(TEMPLATE).expect("the template is TOML");
        editor.set("title", self.name()).and_then(|_| editor.set("question", question)).map_err(FileError::new)?;
        let motion = file.motion()?;
        fit_duration(&mut editor, &motion).map_err(FileError::new)?;
        if file.add_orbit(&mut editor).map_err(FileError::new)? {
            editor.set("reference.kind", "lvlh").map_err(FileError::new)?;
        }
        file.add_spacecraft(&mut editor).map_err(FileError::new)?;
        // Errors quote the generated scene, so it is named `.toml` to tell it from the attitude file.
        let stem =
            self.path.with_extension("").file_name().map(|stem| excerpt(&stem.to_string_lossy())).unwrap_or_default();
        Ok(SceneFile::unsaved(&format!("{stem}.toml"), &editor.text()))
    }

    /// Adds an orbit if the file's frame needs one and the scene has none. Returns whether the frame needs one.
    fn add_orbit(&self, editor: &mut Editor) -> Result<bool, EditError> {
        let file = motion_cache::open_motion(&self.path, &self.options, 0.0).map_err(EditError::AttitudeFile)?;
        let is_needed = file.notes.axes.as_ref().is_some_and(FileFrame::is_orbital);
        if is_needed && editor.get("orbit").is_none() {
            editor.set("orbit.altitude", "400 km")?;
        }
        Ok(is_needed)
    }

    fn add_spacecraft(&self, editor: &mut Editor) -> Result<usize, EditError> {
        let keys =
            [("name", editor.unused_name("controller", "file")), ("title", self.name()), ("law", "replay".to_owned())];
        editor.push(
            "controller",
            keys.map(|(key, text)| (key, Value::from(text))).into_iter().chain(self.keys()).collect::<Table>(),
        )
    }

    /// Adds a spacecraft that replays the file beside the scene's own, and returns its controller's index.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn add_for_comparison(&self, editor: &mut Editor) -> Result<usize, EditError> {
        self.add_orbit(editor)?;
        self.add_spacecraft(editor)
    }

    /// Makes the file the scene's reference, and the run as long as the file if the time step allows.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn make_reference(&self, editor: &mut Editor, scene: &Scene) -> Result<(), EditError> {
        self.add_orbit(editor)?;
        editor.switch_kind("reference", "file", &[])?;
        editor.set(
            "reference",
            [("kind", Value::from("file"))].into_iter().chain(self.keys()).collect::<InlineTable>(),
        )?;
        let length = self.motion().map_err(EditError::AttitudeFile)?.duration();
        let steps = (length / scene.timing.step + 1e-6).floor();
        if (1.0..STEPS.end).contains(&steps) {
            editor.set("time.duration", round_significant(steps * scene.timing.step, 12))?;
        }
        Ok(())
    }
}

impl Scene {
    /// After `setting` is edited, fits the duration of a scene that only replays a file to that file's new length.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn refit_duration_to_file(&self, editor: &mut Editor, setting: &Setting) -> Result<(), EditError> {
        let [only] = &self.setup.controllers[..] else { return Ok(()) };
        let timings = [
            Ambiguity::Segment(0),
            Ambiguity::TimeUnit,
            Ambiguity::SamplePeriod,
            Ambiguity::TimeColumn,
            Ambiguity::AttitudeColumns,
            Ambiguity::BadRows,
        ]
        .map(Ambiguity::param);
        if only.replayed().is_none() || setting.table != only.table() || !timings.contains(&setting.param) {
            return Ok(());
        }
        let changed =
            self.file.read_edited(editor.clone()).map_err(|diagnostic| EditError::Diagnostic(Box::new(diagnostic)))?;
        changed.setup.controllers[0].replayed().map_or(Ok(()), |file| fit_duration(editor, &file.motion))
    }
}

/// Makes the run as long as the file.
fn fit_duration(editor: &mut Editor, motion: &AttitudeSpline) -> Result<(), EditError> {
    let length = Some(motion.duration()).filter(|length| *length > 1e-9).unwrap_or(1.0);
    let step = round_significant((0.25 * motion.typical_step).clamp(length / STEPS.end, length / STEPS.start), 1);
    editor.set("time.duration", round_significant((length / step + 1e-6).floor() * step, 12))?;
    editor.set("time.step", step).map(drop)
}
