//! The row under the timeline that shows, and leaves, each mode whose own control is not on screen.

use egui::{RichText, Ui};

use super::cards;
use crate::app::lab::{Command, Dialog, EditMode, FilmCommand, Lab, Teach};
use crate::scene::Card;

/// Which of the modes' own controls the layout shows.
#[derive(Clone, Copy, Default)]
pub struct OnScreen {
    pub edit_mode_tabs: bool,
    pub hide_future: bool,
    pub leave_present: bool,
    /// The lesson panel, or the button that returns to it.
    pub lesson: bool,
    pub card: bool,
}

/// Takes no room while there is nothing to show.
pub fn show(ui: &mut Ui, lab: &Lab, on_screen: OnScreen) {
    let card = if on_screen.card { lab.view.settings.card } else { Card::None };
    let has_editor = card == Card::Text || on_screen.card && cards::shows_script(lab);
    let is_withheld = lab.availability(&Command::ToggleHideFuture).is_err();
    let modes = [
        (lab.films.demonstration.is_some(), Command::Film(FilmCommand::StopDemonstration)),
        (lab.presenting && !on_screen.leave_present, Command::LeavePresent),
        (lab.course.session.is_some() && !on_screen.lesson, Command::SetExploring(false)),
        (lab.mode == EditMode::FromNow && !on_screen.edit_mode_tabs, Command::SetEditMode(EditMode::FromStart)),
        (lab.playback.future_hidden && !on_screen.hide_future && !is_withheld, Command::ToggleHideFuture),
        (lab.view.follows_clip && card != Card::Clip, Command::ToggleClipPreview),
        (lab.study.open_study_run.is_some() && card != Card::MonteCarlo, Command::CloseStudyRun),
        (lab.document.draft.is_some() && !has_editor, Command::DiscardDraft),
        (lab.shows_students_run(), Command::ShowDialog(Dialog::Grade)),
        (lab.is_previewing() && !lab.teaching.authoring.is_open && !lab.presenting, Command::Teach(Teach::OpenEditor)),
    ];
    let mut exits: Vec<_> = modes.into_iter().filter_map(|(is_unseen, exit)| is_unseen.then_some(exit)).collect();
    exits.extend(lab.left_assignment().cloned().map(Command::BeginLesson));
    if !exits.is_empty() {
        ui.horizontal_wrapped(|ui| exits.into_iter().for_each(|command| exit_button(ui, lab, command)));
    }
}

fn exit_button(ui: &mut Ui, lab: &Lab, command: Command) {
    let palette = lab.palette();
    let info = command.info();
    let (label, help) = match command {
        Command::SetEditMode(_) => ("Leave Change from now", "A change is now an event at the playhead."),
        Command::ShowDialog(_) => ("Back to the grades", "This is a student's run."),
        Command::BeginLesson(_) => ("Back to the assignment", "Your answers are kept."),
        Command::Teach(_) => ("Back to the editor", "This is a preview of your lesson."),
        _ => (info.label, info.tooltip),
    };
    match (&command, &lab.study.open_study_run) {
        (Command::LeavePresent, _) => _ = ui.weak("Present mode"),
        (Command::Film(_), _) => {
            let time = lab.films.demonstration.as_ref().map_or(0.0, |demonstration| demonstration.clock);
            ui.colored_label(palette.danger, format!("● Recording your demonstration, {}", super::film::clock(time)));
        }
        (Command::DiscardDraft, _) => _ = ui.colored_label(palette.danger, "The typed text has an error."),
        (Command::CloseStudyRun, Some(run)) => _ = ui.weak(format!("Run {} is open.", run.number)),
        _ => {}
    }
    let widget = match command {
        Command::ToggleClipPreview => ui.checkbox(&mut true, label),
        _ => ui.button(RichText::new(label).color(palette.accent)),
    };
    lab.send_if(widget.on_hover_text(help).clicked(), command);
}
