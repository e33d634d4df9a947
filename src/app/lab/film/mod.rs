//! Films in the window: the storyboard's film, the player, and the capture of a demonstration. The open scene is no part
//! of a film, so none of them changes it.

mod command;
mod demonstration;
mod editing;
mod files;
mod player;
mod simplify;
mod stage;
mod view_snapshot;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

#[cfg(test)]
pub use command::FilmCommandKind;
pub use command::{FilmCommand, FilmPurpose};
pub use demonstration::Demonstration;
#[cfg(test)]
pub use editing::FilmEditKind;
pub use editing::{FilmEdit, shot_key};
pub use files::VOICE_EXTENSIONS;
pub use player::Player;
pub use stage::Stage;

use super::Lab;
use super::drafts::Drafts;
use crate::film::{Film, FilmFile};
use crate::quantity::Key;
use crate::scene::SceneError;

#[derive(Default)]
pub struct Films {
    pub drafts: Drafts<FilmFile>,
    /// The storyboard's film, as it last was with no error.
    pub film: Option<Arc<Film>>,
    /// The error in the storyboard's text, if it has one.
    pub error: Option<SceneError>,
    pub is_storyboard_open: bool,
    /// Whether the storyboard shows the film's text, in place of its shots.
    pub shows_text: bool,
    /// The index of the selected shot.
    pub selected: usize,
    pub player: Option<Box<Player>>,
    pub demonstration: Option<Box<Demonstration>>,
    /// What the latest undo step changes, while more of the same may join it.
    open_step: Option<OpenStep>,
    /// The text of each film's file when it was last read or written, for detecting edits made elsewhere.
    known_texts: HashMap<PathBuf, String>,
}

#[derive(Clone, PartialEq)]
enum OpenStep {
    Typing,
    Dragging(Key),
    Demonstration,
}

impl Films {
    /// The storyboard's film, if its text has no error.
    pub fn valid(&self) -> Option<&Arc<Film>> {
        self.film.as_ref().filter(|_| self.error.is_none())
    }

    pub fn file(&self) -> Option<&FilmFile> {
        self.drafts.current().map(|draft| &draft.content)
    }

    pub fn needs_continuous_frames(&self) -> bool {
        self.demonstration.is_some()
            || self.player.as_ref().is_some_and(|player| player.is_playing || player.is_computing)
    }

    /// Reads the current draft again.
    fn read(&mut self) {
        let Some(read) = self.file().map(|file| file.read_after(self.film.as_deref())) else { return };
        self.error = read.map(|film| self.film = Some(Arc::new(film))).err();
        self.shows_text |= self.error.is_some();
        self.selected = self.selected.min(self.film.as_ref().map_or(0, |film| film.shots.len().saturating_sub(1)));
    }
}

impl Lab {
    /// Advances the player and the demonstration. `elapsed` is the real time since the last frame, s.
    pub(super) fn poll_films(&mut self, elapsed: f64) {
        self.advance_player(elapsed);
        self.sample_demonstration(elapsed);
    }

    pub fn shows_storyboard(&self) -> bool {
        let films = &self.films;
        films.is_storyboard_open
            && films.player.is_none()
            && films.demonstration.is_none()
            && !self.presenting
            && !self.is_embedded
    }

    /// Opens the storyboard, on the film that was last changed or else on a new one.
    fn open_storyboard(&mut self) {
        self.films.drafts.load(&self.storage);
        if self.films.file().is_none() {
            self.films.drafts.add(FilmFile::blank());
        }
        self.close_player();
        (self.films.is_storyboard_open, self.presenting) = (true, false);
        self.films.read();
    }

    /// Opens the storyboard on `file`. The film that it had stays among the drafts.
    fn edit_film(&mut self, file: FilmFile) {
        self.films.drafts.load(&self.storage);
        // A draft outlives the working directory.
        let absolute = crate::host::files::absolute_path;
        let folder = file.path.as_deref().map(absolute).and_then(|path| Some(path.parent()?.to_owned()));
        self.films.drafts.add(FilmFile {
            path: file.path.as_deref().map(absolute),
            folder: folder.unwrap_or(file.folder),
            ..file
        });
        self.choose_film(self.films.drafts.current);
    }

    fn choose_film(&mut self, index: usize) {
        let films = &mut self.films;
        films.drafts.current = index.min(films.drafts.all.len().saturating_sub(1));
        (films.film, films.selected, films.shows_text, films.open_step) = (None, 0, false, None);
        if films.drafts.current().is_some_and(|draft| draft.is_deleted) {
            self.store_film();
        }
        self.open_storyboard();
    }

    fn delete_film(&mut self) {
        self.films.drafts.current_mut().into_iter().for_each(|draft| draft.delete());
        self.notify("The film is deleted. It stays under My films until Slewlab is closed.");
        self.edit_film(FilmFile::blank());
    }

    /// Gives the film new text, as one undo step or as a part of the latest one, and stores it.
    fn replace_film_text(&mut self, text: String, step: Option<OpenStep>) {
        let Some(draft) = self.films.drafts.current_mut().filter(|draft| draft.content.text != text) else { return };
        let joins_last = step.is_some() && step == self.films.open_step;
        draft.replace(draft.content.with_text(text), joins_last);
        self.films.open_step = step;
        self.store_film();
    }

    fn store_film(&mut self) {
        if let Some(Err(error)) = self.films.drafts.current_mut().map(|draft| draft.store(&self.storage)) {
            self.notify_error(error);
        }
    }

    /// Whether Undo, or Redo, is for the film: it is in sight, and its step is later than the scene's.
    pub(super) fn is_film_step_next(&self, is_redo: bool) -> bool {
        let of_film = self.films.drafts.current().and_then(|draft| draft.next_step(is_redo));
        self.shows_storyboard() && of_film > self.document.history.next_step(is_redo)
    }

    pub(super) fn undo_in_film(&mut self, is_redo: bool) {
        let Some(draft) = self.films.drafts.current_mut() else { return };
        // Saving is not an edit, so the film stays where it was last saved.
        let place = draft.content.with_text(String::new());
        draft.undo(is_redo);
        draft.content = place.with_text(std::mem::take(&mut draft.content.text));
        self.films.open_step = None;
        self.store_film();
        self.films.read();
    }

    /// Ends a drag, so that the next edit of the film or of the player's scene starts a new undo step.
    pub(super) fn end_film_gesture(&mut self) {
        self.films.open_step.take_if(|step| matches!(step, OpenStep::Dragging(_)));
        let labs = self.films.player.iter_mut().flat_map(|player| &mut player.stage.labs);
        labs.for_each(|lab| lab.apply(super::Command::EndGesture));
    }
}
