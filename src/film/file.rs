//! A film as text, and where it came from.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use toml_edit::DocumentMut;

use super::{Film, builtin, keys, read};
use crate::host;
use crate::scene::{Diagnostic, SceneError, SceneFile, ShareLink};

/// A film's TOML text, before it is parsed. Drafts are stored in this form, so no field may be renamed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct FilmFile {
    /// The name that messages use for the file.
    pub name: String,
    /// `None` for a film that is not saved.
    pub path: Option<PathBuf>,
    /// The folder that the film's relative paths start from.
    pub folder: PathBuf,
    pub text: String,
}

impl FilmFile {
    pub fn unsaved(name: &str, text: &str) -> Self {
        Self { name: name.to_owned(), text: text.to_owned(), ..Self::default() }
    }

    pub fn blank() -> Self {
        Self::unsaved("film", "[film]\ntitle = \"My film\"\nsize = \"1280x720\"\nfps = 30\n")
    }

    /// The film that a built-in name or a link stands for, if it is one and no file has that name.
    pub fn named(path: &Path) -> Result<Option<Self>, SceneError> {
        let name = path.to_string_lossy();
        if host::is_file(path) {
            Ok(None)
        } else if ShareLink::is_film_in(&name) {
            let film = ShareLink::parse(&name).and_then(|link| Self::in_link(&link));
            film.map_err(|reason| Diagnostic::new(reason).in_source("the link".to_owned()))
        } else {
            Ok(builtin::find(&name))
        }
    }

    /// The file as a film, if it is one. Films and scenes have the same extension, so their tables tell them apart.
    pub fn recognised(file: &SceneFile) -> Option<Self> {
        let SceneFile { name, path, folder, text, .. } = file;
        let starts_table = |line: &str| ["[film]", "[[shot]]"].iter().any(|table| line.trim().starts_with(table));
        let is_film = (text.contains("film") || text.contains("shot"))
            && match text.parse::<DocumentMut>() {
                Ok(document) => document.contains_key("film") || document.contains_key("shot"),
                Err(_) => text.lines().any(starts_table),
            };
        is_film.then(|| Self { name: name.clone(), path: path.clone(), folder: folder.clone(), text: text.clone() })
    }

    /// The title in `[film]`, whether or not the rest is valid.
    pub fn stated_title(&self) -> Option<String> {
        Some(self.document().ok()?.get(keys::FILM_TABLE)?.get(keys::FILM_TITLE.key)?.as_str()?.to_owned())
    }

    pub fn with_text(&self, text: String) -> Self {
        Self { name: self.name.clone(), path: self.path.clone(), folder: self.folder.clone(), text }
    }

    /// Parses and validates the text, and the scenes that it names.
    pub fn read(&self) -> Result<Film, SceneError> {
        self.read_after(None)
    }

    /// As [`Self::read`], but the scenes that an `earlier` version has are not parsed again.
    pub fn read_after(&self, earlier: Option<&Film>) -> Result<Film, SceneError> {
        read::film(self, &self.document()?, earlier).map_err(|diagnostic| diagnostic.in_file(&self.name, &self.text))
    }

    pub(super) fn document(&self) -> Result<DocumentMut, SceneError> {
        if self.text.len() as u64 > SceneFile::MAX_BYTES {
            let message = format!("a film may have at most {} MiB of text", SceneFile::MAX_BYTES >> 20);
            return Err(Diagnostic::new(message).in_source(self.name.clone()));
        }
        self.text.parse().map_err(|error| SceneError::of_syntax(&error, &self.name, &self.text))
    }
}
