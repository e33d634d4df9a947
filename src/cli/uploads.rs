//! Reads what a class has handed in: a folder, a zip archive or one file.

use std::fs::{self, File};
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::CliError;
use crate::analysis::assignment::{MAX_SUBMISSIONS, Upload};
use crate::scene::SceneFile;
use crate::text::{self, TextError};

/// How many levels of folders are searched. A course site gives each student a folder.
const MAX_FOLDER_DEPTH: usize = 3;
/// How deeply archives may nest. The class's archive may hold each student's own.
const MAX_ARCHIVE_DEPTH: usize = 2;
/// The largest archive inside another, which is unpacked in memory.
const MAX_INNER_ARCHIVE_BYTES: u64 = 64 << 20;
/// The limit on everything that is read or unpacked.
const MAX_TOTAL_BYTES: u64 = 1 << 30;

/// The files that a class has handed in.
#[derive(Default)]
pub struct Uploads {
    /// Each upload, with the path of the file on disk that it is, or of the archive that holds it.
    pub all: Vec<(Upload, PathBuf)>,
    bytes: u64,
}

fn is_archive(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

/// Whether `name` is a file that an operating system adds to folders and archives by itself.
fn is_system_file(name: &str) -> bool {
    name.starts_with('.') && name != "." && name != ".." || ["__MACOSX", "Thumbs.db", "desktop.ini"].contains(&name)
}

fn unreadable(reason: impl ToString) -> Result<String, TextError> {
    Err(TextError::Unreadable(io::Error::other(reason.to_string())))
}

impl Uploads {
    pub fn read(root: &Path) -> Result<Self, CliError> {
        let mut uploads = Self::default();
        let name = root.display().to_string();
        match root.is_file() {
            true if is_archive(&name) => {
                let archive = File::open(root).map_err(Into::into).and_then(ZipArchive::new);
                let archive = archive.map_err(|error| CliError::Other(format!("{name} cannot be read: {error}")))?;
                uploads.add_archive(archive, "", root, 1)?;
            }
            true => uploads.add_file(name, root)?,
            false => uploads.add_folder(root, "", 0)?,
        }
        Ok(uploads)
    }

    fn count_bytes(&mut self, bytes: usize) -> Result<(), CliError> {
        self.bytes += bytes as u64;
        let too_large =
            || CliError::Other(format!("the submissions may have at most {} MiB in all", MAX_TOTAL_BYTES >> 20));
        (self.bytes <= MAX_TOTAL_BYTES).then_some(()).ok_or_else(too_large)
    }

    fn add(&mut self, name: String, text: Result<String, TextError>, path: &Path) -> Result<(), CliError> {
        if self.all.len() == MAX_SUBMISSIONS {
            return Err(CliError::Other(format!("there may be at most {MAX_SUBMISSIONS} submissions")));
        }
        self.all.push((Upload { name, text }, path.to_owned()));
        Ok(())
    }

    fn add_folder(&mut self, folder: &Path, prefix: &str, depth: usize) -> Result<(), CliError> {
        let fail = |error| CliError::Other(format!("{} cannot be read: {error}", folder.display()));
        let mut entries: Vec<_> = fs::read_dir(folder).and_then(Iterator::collect).map_err(fail)?;
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries.iter().filter(|entry| !is_system_file(&entry.file_name().to_string_lossy())) {
            let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
            let path = entry.path();
            match entry.file_type().map_err(fail)? {
                kind if kind.is_symlink() => {
                    self.add(name, unreadable("it is a symbolic link, which is not followed"), &path)?
                }
                kind if kind.is_dir() && depth < MAX_FOLDER_DEPTH => {
                    self.add_folder(&path, &format!("{name}/"), depth + 1)?
                }
                kind if kind.is_dir() => {
                    self.add(name, unreadable(format!("it is a folder over {MAX_FOLDER_DEPTH} levels down")), &path)?
                }
                _ => self.add_file(name, &path)?,
            }
        }
        Ok(())
    }

    fn add_file(&mut self, name: String, path: &Path) -> Result<(), CliError> {
        if is_archive(&name) && path.is_file() {
            return match File::open(path).map_err(Into::into).and_then(ZipArchive::new) {
                Ok(archive) => self.add_archive(archive, &format!("{name}/"), path, 1),
                Err(error) => self.add(name, unreadable(error), path),
            };
        }
        let text = text::read_linked(path, SceneFile::MAX_BYTES);
        self.count_bytes(text.as_ref().map_or(0, String::len))?;
        self.add(name, text, path)
    }

    /// Adds an archive's entries. Nothing is written to disk, so an entry's name is only a label.
    fn add_archive(
        &mut self,
        mut archive: ZipArchive<impl Read + Seek>,
        prefix: &str,
        path: &Path,
        depth: usize,
    ) -> Result<(), CliError> {
        let before = self.all.len();
        for index in 0..archive.len() {
            let entry_name = archive.name_for_index(index).unwrap_or_default().replace('\\', "/");
            if entry_name.ends_with('/') || entry_name.split('/').any(is_system_file) {
                continue;
            }
            let name = format!("{prefix}{entry_name}");
            let is_inner = is_archive(&name) && depth < MAX_ARCHIVE_DEPTH;
            let limit = if is_inner { MAX_INNER_ARCHIVE_BYTES } else { SceneFile::MAX_BYTES };
            let mut bytes = Vec::new();
            let entry = archive.by_index(index).map_err(io::Error::other);
            let read = entry.and_then(|entry| entry.take(limit + 1).read_to_end(&mut bytes));
            self.count_bytes(bytes.len())?;
            match read {
                Err(error) => self.add(name, unreadable(error), path)?,
                Ok(length) if length as u64 > limit => self.add(name, Err(TextError::TooLarge(limit)), path)?,
                Ok(_) if is_inner => match ZipArchive::new(Cursor::new(bytes)) {
                    Ok(inner) => self.add_archive(inner, &format!("{name}/"), path, depth + 1)?,
                    Err(error) => self.add(name, unreadable(error), path)?,
                },
                Ok(_) => self.add(name, text::decode(bytes), path)?,
            }
        }
        match prefix.strip_suffix('/').filter(|_| self.all.len() == before) {
            Some(name) => self.add(name.to_owned(), unreadable("it is an empty archive"), path),
            None => Ok(()),
        }
    }
}
