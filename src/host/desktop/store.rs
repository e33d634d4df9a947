//! Slewlab's configuration folder: the settings, and drafts of unsaved work.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::files::{self, StagedFile};
use crate::host::{SystemTime, is_file};

const SETTINGS: &str = "settings.toml";
const DRAFTS: &str = "unsaved";
const MAX_BYTES: u64 = 32 << 20;

/// Persistent storage for the settings and the drafts: a folder on disk.
pub struct ConfigStore {
    folder: PathBuf,
}

/// Storage for one draft of unsaved work. A window locks its slot until it closes, so a slot that is not locked was
/// left by a crash.
pub struct DraftSlot {
    path: PathBuf,
    _lock: File,
}

fn read(path: &Path) -> Option<Vec<u8>> {
    is_file(path).then(|| files::read(path, MAX_BYTES).ok())?
}

fn write(path: &Path, text: &str) -> io::Result<()> {
    let mut file = StagedFile::new(path)?;
    let mut rest = text.as_bytes();
    while !rest.is_empty() {
        rest = &rest[file.write(rest)?..];
    }
    file.commit()
}

/// Opens the file whose lock stands for `path`.
fn open_lock(path: &Path) -> io::Result<File> {
    // Windows locks a file only if it is open for reading or writing, not for appending.
    File::options().read(true).write(true).create(true).truncate(false).open(path.with_extension("lock"))
}

impl ConfigStore {
    pub fn at(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// The current user's store.
    pub fn for_user() -> Self {
        let default_folder = || dirs::config_dir().unwrap_or_else(std::env::temp_dir).join("slewlab");
        Self::at(&std::env::var_os("SLEWLAB_CONFIG_DIR").map_or_else(default_folder, PathBuf::from))
    }

    /// Where the settings are stored, for messages.
    pub fn settings_location(&self) -> String {
        self.folder.join(SETTINGS).display().to_string()
    }

    pub fn settings(&self) -> Option<Vec<u8>> {
        read(&self.folder.join(SETTINGS))
    }

    /// Keeps other windows from changing the settings until the result is dropped. It gives up after a tenth of a second,
    /// so that a window that has hung cannot hang this one.
    pub fn lock_settings(&self) -> Option<File> {
        let lock = open_lock(&self.folder.join(SETTINGS)).ok()?;
        for _ in 0..50 {
            match lock.try_lock() {
                Err(fs::TryLockError::WouldBlock) => std::thread::sleep(std::time::Duration::from_millis(2)),
                outcome => return outcome.ok().map(|()| lock),
            }
        }
        None
    }

    pub fn save_settings(&self, text: &str) -> io::Result<()> {
        fs::create_dir_all(&self.folder)?;
        write(&self.folder.join(SETTINGS), text)
    }

    /// The drafts that no window has locked, each with its contents.
    pub fn abandoned_drafts(&self) -> impl Iterator<Item = (DraftSlot, Vec<u8>)> {
        let paths = fs::read_dir(self.folder.join(DRAFTS)).into_iter().flatten().flatten().map(|entry| entry.path());
        let drafts = paths.filter(|path| path.extension().is_some_and(|extension| extension == "json"));
        drafts.filter_map(|path| read(&path).and_then(|bytes| Some((DraftSlot::claim(path).ok()?, bytes))))
    }

    /// Allocates storage for a new draft.
    pub fn new_slot(&self) -> io::Result<DraftSlot> {
        let folder = self.folder.join(DRAFTS);
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        fs::create_dir_all(&folder)?;
        DraftSlot::claim(folder.join(format!("{}-{}.json", now.as_nanos(), std::process::id())))
    }
}

impl DraftSlot {
    fn claim(path: PathBuf) -> io::Result<Self> {
        let lock = open_lock(&path)?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    pub fn read(&self) -> Option<Vec<u8>> {
        read(&self.path)
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        write(&self.path, text)
    }

    pub fn remove(self) {
        let paths = [self.path.clone(), self.path.with_extension("lock")];
        drop(self);
        for path in paths {
            // If removal fails, the draft is merely offered again.
            let _ = fs::remove_file(path);
        }
    }
}
