//! PNG files: one, or a folder of numbered ones.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use image::RgbImage;
use image::codecs::png::PngEncoder;
use tempfile::TempDir;

use super::{RecordError, Sink};
use crate::exchange::{PendingFile, WriteError};

pub fn png(image: &RgbImage) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    image.write_with_encoder(PngEncoder::new(&mut bytes)).map_err(io::Error::other)?;
    Ok(bytes)
}

pub struct Still(PendingFile);

impl Still {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        PendingFile::new(path).map(Self)
    }
}

impl Sink for Still {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError> {
        Ok(png(frame).and_then(|bytes| self.0.write_all(&bytes)).map_err(|error| self.0.error(error))?)
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        Ok(self.0.commit()?)
    }
}

/// The frames gather in a hidden folder, and move to their places once all are there.
pub struct Folder {
    path: PathBuf,
    pending: TempDir,
    frames: u64,
}

fn name(frame: u64) -> String {
    format!("frame-{frame:05}.png")
}

impl Folder {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let create = || {
            let whole = std::path::absolute(path)?;
            let nearest = whole.ancestors().find(|place| place.exists()).unwrap_or(&whole);
            if !nearest.is_dir() {
                return Err(io::Error::other(format!("{} is not a folder", nearest.display())));
            }
            tempfile::Builder::new().prefix(".slewlab-").tempdir_in(nearest)
        };
        Ok(Self { path: path.to_owned(), pending: create().map_err(|error| WriteError::new(path, error))?, frames: 0 })
    }

    fn move_in(&self) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        for name in (0..self.frames).map(name) {
            fs::rename(self.pending.path().join(&name), self.path.join(&name))?;
        }
        // The rest of a longer clip that this one replaces would play on after it.
        let stale = (self.frames..).map(|frame| self.path.join(name(frame)));
        stale.take_while(|path| path.is_file()).try_for_each(fs::remove_file)
    }
}

impl Sink for Folder {
    fn add(&mut self, frame: &RgbImage) -> Result<(), RecordError> {
        let place = self.pending.path().join(name(self.frames));
        self.frames += 1;
        Ok(png(frame).and_then(|bytes| fs::write(place, bytes)).map_err(|error| WriteError::new(&self.path, error))?)
    }

    fn finish(self: Box<Self>) -> Result<(), RecordError> {
        Ok(self.move_in().map_err(|error| WriteError::new(&self.path, error))?)
    }
}
