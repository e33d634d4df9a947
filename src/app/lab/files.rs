//! Leaving, saving and reloading a scene, and the prompts that guard unsaved work.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::attitude_files::{AmbiguousImport, ExportJob};
use super::opening::Opening;
use super::storage::{InvalidText, OrphanedDraft};
use super::{Document, EditMode, Lab, LabError, SceneRuns, Storage};
use crate::export::PendingFile;
use crate::host::{FileStamp, files, window};
use crate::lesson::Lesson;
use crate::scene::{Card, Editor, Scene, SceneError, SceneFile};

/// Interval between checks of the open file for changes, s.
pub const WATCH_PERIOD: f64 = 0.3;

pub struct Files {
    pub prompt: Option<Prompt>,
    /// Why the scene file on disk cannot be loaded. The last good run stays on screen meanwhile.
    pub load_error: Option<SceneError>,
    /// Why a file that the scene refers to cannot be loaded.
    pub link_error: Option<SceneError>,
    pub exited: bool,
    pub opening: Option<Opening>,
    pub exporting: Option<ExportJob>,
    pub(super) link_stamps: HashMap<PathBuf, FileStamp>,
    /// Where to go after a save that is waiting for a file name.
    after_saving: Option<Destination>,
    stamp: Option<FileStamp>,
    since_last_check: f64,
}

/// A modal question that awaits the user's answer.
pub enum Prompt {
    SaveFirst(Destination),
    Recover(OrphanedDraft),
    /// Saving would overwrite an external edit that was never loaded.
    Overwrite,
    ChooseSavePath,
    StopWriting,
    /// Which attitude file to track.
    ChooseAttitudeFile,
    AmbiguousImport(Box<AmbiguousImport>),
}

/// What the user leaves the open scene for.
pub enum Destination {
    Scene(Box<Scene>),
    Step(Arc<Lesson>, usize),
    /// A destination reached by a link, so the address bar already shows it.
    Linked(Box<Destination>),
    Exit,
}

impl Files {
    pub(super) fn new(storage: &Storage) -> Self {
        let prompt = storage.orphan().map(Prompt::Recover);
        Self {
            prompt,
            load_error: None,
            link_error: None,
            exited: false,
            opening: None,
            exporting: None,
            link_stamps: HashMap::new(),
            after_saving: None,
            stamp: None,
            since_last_check: 0.0,
        }
    }
}

impl Lab {
    /// Goes to `destination`, asking first if there is unsaved work.
    pub fn leave_for(&mut self, destination: Destination) {
        let is_exit = matches!(destination, Destination::Exit);
        if is_exit && !window::CAN_QUIT {
            self.notify("To leave, close this tab. Unsaved work is kept.");
        } else if is_exit && self.is_writing() {
            self.files.prompt = Some(Prompt::StopWriting);
        } else if self.document.has_unsaved_work() {
            self.files.prompt = Some(Prompt::SaveFirst(destination));
        } else {
            self.go(destination);
        }
    }

    /// Goes to `destination` at once, discarding any unsaved work.
    pub fn go(&mut self, destination: Destination) {
        self.storage.forget_draft();
        self.new_address = Some(destination.address());
        self.document = Document::new(match destination {
            Destination::Linked(destination) => {
                self.go(*destination);
                return self.new_address = None;
            }
            Destination::Scene(ref scene) => (**scene).clone(),
            Destination::Step(ref lesson, index) => lesson.steps[index].scene.clone(),
            Destination::Exit => {
                self.document.mark_saved(self.document.scene.clone());
                return self.files.exited = true;
            }
        });
        self.runs = SceneRuns::new(self.document.scene.clone());
        self.notice = None;
        self.files.opening = None;
        self.study = super::StudyState::default();
        self.playback.future_hidden &= std::mem::take(&mut self.course).session.is_none();
        self.on_scene_opened();
        if let Destination::Step(lesson, index) = destination {
            self.enter_step(lesson, index);
        }
    }

    pub(super) fn on_scene_opened(&mut self) {
        let scene = self.document.scene.clone();
        self.selected = 0;
        self.mode = EditMode::FromStart;
        self.in_gesture = false;
        self.view.reset(&scene.view);
        self.loops = Default::default();
        self.tuning.search = None;
        self.playback.restart();
        self.load_hull();
        self.mark_in_sync_with_disk();
    }

    fn mark_in_sync_with_disk(&mut self) {
        let file = self.document.file();
        self.files.stamp = file.path.as_deref().and_then(files::stamp);
        self.files.load_error = None;
        self.files.link_error = None;
        let links = self.document.scene.links();
        self.files.link_stamps =
            links.iter().filter_map(|link| Some((link.path.to_owned(), files::stamp(&link.path)?))).collect();
        if let Some(path) = file.path.as_ref().filter(|_| self.files.stamp.is_some()) {
            self.preferences.remember(path);
        }
    }

    pub fn recover(&mut self, orphan: OrphanedDraft) {
        match orphan.file.read() {
            Ok(scene) => {
                self.go(Destination::Scene(Box::new(scene)));
                self.document.mark_unsaved();
                if let Some(InvalidText { text, script }) = self.storage.adopt(orphan) {
                    self.type_text(text);
                    self.view.shown.card = if script.is_some() { Card::Equations } else { Card::Text };
                    let controllers = &self.document.scene.setup.controllers;
                    let owner =
                        script.as_ref().and_then(|it| controllers.iter().position(|own| own.name == it.controller));
                    self.select(owner.unwrap_or(0));
                    self.document.draft.iter_mut().for_each(|draft| draft.script.clone_from(&script));
                }
            }
            Err(error) => self.notify_error(format!("The unsaved work is kept, but cannot be opened now. {error}")),
        }
    }

    pub fn save(&mut self, then: Option<Destination>) {
        self.files.after_saving = then;
        match self.document.file().path.clone() {
            None => self.files.prompt = Some(Prompt::ChooseSavePath),
            Some(_) if self.files.load_error.is_some() => self.files.prompt = Some(Prompt::Overwrite),
            Some(path) => self.save_to(path),
        }
    }

    pub fn save_as(&mut self) {
        self.files.after_saving = None;
        self.files.prompt = Some(Prompt::ChooseSavePath);
    }

    pub fn save_to(&mut self, path: PathBuf) {
        let then = self.files.after_saving.take();
        match self.write(&path) {
            Ok(scene) => {
                self.document.mark_saved(Arc::new(scene));
                self.mark_in_sync_with_disk();
                self.notify(format!("Saved {}", path.display()));
                if let Some(destination) = then {
                    self.go(destination);
                }
            }
            Err(reason) => self.notify_error(format!("Not saved: {reason}")),
        }
    }

    /// The scene's text as it is saved or shared, with the present view.
    pub(super) fn with_view(&self) -> Result<Editor, LabError> {
        self.document.check_no_draft()?;
        let scene = &self.document.scene;
        let mut editor = scene.file.editor()?;
        self.view.write(&mut editor, &scene.view)?;
        Ok(editor)
    }

    fn write(&self, path: &Path) -> Result<Scene, LabError> {
        let mut editor = self.with_view()?;
        self.save_links(&mut editor, path)?;
        let file = SceneFile::at(path, editor.text());
        let saved = file.read()?;
        PendingFile::save(path, file.text.as_bytes())?;
        Ok(saved)
    }

    pub(super) fn watch_file(&mut self, elapsed: f64) {
        self.files.since_last_check += elapsed;
        if self.files.since_last_check < WATCH_PERIOD
            || self.in_gesture
            || self.document.draft.is_some()
            || self.files.opening.is_some()
        {
            return;
        }
        self.files.since_last_check = 0.0;
        self.watch_links();
        // Editors remove a file for a moment as they save it.
        let stamp = self.document.file().path.as_deref().and_then(files::stamp);
        let Some(path) = self.document.file().path.clone().filter(|_| stamp.is_some() && stamp != self.files.stamp)
        else {
            return;
        };
        self.files.stamp = stamp;
        let had_edits = self.document.has_unsaved_work();
        self.files.load_error = SceneFile::open(&path).and_then(|file| self.replace_text(file.text)).err();
        self.in_gesture = false;
        if self.files.load_error.is_none() {
            self.document.opened = self.document.scene.clone();
            self.document.mark_saved(self.document.scene.clone());
            self.notify(if had_edits {
                "Reloaded from disk. Undo brings back the edits made here."
            } else {
                "Reloaded from disk."
            });
        }
    }
}
