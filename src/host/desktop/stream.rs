//! Output that can be read while it grows: a study's CSV, and standard output.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

/// Opens a file exclusively for writing, and truncates it. A pipe or a device is opened with no lock.
pub fn create(path: &Path) -> io::Result<Box<dyn Write>> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(Box::new(File::create(path)?));
    }
    let file = open_exclusive(path)?;
    file.set_len(0)?;
    Ok(Box::new(RollbackFile::new(file)))
}

/// Standard output. If the shell has redirected it to a file, a failed write is rolled back there too.
pub fn stdout() -> Box<dyn Write> {
    let file = same_file::Handle::stdout().and_then(|handle| handle.as_file().try_clone());
    match file {
        Ok(file) if file.metadata().is_ok_and(|metadata| metadata.is_file()) => Box::new(RollbackFile::new(file)),
        _ => Box::new(io::stdout()),
    }
}

fn busy() -> io::Error {
    io::Error::other("another program is writing it, so choose another name")
}

#[cfg(not(windows))]
fn open_exclusive(path: &Path) -> io::Result<File> {
    let file = File::options().write(true).create(true).truncate(false).open(path)?;
    match file.try_lock() {
        Err(std::fs::TryLockError::WouldBlock) => Err(busy()),
        // Some clusters' file systems have no locks, and must still be written.
        _ => Ok(file),
    }
}

/// Opens a file that others may read but not write. A lock on Windows would exclude readers too.
#[cfg(windows)]
fn open_exclusive(path: &Path) -> io::Result<File> {
    use std::os::windows::fs::OpenOptionsExt;

    const FILE_SHARE_READ: u32 = 1;
    const ERROR_SHARING_VIOLATION: i32 = 32;
    let opened = File::options().write(true).create(true).truncate(false).share_mode(FILE_SHARE_READ).open(path);
    opened.map_err(|error| if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) { busy() } else { error })
}

/// A file that, when a write fails, is truncated to where it was last flushed, and accepts no more writes.
struct RollbackFile {
    file: File,
    unflushed_bytes: u64,
    has_failed: bool,
}

impl RollbackFile {
    fn new(file: File) -> Self {
        Self { file, unflushed_bytes: 0, has_failed: false }
    }

    fn roll_back(&mut self) -> io::Result<()> {
        let end = self.file.stream_position()?;
        // What another program has appended since must stay.
        if end == self.file.metadata()?.len() {
            let start = end.saturating_sub(self.unflushed_bytes);
            self.file.set_len(start)?;
            self.file.seek(SeekFrom::Start(start))?;
        }
        Ok(())
    }
}

impl Write for RollbackFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.has_failed {
            return Err(io::Error::other("an earlier write has failed"));
        }
        let written = self.file.write(bytes);
        match &written {
            Ok(count) => self.unflushed_bytes += *count as u64,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(_) => {
                self.has_failed = true;
                // The write's own error is the one to report.
                _ = self.roll_back();
            }
        }
        written
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unflushed_bytes = 0;
        Ok(())
    }
}
