//! Recording clips from the window, in the background.

use std::path::{Path, PathBuf};
use std::task::Poll;
use std::time::Duration;

use super::Lab;
use crate::app::clip::{ClipFormat, ClipRequest, ClipSubject, DEFAULT_STUDY_RUNS, DisplaySettings};
use crate::export::{check_not_linked, file_stem};
use crate::host::{Encoder, files};
use crate::scene::Scene;

fn stem_of(name: &str) -> String {
    file_stem(&Path::new(name).file_stem().unwrap_or_default().to_string_lossy())
}

impl Lab {
    /// The film's name, made safe for a file name.
    pub fn film_name_stem(&self) -> String {
        stem_of(self.current_film().map_or("film", |film| &film.file.name))
    }

    /// The scene's name, made safe for a file name.
    pub fn file_name_stem(&self) -> String {
        stem_of(&self.document.file().name)
    }

    /// Whether this host can write clips in `format`.
    pub fn can_record(format: ClipFormat) -> bool {
        match format {
            ClipFormat::Mp4 => Encoder::is_available() != Some(false),
            ClipFormat::Frames => files::ARE_ON_DISK,
            _ => true,
        }
    }

    /// The format that the user has chosen, or GIF if that cannot be written here.
    pub fn recorded_format(&self) -> ClipFormat {
        if Self::can_record(self.clip_format) { self.clip_format } else { ClipFormat::Gif }
    }

    /// Records the scene in the chosen format, or the film as a video, under an unused name beside its file or in the
    /// videos folder.
    pub fn record_with_defaults(&mut self, is_film: bool) {
        let film = self.current_film().filter(|_| is_film);
        let wanted = match film {
            Some(film) if film.is_transparent => ClipFormat::Frames,
            Some(_) => ClipFormat::Mp4,
            None => self.clip_format,
        };
        if wanted == ClipFormat::Mp4 && Encoder::is_available().is_none() {
            return self.awaits_encoder = Some(is_film);
        }
        let (stem, own_path) = match film {
            Some(film) => (self.film_name_stem(), film.file.path.as_deref()),
            None => (self.file_name_stem(), self.document.file().path.as_deref()),
        };
        let format = if Self::can_record(wanted) { wanted } else { ClipFormat::Gif };
        let suffix = format.extension().map_or("-frames".to_owned(), |extension| format!(".{extension}"));
        let folder = own_path.and_then(Path::parent).map_or_else(files::folder_for_videos, Path::to_owned);
        let numbered = (2..).map(|number| format!("{stem}-{number}{suffix}"));
        let mut paths = [format!("{stem}{suffix}")].into_iter().chain(numbered).map(|name| folder.join(name));
        let is_taken = |path: &PathBuf| files::exists(path) || is_film && files::exists(&path.with_extension("vtt"));
        let path = paths.find(|path| !is_taken(path)).unwrap_or_default();
        if format != wanted && wanted == ClipFormat::Mp4 {
            self.notify("This browser cannot encode MP4 video, so the clip will be a GIF.");
        }
        if is_film { self.record_film(&path, format) } else { self.record(path, format) }
    }

    /// Queues the player's film, or else the storyboard's, for the recorder.
    pub(super) fn record_film(&mut self, path: &Path, format: ClipFormat) {
        let Some(film) = self.current_film().cloned().filter(|_| self.recording.is_none()) else { return };
        if self.notify_if_failed("recorded", check_not_linked(path, &film.input_paths())) {
            let display = DisplaySettings { selected: 0, light_theme: !self.palette().dark, runs: DEFAULT_STUDY_RUNS };
            let subject = ClipSubject::Film { film, from: 0.0, to: None };
            self.requested_clip = Some(ClipRequest { subject, display, path: files::absolute_path(path), format });
        }
    }

    /// The scene to record, with the window's current view. A still is taken at the playhead.
    pub fn scene_to_record(&self, format: ClipFormat) -> Scene {
        let mut scene = Scene { view: self.view.settings.clone(), ..(*self.document.scene).clone() };
        scene.view.plots = Some(self.plots_shown());
        if format == ClipFormat::Still {
            scene.clip.to = Some(self.playback.time);
            scene.view.camera_pose = self.camera_pose();
            scene.clip.keyframes = Vec::new();
            scene.clip.turntable = 0.0;
        }
        scene
    }

    /// Queues a clip for the recorder, which writes it to `path` in the background.
    pub fn record(&mut self, path: PathBuf, format: ClipFormat) {
        if self.recording.is_some() {
            return self.notify_error("Not recorded: another clip is still being recorded.");
        }
        if let Err(reason) = self.document.check_no_draft() {
            return self.notify_error(format!("Not recorded: {reason}."));
        }
        let mut scene = self.scene_to_record(format);
        // A caption's default length follows the playback speed, as it would in the saved scene.
        let saved = self.work().to_editor().ok().and_then(|editor| scene.file.with_text(editor.text()).read().ok());
        saved.into_iter().for_each(|saved| scene.clip.captions = saved.clip.captions);
        let display = DisplaySettings {
            selected: self.selected_in(&scene.setup),
            light_theme: !self.palette().dark,
            runs: self.study.requested_runs,
        };
        let subject = ClipSubject::Scene(Box::new(scene));
        self.requested_clip = Some(ClipRequest { subject, display, path: files::absolute_path(&path), format });
    }

    pub(super) fn poll_recording(&mut self) {
        let Some(Poll::Ready(outcome)) = self.recording.as_mut().map(|job| job.poll(Duration::ZERO)) else { return };
        self.recording = None;
        match outcome {
            Ok(summary) => self.notify(summary),
            Err(failure) => self.notify_error(format!("Not recorded: {failure}.")),
        }
    }
}
