//! The storyboard: a panel under the lab, with the film's shots on a strip and the selected shot's keys.

use egui::accesskit::Role;
use egui::{Align, Id, Layout, Panel, RichText, ScrollArea, Ui, vec2};

use super::fields::Fields;
use super::strip::Strip;
use super::{clock, edit, forms};
use crate::app::clip::ClipFormat;
use crate::app::lab::{Command, Dialog, FilePurpose, FilmCommand, FilmEdit, FilmPurpose, Lab, shot_key};
use crate::app::panels::cards::TOML;
use crate::app::panels::{command_button, submenu};
use crate::app::widgets::code_editor::CodeEditor;
use crate::app::{theme, widgets};
use crate::film::{Film, keys};

/// Sizes, in points.
const HEIGHT: f32 = 184.0;
const FORM_WIDTH: f32 = 440.0;
/// A narrower storyboard has its buttons on several lines.
const WIDE: f32 = 1040.0;

#[derive(Default)]
pub struct Storyboard {
    strip: Strip,
}

impl Storyboard {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab) {
        let room = ui.available_size();
        let is_wide = room.x > WIDE;
        let height = if lab.films.shows_text {
            0.45 * room.y
        } else if is_wide {
            HEIGHT
        } else {
            HEIGHT + 90.0
        };
        let panel = Panel::bottom("storyboard").frame(lab.palette().frame(12, 6)).resizable(false);
        panel.exact_size(height.min(0.45 * room.y)).show(ui, |ui| {
            widgets::name_container(ui, Role::Region, "Storyboard");
            ScrollArea::vertical().id_salt("storyboard").auto_shrink(false).show(ui, |ui| {
                toolbar(ui, lab);
                match lab.films.film.as_ref().filter(|_| !lab.films.shows_text && lab.films.error.is_none()) {
                    Some(film) => {
                        self.strip.show(ui, lab, film);
                        selected_shot(ui, lab, film, is_wide);
                    }
                    None => text(ui, lab),
                }
            });
        });
    }
}

fn film_button(ui: &mut Ui, lab: &Lab, command: FilmCommand) {
    command_button::button(ui, lab, Command::Film(command));
}

fn toolbar(ui: &mut Ui, lab: &Lab) {
    let corner = egui::Rect::from_min_size(ui.max_rect().right_top() - vec2(22.0, 0.0), vec2(22.0, 24.0));
    let row = vec2(ui.available_width() - 26.0, 24.0);
    ui.allocate_ui_with_layout(row, Layout::left_to_right(Align::Center).with_main_wrap(true), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        widgets::menu(&widgets::with_accessible_name(
            ui.button(RichText::new("Film ▾").font(theme::bold(theme::TEXT_SIZE))),
            "Film menu",
        ))
        .show(|ui| film_menu(ui, lab));
        for addition in [FilmEdit::AddShot, FilmEdit::AddHold, FilmEdit::AddTitle] {
            film_button(ui, lab, FilmCommand::Edit(addition));
        }
        film_button(ui, lab, FilmCommand::StartDemonstration);
        if let Some(film) = lab.films.valid() {
            let fields = Fields { lab, film, table: keys::FILM_TABLE.into() };
            form(ui, lab, "Title, size and voice", |ui| forms::film(ui, &fields));
        }
        command_button::toggle(ui, lab, Command::Film(FilmCommand::ToggleText), lab.films.shows_text);
        film_button(ui, lab, FilmCommand::Preview);
        film_button(ui, lab, FilmCommand::Record);
        if let Some(film) = lab.films.valid() {
            ui.weak(format!(
                "{}{}",
                clock(film.length().round()),
                if film.voice.is_some() { ", with a voice" } else { " long" }
            ));
        }
    });
    let mut corner = ui.new_child(egui::UiBuilder::new().max_rect(corner));
    command_button::icon(&mut corner, lab, Command::Film(FilmCommand::CloseStoryboard), "×");
}

/// A button that opens a form.
fn form(ui: &mut Ui, lab: &Lab, name: &str, contents: impl FnOnce(&mut Ui)) {
    let button = widgets::with_accessible_name(ui.button(format!("{name} ▾")), name);
    let room = ui.ctx().content_rect().size();
    let height = (button.rect.top() - 40.0).max(120.0);
    widgets::form_popup(&button).align(egui::RectAlign::TOP_START).show(|ui| {
        if lab.is_modal() {
            ui.close();
        }
        ui.set_width(FORM_WIDTH.min(room.x - 40.0));
        // The form may cover the notice.
        if let Some(notice) = lab.notice.as_ref().filter(|notice| notice.is_error) {
            ui.colored_label(lab.palette().danger, notice.text.replace('`', ""));
        }
        ScrollArea::vertical().min_scrolled_height(height).max_height(height).show(ui, contents);
    });
}

fn film_menu(ui: &mut Ui, lab: &Lab) {
    let item = |ui: &mut Ui, command| command_button::menu_item(ui, lab, command);
    let pick = |purpose| Command::ShowDialog(Dialog::PickFile(FilePurpose::Film(purpose)));
    item(ui, Command::Film(FilmCommand::New));
    submenu::show(ui, "My films", |ui| {
        ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 60.0).show(ui, |ui| {
            let drafts = &lab.films.drafts;
            for (index, draft) in drafts.all.iter().enumerate().rev() {
                let title =
                    format!("{}. {}{}", index + 1, draft.title(), if draft.is_deleted { " (deleted)" } else { "" });
                let button = ui.add(egui::Button::selectable(index == drafts.current, title));
                lab.send_if(button.clicked(), Command::Film(FilmCommand::ChooseDraft(index)));
            }
        });
    });
    for command in [Command::Film(FilmCommand::Save), pick(FilmPurpose::Save), Command::Film(FilmCommand::Share)] {
        item(ui, command);
    }
    ui.separator();
    for format in [ClipFormat::Mp4, ClipFormat::Gif, ClipFormat::Frames] {
        item(ui, pick(FilmPurpose::Record(format)));
    }
    ui.separator();
    item(ui, Command::Film(FilmCommand::Delete));
}

fn selected_shot(ui: &mut Ui, lab: &Lab, film: &Film, is_wide: bool) {
    let index = lab.films.selected;
    let Some(shot) = film.shots.get(index) else { return };
    let fields = Fields { lab, film, table: shot_key(index) };
    let buttons = |ui: &mut Ui| {
        for (to, glyph) in [(index.checked_sub(1), "◀"), (Some(index + 1).filter(|to| *to < film.shots.len()), "▶")]
        {
            let name = FilmEdit::Move(1, if glyph == "◀" { 0 } else { 2 }).words().0;
            let button = ui.add_enabled_ui(to.is_some(), |ui| widgets::icon_button(ui, glyph, false, name)).inner;
            lab.send_if(button.clicked(), edit(FilmEdit::Move(index, to.unwrap_or(index))));
        }
        for (change, glyph) in [(FilmEdit::Duplicate, "+"), (FilmEdit::Remove, "×")] {
            command_button::icon(ui, lab, edit(change), glyph);
        }
        for trim in [FilmEdit::TrimStart, FilmEdit::TrimEnd] {
            command_button::text(ui, lab, edit(trim));
        }
        form(ui, lab, "More of this shot", |ui| forms::shot(ui, &fields, shot));
    };
    let times = |ui: &mut Ui| fields.show(ui, &[&keys::FROM, &keys::TO, &keys::LENGTH]);
    let caption = |ui: &mut Ui| fields.show(ui, &[if shot.title.is_empty() { &keys::CAPTION } else { &keys::TITLE }]);
    if is_wide {
        ui.horizontal(|ui| {
            buttons(ui);
            times(ui);
            caption(ui);
        });
    } else {
        ui.horizontal_wrapped(buttons);
        ui.horizontal(times);
        caption(ui);
    }
}

fn text(ui: &mut Ui, lab: &Lab) {
    let (films, Some(file)) = (&lab.films, lab.films.file()) else { return };
    let line = films.error.as_ref().and_then(|error| error.line_in(&file.name));
    if let Some(error) = &films.error {
        let message = error.to_string().replace('`', "");
        widgets::announce(ui.ctx(), &message);
        ui.add(egui::Label::new(RichText::new(message).color(lab.palette().danger)).truncate());
    } else {
        ui.weak("The shots update as you type.");
    }
    let editor = CodeEditor {
        id: Id::new(("film text", films.drafts.current)),
        name: "The film's text",
        syntax: &TOML,
        wraps: true,
        marked_lines: line.as_slice(),
        mark_colour: lab.palette().danger,
    };
    let area = ScrollArea::vertical().id_salt(editor.id).max_height(ui.available_height()).auto_shrink(false);
    if let Some(typed) = area.show(ui, |ui| editor.show(ui, &file.text)).inner {
        lab.send(Command::Film(FilmCommand::Type(typed)));
    }
}
