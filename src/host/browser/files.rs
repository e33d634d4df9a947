//! The browser's files: those that the user has opened or dropped, held by name. Saving a file downloads it.

use std::convert::Infallible;
use std::io;
use std::path::{Path, PathBuf};

use super::page;
use crate::host::{FileStamp, attached};

/// Whether files are in folders, with lasting paths. In a browser they have only names, and are lost on a reload.
pub const ARE_ON_DISK: bool = false;

fn name(path: &Path) -> String {
    let text = path.to_string_lossy();
    text.rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
}

/// The file's version and length, or `None` if the user has not opened it.
pub fn stamp(path: &Path) -> Option<FileStamp> {
    if attached::holds(path) {
        return attached::stamp(path);
    }
    let name = name(path);
    Some(FileStamp { version: page::file_version(&name)?.into(), length: page::file_length(&name) as u64 })
}

pub fn exists(path: &Path) -> bool {
    stamp(path).is_some()
}

pub fn is_folder(_: &Path) -> bool {
    false
}

/// Reads a file, up to `max_bytes`.
pub fn read(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    if attached::holds(path) {
        return attached::read(path, max_bytes);
    } else if !exists(path) {
        return Err(io::Error::other("a browser has only the files that it is given, so open or drop them together"));
    }
    page::file_bytes(&name(path), max_bytes as f64).map_err(page::to_io_error)
}

/// A browser has no standard input.
#[allow(dead_code, reason = "only the commands call it")]
pub fn matches_standard_input(_: &Path) -> bool {
    false
}

#[allow(dead_code, reason = "only the commands call it")]
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    exists(first) && name(first) == name(second)
}

pub fn absolute_path(path: &Path) -> PathBuf {
    canonical_path(path)
}

pub fn canonical_path(path: &Path) -> PathBuf {
    if attached::holds(path) { path.to_owned() } else { name(path).into() }
}

#[allow(dead_code, reason = "only the commands call it")]
pub fn create_folder(_: &Path) -> io::Result<()> {
    Err(io::Error::other("a browser cannot write a folder"))
}

/// An empty path, since the browser chooses where downloads go.
#[cfg(feature = "gui")]
pub fn folder_for_videos() -> PathBuf {
    PathBuf::new()
}

/// A file that is collected in memory, and downloaded by [`Self::commit`].
pub struct StagedFile {
    name: String,
    bytes: Vec<u8>,
}

impl StagedFile {
    pub fn new(path: &Path) -> io::Result<Self> {
        Ok(Self { name: name(path), bytes: Vec::new() })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes
            .try_reserve(bytes.len())
            .map_err(|_| io::Error::other("it is too large for the browser's memory"))?;
        self.bytes.extend(bytes);
        Ok(bytes.len())
    }

    /// Replaces the first bytes that were written. Nothing may be written afterwards.
    #[cfg(feature = "gui")]
    pub fn overwrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        io::Write::write_all(&mut &mut self.bytes[..], bytes)
    }

    pub fn commit(self) -> io::Result<()> {
        page::download(&self.name, &self.bytes).map_err(page::to_io_error)
    }
}

/// A folder of output. A browser cannot write one, so this type has no values.
pub struct StagedFolder(Infallible);

impl StagedFolder {
    pub fn new(_: &Path) -> io::Result<Self> {
        Err(io::Error::other("a browser cannot write a folder"))
    }

    pub fn add(&mut self, _: &str, _: &[u8]) -> io::Result<()> {
        match self.0 {}
    }

    pub fn commit(self, _: impl Iterator<Item = String>) -> io::Result<()> {
        match self.0 {}
    }
}
