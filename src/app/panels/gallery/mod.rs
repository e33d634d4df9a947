//! The gallery, from which scenes, lessons and films are picked.

mod catalogue;
mod cursor;
mod thumbnails;
mod tile;

use egui::accesskit::Role;
use egui::{Align, Context, Id, Key, Layout, Modal, RichText, ScrollArea, TextEdit, Ui, vec2};

use crate::app::lab::{Command, Dialog, FilmCommand, Lab, Teach};
use crate::app::theme;
use crate::app::widgets::{self, icon_button};
use catalogue::Page;
pub use catalogue::{Content, GalleryItem, gallery_items};
use cursor::Cursor;
#[cfg(test)]
pub use thumbnails::ThumbnailSheet;

const TOPICS_WIDTH: f32 = 236.0;
const MIN_TILE_WIDTH: f32 = 205.0;
const GAP: f32 = 12.0;
const MAX_SEARCH_CHARACTERS: usize = 100;

#[derive(Default)]
pub struct Gallery {
    search: String,
    topic: Option<&'static str>,
    cursor: Cursor,
    was_open: bool,
    thumbnails: thumbnails::Thumbnails,
}

impl Gallery {
    pub fn show(&mut self, context: &Context, lab: &Lab) {
        let page = match lab.dialog {
            Some(Dialog::Scenes) => Page::Scenes,
            Some(Dialog::Lessons) => Page::Lessons,
            Some(Dialog::Films) => Page::Films,
            _ => return *self = Self { thumbnails: std::mem::take(&mut self.thumbnails), ..Self::default() },
        };
        self.thumbnails.poll_loading(context);
        let room = context.content_rect().size();
        let size = (room - vec2(0.05 * room.x + 24.0, 0.05 * room.y + 24.0)).min(vec2(1400.0, 900.0));
        let frame = lab.palette().frame(12, 12).corner_radius(10).stroke((1.0, lab.palette().button_fill));
        let modal = Modal::new(Id::new("gallery")).frame(frame).show(context, |ui| {
            widgets::name_container(ui, Role::Dialog, "Gallery");
            ui.set_min_size(size);
            ui.set_max_size(size);
            self.contents(ui, lab, page)
        });
        lab.send_if(modal.should_close(), Command::CloseDialog);
    }

    fn contents(&mut self, ui: &mut Ui, lab: &Lab, page: Page) {
        let is_enter_pressed = self.header(ui, lab, page);
        ui.add_space(6.0);
        let found = catalogue::search(page, &self.search);
        let is_wide = ui.available_width() > TOPICS_WIDTH + 2.5 * MIN_TILE_WIDTH;
        let mut chosen = None;
        ui.allocate_ui_with_layout(ui.available_size(), Layout::left_to_right(Align::Min), |ui| {
            if is_wide {
                ui.allocate_ui_with_layout(
                    vec2(TOPICS_WIDTH, ui.available_height()),
                    Layout::top_down(Align::Min),
                    |ui| {
                        ScrollArea::vertical().id_salt("topics").auto_shrink(false).show(ui, |ui| {
                            self.topics(ui, &found);
                            self.file_buttons(ui, lab, page);
                        });
                    },
                );
            }
            ui.add_space(if is_wide { GAP } else { 0.0 });
            let shown: Vec<_> =
                found.into_iter().filter(|it| self.topic.is_none_or(|topic| topic == it.topic)).collect();
            ui.vertical(|ui| {
                ScrollArea::vertical().id_salt((page, self.topic, &self.search)).auto_shrink(false).show(ui, |ui| {
                    chosen = self.tiles(ui, lab, &shown, is_enter_pressed);
                    if !is_wide {
                        self.file_buttons(ui, lab, page);
                    }
                });
            });
        });
        if let Some(item) = chosen {
            lab.send(Command::CloseDialog);
            lab.send(item.command());
        }
    }

    /// The page tabs and the search field. Returns whether Enter was pressed.
    fn header(&mut self, ui: &mut Ui, lab: &Lab, page: Page) -> bool {
        let row =
            ui.allocate_ui_with_layout(vec2(ui.available_width(), 30.0), Layout::left_to_right(Align::Center), |ui| {
                let pages = [
                    (Page::Scenes, "Scenes", "Experiments to play with. Each asks one question."),
                    (Page::Lessons, "Lessons", "A guided course, in five to ten minutes each. Your progress is kept."),
                    (Page::Films, "Films", "A minute on each paper. Pause one to turn the view and move the sliders."),
                ];
                if let Some(chosen) = widgets::tabs(ui, page, &pages) {
                    (self.topic, self.cursor) = (None, Cursor::default());
                    lab.send(Command::ShowDialog(match chosen {
                        Page::Scenes => Dialog::Scenes,
                        Page::Lessons => Dialog::Lessons,
                        Page::Films => Dialog::Films,
                    }));
                }
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    if icon_button(ui, "×", false, "Close the gallery").clicked() {
                        lab.send(Command::CloseDialog);
                    }
                    self.search_field(ui)
                })
            });
        row.inner.inner
    }

    fn search_field(&mut self, ui: &mut Ui) -> bool {
        let field = TextEdit::singleline(&mut self.search).char_limit(MAX_SEARCH_CHARACTERS).margin(vec2(8.0, 5.0));
        let field = ui.add(field.hint_text("Search: wheels, MRAC, Mars…").desired_width(320.0));
        let field = widgets::with_accessible_name(field, "Search");
        // On a phone the keyboard would cover the pictures.
        let has_keys = !ui.input(|input| input.has_touch_screen());
        if has_keys && !ui.is_sizing_pass() && !std::mem::replace(&mut self.was_open, true) {
            field.request_focus();
        }
        if field.changed() {
            self.topic = None;
            self.cursor = Cursor::default();
        }
        // If a widget has the focus, Enter belongs to that widget.
        ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none())
    }

    fn topics(&mut self, ui: &mut Ui, found: &[&'static GalleryItem]) {
        ui.spacing_mut().item_spacing.y = 1.0;
        let each = found.chunk_by(|a, b| a.topic == b.topic).map(|group| (Some(group[0].topic), group.len()));
        for (topic, count) in [(None, found.len())].into_iter().chain(each) {
            // A topic's authors follow its colon.
            let name = topic.and_then(|topic| topic.split(':').next()).unwrap_or("All");
            let button = egui::Button::selectable(self.topic == topic, name).truncate();
            let button =
                button.right_text(RichText::new(count.to_string()).weak()).min_size(vec2(ui.available_width(), 26.0));
            if widgets::with_accessible_name(ui.add(button), &format!("Topic: {name}")).clicked() {
                self.topic = topic;
            }
        }
    }

    fn file_buttons(&mut self, ui: &mut Ui, lab: &Lab, page: Page) {
        ui.add_space(12.0);
        ui.spacing_mut().item_spacing.y = 4.0;
        let opens = ui.button(match page {
            Page::Scenes => "Open a scene file…",
            Page::Lessons => "Open a lesson file…",
            Page::Films => "Open a film file…",
        });
        if lab.course.session.is_some() && ui.button("Leave the lessons").clicked() {
            lab.send(Command::LeaveLesson);
            lab.send(Command::CloseDialog);
        }
        lab.send_if(opens.clicked(), Command::Open);
        if page == Page::Lessons {
            super::command_button::button(ui, lab, Command::Teach(Teach::OpenEditor));
        } else if page == Page::Films {
            let make = super::command_button::button(ui, lab, Command::Film(FilmCommand::OpenStoryboard));
            lab.send_if(make.clicked(), Command::CloseDialog);
        }
    }

    /// Shows the tiles, and returns the item that is chosen.
    fn tiles(
        &mut self,
        ui: &mut Ui,
        lab: &Lab,
        shown: &[&'static GalleryItem],
        is_enter_pressed: bool,
    ) -> Option<&'static GalleryItem> {
        if shown.is_empty() {
            ui.weak("Nothing here has all of those words.");
        }
        let width = ui.available_width() - GAP;
        let columns = ((width + GAP) / (MIN_TILE_WIDTH + GAP)).floor().max(if width > 280.0 { 2.0 } else { 1.0 });
        let tile_width = (width + GAP) / columns - GAP;
        let groups = shown.chunk_by(|a, b| a.topic == b.topic);
        let rows: Vec<_> = groups.flat_map(|group| group.chunks(columns as usize)).collect();
        self.cursor.handle_arrow_keys(ui, &rows.iter().map(|row| row.len()).collect::<Vec<_>>());
        let entered = self.cursor.chosen(!self.search.is_empty()).filter(|_| is_enter_pressed);
        let mut chosen = entered.and_then(|[row, column]| rows.get(row)?.get(column).copied());
        ui.spacing_mut().item_spacing = vec2(GAP, 6.0);
        for (index, row) in rows.iter().enumerate() {
            if index == 0 || rows[index - 1][0].topic != row[0].topic {
                widgets::with_role(
                    ui.label(RichText::new(row[0].topic).font(theme::bold(16.0))),
                    Role::Heading,
                    row[0].topic,
                );
            }
            ui.horizontal(|ui| {
                for (column, item) in row.iter().enumerate() {
                    let is_highlighted = self.cursor.is_on(index, column);
                    let tile = tile::show(ui, lab, item, self.thumbnails.of(item.index), tile_width, is_highlighted);
                    if is_highlighted && self.cursor.has_moved {
                        tile.request_focus();
                        tile.scroll_to_me(None);
                    } else if tile.has_focus() && !self.cursor.has_moved {
                        self.cursor.move_to(index, column);
                    }
                    chosen = chosen.or(tile.clicked().then_some(*item));
                }
            });
        }
        chosen
    }
}
