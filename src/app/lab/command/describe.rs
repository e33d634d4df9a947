//! Each command's label, tooltip and shortcuts, and whether it is enabled. Buttons, menus, the keyboard, the help and the
//! command palette all take them from here.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::{Command, SceneEdit};
use crate::app::clip::ClipFormat;
use crate::app::lab::error::require;
use crate::app::lab::{Dialog, FilePurpose, FilmCommand, FilmEdit, Lab, LabError, SidePanel, TableFormat, Teach};
use crate::attitude_files::Format;
use crate::quantity::Choice;
use crate::scene::{AttitudeFileRole, Card};

pub type Shortcut = KeyboardShortcut;

pub struct CommandInfo {
    pub label: &'static str,
    pub tooltip: &'static str,
    /// The first is the one that menus show.
    pub shortcuts: &'static [Shortcut],
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

macro_rules! info {
    ($label:expr, $tooltip:expr $(, $modifiers:ident $key:ident)*) => {
        CommandInfo { label: $label, tooltip: $tooltip, shortcuts: const { &[$(Shortcut::new($modifiers, Key::$key)),*] } }
    };
}

impl Command {
    /// The commands that need no argument from a widget. The keyboard, the help and the palette offer these.
    pub fn standalone() -> Vec<Self> {
        let pick = |purpose| Self::ShowDialog(Dialog::PickFile(purpose));
        let mut all = vec![
            Self::TogglePlayback,
            Self::Restart,
            Self::StepBack,
            Self::StepForward,
            Self::SkipBack,
            Self::SkipForward,
            Self::Slower,
            Self::Faster,
            Self::ToggleLooping,
            Self::ToggleHideFuture,
            Self::StopRun,
            Self::NextController,
            Self::NextCamera,
            Self::ToggleClipPreview,
            Self::ZoomTime(None),
            Self::ClearPreviousRun,
            Self::Edit(SceneEdit::KeepBaseline),
            Self::ToggleCursors,
            Self::ToggleStepMetrics,
            Self::CopyScoreboard(TableFormat::Csv),
            Self::CopyScoreboard(TableFormat::Markdown),
            Self::CopyScoreboard(TableFormat::Latex),
            Self::TogglePanel(SidePanel::Controls),
            Self::TogglePanel(SidePanel::Plots),
            Self::ToggleLargeCard,
            Self::ResetWorkspace,
            Self::Kick,
            Self::ToggleEditMode,
            Self::PreviousScene,
            Self::NextScene,
            Self::TogglePresent,
            Self::ToggleAllControls,
            Self::ToggleTheme,
            Self::ToggleSystemTheme,
            Self::ToggleReducedMotion,
            Self::ToggleCharacterShortcuts,
            Self::Larger,
            Self::Smaller,
            Self::Undo,
            Self::Redo,
            Self::Reset,
            Self::DiscardDraft,
            Self::Tune,
            Self::StopTuning,
            Self::CompareLaws,
            Self::StopComparison,
            Self::CopyComparison(TableFormat::Csv),
            Self::CopyComparison(TableFormat::Markdown),
            Self::CopyComparison(TableFormat::Latex),
            Self::New,
            Self::Open,
            Self::ShowDialog(Dialog::PasteLink),
            Self::Save,
            Self::SaveAs,
            pick(FilePurpose::ImportAttitude(AttitudeFileRole::Compare)),
            pick(FilePurpose::ImportAttitude(AttitudeFileRole::Track)),
            Self::Share,
            Self::Record,
            Self::CancelRecording,
            Self::ShowDialog(Dialog::Scenes),
            Self::ShowDialog(Dialog::Lessons),
            Self::ShowDialog(Dialog::Films),
            Self::Film(FilmCommand::OpenStoryboard),
            Self::Film(FilmCommand::StartDemonstration),
            Self::Film(FilmCommand::StopDemonstration),
            Self::Film(FilmCommand::Edit(FilmEdit::AddShot)),
            Self::Film(FilmCommand::Edit(FilmEdit::AddHold)),
            Self::Film(FilmCommand::Preview),
            Self::Film(FilmCommand::Save),
            Self::Film(FilmCommand::Record),
            Self::CloseStudyRun,
            Self::NextStep,
            Self::StartStepOver,
            Self::LeaveLesson,
            Self::ShowDialog(Dialog::HandIn),
            Self::Teach(Teach::OpenEditor),
            Self::Teach(Teach::CopyOpenLesson),
            Self::Teach(Teach::AddSceneAsStep),
            Self::ShowDialog(Dialog::HandOut),
            Self::ShowDialog(Dialog::Grade),
            pick(FilePurpose::ExportReview),
            pick(FilePurpose::ExportProgress),
            pick(FilePurpose::ImportProgress),
            Self::Quit,
            Self::OpenPalette,
            Self::Help,
            Self::Back,
        ];
        all.extend(Format::ALL.iter().map(|format| pick(FilePurpose::ExportRun(*format))));
        all
    }

    /// Whether the shortcut also works while a text field has the focus.
    pub fn works_while_typing(&self) -> bool {
        matches!(self, Self::Open | Self::Save | Self::SaveAs | Self::Quit | Self::OpenPalette)
            || matches!(self, Self::Help | Self::Larger | Self::Smaller)
    }

    #[rustfmt::skip]
    pub fn info(&self) -> CommandInfo {
        match self {
            Self::TogglePlayback => info!("Play or pause", "Starts or stops the playback.", PLAIN Space),
            Self::Restart => info!("Restart", "Plays from t = 0.", PLAIN R, PLAIN Home),
            Self::StepBack => info!("Step back", "Moves the playhead back by one step.", PLAIN ArrowLeft),
            Self::StepForward => info!("Step forward", "Moves the playhead on by one step.", PLAIN ArrowRight),
            Self::SkipBack => info!("Skip back", "Moves the playhead back by a twentieth of the run.", SHIFT ArrowLeft),
            Self::SkipForward => info!("Skip forward", "Moves the playhead on by a twentieth of the run.", SHIFT ArrowRight),
            Self::Seek(_) => info!("Timeline", "Moves the playhead."),
            Self::Slower => info!("Slower", "Halves the playback speed.", PLAIN OpenBracket),
            Self::Faster => info!("Faster", "Doubles the playback speed.", PLAIN CloseBracket),
            Self::SetSpeed(_) => info!("Speed", "Simulated seconds per second of playback."),
            Self::ToggleLooping => info!("Start again at the end", "Plays the run in a loop."),
            Self::ToggleHideFuture => info!("Hide future", "Shows only what has happened, so that a class can predict the rest.", PLAIN H),
            Self::StopRun => info!("Stop the simulation", "Keeps the results so far."),

            Self::SelectController(_) => info!("Select", "Shows this controller's spacecraft, gains and plots."),
            Self::NextController => info!("Next controller", "Selects the next controller.", PLAIN L),
            Self::SetCamera(_) => info!("Move the camera", "Drag to orbit, scroll to zoom, and double-click to go back."),
            Self::NextCamera => info!("Next camera", "Fixes the camera in the next frame.", PLAIN C),
            Self::ToggleOverlay(_) => info!("Show in the view", "Shows or hides an overlay."),
            Self::SetViewLayout(_) => info!("Spacecraft layout", "Draws the spacecraft as ghosts, or in a row."),
            Self::SetExaggeration(_) => info!("Deflection exaggeration", "Draws flexing larger than it is."),
            Self::ShowCard(_) => info!("Show a card", "Opens a card above the plots."),
            Self::ToggleClipPreview => info!("Preview in the view", "The view follows the clip's camera and captions."),
            Self::PreviewClipAt(_) => info!("Preview the clip here", "Moves the playhead to this time."),
            Self::HighlightKey(_) => info!("Highlight a slider", "Outlines the slider of a symbol."),
            Self::ResizeView { .. } => info!("Resize the view", "Sets the size of the 3D view."),

            Self::SetPlots(_) => info!("Choose the plots", "Adds, removes or reorders plots."),
            Self::EnlargePlot(_) => info!("Enlarge", "Gives a plot the large area."),
            Self::ZoomTime(None) => info!("Whole run", "Shows the whole run in the plots."),
            Self::ZoomTime(Some(_)) => info!("Zoom", "Shows part of the run in the plots."),
            Self::ClearPreviousRun => info!("Clear dashed", "Removes the curves from before the last change."),
            Self::ToggleCursors => info!("Cursors", "Two cursors on the plots, with the differences between them.", PLAIN U),
            Self::MoveCursor(..) => info!("Move a cursor", "Drag it along the time axis."),
            Self::ToggleStepMetrics => info!("Step response", "Overshoot, rise time and steady-state error."),
            Self::CopyScoreboard(TableFormat::Csv) => info!("Copy the scoreboard as CSV", "For a spreadsheet."),
            Self::CopyScoreboard(TableFormat::Markdown) => info!("Copy the scoreboard as Markdown", "For notes and web pages."),
            Self::CopyScoreboard(TableFormat::Latex) => info!("Copy the scoreboard as LaTeX", "A tabular environment, for a report."),

            Self::ResizePanel(..) => info!("Resize a panel", "Drag the panel's edge."),
            Self::TogglePanel(SidePanel::Controls) => info!("Controls panel", "Collapses or expands the panel of controls.", CTRL B),
            Self::TogglePanel(SidePanel::Plots) => info!("Plots panel", "Collapses or expands the panel of plots.", CTRL_SHIFT B),
            Self::ToggleLargeCard => info!("Enlarge the card", "Gives the open card the large area, or gives that back to the 3D view."),
            Self::ResetWorkspace => info!("Reset the panels", "Restores the panels' usual sizes."),
            Self::RevealSetting(_) => info!("Show a slider", "Brings this key's control into sight."),

            Self::LeavePresent => info!("Leave", "Leaves Present mode."),
            Self::SetEditMode(_) => info!("Edit mode", "Whether a change re-runs from the start, or is an event."),
            Self::ToggleEditMode => info!("Switch the edit mode", "Switches between Re-run from start and Change from now.", PLAIN N),
            Self::TogglePresent => info!("Present", "Full screen, large text, and only the pinned sliders.", PLAIN P, PLAIN F5),
            Self::Back => info!("Leave a mode", "Shrinks what is enlarged, or leaves Present mode or Change from now.", PLAIN Escape),
            Self::ToggleAllControls => info!("All the controls, in every scene", "Shows every key, and not only the scene's pinned sliders."),
            Self::ToggleTheme => info!("Light theme", "Switches between the light and the dark theme.", PLAIN T),
            Self::ToggleSystemTheme => info!("Use the system's theme", "Light or dark, as your system or browser is."),
            Self::ToggleReducedMotion => info!("Reduce motion", "Nothing moves until you press Play, and a run plays once."),
            Self::ToggleCharacterShortcuts => info!("Single-key shortcuts", "Whether keys such as K and T act without Ctrl. Turn them off for speech input."),
            Self::Larger => info!("Larger", "Enlarges the text and the controls.", CTRL Plus, CTRL Equals),
            Self::Smaller => info!("Smaller", "Shrinks the text and the controls.", CTRL Minus),
            Self::SetGraphics(_) => info!("3D view", "The rendering quality."),
            Self::SetSite(_) => info!("Site", "The address of your Slewlab site."),

            Self::Set { .. } => info!("Set a value", "Changes a key of the scene."),
            Self::ResetSetting { .. } => info!("Reset a value", "Restores a key's first value."),
            Self::Edit(SceneEdit::KeepBaseline) => info!("Keep as a baseline", "Keeps this run under a name, to compare later runs with.", PLAIN B),
            Self::Edit(_) => info!("Edit the scene", "Adds, removes or rearranges part of the scene."),
            Self::Kick => info!("Kick", "Applies an angular impulse at the playhead. Click its mark on the timeline to change it.", PLAIN K),
            Self::TypeSceneText(_) => info!("Scene text", "The run updates as you type."),
            Self::TypeScript(_) => info!("Script text", "The run updates as you type."),
            Self::DiscardDraft => info!("Discard this edit", "Goes back to the last text that had no error. Undo brings the edit back."),
            Self::EndGesture => info!("End a drag", "Starts a new undo step."),
            Self::Undo => info!("Undo", "Takes back the last edit.", CTRL Z),
            Self::Redo => info!("Redo", "Makes the edit again.", CTRL Y, CTRL_SHIFT Z),
            Self::Reset => info!("Reset", "Puts the scene back as it was opened or last saved. Undo brings your changes back."),
            Self::FindGuaranteedGains(_) => info!("Find gains", "Sets the lowest gains whose guaranteed cone is within this angle."),
            Self::Tune => info!("Tune", "Searches this controller's gains until its goals are met. Undo restores the old gains."),
            Self::StopTuning => info!("Stop tuning", "Keeps the best gains so far."),
            Self::SetTuningDraws(_) => info!("Runs to tune over", "How many Monte Carlo runs must also meet the goals."),
            Self::CompareLaws => info!("Compare the laws", "Tunes every law on this spacecraft, and ranks them on seven trials. The scene is not changed."),
            Self::StopComparison => info!("Stop comparing", "Abandons the comparison."),
            Self::CopyComparison(TableFormat::Csv) => info!("Copy the comparison as CSV", "Plain numbers, for a spreadsheet."),
            Self::CopyComparison(TableFormat::Markdown) => info!("Copy the comparison as Markdown", "For notes and web pages."),
            Self::CopyComparison(TableFormat::Latex) => info!("Copy the comparison as LaTeX", "A tabular environment, for a report."),

            Self::New => info!("New", "Starts a blank scene."),
            Self::Open => info!("Open…", "Opens a scene, a lesson, a film, a script, a 3D model or an attitude file.", CTRL O),
            Self::OpenScene(_) => info!("Open a scene", "Opens a built-in scene."),
            Self::OpenPaths(_) => info!("Open a file", "Opens a dropped or recent file."),
            Self::OpenLink(_) => info!("Open", "Opens a link."),
            Self::PreviousScene => info!("Previous scene", "Opens the previous built-in scene.", PLAIN PageUp),
            Self::NextScene => info!("Next scene", "Opens the next built-in scene.", PLAIN PageDown),
            Self::CancelLoad => info!("Stop opening the file", "Abandons the file that is being read."),
            Self::Save => info!("Save", "Saves the scene with its view.", CTRL S),
            Self::SaveAs => info!("Save as…", "Saves the scene under a new name.", CTRL_SHIFT S),
            Self::UsePath(..) => info!("Choose a file", "Uses the file that was chosen."),
            Self::Share => info!("Share", "Copies a link to this scene as it stands, and shows its QR code."),
            Self::SetClipFormat(_) => info!("Clip format", "The kind of file that Record makes."),
            Self::Record => info!("Record", "Records this run as it looks now. The Clip card has the options."),
            Self::CancelRecording => info!("Cancel recording", "Stops recording. No file is changed."),
            Self::Quit => info!("Quit", "Closes Slewlab.", CTRL Q),

            Self::Help => info!("Help and shortcuts", "Lists the keys, and what the pointer does.", PLAIN F1, PLAIN Questionmark, SHIFT Slash),
            Self::OpenPalette => info!("Find anything…", "Finds a command, slider, plot, scene or lesson by name.", CTRL K),
            Self::ShowDialog(dialog) => dialog.info(),
            Self::CloseDialog => info!("Close", "Closes the dialog."),
            Self::Answer(_) => info!("Answer", "Answers the question."),
            Self::SetImportOptions(_) => info!("Import options", "Says how to read the attitude file."),
            Self::RejectEntry(_) => info!("Invalid entry", "Says why a typed value was not used."),
            Self::DismissNotice => info!("Dismiss", "Hides the notice."),
            Self::DismissWarning(_) => info!("Dismiss", "Hides the warning."),

            Self::SetStudyRuns(_) => info!("Number of runs", "The size of the Monte Carlo study."),
            Self::OpenStudyRun(_) => info!("Open a run", "Opens one run of the study as the scene."),
            Self::CloseStudyRun => info!("Back to the study", "Returns to the Monte Carlo study, with your changes."),

            Self::BeginLesson(_) => info!("Open a lesson", "Resumes the lesson where it was left."),
            Self::GoToStep(_) => info!("Go to a step", "Opens another step of the lesson."),
            Self::NextStep => info!("Next step", "Goes on to the lesson's next step."),
            Self::StartStepOver => info!("Start over", "Puts this step back as it began."),
            Self::Predict(_) => info!("Predict", "Chooses this answer, and plays the run."),
            Self::TypeAnswer(_) => info!("Your number", "The answer to the problem."),
            Self::CheckAnswer => info!("Check", "Compares your number with the run."),
            Self::ShowAnswer => info!("Show the answer", "Shows what the run gives."),
            Self::ShowHint => info!("Hint", "Shows a hint."),
            Self::ShowSolution => info!("Show a solution", "Undo brings back your own try."),
            Self::SetExploring(true) => info!("Explore", "Shows all the controls. You can come back to this step."),
            Self::SetExploring(false) => info!("Back to the lesson", "Shows the lesson's step again."),
            Self::LeaveLesson => info!("Leave the lesson", "Keeps the scene open, with all its controls."),

            Self::SetStudent(_) => info!("Start", "Opens the copy with this student's numbers."),
            Self::ToggleLock => info!("Change only what counts", "While this is ticked, only the keys that count can be changed."),
            Self::SendScore => info!("Send to the course site", "Records your score, and that you have completed the lesson."),
            Self::Teach(command) => info!(command.words().0, command.words().1),
            Self::Film(command) => info!(command.words().0, command.words().1),
        }
    }
}

impl Dialog {
    #[rustfmt::skip]
    fn info(self) -> CommandInfo {
        match self {
            Self::Help => Command::Help.info(),
            Self::Palette => Command::OpenPalette.info(),
            Self::Share => Command::Share.info(),
            Self::Scenes => info!("Choose a scene", "The gallery of scenes."),
            Self::Lessons => info!("Lessons", "A guided course, from quaternions to adaptive control."),
            Self::Films => info!("Watch a film", "Short films of the five papers, which you can pause and explore."),
            Self::PasteLink => info!("Open a link…", "Opens a link that someone has shared."),
            Self::HandIn => info!("Hand in", "Shows what the grader will find, and gives a link or a file with your answers."),
            Self::HandOut => info!("Hand out…", "Makes links for the class, one file, or a SCORM package."),
            Self::Grade => info!("Grade…", "Grades what the class has handed in, on this machine."),
            Self::PlotTable(_) => info!("Read as a table", "Describes the plot, and lists its values."),
            Self::PickFile(purpose) => match purpose {
                FilePurpose::ExportProgress => info!("Export your progress…", "Saves your progress and your work in the lessons as a file, to keep or to take to another device."),
                FilePurpose::ImportProgress => info!("Import progress…", "Adds the progress in an exported file to what you have here."),
                FilePurpose::HandIn => info!("Save as a file…", "Saves your answers as a text file, to upload."),
                FilePurpose::Teaching(file) => info!(file.words().0, file.words().1),
                FilePurpose::Film(purpose) => info!(purpose.words().0, purpose.words().1),
                FilePurpose::Open => Command::Open.info(),
                FilePurpose::Save => Command::SaveAs.info(),
                FilePurpose::ImportAttitude(AttitudeFileRole::Track) => info!("Track an attitude file…", "Makes an attitude file the reference."),
                FilePurpose::ImportAttitude(_) => info!("Compare with an attitude file…", "Plays an attitude file beside the controllers."),
                FilePurpose::ExportRun(format) => info!(format.title(), "Exports the selected controller's run."),
                FilePurpose::ExportReview => info!("Write a design review…", "One page to print: the requirements over a Monte Carlo study, budgets, margins and passes."),
                FilePurpose::ExportPlot(..) => info!("Export the plot…", "Saves the plot as a figure or a table."),
                FilePurpose::Record(ClipFormat::Still) => info!("Record to…", "Saves a picture of the view at the playhead."),
                FilePurpose::Record(_) => info!("Record to…", "Records the clip under a name that you choose."),
            },
        }
    }
}

impl Lab {
    /// Whether `command` can be applied now, and if not, why.
    pub fn availability(&self, command: &Command) -> Result<(), LabError> {
        if let Some(command) = self.as_film_command(command) {
            return self.can_do_in_film(&command);
        }
        self.check_not_under_film(command)?;
        let is_in_lesson = self.course.session.is_some();
        let session = self.course.session.as_ref();
        let rules = session.map(|session| session.lesson.rules()).unwrap_or_default();
        match command {
            Command::TogglePlayback
            | Command::ToggleHideFuture
            | Command::Record
            | Command::ShowDialog(Dialog::PickFile(FilePurpose::ExportReview | FilePurpose::ExportRun(_)))
            | Command::UsePath(FilePurpose::ExportReview | FilePurpose::ExportRun(_), _)
                if session.is_some_and(|session| session.withholds_run()) =>
            {
                require(false, "the run would give the answer away")
            }
            Command::ShowHint => require(rules.hints, "hints are turned off"),
            Command::ShowSolution | Command::ShowAnswer => require(rules.solutions, "solutions are turned off"),
            Command::CheckAnswer => require(rules.instant_marking, "instant marking is turned off"),
            Command::SetExploring(true) => {
                require(self.assignment_session().is_none() || self.is_previewing(), "this is an assignment")
            }
            Command::ShowDialog(Dialog::HandIn) => self.can_hand_in(),
            Command::SendScore => require(self.course_site().is_some(), "no course site has launched this lesson"),
            Command::Teach(command) => self.can_teach(command),
            Command::ShowDialog(Dialog::PickFile(FilePurpose::Teaching(file))) => self.can_use_teaching_file(*file),
            Command::Film(command) => self.can_do_in_film(command),
            Command::ShowDialog(Dialog::PickFile(FilePurpose::Film(purpose))) => self.can_use_film_file(*purpose),
            Command::Undo => {
                require(self.document.can_undo() || self.is_film_step_next(false), "there is nothing to undo")
            }
            Command::Redo => {
                require(self.document.can_redo() || self.is_film_step_next(true), "there is nothing to redo")
            }
            Command::DiscardDraft => require(self.document.draft.is_some(), "no text has an error"),
            Command::StopRun => require(self.runs.is_running(), "the simulation has ended"),
            Command::ZoomTime(None) => require(self.view.time_window.is_some(), "the plots show the whole run"),
            Command::ClearPreviousRun => require(self.runs.previous.is_some(), "there are no dashed curves"),
            Command::ToggleLargeCard => require(self.view.settings.card != Card::None, "no card is open"),
            Command::ToggleReducedMotion => require(!self.system.reduced_motion, "your system asks for reduced motion"),
            Command::Tune => self.can_tune(),
            Command::StopTuning => require(self.tuning.tries().is_some(), "no search is running"),
            Command::CompareLaws => self.can_use_comparison(),
            Command::StopComparison => require(self.comparison.progress().is_some(), "no comparison is running"),
            Command::CopyComparison(_) => {
                self.can_use_comparison().and(require(self.comparison.finished.is_some(), "nothing has been compared"))
            }
            Command::Record | Command::ShowDialog(Dialog::PickFile(FilePurpose::Record(_))) => {
                require(self.recording.is_none(), "another clip is still being recorded")
            }
            Command::CancelRecording => require(self.recording.is_some(), "nothing is being recorded"),
            // There, Page Up and Page Down scroll.
            Command::PreviousScene | Command::NextScene => {
                require(!is_in_lesson && !self.is_embedded, "a lesson or an embedded scene is open")
            }
            Command::CloseStudyRun => require(self.study.open_study_run.is_some(), "no run of a study is open"),
            Command::NextStep | Command::StartStepOver | Command::LeaveLesson => {
                require(is_in_lesson, "no lesson is open")
            }
            Command::Edit(SceneEdit::RemoveController(_)) => {
                require(self.document.scene.setup.controllers.len() > 1, "a scene needs one controller")
            }
            _ => Ok(()),
        }
    }
}
