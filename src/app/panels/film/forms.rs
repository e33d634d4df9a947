//! The storyboard's forms: all the keys of the selected shot, and those of the film.

use egui::Ui;

use super::edit;
use super::fields::Fields;
use crate::app::lab::{Command, Dialog, FilePurpose, FilmCommand, FilmEdit, FilmPurpose};
use crate::app::panels::cards::SIZES;
use crate::app::panels::command_button;
use crate::app::widgets;
use crate::film::{CalloutTarget, Shot, keys};
use crate::host;
use crate::quantity::{Choice, Key};

pub fn film(ui: &mut Ui, fields: &Fields) {
    fields.show(ui, &[&keys::FILM_TITLE, &keys::SUMMARY]);
    fields.choice(ui, &keys::SIZE, &SIZES, None);
    fields.show(ui, &[&keys::FPS, &keys::RENDERER, &keys::DRAW_CAPTIONS, &keys::TRANSPARENT]);
    widgets::heading(ui, "Voice");
    command_button::button(
        ui,
        fields.lab,
        Command::ShowDialog(Dialog::PickFile(FilePurpose::Film(FilmPurpose::Voice))),
    );
    let Some(voice) = &fields.film.voice else {
        ui.weak("Or drop an .m4a, .wav or .mp3 file on the window.");
        return;
    };
    fields.show(ui, &[&keys::VOICE, &keys::VOICE_FROM]);
    if !host::is_file(&voice.path) {
        ui.colored_label(fields.lab.palette().danger, "That file is not here. Choose it again.");
    } else if !host::window::can_play_tone() {
        ui.weak("The voice is heard in the video and in a browser, but not in this window.");
    }
}

pub fn shot(ui: &mut Ui, fields: &Fields, shot: &Shot) {
    let (lab, pane) = (fields.lab, &shot.panes[0]);
    if shot.title.is_empty() {
        fields.show(ui, &[&keys::TITLE, &keys::HEADING, &keys::CHAPTER]);
    } else {
        fields.show(ui, &[&keys::SUBTITLE, &keys::CAPTION, &keys::CHAPTER]);
    }
    fields.show(ui, &[&keys::LAYOUT, &keys::TRANSITION]);
    let controller = &pane.scene.setup.controllers[pane.selected];
    let terms: Vec<_> = controller.law.kind().equations().terms.iter().map(|(term, _)| term.name()).collect();
    fields.choice(ui, &keys::TERM, &terms, Some("none"));
    fields.show(ui, &[&keys::FUTURE]);
    widgets::heading(ui, "View");
    ui.horizontal(|ui| {
        command_button::button(ui, lab, Command::Film(FilmCommand::OpenShot));
        command_button::button(ui, lab, edit(FilmEdit::UseView));
    });
    for change in [FilmEdit::EndOnCamera, FilmEdit::PutBeside] {
        command_button::button(ui, lab, edit(change));
    }
    if shot.panes.len() > 1 {
        let beside = fields.inner(keys::BESIDE);
        beside.removable_heading(ui, "The view beside");
        beside.show(ui, &[&keys::HEADING]);
    }
    sweep(ui, &fields.inner(keys::SWEEP), shot);
    labels(ui, &fields.inner(keys::LABELS), shot);
}

fn sweep(ui: &mut Ui, fields: &Fields, shot: &Shot) {
    let Some(sweep) = &shot.sweep else {
        ui.add_space(6.0);
        return sweep_menu(ui, fields, shot);
    };
    fields.removable_heading(ui, "The sweep");
    ui.weak(format!("{}: {}", sweep.setting.param.name, sweep.setting.key()));
    ui.horizontal_wrapped(|ui| {
        fields.number(ui, &keys::SWEEP_FROM, sweep.number_at(0.0), sweep.setting.param.unit);
        fields.number(ui, &keys::SWEEP_TO, sweep.number_at(f64::MAX), sweep.setting.param.unit);
    });
    ui.horizontal_wrapped(|ui| fields.show(ui, &[&keys::SWEEP_LOG, &keys::SWEEP_COMPARE]));
}

/// Offers the scene's pinned sliders, and then the selected controller's gains.
fn sweep_menu(ui: &mut Ui, fields: &Fields, shot: &Shot) {
    let (pane, setup) = (&shot.panes[0], &shot.panes[0].scene.setup);
    let mut offered = pane.view.pinned.clone();
    let gains = setup.gains_of(&setup.controllers[pane.selected]).into_iter().map(|gain| gain.key());
    let others: Vec<Key> = gains.chain([Key::INERTIA_ERROR, Key::CONSTANT_TORQUE].map(Key::clone)).collect();
    offered.extend(others.into_iter().filter(|key| !pane.view.pinned.contains(key)));
    let settings =
        offered.iter().filter_map(|key| setup.setting_or_stand_in(key)).filter(|it| it.scalar_value().is_some());
    widgets::collapsing(ui, FilmEdit::AddSweep(Key::ROOT.clone()).words().0, |ui| {
        for setting in settings {
            let button = ui.button(format!("{} ({})", widgets::capitalised(setting.param.name), setting.table));
            fields.lab.send_if(button.clicked(), edit(FilmEdit::AddSweep(setting.key())));
        }
    });
}

fn labels(ui: &mut Ui, list: &Fields, shot: &Shot) {
    let pane = &shot.panes[0];
    let controllers: Vec<_> = pane.scene.setup.controllers.iter().map(|controller| controller.name.as_str()).collect();
    let plots: Vec<_> = pane.view.plots.iter().flatten().map(|plot| plot.subject.name()).collect();
    for (index, callout) in shot.callouts.iter().enumerate() {
        let fields = list.inner(index);
        fields.removable_heading(ui, &format!("Label {}", index + 1));
        fields.show(ui, &[&keys::LABEL_TEXT]);
        fields.show(ui, &[&keys::LABEL_ON]);
        if callout.target == CalloutTarget::Plot {
            fields.choice(ui, &keys::LABEL_PLOT, &plots, Some("the first"));
        }
        if [CalloutTarget::Plot, CalloutTarget::Boresight].contains(&callout.target) {
            fields.choice(ui, &keys::LABEL_CONTROLLER, &controllers, None);
        }
    }
    if shot.callouts.len() < keys::MAX_LABELS {
        command_button::button(ui, list.lab, edit(FilmEdit::AddLabel));
    }
}
