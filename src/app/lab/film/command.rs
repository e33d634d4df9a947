//! The commands of the storyboard and of the film player.

use std::sync::Arc;

use super::{FilmEdit, OpenStep};
use crate::app::clip::ClipFormat;
use crate::app::lab::error::require;
use crate::app::lab::{Command, Dialog, FilePurpose, Lab, LabError};
use crate::film::{Film, FilmFile};

/// The arrow keys move a film by this much, s.
const SKIP: f64 = 5.0;

#[derive(Clone)]
#[cfg_attr(test, derive(strum::EnumDiscriminants), strum_discriminants(name(FilmCommandKind), derive(strum::EnumIter)))]
pub enum FilmCommand {
    OpenStoryboard,
    CloseStoryboard,
    New,
    /// Turns to the draft with this index.
    ChooseDraft(usize),
    Delete,
    Save,
    ToggleText,
    Type(String),
    /// Selects the shot with this index.
    Select(usize),
    Edit(FilmEdit),
    /// Opens the selected shot's scene and view in the lab.
    OpenShot,
    StartDemonstration,
    StopDemonstration,
    Preview,
    Record,
    Share,

    Watch(Arc<Film>),
    TogglePlayback,
    /// Goes to this film time, s.
    Seek(f64),
    ToggleCaptions,
    ToggleTranscript,
    /// Opens the scene that the player shows, as the viewer has changed it, in the lab.
    ExploreInLab,
    EditCopy,
    Leave,
    /// A command for the lab of the player's pane with this index.
    OnStage(usize, Box<Command>),
}

/// What a file dialog's path is for, in the storyboard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FilmPurpose {
    Save,
    Voice,
    Record(ClipFormat),
}

impl FilmPurpose {
    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::Save => ("Save the film as…", "Saves the film's text under a new name."),
            Self::Voice => ("Choose the voice…", "A narration for the film: a phone's voice memo, or a WAV or MP3 file."),
            Self::Record(ClipFormat::Gif) => ("Record the film as a GIF…", "A silent, looping image in 255 colours. Keep it small."),
            Self::Record(ClipFormat::Frames) => ("Record the film as frames…", "A folder of numbered PNG files, which may be transparent."),
            Self::Record(_) => ("Record the film as an MP4…", "A video with the voice and chapters, and its captions in a .vtt file."),
        }
    }
}

impl FilmCommand {
    /// The label and the tooltip.
    #[rustfmt::skip]
    pub fn words(&self) -> (&'static str, &'static str) {
        match self {
            Self::OpenStoryboard => ("Make a film", "Opens the storyboard: shots, holds, sweeps, captions and a voice."),
            Self::CloseStoryboard => ("Close the storyboard", "Your film is kept."),
            Self::New => ("New film", "Starts another film. The others stay under My films."),
            Self::ChooseDraft(_) => ("Choose one of my films", "Shows it in the storyboard."),
            Self::Delete => ("Delete this film", "It stays under My films until Slewlab is closed. No file is deleted."),
            Self::Save => ("Save the film", "Saves the film's text, which `slewlab record` and File → Open take."),
            Self::ToggleText => ("Film text", "The film as a file, to read or to edit."),
            Self::Type(_) => ("Film text", "The shots update as you type."),
            Self::Select(_) => ("Select a shot", "Shows its times and its caption."),
            Self::Edit(edit) => edit.words(),
            Self::OpenShot => ("Open in the lab", "Opens this shot's scene and view, to change them."),
            Self::StartDemonstration => ("Record my demonstration", "Adds what you now do to the film: sliders, camera, playhead and scenes. It records no sound."),
            Self::StopDemonstration => ("Stop the demonstration", "Ends the capture, and shows its shots in the storyboard."),
            Self::Preview => ("Preview", "Plays the film from the selected shot, as a viewer sees it."),
            Self::Record => ("Record the film", "Writes the film as a video, at full quality."),
            Self::Share => ("Share the film", "Copies a link that plays the film live."),

            Self::Watch(_) => ("Watch a film", "Plays the film live. Pause it to turn the view and move the sliders."),
            Self::TogglePlayback => ("Play or pause", "Resuming puts the scene back as the film has it."),
            Self::Seek(_) => ("Film time", "Moves through the film."),
            Self::ToggleCaptions => ("Captions", "Shows or hides the captions."),
            Self::ToggleTranscript => ("Transcript", "The film's chapters and captions. Choose one to go there."),
            Self::ExploreInLab => ("Open in the lab", "Leaves the film for this scene, with all its controls."),
            Self::EditCopy => ("Edit", "Opens this film in the storyboard."),
            Self::Leave => ("Leave the film", "Goes back to your scene."),
            Self::OnStage(..) => ("Explore", "Pauses the film, and changes its scene."),
        }
    }

    pub fn commits_field(&self) -> bool {
        matches!(self, Self::Edit(FilmEdit::Set(..)))
            || matches!(self, Self::OnStage(_, inner) if inner.commits_field())
    }

    pub fn is_passive(&self) -> bool {
        matches!(self, Self::Seek(_)) || matches!(self, Self::OnStage(_, inner) if inner.is_passive())
    }
}

impl Command {
    /// Whether this concerns the window as a whole, and so works while a film covers the open scene.
    fn works_over_film(&self) -> bool {
        use Command::*;
        let opens =
            matches!(self, New | Open | OpenScene(_) | OpenPaths(_) | OpenLink(_) | BeginLesson(_) | CancelLoad | Quit);
        let is_look = matches!(self, ToggleTheme | ToggleSystemTheme | ToggleReducedMotion | ToggleCharacterShortcuts);
        let is_window =
            matches!(self, Larger | Smaller | SetGraphics(_) | TogglePresent | LeavePresent | Help | OpenPalette);
        let answers = matches!(
            self,
            CloseDialog | Answer(_) | UsePath(..) | SetImportOptions(_) | RejectEntry(_) | DismissNotice
        );
        let shows = matches!(
            self,
            ShowDialog(
                Dialog::Scenes
                    | Dialog::Lessons
                    | Dialog::Films
                    | Dialog::PasteLink
                    | Dialog::PickFile(FilePurpose::Film(_))
            )
        );
        opens
            || is_look
            || is_window
            || answers
            || shows
            || matches!(self, Film(_) | Share | SetSite(_) | CancelRecording | EndGesture)
    }
}

impl Lab {
    /// What a command means for a film. Save is for the storyboard if that was changed last. In the player, the playback
    /// keys move the film, and a scene's keys explore it.
    pub(in crate::app::lab) fn as_film_command(&self, command: &Command) -> Option<FilmCommand> {
        if matches!(command, Command::Save) && self.is_film_step_next(false) {
            return Some(FilmCommand::Save);
        }
        let player = self.films.player.as_ref()?;
        Some(match command {
            Command::TogglePlayback => FilmCommand::TogglePlayback,
            Command::Restart => FilmCommand::Seek(0.0),
            Command::StepBack => FilmCommand::Seek(player.time - SKIP),
            Command::StepForward => FilmCommand::Seek(player.time + SKIP),
            Command::SkipBack | Command::PreviousScene => FilmCommand::Seek(player.adjacent_shot(false)),
            Command::SkipForward | Command::NextScene => FilmCommand::Seek(player.adjacent_shot(true)),
            Command::Record => FilmCommand::Record,
            Command::Back if !self.presenting => FilmCommand::Leave,
            Command::NextCamera
            | Command::NextController
            | Command::ToggleHideFuture
            | Command::Kick
            | Command::Undo
            | Command::Redo => FilmCommand::OnStage(0, Box::new(command.clone())),
            _ => return None,
        })
    }

    /// Refuses what would change the open scene unseen, under a film.
    pub(in crate::app::lab) fn check_not_under_film(&self, command: &Command) -> Result<(), LabError> {
        let leaves_present = matches!(command, Command::Back);
        require(self.films.player.is_none() || command.works_over_film() || leaves_present, "a film is playing")
    }

    /// The film that Record and Share are for: the player's, or else the storyboard's.
    pub fn current_film(&self) -> Option<&Arc<Film>> {
        self.films.player.as_ref().map(|player| &player.film).or(self.films.valid())
    }

    fn check_film_has_shots(&self) -> Result<(), LabError> {
        require(self.current_film().is_some(), "the film's text has an error")?;
        require(self.current_film().is_some_and(|film| !film.shots.is_empty()), "the film has no shots")
    }

    fn check_film_is_editable(&self) -> Result<(), LabError> {
        require(self.shows_storyboard(), "the storyboard is closed")?;
        require(self.films.valid().is_some(), "the film's text has an error")
    }

    fn check_scene_may_be_filmed(&self) -> Result<(), LabError> {
        require(
            !self.course.session.as_ref().is_some_and(|it| it.withholds_run()),
            "the run would give the answer away",
        )
    }

    pub(in crate::app::lab) fn can_use_film_file(&self, purpose: FilmPurpose) -> Result<(), LabError> {
        match purpose {
            FilmPurpose::Save => require(self.shows_storyboard(), "the storyboard is closed"),
            FilmPurpose::Voice => self.check_film_is_editable(),
            FilmPurpose::Record(format) => {
                require(Self::can_record(format), "this browser cannot write that")?;
                self.can_do_in_film(&FilmCommand::Record)
            }
        }
    }

    pub(in crate::app::lab) fn can_do_in_film(&self, command: &FilmCommand) -> Result<(), LabError> {
        use FilmCommand::*;
        let is_capturing = self.films.demonstration.is_some();
        require(!is_capturing || matches!(command, StopDemonstration), "a demonstration is being recorded")?;
        match command {
            OpenStoryboard | EditCopy | ExploreInLab | Leave if self.is_embedded => {
                require(false, "this is a frame in a page")
            }
            OpenStoryboard | Watch(_) => Ok(()),
            CloseStoryboard | New | ChooseDraft(_) | Delete | Save | ToggleText | Type(_) | Select(_) => {
                require(self.shows_storyboard(), "the storyboard is closed")
            }
            Edit(edit) => {
                self.check_film_is_editable()?;
                if edit.takes_present_view() { self.check_scene_may_be_filmed() } else { Ok(()) }
            }
            OpenShot | Preview => self.check_film_is_editable().and_then(|()| self.check_film_has_shots()),
            StartDemonstration => {
                require(self.films.player.is_none() && !self.is_embedded, "a film or an embedded scene is open")?;
                self.check_scene_may_be_filmed()
            }
            StopDemonstration => require(is_capturing, "no demonstration is being recorded"),
            Record => {
                require(self.recording.is_none(), "another clip is still being recorded")?;
                self.check_film_has_shots()
            }
            Share => self.check_film_has_shots(),
            TogglePlayback | Seek(_) | ToggleCaptions | ToggleTranscript | ExploreInLab | EditCopy | Leave
            | OnStage(..) => require(self.films.player.is_some(), "no film is playing"),
        }
    }

    pub(in crate::app::lab) fn do_in_film(&mut self, command: FilmCommand) {
        match command {
            FilmCommand::OpenStoryboard => self.open_storyboard(),
            FilmCommand::CloseStoryboard => self.films.is_storyboard_open = false,
            FilmCommand::New => self.edit_film(FilmFile::blank()),
            FilmCommand::ChooseDraft(index) => self.choose_film(index),
            FilmCommand::Delete => self.delete_film(),
            FilmCommand::Save => self.save_film(),
            FilmCommand::ToggleText => (self.films.shows_text, self.films.open_step) = (!self.films.shows_text, None),
            FilmCommand::Type(text) => {
                self.replace_film_text(text, Some(OpenStep::Typing));
                self.films.read();
            }
            FilmCommand::Select(index) => self.films.selected = index,
            FilmCommand::Edit(edit) => self.edit_storyboard(&edit),
            FilmCommand::OpenShot => self.open_selected_shot(),
            FilmCommand::StartDemonstration => self.start_demonstration(),
            FilmCommand::StopDemonstration => self.stop_demonstration(),
            FilmCommand::Preview => self.preview_film(true),
            FilmCommand::Record => self.record_with_defaults(true),
            FilmCommand::Share => {
                self.films.player.is_none().then(|| self.preview_film(false));
                self.share();
            }
            FilmCommand::Watch(film) => self.watch_film(film, None),
            FilmCommand::ExploreInLab => self.explore_in_lab(),
            FilmCommand::EditCopy => self.edit_playing_film(),
            FilmCommand::Leave => self.close_player(),
            other => self.films.player.as_mut().map_or((), |player| player.apply(other)),
        }
    }
}
