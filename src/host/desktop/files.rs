//! The file system.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::UNIX_EPOCH;

use tempfile::{NamedTempFile, TempDir};

use super::temporary::{self, Registration};
use crate::host::{FileStamp, attached, is_file};

/// Whether files are in folders, with paths that are still valid the next time that Slewlab starts.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const ARE_ON_DISK: bool = true;

/// What was read from standard input, kept so that the file that it came from can be recognised.
static STANDARD_INPUT: OnceLock<Vec<u8>> = OnceLock::new();

/// The file's modification time and length, or `None` unless it is a regular file.
pub fn stamp(path: &Path) -> Option<FileStamp> {
    if attached::holds(path) {
        return attached::stamp(path);
    }
    let metadata = path.metadata().ok().filter(|metadata| metadata.is_file())?;
    let modified = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    Some(FileStamp { version: modified.unwrap_or_default().as_nanos(), length: metadata.len() })
}

/// Whether anything is at the path: a file, a folder, a link or anything else.
pub fn exists(path: &Path) -> bool {
    if attached::holds(path) { is_file(path) } else { path.symlink_metadata().is_ok() }
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

/// Reads a file or a pipe, up to `max_bytes`.
pub fn read(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    if attached::holds(path) {
        return attached::read(path, max_bytes);
    }
    let file = File::open(path)?;
    let mut bytes = Vec::with_capacity(file.metadata().map_or(0, |metadata| metadata.len().min(max_bytes)) as usize);
    file.take(max_bytes).read_to_end(&mut bytes).map(|_| bytes)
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

/// The absolute path, which does not depend on the working directory.
pub fn absolute_path(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or(path.to_owned())
}

/// The path with `..` and every link resolved, or unchanged if it does not exist.
pub fn canonical_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or(path.to_owned())
}

pub fn create_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)
}

/// The user's videos folder, or an empty path if there is none.
#[cfg(feature = "gui")]
pub fn folder_for_videos() -> PathBuf {
    dirs::video_dir().filter(|videos| videos.is_dir()).unwrap_or_default()
}

/// An atomic write: a temporary file beside the destination, which [`Self::commit`] renames into place.
pub struct StagedFile {
    file: NamedTempFile,
    path: PathBuf,
    _registration: Registration,
}

impl StagedFile {
    pub fn new(path: &Path) -> io::Result<Self> {
        // A link stays a link: the file that it points to is replaced.
        let path = if path.is_symlink() { canonical_path(path) } else { path.to_owned() };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let old = path.metadata().ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        // `tempfile_in` is not used, since only the owner may read its files.
        let (file, _registration) =
            temporary::create(|builder| builder.make_in(folder, |temporary_path| File::create_new(temporary_path)))?;
        old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
        Ok(Self { file, path, _registration })
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    /// Replaces the first bytes that were written. Nothing may be written afterwards.
    #[cfg(feature = "gui")]
    pub fn overwrite_start(&mut self, bytes: &[u8]) -> io::Result<()> {
        io::Seek::rewind(self.file.as_file_mut())?;
        self.file.as_file_mut().write_all(bytes)
    }

    pub fn commit(self) -> io::Result<()> {
        self.file.as_file().sync_data()?;
        self.file.persist(&self.path).map(drop).map_err(|failure| failure.error)
    }
}

/// A folder of output. Its files collect in a hidden folder, and [`Self::commit`] moves them into place.
pub struct StagedFolder {
    path: PathBuf,
    pending: TempDir,
    _registration: Registration,
}

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl StagedFolder {
    pub fn new(path: &Path) -> io::Result<Self> {
        let absolute = std::path::absolute(path)?;
        let nearest = absolute.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(&absolute);
        if !nearest.is_dir() {
            return Err(io::Error::other(format!("{} is not a folder", nearest.display())));
        }
        let (pending, _registration) = temporary::create(|builder| builder.tempdir_in(nearest))?;
        Ok(Self { path: path.to_owned(), pending, _registration })
    }

    pub fn add(&mut self, name: &str, bytes: &[u8]) -> io::Result<()> {
        temporary::uninterrupted(|| fs::write(self.pending.path().join(name), bytes))
    }

    /// Moves the files into place. Also removes each file named in `stale`, up to the first that does not exist.
    pub fn commit(self, stale: impl Iterator<Item = String>) -> io::Result<()> {
        fs::create_dir_all(&self.path)?;
        for file in fs::read_dir(self.pending.path())?.collect::<io::Result<Vec<_>>>()? {
            fs::rename(file.path(), self.path.join(file.file_name()))?;
        }
        stale.map(|name| self.path.join(name)).take_while(|path| path.is_file()).try_for_each(fs::remove_file)
    }
}
