//! A film's files: saving it, and its voice.

use std::path::{Path, PathBuf};

use super::{FilmEdit, FilmPurpose};
use crate::app::lab::{Dialog, FilePurpose, Lab, LabError};
use crate::export::{PendingFile, check_not_linked};
use crate::film::{FilmEditor, FilmFile, keys};
use crate::host::{files, has_extension};
use crate::quantity::Key;
use crate::scene::{LinkedFile, SceneError, SceneFile};

pub const VOICE_EXTENSIONS: [&str; 4] = ["m4a", "wav", "mp3", "mp4"];

impl Lab {
    /// Opens a film's file. One with an error goes to the storyboard, where its text can be mended.
    pub(in crate::app::lab) fn open_film_file(&mut self, file: FilmFile, read: Result<crate::film::Film, SceneError>) {
        match read {
            Ok(film) => self.open_film(film, None),
            Err(error) if self.is_embedded || self.films.demonstration.is_some() => self.notify_error(error),
            Err(_) => {
                self.films
                    .known_texts
                    .extend(file.path.as_deref().map(|it| (files::absolute_path(it), file.text.clone())));
                self.edit_film(file);
            }
        }
    }

    /// Gives dropped files to a film, if they are for one. Returns whether they were.
    pub(in crate::app::lab) fn take_film_files(&mut self, paths: &[PathBuf]) -> bool {
        let is_film = |path: &&PathBuf| {
            has_extension(path, &["toml"])
                && SceneFile::open(path).is_ok_and(|file| FilmFile::recognised(&file).is_some())
        };
        // A film names the scenes and the voice that come with it.
        if let Some(film) = paths.iter().filter(|_| paths.len() > 1).find(is_film) {
            self.open_path(film);
            return true;
        }
        // In a browser, the film may have been waiting for a scene's file.
        if self.shows_storyboard() && self.films.error.is_some() {
            self.films.read();
            if self.films.error.is_none() {
                self.films.shows_text = false;
                return true;
            }
        }
        paths.iter().find(|path| has_extension(path, &VOICE_EXTENSIONS)).map(|path| self.use_voice(path)).is_some()
    }

    fn use_voice(&mut self, path: &Path) {
        let named = self.films.player.as_ref().and_then(|player| player.film.voice.as_ref()?.path.file_name());
        if named.is_some() && named == path.file_name() {
            return self.notify("That is this film's voice.");
        }
        let Some(film) = self.films.valid().filter(|_| self.shows_storyboard()) else {
            return self
                .notify_error("A sound file is a film's voice: open File → Film → Make a film, and drop it there.");
        };
        let absolute = files::absolute_path(path).to_string_lossy().into_owned();
        let linked = LinkedFile { key: String::new(), path: path.to_owned() };
        let written = film.file.path.as_deref().map_or(absolute.clone(), |film| linked.relative_to(film, &absolute));
        self.edit_storyboard(&FilmEdit::Set(Key::from(keys::FILM_TABLE).child_for(&keys::VOICE), written.into()));
    }

    pub(in crate::app::lab) fn use_film_file(&mut self, purpose: FilmPurpose, path: PathBuf) {
        match purpose {
            FilmPurpose::Save => self.save_film_to(&path),
            FilmPurpose::Voice => self.use_voice(&path),
            FilmPurpose::Record(format) => self.record_film(&path, format),
        }
    }

    /// Saves to the film's file, unless it has none or that has been edited elsewhere.
    pub(super) fn save_film(&mut self) {
        let is_as_known = |path: &PathBuf| match SceneFile::open(path) {
            Ok(file) if files::ARE_ON_DISK => {
                self.films.known_texts.get(&files::absolute_path(path)) == Some(&file.text)
            }
            _ => true,
        };
        match self.films.file().and_then(|file| file.path.clone()).filter(is_as_known) {
            Some(path) => self.save_film_to(&path),
            None => self.dialog = Some(Dialog::PickFile(FilePurpose::Film(FilmPurpose::Save))),
        }
    }

    fn save_film_to(&mut self, path: &Path) {
        let path = files::absolute_path(path);
        match self.write_film(&path) {
            Ok(text) => {
                self.films.known_texts.insert(path.clone(), text.clone());
                let SceneFile { name, path: saved, folder, text, .. } = SceneFile::at(&path, text);
                if let Some(draft) = self.films.drafts.current_mut() {
                    draft.replace(FilmFile { name, path: saved, folder, text }, true);
                }
                self.store_film();
                self.films.read();
                self.preferences.add_recent_file(&path);
                self.notify(format!("Saved the film as {}", path.display()));
            }
            Err(reason) => self.notify_error(format!("Not saved: {reason}")),
        }
    }

    /// Writes the film, and returns its text. Text with an error is written as it is.
    fn write_film(&self, path: &Path) -> Result<String, LabError> {
        let mut text = self.films.file().map(|file| file.text.clone()).unwrap_or_default();
        if let Some(film) = self.films.valid() {
            let named = film.input_paths().into_iter().filter(|input| Some(input) != film.file.path.as_ref());
            check_not_linked(path, &named.collect::<Vec<_>>())?;
            let mut editor = FilmEditor::new(&film.file)?;
            editor.rewrite_paths(film, path)?;
            text = editor.text();
        }
        PendingFile::save(path, text.as_bytes())?;
        Ok(text)
    }
}
