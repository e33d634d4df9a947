//! Collects what a class has handed in, from files and zip archives.

use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use crate::host::{files, work};
use crate::scene::SceneFile;
use crate::text::{self, TextError};

pub const MAX_SUBMISSIONS: usize = 10_000;
/// How deeply archives may nest. The class's archive may hold each student's own.
const MAX_ARCHIVE_DEPTH: usize = 2;
/// The largest archive inside another, which is unpacked in memory.
const MAX_INNER_ARCHIVE_BYTES: u64 = 64 << 20;
/// The largest archive that the window takes. It holds the archive in memory.
const MAX_ARCHIVE_BYTES: u64 = 256 << 20;
/// The limit on everything that is read or unpacked.
const MAX_TOTAL_BYTES: u64 = 1 << 30;

/// A file that was handed in.
pub struct Upload {
    /// The file's path within the folder or archive of submissions, with `/` between the parts.
    pub name: String,
    pub text: Result<String, TextError>,
}

/// The files that a class has handed in.
#[derive(Default)]
pub struct Uploads {
    /// Each upload, with the path of the file that it is, or of the archive that holds it.
    pub all: Vec<(Upload, PathBuf)>,
    bytes: u64,
}

#[derive(Debug, thiserror::Error)]
pub enum UploadError {
    #[error("there may be at most {MAX_SUBMISSIONS} submissions")]
    TooMany,
    #[error("the submissions may have at most {} MiB in all", MAX_TOTAL_BYTES >> 20)]
    TooLarge,
    #[error("an archive may have at most {} MiB", MAX_ARCHIVE_BYTES >> 20)]
    ArchiveTooLarge,
    #[error("{0} cannot be read: {1}")]
    Unreadable(String, ZipError),
    #[error("{0} cannot be read: {1}")]
    Folder(String, io::Error),
}

pub fn is_archive(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

/// Whether `name` is a file that an operating system adds to folders and archives by itself.
pub fn is_system_file(name: &str) -> bool {
    name.starts_with('.') && name != "." && name != ".." || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

impl Uploads {
    fn check_room(&self, files: usize, bytes: u64) -> Result<(), UploadError> {
        if self.all.len() + files > MAX_SUBMISSIONS {
            return Err(UploadError::TooMany);
        }
        if self.bytes + bytes > MAX_TOTAL_BYTES { Err(UploadError::TooLarge) } else { Ok(()) }
    }

    fn count_bytes(&mut self, bytes: usize) -> Result<(), UploadError> {
        self.bytes += bytes as u64;
        self.check_room(0, 0)
    }

    fn add(&mut self, name: String, text: Result<String, TextError>, path: &Path) -> Result<(), UploadError> {
        self.check_room(1, 0)?;
        self.all.push((Upload { name, text }, path.to_owned()));
        Ok(())
    }

    /// Adds something that cannot be read, so that it still gets a row of the grades.
    pub fn add_unreadable(&mut self, name: String, reason: impl ToString, path: &Path) -> Result<(), UploadError> {
        self.add(name, Err(TextError::Unreadable(io::Error::other(reason.to_string()))), path)
    }

    pub fn add_text_file(&mut self, name: String, path: &Path) -> Result<(), UploadError> {
        let text = text::read_linked(path, SceneFile::MAX_BYTES);
        self.count_bytes(text.as_ref().map_or(0, String::len))?;
        self.add(name, text, path)
    }

    /// Adds a file or an archive that was dropped on the window.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub async fn add_dropped(&mut self, path: &Path) -> Result<(), UploadError> {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        match files::stamp(path).filter(|_| is_archive(&name)) {
            None => self.add_text_file(name, path),
            Some(stamp) if stamp.length > MAX_ARCHIVE_BYTES => Err(UploadError::ArchiveTooLarge),
            Some(_) => {
                let bytes = files::read(path, MAX_ARCHIVE_BYTES).map_err(ZipError::from);
                let archive = bytes.and_then(|bytes| ZipArchive::new(Cursor::new(bytes)));
                self.add_archive(archive.map_err(|error| UploadError::Unreadable(name, error))?, "", path).await
            }
        }
    }

    /// Adds an archive's entries, with `prefix` before their names. Nothing is written to disk, so a name is only a label.
    pub async fn add_archive(
        &mut self,
        archive: ZipArchive<impl Read + Seek>,
        prefix: &str,
        path: &Path,
    ) -> Result<(), UploadError> {
        self.add_nested_archive(archive, prefix, path, 1).await
    }

    async fn add_nested_archive(
        &mut self,
        mut archive: ZipArchive<impl Read + Seek>,
        prefix: &str,
        path: &Path,
        depth: usize,
    ) -> Result<(), UploadError> {
        let is_inner = |name: &str| is_archive(name) && depth < MAX_ARCHIVE_DEPTH;
        let limit_of = |name: &str| if is_inner(name) { MAX_INNER_ARCHIVE_BYTES } else { SceneFile::MAX_BYTES };
        let names = (0..archive.len()).filter_map(|at| Some((at, archive.name_for_index(at)?.replace('\\', "/"))));
        let entries: Vec<_> =
            names.filter(|(_, name)| !name.ends_with('/') && !name.split('/').any(is_system_file)).collect();
        // The stated sizes refuse most archives at once. They may be false, so what is unpacked is counted too.
        let stated_size =
            |(at, name): &(usize, String)| archive.by_index_raw(*at).map_or(0, |it| it.size().min(limit_of(name)));
        self.check_room(entries.len(), entries.iter().map(stated_size).sum())?;
        if let Some(name) = prefix.strip_suffix('/').filter(|_| entries.is_empty()) {
            return self.add_unreadable(name.to_owned(), "it is an empty archive", path);
        }
        for (index, entry_name) in entries {
            let name = format!("{prefix}{entry_name}");
            let limit = limit_of(&name);
            let mut bytes = Vec::new();
            let entry = archive.by_index(index).map_err(io::Error::other);
            let read = entry.and_then(|entry| entry.take(limit + 1).read_to_end(&mut bytes));
            self.count_bytes(bytes.len())?;
            match read {
                Err(error) => self.add_unreadable(name, error, path)?,
                Ok(length) if length as u64 > limit => self.add(name, Err(TextError::TooLarge(limit)), path)?,
                Ok(_) if is_inner(&name) => match ZipArchive::new(Cursor::new(bytes)) {
                    Ok(inner) => Box::pin(self.add_nested_archive(inner, &format!("{name}/"), path, depth + 1)).await?,
                    Err(error) => self.add_unreadable(name, error, path)?,
                },
                Ok(_) => self.add(name, text::decode(bytes), path)?,
            }
            work::yield_if_due().await;
        }
        Ok(())
    }
}
