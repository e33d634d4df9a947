//! The file system.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::UNIX_EPOCH;

use tempfile::{NamedTempFile, TempDir};

use super::temporary::{self, Registration};
use crate::host::{Stamp, is_file};

/// Files have folders, and a path still leads to its file at the next start.
pub const ARE_ON_DISK: bool = true;

/// What was read from standard input, kept so that the file that it came from can be recognised.
static STANDARD_INPUT: OnceLock<Vec<u8>> = OnceLock::new();

/// `None` unless it is an ordinary file.
pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    let modified = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    Some(Stamp { version: modified.unwrap_or_default().as_nanos(), length: metadata.len() })
}

/// As a file, a folder, a link or anything else.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// No more than so many bytes. It may be a pipe.
pub fn read(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata().map_or(0, |known| known.len().min(most)) as usize);
    file.take(most).read_to_end(&mut bytes).map(|_| bytes)
}

/// Reads standard input to its end, or up to `max_bytes`.
pub fn read_standard_input(max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin().take(max_bytes).read_to_end(&mut bytes)?;
    STANDARD_INPUT.get_or_init(|| bytes.clone());
    Ok(bytes)
}

/// Whether a file holds exactly what was read from standard input. Contents are compared, since a pipe names no file.
pub fn matches_standard_input(path: &Path) -> bool {
    STANDARD_INPUT.get().is_some_and(|input| {
        let length = input.len() as u64;
        stamp(path).is_some_and(|file| file.length == length) && read(path, length).is_ok_and(|bytes| bytes == *input)
    })
}

/// Whether two paths lead to one ordinary file, through any spelling, symbolic link or hard link.
pub fn is_same_file(first: &Path, second: &Path) -> bool {
    // Opening a named pipe would block.
    is_file(first) && is_file(second) && same_file::is_same_file(first, second).unwrap_or(false)
}

/// One that does not depend on the working folder.
pub fn whole_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or(path.to_owned())
}

/// With `..` and every link resolved, if it leads anywhere.
pub fn resolved(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or(path.to_owned())
}

pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

#[cfg(feature = "gui")]
pub fn folder_for_videos() -> PathBuf {
    dirs::video_dir().filter(|videos| videos.is_dir()).unwrap_or_default()
}

/// Written beside its place, and moved there by [`Self::commit`].
pub struct NewFile {
    file: NamedTempFile,
    path: PathBuf,
    _registration: Registration,
}

impl NewFile {
    pub fn new(path: &Path) -> io::Result<Self> {
        // A link stays a link: the file that it points to is replaced.
        let path = if path.is_symlink() { resolved(path) } else { path.to_owned() };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        // Not `tempfile_in`, whose files only their owner may read.
        let (file, _registration) = temporary::create(|hidden| hidden.make_in(folder, |at| File::create_new(at)))?;
        old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
        Ok(Self { file, path, _registration })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.as_file().sync_data()?;
        self.file.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}

/// Its files gather in a hidden folder, and move to their places once all are there.
pub struct NewFolder {
    path: PathBuf,
    pending: TempDir,
    _registration: Registration,
}

impl NewFolder {
    pub fn new(path: &Path) -> io::Result<Self> {
        let whole = std::path::absolute(path)?;
        let nearest = whole.ancestors().find(|place| place.exists()).unwrap_or(&whole);
        if !nearest.is_dir() {
            return Err(io::Error::other(format!("{} is not a folder", nearest.display())));
        }
        let (pending, _registration) = temporary::create(|hidden| hidden.tempdir_in(nearest))?;
        Ok(Self { path: path.to_owned(), pending, _registration })
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        temporary::uninterrupted(|| fs::write(self.pending.path().join(name), bytes))
    }

    /// Removes each of `stale` too, up to the first that is not there.
    pub fn commit(self, stale: impl Iterator<Item = String>) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        for file in fs::read_dir(self.pending.path())?.collect::<io::Result<Vec<_>>>()? {
            fs::rename(file.path(), self.path.join(file.file_name()))?;
        }
        stale.map(|name| self.path.join(name)).take_while(|path| path.is_file()).try_for_each(fs::remove_file)
    }
}
