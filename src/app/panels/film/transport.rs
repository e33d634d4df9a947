//! The player's transport: Play, the film's timeline with its chapters, and the captions' switches.

use egui::accesskit::Role;
use egui::{Align, Layout, Ui, vec2};

use super::clock;
use crate::app::lab::{Command, FilmCommand, Lab, Player};
use crate::app::panels::{command_button, timeline};
use crate::app::widgets::{self, RangeValue};
use crate::quantity::Unit;

/// With less room than this, in points, the switches have a line of their own.
const ROOM_FOR_SWITCHES: f32 = 560.0;

pub fn show(ui: &mut Ui, lab: &Lab, player: &Player) {
    widgets::name_container(ui, Role::Region, "Playback");
    let is_wide = ui.available_width() > ROOM_FOR_SWITCHES;
    let from_right = Layout::right_to_left(Align::Center);
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 32.0), Layout::left_to_right(Align::Center), |ui| {
        lab.send_if(timeline::play_button(ui, player.is_playing), Command::Film(FilmCommand::TogglePlayback));
        ui.with_layout(from_right, |ui| {
            if is_wide {
                switches(ui, lab, player);
            }
            let length = player.film.length();
            ui.add_sized(
                vec2(88.0, 20.0),
                egui::Label::new(format!("{} / {}", clock(player.time + 1e-6), clock(length + 1e-6))),
            );
            ui.push_id("film time", |ui| track(ui, lab, player));
        });
    });
    if !is_wide {
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 26.0), from_right, |ui| switches(ui, lab, player));
    }
}

fn switches(ui: &mut Ui, lab: &Lab, player: &Player) {
    command_button::toggle(ui, lab, Command::Film(FilmCommand::ToggleTranscript), player.shows_transcript);
    command_button::toggle(ui, lab, Command::Film(FilmCommand::ToggleCaptions), player.shows_captions);
    // The button is always there, so that the timeline keeps its length.
    let resume = ui.add_enabled(player.is_exploring, egui::Button::new("Resume"));
    let command = Command::Film(FilmCommand::TogglePlayback);
    lab.send_if(widgets::with_help(resume, command.info().tooltip).clicked(), command);
}

fn track(ui: &mut Ui, lab: &Lab, player: &Player) {
    let length = player.film.length();
    let range = RangeValue {
        name: "Film time",
        value: player.time,
        position: player.time / length,
        value_at: &|position| position * length,
        unit: Unit::SECOND.display_unit(),
    };
    let (response, moved) = range.slider(ui, lab.palette().accent);
    moved.into_iter().for_each(|time| lab.send(Command::Film(FilmCommand::Seek(time))));
    let travel = response.rect.x_range().shrink(7.0);
    let place = |time: f64| egui::lerp(travel, (time / length) as f32);
    for chapter in player.chapters.iter().skip(1) {
        let top = response.rect.top() - 4.0;
        ui.painter().vline(place(chapter.span.start), top..=top + 6.0, (1.5, lab.palette().muted));
    }
    let pointed =
        response.hover_pos().and_then(|pointer| player.chapters.iter().rfind(|it| place(it.span.start) <= pointer.x));
    if let Some(chapter) = pointed {
        response.on_hover_text_at_pointer(&chapter.text);
    }
}
