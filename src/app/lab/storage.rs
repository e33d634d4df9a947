//! The app's own folder: the settings, and a copy of unsaved work in case of a crash.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::document::TypedScript;
use super::{Document, Preferences};
use crate::exchange::PendingFile;
use crate::scene::SceneFile;

const SETTINGS: &str = "settings.toml";
const DRAFTS: &str = "unsaved";

/// The default has no folder, for a lab that is only filmed.
#[derive(Default)]
pub struct Storage {
    folder: Option<PathBuf>,
    kept_preferences: Preferences,
    draft: Option<DraftFile>,
    /// What was last kept, or failed to be: a failure is told once.
    kept_text: Option<String>,
    kept_typed: Option<Typed>,
}

/// Its lock is held for as long as its window lives, so an unlocked one is from a crash.
struct DraftFile {
    path: PathBuf,
    _lock: File,
}

#[derive(Serialize, Deserialize)]
struct Draft {
    name: String,
    path: Option<PathBuf>,
    #[serde(default)]
    folder: Option<PathBuf>,
    text: String,
    #[serde(default)]
    typed: Option<Typed>,
}

/// What was typed over the last good text, and has a mistake.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Typed {
    pub text: String,
    pub script: Option<TypedScript>,
}

/// Work that a window left behind.
pub struct Orphan {
    pub file: SceneFile,
    typed: Option<Typed>,
    draft: DraftFile,
}

impl DraftFile {
    fn claim(path: PathBuf) -> std::io::Result<Self> {
        // Windows locks a file only if it is open to read or write; appending will not do.
        let lock =
            File::options().read(true).write(true).create(true).truncate(false).open(path.with_extension("lock"))?;
        lock.try_lock()?;
        Ok(Self { path, _lock: lock })
    }

    fn remove(self) {
        let paths = [self.path.clone(), self.path.with_extension("lock")];
        drop(self);
        for path in paths {
            // One that stays is only offered again.
            let _ = fs::remove_file(path);
        }
    }
}

impl Orphan {
    pub fn discard(self) {
        self.draft.remove();
    }
}

impl Storage {
    pub fn at(folder: &Path) -> Self {
        Self { folder: Some(folder.to_owned()), ..Self::default() }
    }

    pub fn folder_of_user() -> PathBuf {
        let usual = || dirs::config_dir().unwrap_or_else(std::env::temp_dir).join("slewlab");
        std::env::var_os("SLEWLAB_CONFIG_DIR").map_or_else(usual, PathBuf::from)
    }

    /// With a complaint if there are settings that cannot be read.
    pub(super) fn load_preferences(&mut self) -> (Preferences, Option<String>) {
        let path = self.folder.as_ref().map(|folder| folder.join(SETTINGS));
        let Some((Ok(text), path)) = path.map(|path| (crate::text::read_linked(&path, 4 << 20), path)) else {
            return (Preferences::default(), None);
        };
        match toml_edit::de::from_str::<Preferences>(&text) {
            Ok(preferences) => {
                self.kept_preferences = preferences.clone();
                (preferences, None)
            }
            Err(error) => (
                Preferences::default(),
                Some(format!("{} cannot be read, so the usual settings are used: {}", path.display(), error.message())),
            ),
        }
    }

    pub(super) fn orphan(&self) -> Option<Orphan> {
        let paths = fs::read_dir(self.folder.as_ref()?.join(DRAFTS)).ok()?.flatten().map(|entry| entry.path());
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "json")).find_map(|path| {
            let Draft { name, path: home, folder, text, typed } =
                serde_json::from_slice(&fs::read(&path).ok()?).ok()?;
            let folder = folder.or(home.as_deref().and_then(Path::parent).map(Path::to_owned)).unwrap_or_default();
            Some(Orphan {
                file: SceneFile { name, path: home, folder, text },
                typed,
                draft: DraftFile::claim(path).ok()?,
            })
        })
    }

    /// The orphan's copy stays until its work is saved or given up.
    pub(super) fn adopt(&mut self, orphan: Orphan) -> Option<Typed> {
        self.forget_draft();
        (self.draft, self.kept_text, self.kept_typed) = (Some(orphan.draft), Some(orphan.file.text), orphan.typed);
        self.kept_typed.clone()
    }

    pub(super) fn forget_draft(&mut self) {
        (self.kept_text, self.kept_typed) = (None, None);
        if let Some(draft) = self.draft.take() {
            draft.remove();
        }
    }

    /// Writes whatever has changed since the last call.
    pub(super) fn keep(&mut self, preferences: &Preferences, document: &Document) -> Result<(), String> {
        let Some(folder) = &self.folder.clone() else { return Ok(()) };
        if self.kept_preferences != *preferences {
            self.kept_preferences = preferences.clone();
            self.write_preferences(folder).map_err(|error| format!("The settings cannot be kept: {error}"))?;
        }
        let typed =
            document.draft.as_ref().map(|draft| Typed { text: draft.text.clone(), script: draft.script.clone() });
        if !document.has_unsaved_work() {
            self.forget_draft();
        } else if self.kept_text.as_ref() != Some(&document.file().text) || self.kept_typed != typed {
            self.kept_typed = typed;
            let first_try = self.kept_text.replace(document.file().text.clone()).is_none();
            if let Some(error) = self.write_draft(folder, document.file()).err().filter(|_| first_try) {
                return Err(format!("Unsaved work will not survive a crash: {error}"));
            }
        }
        Ok(())
    }

    fn write_preferences(&self, folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
        fs::create_dir_all(folder)?;
        let text = toml_edit::ser::to_string_pretty(&self.kept_preferences)?;
        Ok(PendingFile::save(&folder.join(SETTINGS), text.as_bytes())?)
    }

    fn write_draft(&mut self, folder: &Path, file: &SceneFile) -> Result<(), Box<dyn std::error::Error>> {
        let draft = match self.draft.take() {
            Some(draft) => draft,
            None => {
                let (folder, now) = (folder.join(DRAFTS), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default());
                fs::create_dir_all(&folder)?;
                DraftFile::claim(folder.join(format!("{}-{}.json", now.as_nanos(), std::process::id())))?
            }
        };
        let path = file.path.as_deref().map(std::path::absolute).transpose();
        let place = &self.draft.insert(draft).path;
        Ok(PendingFile::save(
            place,
            &serde_json::to_vec(&Draft {
                name: file.name.clone(),
                path: path?,
                folder: std::path::absolute(&file.folder).ok(),
                text: file.text.clone(),
                typed: self.kept_typed.clone(),
            })?,
        )?)
    }
}
