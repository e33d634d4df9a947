//! Recording clips from the window, in the background.

use std::path::{Path, PathBuf};
use std::task::Poll;
use std::time::Duration;

use super::Lab;
use crate::app::clip::{ClipFormat, ClipRequest, DisplaySettings, RecordError};
use crate::export::file_stem;
use crate::host::{Encoder, files};
use crate::scene::Scene;

impl Lab {
    /// The scene's name, made safe for a file name.
    pub fn file_name_stem(&self) -> String {
        file_stem(&Path::new(&self.document.file().name).file_stem().unwrap_or_default().to_string_lossy())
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

    /// Records in the chosen format, under an unused name beside the scene or in the videos folder.
    pub fn record_with_defaults(&mut self) {
        if self.clip_format == ClipFormat::Mp4 && Encoder::is_available().is_none() {
            return self.awaits_encoder = true;
        }
        let format = self.recorded_format();
        if format != self.clip_format && self.clip_format == ClipFormat::Mp4 {
            self.notify("This browser cannot encode MP4 video, so the clip will be a GIF.");
        }
        let suffix = format.extension().map_or("-frames".to_owned(), |extension| format!(".{extension}"));
        let scene_folder = self.document.file().path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folder = scene_folder.unwrap_or_else(files::folder_for_videos);
        let stem = self.file_name_stem();
        let numbered = (2..).map(|number| format!("{stem}-{number}{suffix}"));
        let mut paths = [format!("{stem}{suffix}")].into_iter().chain(numbered).map(|name| folder.join(name));
        self.record(paths.find(|path| !files::exists(path)).unwrap_or_default(), format);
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
        self.requested_clip = Some(ClipRequest { scene, display, path: files::absolute_path(&path), format });
    }

    pub(super) fn poll_recording(&mut self) {
        let Some(Poll::Ready(outcome)) = self.recording.as_mut().map(|job| job.poll(Duration::ZERO)) else { return };
        self.recording = None;
        match outcome {
            Ok(summary) => self.notify(summary),
            Err(full @ RecordError::SizeLimit { .. }) => self.notify_error(format!("Cut short: {full}.")),
            Err(failure) => self.notify_error(format!("Not recorded: {failure}.")),
        }
    }
}
