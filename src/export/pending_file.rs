//! Atomic file writing: a file appears whole or not at all, so that a failure never damages an existing one.

use std::collections::HashSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::host::files::{self, StagedFile};

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

impl WriteError {
    pub fn new(path: &Path, cause: impl Into<io::Error>) -> Self {
        Self { path: path.to_owned(), cause: cause.into() }
    }
}

fn also_an_input(output: &Path) -> WriteError {
    WriteError::new(output, io::Error::other("it is also an input, so choose another name"))
}

/// Refuses to write over a file that the same command reads, by its name or through standard input.
pub fn check_not_input(output: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    if files::matches_standard_input(output) { Err(also_an_input(output)) } else { check_not_linked(output, inputs) }
}

/// Fails if `output` is one of the files that a scene refers to, such as its script. The scene's own file may be
/// overwritten.
pub fn check_not_linked(output: &Path, links: &[PathBuf]) -> Result<(), WriteError> {
    if links.iter().any(|link| files::is_same_file(output, link)) { Err(also_an_input(output)) } else { Ok(()) }
}

/// A file that is being written. It replaces the file at its path only on [`Self::commit`].
pub struct PendingFile {
    file: StagedFile,
    path: PathBuf,
}

impl PendingFile {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        let file = StagedFile::new(path).map_err(|error| WriteError::new(path, error))?;
        Ok(Self { file, path: path.to_owned() })
    }

    /// Writes a whole file atomically.
    pub fn save(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
        let mut file = Self::new(path)?;
        file.write_all(bytes).map_err(|error| file.error(error))?;
        file.commit()
    }

    pub fn error(&self, cause: impl Into<io::Error>) -> WriteError {
        WriteError::new(&self.path, cause)
    }

    /// Replaces the first bytes that were written, as the last step before [`Self::commit`].
    #[cfg(feature = "gui")]
    pub fn overwrite_start(&mut self, bytes: &[u8]) -> Result<(), WriteError> {
        self.file.overwrite_start(bytes).map_err(|error| self.error(error))
    }

    pub fn commit_buffered(buffer: BufWriter<Self>) -> Result<(), WriteError> {
        let path = buffer.get_ref().path.clone();
        buffer.into_inner().map_err(|error| WriteError::new(&path, error.into_error()))?.commit()
    }

    /// Moves the finished file into place.
    pub fn commit(self) -> Result<(), WriteError> {
        self.file.commit().map_err(|error| WriteError::new(&self.path, error))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Turns a user's name for something into a file stem that stays inside its folder on any system.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_control() || r#"/\:*?"<>|"#.contains(c) { '_' } else { c };
    let stem: String = name.chars().map(safe).collect();
    let stem = stem[..stem.floor_char_boundary(180)].trim_start_matches('.');
    // Windows reserves these names for devices, whatever extension follows them.
    let first = stem.split('.').next().unwrap_or(stem).trim().to_lowercase();
    let is_port =
        ["com", "lpt"].iter().any(|port| first.strip_prefix(port).is_some_and(|rest| rest.parse::<u8>().is_ok()));
    if is_port || ["", "con", "prn", "aux", "nul"].contains(&first.as_str()) {
        format!("_{stem}")
    } else {
        stem.to_owned()
    }
}

/// One file stem for each name. They differ even on a file system that ignores case.
pub fn distinct_stems<'a>(names: impl Iterator<Item = &'a str>) -> impl Iterator<Item = String> {
    let mut taken = HashSet::new();
    names.map(move |name| {
        let mut stem = file_stem(name);
        while !taken.insert(stem.to_lowercase()) {
            stem.push('_');
        }
        stem
    })
}
