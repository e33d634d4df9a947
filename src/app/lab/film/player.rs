//! The film player. It plays a film live on a stage of its own, where the viewer may pause and explore.

use std::sync::Arc;

use super::{FilmCommand, Stage};
use crate::app::clip::{DEFAULT_STUDY_RUNS, DisplaySettings, RecordError};
use crate::app::lab::{AddressState, Command, Dialog, HistoryEntry, Lab, NextDocument};
use crate::film::{Cue, Film, Moment};
use crate::host::window;
use crate::scene::{LinkTarget, Scene, ShareLink};

/// A longer frame, as after a hidden tab, advances the film only this far, s.
const MAX_FRAME_TIME: f64 = 1.0;
/// Within this time of a shot's start, going back goes to the shot before it, s.
const REPLAY_TIME: f64 = 1.0;

pub struct Player {
    pub film: Arc<Film>,
    pub captions: Vec<Cue>,
    pub chapters: Vec<Cue>,
    pub stage: Stage,
    /// What the stage was last set to.
    pub moment: Moment,
    /// The film time, s.
    pub time: f64,
    pub is_playing: bool,
    /// Whether the viewer has changed the stage, which then no longer follows the film.
    pub is_exploring: bool,
    pub is_computing: bool,
    pub shows_captions: bool,
    pub shows_transcript: bool,
    /// Whether this is the storyboard's film.
    pub is_preview: bool,
    /// Whether the last frame was playing. Idle time before playback starts must not advance the film.
    was_playing: bool,
    /// What the address bar showed for the open scene, if the film has replaced it.
    scenes_address: Option<AddressState>,
}

impl Player {
    fn new(film: Arc<Film>, time: f64, light_theme: bool) -> Result<Box<Self>, RecordError> {
        let mut stage = Stage::new(DisplaySettings { selected: 0, light_theme, runs: DEFAULT_STUDY_RUNS });
        let moment = film.moment(time);
        stage.show(&film, &moment)?;
        Ok(Box::new(Self {
            captions: film.captions(),
            chapters: film.chapters(),
            is_playing: false,
            is_exploring: false,
            is_computing: true,
            shows_captions: true,
            shows_transcript: false,
            is_preview: false,
            was_playing: false,
            scenes_address: None,
            film,
            stage,
            moment,
            time,
        }))
    }

    /// The film time at which the next shot starts, or else this one or the one before it.
    pub fn adjacent_shot(&self, is_next: bool) -> f64 {
        let mut starts = self.film.shots.iter().map(|shot| shot.start);
        match is_next {
            true => starts.find(|start| *start > self.time).unwrap_or(self.film.length()),
            false => starts.rfind(|start| *start < self.time - REPLAY_TIME).unwrap_or(0.0),
        }
    }

    pub(super) fn apply(&mut self, command: FilmCommand) {
        match command {
            FilmCommand::TogglePlayback => {
                self.is_playing ^= true;
                self.go_to(if self.is_playing && self.time >= self.film.length() { 0.0 } else { self.time });
            }
            FilmCommand::Seek(time) => self.go_to(time),
            FilmCommand::ToggleCaptions => self.shows_captions ^= true,
            FilmCommand::ToggleTranscript => self.shows_transcript ^= true,
            FilmCommand::OnStage(index, command) => self.explore(index, *command),
            _ => {}
        }
    }

    fn go_to(&mut self, time: f64) {
        self.time = time.clamp(0.0, self.film.length());
        self.was_playing = false;
        if std::mem::take(&mut self.is_exploring) {
            self.stage.shown = None;
        }
    }

    fn explore(&mut self, index: usize, command: Command) {
        if !matches!(command, Command::ResizeView { .. } | Command::HighlightKey(_) | Command::DismissNotice) {
            (self.is_playing, self.is_exploring) = (false, true);
        }
        // Two views of one scene stay one scene.
        let panes = &self.film.shots[self.moment.shot].panes;
        let is_shared =
            matches!(command, Command::Set { .. } | Command::ResetSetting { .. } | Command::Seek(_) | Command::Kick)
                && panes.iter().all(|pane| pane.recipe == panes[0].recipe);
        for (_, lab) in self.stage.labs.iter_mut().enumerate().filter(|(other, _)| is_shared || *other == index) {
            lab.apply(command.clone());
            lab.dialog.take_if(|dialog| !matches!(dialog, Dialog::PlotTable(_)));
        }
    }

    fn advance(&mut self, elapsed: f64) -> Result<(), RecordError> {
        if std::mem::replace(&mut self.was_playing, self.is_playing) && self.is_playing {
            self.time += elapsed.min(MAX_FRAME_TIME);
        }
        self.is_playing &= self.time < self.film.length();
        if let Some(voice) = &self.film.voice {
            // While the voice is heard it is the clock, since a listener notices every jump in it.
            let heard = window::follow_voice(&voice.name, self.time + voice.from, self.is_playing);
            self.time = heard.map_or(self.time, |heard| (heard - voice.from).max(0.0));
        }
        self.time = self.time.min(self.film.length());
        if !self.is_exploring {
            let mut moment = self.film.moment(self.time.min(self.film.last_time()));
            // A slow machine finishes one run of a sweep before it starts the next.
            let is_running = self.stage.labs.iter().any(Lab::is_computing);
            let is_behind = is_running && self.stage.shown.is_some() && moment.shot == self.moment.shot;
            let wanted = moment.swept;
            moment.swept = if is_behind { self.moment.swept } else { wanted };
            self.stage.show(&self.film, &moment)?;
            self.moment = moment;
            self.is_computing = self.stage.poll() || self.moment.swept != wanted;
        } else {
            self.stage.labs.iter_mut().for_each(|lab| lab.set_light_theme(self.stage.display.light_theme));
            self.is_computing = self.stage.poll();
        }
        Ok(())
    }
}

impl Lab {
    /// Opens a film from a file or a link. One with no shots goes to the storyboard.
    pub fn open_film(&mut self, film: Film, link: Option<ShareLink>) {
        if let Some(path) = &film.file.path {
            self.preferences.add_recent_file(path);
            self.films.known_texts.insert(crate::host::files::absolute_path(path), film.file.text.clone());
        }
        if self.films.demonstration.is_some() {
            self.stop_demonstration();
        }
        if film.shots.is_empty() { self.edit_film(film.file) } else { self.watch_film(Arc::new(film), link) }
    }

    /// A film from a link waits for Play, since a browser allows no sound before a click.
    pub(super) fn watch_film(&mut self, film: Arc<Film>, link: Option<ShareLink>) {
        let is_playing = link.is_none() && !self.reduces_motion();
        let name = crate::film::builtin::find(&film.file.name).filter(|file| *file == film.file).map(|file| file.name);
        let entry = link.is_none().then_some(HistoryEntry::New);
        let address = link.or(name.map(|name| ShareLink::to(LinkTarget::Film(name))));
        self.start_player(film, 0.0, |player| player.is_playing = is_playing);
        if let Some((player, address)) = self.films.player.as_mut().zip(address) {
            player.scenes_address = Some(std::mem::take(&mut self.address));
            self.address.open(address, entry);
        }
    }

    pub(super) fn preview_film(&mut self, is_playing: bool) {
        let Some(film) = self.films.valid().cloned() else { return };
        let time = film.shots.get(self.films.selected).map_or(0.0, |shot| shot.start);
        self.start_player(film, time, |player| (player.is_playing, player.is_preview) = (is_playing, true));
    }

    fn start_player(&mut self, film: Arc<Film>, time: f64, configure: impl FnOnce(&mut Player)) {
        self.close_player();
        let warning = film.warnings.first().map(ToString::to_string);
        match Player::new(film, time, !self.palette().dark) {
            Ok(player) => {
                configure(self.films.player.insert(player));
                (self.playback.playing, self.notice) = (false, None);
                warning.into_iter().for_each(|warning| self.notify(warning));
            }
            Err(reason) => self.notify_error(format!("The film cannot be played: {reason}.")),
        }
    }

    pub(in crate::app::lab) fn close_player(&mut self) {
        let Some(player) = self.films.player.take() else { return };
        window::follow_voice("", 0.0, false);
        if let Some(address) = player.scenes_address {
            self.address = AddressState { pending: Some(HistoryEntry::New), ..address };
        }
        if player.is_preview {
            self.films.selected = player.moment.shot;
        }
    }

    pub(super) fn advance_player(&mut self, elapsed: f64) {
        let (is_light, is_covered) = (!self.palette().dark, self.is_modal());
        let Some(player) = &mut self.films.player else { return };
        player.stage.display.light_theme = is_light;
        player.is_playing &= !is_covered;
        if let Err(reason) = player.advance(elapsed) {
            self.close_player();
            self.notify_error(format!("The film has stopped: {reason}."));
        }
    }

    pub(super) fn edit_playing_film(&mut self) {
        match self.films.player.as_ref().map(|player| (player.is_preview, player.film.file.clone(), player.moment.shot))
        {
            Some((false, file, shot)) => {
                self.edit_film(file);
                self.films.selected = shot;
            }
            _ => self.open_storyboard(),
        }
    }

    pub(super) fn explore_in_lab(&mut self) {
        let Some(lab) = self.films.player.as_ref().and_then(|player| player.stage.labs.first()) else { return };
        self.request_switch_to(lab.as_next_document());
    }

    pub(super) fn open_selected_shot(&mut self) {
        let Some(film) = self.films.valid().cloned() else { return };
        let Some(shot) = film.shots.get(self.films.selected) else { return };
        let mut stage = Stage::new(DisplaySettings { selected: 0, light_theme: false, runs: 1 });
        match stage.show(&film, &shot.moment(self.films.selected, 0.0)) {
            Ok(()) => self.request_switch_to(stage.labs[0].as_next_document()),
            Err(reason) => self.notify_error(format!("Not opened: {reason}.")),
        }
    }

    /// This stage lab's scene and view. The scene has no path, so that saving it cannot put a shot's changes in its file.
    fn as_next_document(&self) -> NextDocument {
        let mut work = self.work();
        let file = crate::scene::SceneFile { path: None, ..work.scene.file.clone() };
        work.scene = Arc::new(file.read().unwrap_or_else(|_| Scene { file, ..(*work.scene).clone() }));
        work.future_hidden = false;
        NextDocument::Moment(Box::new(work), self.playback.time)
    }
}
