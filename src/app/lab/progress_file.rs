//! A student's progress as a file, since a browser may erase its storage, and no two devices share theirs.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Lab;
use super::progress::LessonProgress;
use crate::export::{PendingFile, WriteError};
use crate::text::{self, TextError};

pub const PROGRESS_EXTENSION: &str = "progress";
const FORMAT: u32 = 1;
/// A browser's storage holds about 5 MB, for everything.
const MAX_BYTES: u64 = 4 << 20;

#[derive(Serialize, Deserialize)]
struct ProgressFile {
    format: u32,
    /// By lesson id.
    lessons: BTreeMap<String, LessonProgress>,
}

#[derive(Debug, thiserror::Error)]
enum ProgressError {
    #[error(transparent)]
    Read(#[from] TextError),
    #[error("it is not a file of Slewlab's progress ({})", text::excerpt(.0.message()))]
    Malformed(#[from] toml_edit::de::Error),
    #[error("it has format {0}, and so is from a later version of Slewlab")]
    Format(u32),
    #[error("it would be over {} MiB, and so could not be imported", MAX_BYTES >> 20)]
    TooLarge,
    #[error(transparent)]
    Encode(#[from] toml_edit::ser::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
}

fn read(path: &Path) -> Result<ProgressFile, ProgressError> {
    let file: ProgressFile = toml_edit::de::from_str(&text::read(path, MAX_BYTES)?)?;
    if file.format == FORMAT { Ok(file) } else { Err(ProgressError::Format(file.format)) }
}

fn write(path: &Path, file: &ProgressFile) -> Result<(), ProgressError> {
    let text = toml_edit::ser::to_string_pretty(file)?;
    if text.len() as u64 > MAX_BYTES {
        return Err(ProgressError::TooLarge);
    }
    Ok(PendingFile::save(path, text.as_bytes())?)
}

impl Lab {
    pub(super) fn export_progress(&mut self, path: &Path) {
        self.autosave();
        self.sync_preferences();
        let mut file = ProgressFile { format: FORMAT, lessons: self.preferences.lessons.clone() };
        file.lessons.retain(|id, _| !super::teaching::is_preview_id(id));
        if self.notify_if_failed("exported", write(path, &file)) {
            self.notify(format!("Exported your progress to {}", path.display()));
        }
    }

    pub(super) fn import_progress(&mut self, path: &Path) {
        let file = match read(path) {
            Ok(file) => file,
            Err(error) => return self.notify_error(format!("{} is not imported: {error}.", path.display())),
        };
        self.autosave();
        self.sync_preferences();
        let finished = |lab: &Self| lab.preferences.lessons.values().map(|it| it.done.len()).sum::<usize>();
        let finished_before = finished(self);
        let mut conflicts = 0;
        for (id, imported) in file.lessons {
            conflicts += self.preferences.lessons.entry(id).or_default().add(imported);
        }
        // The open step would otherwise store its own unedited scene over the imported work.
        let session = self.course.session.clone().filter(|_| self.document.is_scratch && !self.document.is_edited());
        if let Some(session) = session {
            self.enter_step(session.lesson, session.index);
        }
        let kept =
            (conflicts > 0).then(|| format!(" Steps in which your work here differs, and is kept: {conflicts}."));
        let gained = finished(self) - finished_before;
        self.notify(format!("Imported the progress. Newly finished steps: {gained}.{}", kept.unwrap_or_default()));
    }
}
