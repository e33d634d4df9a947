//! Reads what a class has handed in from disk: a folder, a zip archive or one file.

use std::fs::{self, File};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipResult;

use crate::analysis::assignment::uploads::{UploadError, Uploads, is_archive, is_system_file};
use crate::host::work::block_on;

/// How many levels of folders are searched. A course site gives each student a folder.
const MAX_FOLDER_DEPTH: usize = 3;

pub fn read(root: &Path) -> Result<Uploads, UploadError> {
    let mut uploads = Uploads::default();
    let name = root.display().to_string();
    match root.is_file() {
        true if is_archive(&name) => {
            let archive = open_archive(root).map_err(|error| UploadError::Unreadable(name, error))?;
            block_on(uploads.add_archive(archive, "", root))?;
        }
        true => uploads.add_text_file(name, root)?,
        false => add_folder(&mut uploads, root, "", 0)?,
    }
    Ok(uploads)
}

fn open_archive(path: &Path) -> ZipResult<ZipArchive<File>> {
    ZipArchive::new(File::open(path)?)
}

fn add_folder(uploads: &mut Uploads, folder: &Path, prefix: &str, depth: usize) -> Result<(), UploadError> {
    let fail = |error| UploadError::Folder(folder.display().to_string(), error);
    let mut entries: Vec<_> = fs::read_dir(folder).and_then(Iterator::collect).map_err(fail)?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries.iter().filter(|entry| !is_system_file(&entry.file_name().to_string_lossy())) {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        let path = entry.path();
        match entry.file_type().map_err(fail)? {
            kind if kind.is_symlink() => {
                uploads.add_unreadable(name, "it is a symbolic link, which is not followed", &path)?
            }
            kind if kind.is_dir() && depth < MAX_FOLDER_DEPTH => {
                add_folder(uploads, &path, &format!("{name}/"), depth + 1)?
            }
            kind if kind.is_dir() => {
                uploads.add_unreadable(name, format!("it is a folder over {MAX_FOLDER_DEPTH} levels down"), &path)?
            }
            _ if is_archive(&name) && path.is_file() => match open_archive(&path) {
                Ok(archive) => block_on(uploads.add_archive(archive, &format!("{name}/"), &path))?,
                Err(error) => uploads.add_unreadable(name, error, &path)?,
            },
            _ => uploads.add_text_file(name, &path)?,
        }
    }
    Ok(())
}
