//! Files that came in a link or in a lesson's file. They are held in memory, under a folder that is on no disk.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{FileStamp, lock_ignoring_poison};

/// The contents of files, by name.
pub type AttachedFiles = BTreeMap<String, Arc<[u8]>>;

const FOLDER_PREFIX: &str = "<attached ";

/// A folder is never removed, since the undo history may hold a scene that names its files.
static FOLDERS: Mutex<BTreeMap<u64, AttachedFiles>> = Mutex::new(BTreeMap::new());

/// Makes `files` readable anywhere under the folder that is returned. The same files always get the same folder.
pub fn mount(files: &AttachedFiles) -> PathBuf {
    let mut hasher = DefaultHasher::new();
    files.hash(&mut hasher);
    let mut id = hasher.finish();
    let mut folders = lock_ignoring_poison(&FOLDERS);
    while folders.entry(id).or_insert_with(|| files.clone()) != files {
        id = id.wrapping_add(1);
    }
    format!("{FOLDER_PREFIX}{id}>").into()
}

fn folder_id(path: &Path) -> Option<u64> {
    path.iter().find_map(|part| part.to_str()?.strip_prefix(FOLDER_PREFIX)?.strip_suffix('>')?.parse().ok())
}

/// Whether the path is in such a folder, and so must not be looked for anywhere else.
pub fn holds(path: &Path) -> bool {
    folder_id(path).is_some()
}

fn contents(path: &Path) -> Option<Arc<[u8]>> {
    lock_ignoring_poison(&FOLDERS).get(&folder_id(path)?)?.get(path.file_name()?.to_str()?).cloned()
}

pub(super) fn stamp(path: &Path) -> Option<FileStamp> {
    contents(path).map(|bytes| FileStamp { version: 0, length: bytes.len() as u64 })
}

pub(super) fn read(path: &Path, max_bytes: u64) -> io::Result<Vec<u8>> {
    let bytes = contents(path).ok_or_else(|| io::Error::other("it is not attached to the lesson"))?;
    Ok(bytes[..(bytes.len() as u64).min(max_bytes) as usize].to_vec())
}
