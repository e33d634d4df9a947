//! Leaving, saving and reloading a scene, and the prompts that guard unsaved work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::attitude_files::ExportJob;
use super::opening::PendingLoad;
use super::{Dialog, Document, EditMode, FilePurpose, HistoryEntry, Lab, LabError, Prompt, SceneRuns, Storage, Work};
use crate::export::PendingFile;
use crate::host::{FileStamp, files, window};
use crate::lesson::Lesson;
use crate::scene::{Scene, SceneError, SceneFile, ShareLink, real_path};

/// Interval between checks of the open file for changes, s.
pub const WATCH_PERIOD: f64 = 0.3;

/// The state of the open scene's file, and of any load, export or prompt in progress.
pub struct FileState {
    pub prompt: Option<Prompt>,
    /// Why the scene file on disk cannot be loaded. The last good run stays on screen meanwhile.
    pub load_error: Option<SceneError>,
    /// Why a file that the scene refers to cannot be loaded.
    pub referenced_file_error: Option<SceneError>,
    /// Set once the user has confirmed quitting. The shell then closes the window.
    pub should_exit: bool,
    pub pending_load: Option<PendingLoad>,
    /// Files that were dropped together and are still to be opened, last first.
    pub dropped: Vec<PathBuf>,
    pub export_job: Option<ExportJob>,
    /// The last known stamp of each file that the scene refers to, for detecting external edits.
    pub(super) referenced_file_stamps: HashMap<PathBuf, FileStamp>,
    /// What to switch to after a save that is waiting for a file name.
    after_saving: Option<NextDocument>,
    /// The scene file's stamp when it was last read or written, for detecting external edits.
    stamp: Option<FileStamp>,
    /// Real time since the files were last checked for changes, s.
    since_last_check: f64,
}

/// What replaces the open scene: another scene, a lesson step, or nothing, on exit.
pub enum NextDocument {
    Scene(Box<Scene>),
    /// A lesson, and the index of one of its steps.
    Step(Arc<Lesson>, usize),
    /// A film's scene and view, paused at this scene time, s.
    Moment(Box<Work>, f64),
    /// A scene or lesson opened by a link, so the address bar already shows it.
    FromLink(Box<NextDocument>, ShareLink),
    Exit,
}

impl FileState {
    pub(super) fn new(storage: &Storage) -> Self {
        let prompt = storage.find_recoverable_work().map(Box::new).map(Prompt::RecoverUnsavedWork);
        Self {
            prompt,
            load_error: None,
            referenced_file_error: None,
            should_exit: false,
            pending_load: None,
            dropped: Vec::new(),
            export_job: None,
            referenced_file_stamps: HashMap::new(),
            after_saving: None,
            stamp: None,
            since_last_check: 0.0,
        }
    }
}

impl Lab {
    /// Switches to `next_document`, asking first if there is unsaved work.
    pub fn request_switch_to(&mut self, next_document: NextDocument) {
        let is_exit = matches!(next_document, NextDocument::Exit);
        if is_exit {
            self.finish_typing_lesson();
            self.stop_demonstration();
        }
        if is_exit && !window::CAN_QUIT {
            self.notify("To leave, close this tab. Unsaved work is kept.");
        } else if is_exit && self.is_writing() {
            self.files.prompt = Some(Prompt::AbortWriteOnExit);
        } else if self.document.has_unsaved_work() {
            self.files.prompt = Some(Prompt::SaveBeforeSwitching(next_document));
        } else {
            self.switch_to(next_document);
        }
    }

    /// Switches to `next_document` at once, discarding any unsaved work.
    pub fn switch_to(&mut self, next_document: NextDocument) {
        self.close_player();
        self.autosave();
        self.storage.remove_autosave();
        self.invalidate_autosave();
        self.epoch += 1;
        self.address.open(next_document.address(), Some(HistoryEntry::New));
        self.document = Document::new(match next_document {
            NextDocument::FromLink(next_document, address) => {
                let is_scene = matches!(*next_document, NextDocument::Scene(_));
                self.switch_to(*next_document);
                if is_scene {
                    self.select(address.selected);
                    self.playback.future_hidden = address.hides_future;
                }
                return self.address.open(address, None);
            }
            NextDocument::Moment(work, time) => {
                self.switch_to(NextDocument::Scene(Box::new((*work.scene).clone())));
                self.restore_work(*work);
                self.playback.playing = false;
                return self.seek(time);
            }
            NextDocument::Scene(ref scene) => (**scene).clone(),
            NextDocument::Step(ref lesson, index) => lesson.steps[index].scene.clone(),
            NextDocument::Exit => {
                self.document.mark_saved(self.document.scene.clone());
                return self.files.should_exit = true;
            }
        });
        self.runs = SceneRuns::new(self.document.scene.clone());
        self.notice = None;
        self.files.pending_load = None;
        self.handing_in.cancel_copy();
        self.study = super::StudyState::default();
        self.playback.future_hidden &= std::mem::take(&mut self.course).session.is_none();
        self.on_scene_opened();
        if let NextDocument::Step(lesson, index) = next_document {
            self.enter_step(lesson, index);
        }
    }

    pub(super) fn on_scene_opened(&mut self) {
        let scene = self.document.scene.clone();
        self.selected = 0;
        self.mode = EditMode::FromStart;
        self.in_gesture = false;
        self.is_typing = false;
        self.view.reset(&scene.view);
        self.linear_analysis = Default::default();
        self.tuning.search = None;
        self.measuring = Default::default();
        self.playback.restart();
        self.load_hull();
        self.mark_in_sync_with_disk();
    }

    fn mark_in_sync_with_disk(&mut self) {
        let file = self.document.file();
        self.files.stamp = file.path.as_deref().and_then(files::stamp);
        self.files.load_error = None;
        self.files.referenced_file_error = None;
        let links = self.document.scene.linked_files();
        self.files.referenced_file_stamps =
            links.iter().filter_map(|link| Some((link.path.to_owned(), files::stamp(&link.path)?))).collect();
        if let Some(path) = file.path.as_ref().filter(|_| self.files.stamp.is_some()) {
            self.preferences.add_recent_file(path);
        }
    }

    /// Saves the scene, asking for a path if it has none, and switches to `then` if that succeeds.
    pub fn save(&mut self, then: Option<NextDocument>) {
        if !self.notify_if_failed("saved", self.document.check_no_draft()) {
            return;
        }
        self.files.after_saving = then;
        // One run of a study gets a file of its own, so that it does not replace the study.
        match self.document.file().path.clone().filter(|_| self.study.open_study_run.is_none()) {
            None => self.dialog = Some(Dialog::PickFile(FilePurpose::Save)),
            Some(_) if self.files.load_error.is_some() => self.files.prompt = Some(Prompt::OverwriteExternalEdit),
            Some(path) => self.save_to(path),
        }
    }

    pub fn save_as(&mut self) {
        self.files.after_saving = None;
        if self.notify_if_failed("saved", self.document.check_no_draft()) {
            self.dialog = Some(Dialog::PickFile(FilePurpose::Save));
        }
    }

    pub fn save_to(&mut self, path: PathBuf) {
        let then = self.files.after_saving.take();
        match self.write(&path) {
            Ok(scene) => {
                self.document.mark_saved(Arc::new(scene));
                self.epoch += 1;
                self.mark_in_sync_with_disk();
                self.notify(format!("Saved {}", path.display()));
                // A document that was read from this file before the save is now out of date.
                let is_this_file = |next: &NextDocument| matches!(next, NextDocument::Scene(scene) if scene.file.path.as_deref().map(real_path) == Some(real_path(&path)));
                if let Some(next_document) = then.filter(|next| !is_this_file(next)) {
                    self.switch_to(next_document);
                }
            }
            Err(reason) => self.notify_error(format!("Not saved: {reason}")),
        }
    }

    fn write(&self, path: &Path) -> Result<Scene, LabError> {
        let mut editor = self.work().to_editor()?;
        self.save_referenced_files(&mut editor, path)?;
        let file = SceneFile::at(path, editor.text());
        let saved = file.read()?;
        PendingFile::save(path, file.text.as_bytes())?;
        Ok(saved)
    }

    /// Reloads the scene, and the files that it refers to, if they have changed on disk. `elapsed` is the real time
    /// since the last frame, s.
    pub(super) fn reload_if_changed(&mut self, elapsed: f64) {
        self.files.since_last_check += elapsed;
        if self.files.since_last_check < WATCH_PERIOD
            || self.in_gesture
            || self.document.draft.is_some()
            || self.files.pending_load.is_some()
            || self.files.prompt.is_some()
            || self.dialog.is_some()
            // A file that has just been dropped is about to be opened, after asking about any edits.
            || self.has_queued_commands()
        {
            return;
        }
        self.files.since_last_check = 0.0;
        self.reload_changed_references();
        // Editors remove a file for a moment as they save it.
        let stamp = self.document.file().path.as_deref().and_then(files::stamp);
        let Some(path) = self.document.file().path.clone().filter(|_| stamp.is_some() && stamp != self.files.stamp)
        else {
            return;
        };
        self.files.stamp = stamp;
        let had_edits = self.document.has_unsaved_work();
        let open_run = self.study.open_study_run.take();
        self.files.load_error = SceneFile::open(&path).and_then(|file| self.replace_text(file.text)).err();
        self.study.open_study_run = open_run.filter(|_| self.files.load_error.is_some());
        self.in_gesture = false;
        if self.files.load_error.is_none() {
            self.document.mark_saved(self.document.scene.clone());
            self.notify(if had_edits {
                "Reloaded from disk. Undo brings back the edits made here."
            } else {
                "Reloaded from disk."
            });
        }
    }
}
