//! The lecturer's side of the window: writing a lesson, handing it out, grading it and packaging it.

mod authoring;
mod classroom;
mod command;
mod packaging;
mod templates;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::Poll;
use std::time::Duration;

pub use authoring::{Authoring, is_preview_id};
pub use classroom::Classroom;
#[cfg(test)]
pub use command::TeachKind;
pub use command::{Teach, TeachingFile};
pub use packaging::{Packaged, Packaging};
pub use templates::StepTemplate;

use super::{Dialog, FilePurpose, Lab};
use crate::analysis::assignment::links;
use crate::export::PendingFile;
use crate::host::Task;
use crate::text;

#[derive(Default)]
pub struct Teaching {
    pub authoring: Authoring,
    pub classroom: Classroom,
    pub packaging: Packaging,
}

/// Background work that stops when this is dropped.
pub struct Job<T> {
    task: Task<Option<T>>,
    stop: Arc<AtomicBool>,
}

impl<T: Send + 'static> Job<T> {
    /// `work` returns `None` once the flag that it is given is set.
    pub fn start(work: impl AsyncFnOnce(Arc<AtomicBool>) -> Option<T> + Send + 'static) -> Self {
        let stop = Arc::<AtomicBool>::default();
        let shared = stop.clone();
        Self { task: Task::start(async move || work(shared).await), stop }
    }

    /// The job's result, if it has ended within `timeout`. An ended job is removed.
    pub fn take_result(job: &mut Option<Self>, timeout: Duration) -> Option<T> {
        let Poll::Ready(result) = job.as_mut()?.task.poll(timeout) else { return None };
        *job = None;
        result.flatten()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
    }
}

impl Teaching {
    /// Whether anything is still to be parsed, checked, graded or packaged.
    pub fn is_busy(&self) -> bool {
        self.authoring.is_busy() || self.classroom.progress().is_some() || self.packaging.is_running()
    }

    #[cfg(test)]
    pub fn is_computing(&self) -> bool {
        self.is_busy() && !self.authoring.awaits_pause()
    }
}

/// Whether a file that is dropped among submissions is the roster: a table with no link in it.
fn is_roster(path: &Path) -> bool {
    let name = path.to_string_lossy();
    let text = links::is_table(&name).then(|| text::read_prefix(path, 1 << 20)).flatten();
    text.is_some_and(|(text, _)| links::find(&name, &text, 1).is_empty())
}

impl Lab {
    pub(super) fn poll_teaching(&mut self, elapsed: f64) {
        self.poll_authoring(elapsed);
        self.poll_grading();
        self.poll_packaging();
    }

    /// Gives dropped files to the lecturer's dialog or editor, if they are for it. Returns whether they were.
    pub(super) fn take_teaching_files(&mut self, paths: &[PathBuf]) -> bool {
        match self.dialog {
            Some(Dialog::HandOut) => paths.iter().take(1).for_each(|path| self.read_roster(path)),
            Some(Dialog::Grade | Dialog::PickFile(FilePurpose::Teaching(TeachingFile::Submissions))) => {
                let (rosters, submissions): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|path| is_roster(path));
                rosters.iter().for_each(|path| self.read_roster(path));
                self.add_submissions(submissions);
            }
            _ if self.teaching.authoring.is_open && paths.iter().all(|path| authoring::is_picture(path)) => {
                paths.iter().for_each(|path| self.attach_file(path))
            }
            _ => return false,
        }
        true
    }

    pub(super) fn use_teaching_file(&mut self, file: TeachingFile, path: &Path) {
        let classroom = &self.teaching.classroom;
        let draft = self.teaching.authoring.bundle();
        let bytes = match file {
            TeachingFile::OpenLesson => return self.edit_lesson_file(path),
            TeachingFile::Attachment => return self.attach_file(path),
            TeachingFile::Roster(_) => return self.read_roster(path),
            TeachingFile::Submissions => return self.add_submissions(vec![path.to_owned()]),
            TeachingFile::Site => return self.teaching.packaging.site = path.parent().map(Path::to_owned),
            TeachingFile::Package => return self.start_packaging(path),
            TeachingFile::Links => return self.save_links(path),
            TeachingFile::Markdown => draft.map(|bundle| bundle.text.clone().into_bytes()),
            TeachingFile::Bundle => draft.map(|bundle| bundle.encode().into_bytes()),
            TeachingFile::Handout => classroom.handout().map(|handout| handout.file_text.clone().into_bytes()),
            TeachingFile::Details => classroom.gradebook.as_ref().map(|gradebook| gradebook.details_csv()),
            TeachingFile::Gradebook => classroom.gradebook.as_ref().map(|gradebook| gradebook.import_csv()),
        };
        bytes.into_iter().for_each(|bytes| self.write_file(path, &bytes));
    }

    pub(super) fn write_file(&mut self, path: &Path, bytes: &[u8]) {
        if self.notify_if_failed("written", PendingFile::save(path, bytes)) {
            self.notify(format!("Wrote {}", path.display()));
        }
    }
}
