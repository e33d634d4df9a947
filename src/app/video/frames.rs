//! Writes a clip as PNG: one still, or a folder of numbered frames.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Frame, FrameSink, RecordError};
use crate::export::{PendingFile, WriteError};
use crate::host::files::StagedFolder;

pub struct Still(PendingFile);

impl Still {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        PendingFile::new(path).map(Self)
    }
}

impl FrameSink for Still {
    fn add(&mut self, frame: &Frame) -> Result<(), RecordError> {
        Ok(frame.to_png().and_then(|bytes| self.0.write_all(&bytes)).map_err(|error| self.0.error(error))?)
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        Ok(self.0.commit()?)
    }
}

pub struct PngSequence {
    path: PathBuf,
    folder: StagedFolder,
    frames_written: u64,
}

fn name(frame: u64) -> String {
    format!("frame-{frame:05}.png")
}

impl PngSequence {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let folder = StagedFolder::new(path).map_err(|error| WriteError::new(path, error))?;
        Ok(Self { path: path.to_owned(), folder, frames_written: 0 })
    }
}

impl FrameSink for PngSequence {
    fn add(&mut self, frame: &Frame) -> Result<(), RecordError> {
        let written = frame.to_png().and_then(|bytes| self.folder.add(&name(self.frames_written), &bytes));
        self.frames_written += 1;
        Ok(written.map_err(|error| WriteError::new(&self.path, error))?)
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        // Remove the later frames of a longer clip that this one replaces, or they would play on after it.
        let stale = (self.frames_written..).map(name);
        Ok(self.folder.commit(stale).map_err(|error| WriteError::new(&self.path, error))?)
    }
}
