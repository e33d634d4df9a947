//! Storing the user's work as it is done, and recovering it. The app may end with no warning, as on Cmd+Q, so nothing
//! waits for the exit.

use std::sync::Arc;

use super::storage::{Autosave, RecoverableWork};
use super::{Lab, NextDocument, Work};
use crate::host::window;
use crate::scene::{SceneFile, builtin};

/// Interval between autosaves during a drag, or while only the view changes, s.
const AUTOSAVE_PERIOD: f64 = 1.0;

/// What was last stored, and when.
#[derive(Default)]
pub struct AutosaveState {
    /// The work, and whether it was unsaved and whether it was a lesson's.
    stored: Option<(Work, [bool; 2])>,
    /// Real time since the last autosave, s.
    age: f64,
    /// Work that could not be recovered, which waits for the user to open a file that it names.
    awaiting_file: Option<RecoverableWork>,
}

impl Lab {
    fn standing(&self) -> [bool; 2] {
        [self.document.is_edited(), self.document.is_scratch]
    }

    /// Whether the stored work differs from `work` in its content, and whether it does in its view.
    fn unstored_changes(&self, work: &Work) -> [bool; 2] {
        let Some((stored, standing)) = &self.autosave.stored else { return [true; 2] };
        [!stored.has_same_content(work) || *standing != self.standing(), !stored.has_same_view(work)]
    }

    pub(super) fn awaits_autosave(&self) -> bool {
        self.document.is_edited() && self.unstored_changes(&self.work()).contains(&true)
    }

    /// Autosaves if that is due. `elapsed` is the real time since the last frame, s.
    pub(super) fn poll_autosave(&mut self, elapsed: f64) {
        self.autosave.age += elapsed;
        let is_urgent = || self.storage.is_behind(&self.preferences) || self.unstored_changes(&self.work())[0];
        if self.autosave.age > AUTOSAVE_PERIOD || !self.in_gesture && is_urgent() {
            self.autosave();
        }
    }

    /// Stores whatever has changed since the last call.
    pub(super) fn autosave(&mut self) {
        self.autosave.age = 0.0;
        self.record_answer();
        let work = self.work();
        if self.unstored_changes(&work).contains(&true) {
            self.store_work(&work);
            self.autosave.stored = Some((work, self.standing()));
        }
        if self.storage.is_behind(&self.preferences) {
            self.sync_preferences();
        }
        self.report_to_course_site();
    }

    /// Makes the next autosave store the work, whether or not it seems to have changed.
    pub(super) fn invalidate_autosave(&mut self) {
        self.autosave.stored = None;
    }

    pub(super) fn sync_preferences(&mut self) {
        if let Err(error) = self.storage.sync_preferences(&mut self.preferences) {
            self.notify_error(error);
        }
    }

    fn store_work(&mut self, work: &Work) {
        self.store_step_work(work);
        if window::site().is_some() {
            self.update_address();
        }
        if !self.document.has_unsaved_work() {
            return self.storage.remove_autosave();
        }
        if self.storage.is_enabled() {
            let title = self.course.session.as_ref().map_or(&work.scene.title, |session| &session.lesson.title);
            let addresses = [&self.address.opened, &self.address.shown].map(ToString::to_string);
            let autosave = Autosave::new(&work.scene.file, title.clone(), addresses, work.to_stored());
            if let Err(error) = self.storage.write_autosave(&autosave) {
                self.notify_error(error);
            }
        }
    }

    /// Opens the autosaved work of an earlier window.
    pub(super) fn recover(&mut self, recoverable: RecoverableWork) {
        match recoverable.autosave.work.read(&recoverable.autosave.file()) {
            Ok(work) => {
                self.switch_to(NextDocument::Scene(Box::new((*work.scene).clone())));
                self.document.mark_unsaved();
                // Reset goes back to the file or built-in scene that the work began from, if that is still there.
                let file = &work.scene.file;
                let origin =
                    file.path.as_deref().map_or_else(|| builtin::find(&file.name), |path| SceneFile::open(path).ok());
                if let Some(scene) = origin.and_then(|origin| origin.read().ok()) {
                    self.document.as_opened = Arc::new(scene);
                }
                self.restore_work(work);
                self.storage.take_over(recoverable);
            }
            Err(error) => {
                self.notify_error(format!(
                    "The unsaved work is kept, but cannot be opened now. If it needs a file, drop that on the window. {error}"
                ));
                self.autosave.awaiting_file = Some(recoverable);
            }
        }
    }

    /// Recovers the work that was waiting for a file, if it can now be read. Returns whether it was.
    pub(super) fn recover_with_opened_files(&mut self) -> bool {
        let is_readable = |it: &mut RecoverableWork| {
            !self.document.has_unsaved_work() && it.autosave.work.read(&it.autosave.file()).is_ok()
        };
        let Some(recoverable) = self.autosave.awaiting_file.take_if(is_readable) else { return false };
        self.recover(recoverable);
        true
    }
}
