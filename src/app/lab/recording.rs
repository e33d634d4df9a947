//! Recording from the window, which goes on working meanwhile.

use std::path::{Path, PathBuf};

use super::Lab;
use crate::app::video::{Format, Job, Look, RecordError, Request};
use crate::exchange::file_stem;
use crate::scene::Scene;

impl Lab {
    /// The scene's name, fit for a file.
    pub fn stem(&self) -> String {
        file_stem(&Path::new(&self.document.file().name).file_stem().unwrap_or_default().to_string_lossy())
    }

    /// An MP4 beside the scene, or among the user's videos, under a name that is free.
    pub fn record_now(&mut self) {
        let home = self.document.file().path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let (folder, stem) =
            (home.or(dirs::video_dir().filter(|videos| videos.is_dir())).unwrap_or_default(), self.stem());
        let names = std::iter::once(format!("{stem}.mp4")).chain((2..).map(|number| format!("{stem}-{number}.mp4")));
        let free = names.map(|name| folder.join(name)).find(|path| path.symlink_metadata().is_err());
        self.record(free.unwrap_or_default(), Format::Mp4);
    }

    /// The scene as the window now shows it. A still is of the playhead.
    pub fn as_filmed(&self, format: Format) -> Scene {
        let mut scene = Scene { view: self.view.shown.clone(), ..(*self.document.scene).clone() };
        if format == Format::Still {
            (scene.clip.to, scene.view.shot) = (Some(self.playback.time), self.shot());
            (scene.clip.keyframes, scene.clip.turntable) = (Vec::new(), 0.0);
        }
        scene
    }

    pub fn record(&mut self, path: PathBuf, format: Format) {
        if self.recording.is_some() {
            return self.report(Err("Not recorded: another clip is still being recorded.".to_owned()));
        }
        let scene = self.as_filmed(format);
        let look = Look { selected: self.selected_in(&scene.setup), light_theme: self.preferences.light_theme };
        let path = std::path::absolute(&path).unwrap_or(path);
        self.recording = Some(Job::start(Request { scene, look, path, format }));
    }

    pub(super) fn watch_recording(&mut self) {
        match self.recording.take_if(|job| job.is_finished()).map(Job::outcome) {
            Some(Ok(summary)) => self.tell(summary),
            Some(Err(full @ RecordError::Full { .. })) => self.report(Err(format!("Cut short: {full}."))),
            Some(Err(failure)) => self.report(Err(format!("Not recorded: {failure}."))),
            None => {}
        }
    }
}
