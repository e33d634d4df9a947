//! The hidden files and folders that hold unfinished output. An interrupt runs no destructors, so they are listed here.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{fs, io};

use crate::host::lock_ignoring_poison;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Keeps a path on the list until it is dropped.
pub struct Registration(PathBuf);

impl Drop for Registration {
    fn drop(&mut self) {
        lock_ignoring_poison(&PATHS).retain(|path| *path != self.0);
    }
}

/// Creates a hidden file or folder, and lists it in the same step.
pub fn create<T: AsRef<Path>>(make: impl FnOnce(&tempfile::Builder) -> io::Result<T>) -> io::Result<(T, Registration)> {
    let mut paths = lock_ignoring_poison(&PATHS);
    let created = make(tempfile::Builder::new().prefix(".slewlab-"))?;
    let path = created.as_ref().to_owned();
    paths.push(path.clone());
    Ok((created, Registration(path)))
}

/// Runs `work`, delaying any interrupt until it is done. `work` must neither create nor drop a [`Registration`].
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _paths = lock_ignoring_poison(&PATHS);
    work()
}

/// Removes every listed path, and calls `end` to end the process. No other thread can create a temporary file
/// meanwhile.
pub fn remove_all_then(end: impl FnOnce()) {
    let paths = lock_ignoring_poison(&PATHS);
    for path in paths.iter() {
        // The process is ending, so nothing more can be done about a failure.
        _ = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    }
    end();
}
