//! Files that appear whole or not at all, so that a failure never damages one that was there.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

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

/// Refuses to write over a file that the same command reads.
pub fn spare_inputs(output: &Path, inputs: &[PathBuf]) -> Result<(), WriteError> {
    let real = output.canonicalize().ok().filter(|path| path.is_file());
    match real.is_some() && inputs.iter().any(|input| input.canonicalize().ok() == real) {
        true => Err(WriteError::new(output, io::Error::other("it is also an input, so choose another name"))),
        false => Ok(()),
    }
}

/// Written beside its place, and moved there by [`Self::commit`].
pub struct PendingFile {
    file: NamedTempFile,
    path: PathBuf,
}

impl PendingFile {
    pub fn new(path: &Path) -> Result<Self, WriteError> {
        // A link stays a link: the file that it points to is replaced.
        let path = if path.is_symlink() { path.canonicalize().unwrap_or(path.to_owned()) } else { path.to_owned() };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let create = || {
            let old = path.metadata().ok();
            if old.as_ref().is_some_and(|old| !old.is_file()) {
                return Err(io::Error::other("it is not an ordinary file"));
            }
            if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
                return Err(io::Error::other("it is read-only"));
            }
            // Not `tempfile_in`, whose files only their owner may read.
            let file =
                tempfile::Builder::new().prefix(".slewlab-").make_in(folder, |at| std::fs::File::create_new(at))?;
            old.map_or(Ok(()), |old| file.as_file().set_permissions(old.permissions()))?;
            Ok(file)
        };
        match create() {
            Ok(file) => Ok(Self { file, path }),
            Err(cause) => Err(WriteError { path, cause }),
        }
    }

    pub fn save(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
        let mut file = Self::new(path)?;
        file.write_all(bytes).map_err(|error| file.error(error))?;
        file.commit()
    }

    pub fn error(&self, cause: impl Into<io::Error>) -> WriteError {
        WriteError::new(&self.path, cause)
    }

    pub fn commit_buffered(buffer: BufWriter<Self>) -> Result<(), WriteError> {
        let path = buffer.get_ref().path.clone();
        buffer.into_inner().map_err(|error| WriteError::new(&path, error.into_error()))?.commit()
    }

    pub fn commit(self) -> Result<(), WriteError> {
        self.file.as_file().sync_data().map_err(|error| self.error(error))?;
        self.file.persist(&self.path).map(drop).map_err(|failure| WriteError::new(&self.path, failure.error))
    }
}

impl Write for PendingFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.as_file_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A user's name for something, as a file name that stays inside its folder on any system.
pub fn file_stem(name: &str) -> String {
    let safe = |c: char| if c.is_control() || r#"/\:*?"<>|"#.contains(c) { '_' } else { c };
    let stem: String = name.chars().map(safe).collect();
    let stem = stem[..stem.floor_char_boundary(180)].trim_start_matches('.');
    // Windows keeps these for devices, whatever follows them.
    let first = stem.split('.').next().unwrap_or(stem).trim().to_lowercase();
    let is_port =
        ["com", "lpt"].iter().any(|port| first.strip_prefix(port).is_some_and(|rest| rest.parse::<u8>().is_ok()));
    if is_port || ["", "con", "prn", "aux", "nul"].contains(&first.as_str()) {
        format!("_{stem}")
    } else {
        stem.to_owned()
    }
}
