//! The command palette, which finds a command, card, controller, slider, plot, overlay, scene or lesson by name.

mod entries;
mod search;

use std::sync::Arc;

use egui::{Align2, Button, Context, Id, Key, Modal, Modifiers, RichText, ScrollArea, Sense, TextEdit, Ui, vec2};

use super::command_button::shortcut_text;
use crate::app::lab::{Command, Dialog, Lab};
use crate::app::widgets;
use crate::scene::Scene;
use entries::Entry;

const MAX_QUERY_CHARACTERS: usize = 100;
const NO_MATCH: &str = "Nothing has all of those words.";
const MAX_WIDTH: f32 = 600.0;
const ROW_HEIGHT: f32 = 26.0;
const MAX_VISIBLE_ROWS: f32 = 12.0;
/// Room for the field, the description and the margins, in points.
const ROOM_AROUND_LIST: f32 = 190.0;

#[derive(Default)]
pub struct CommandPalette {
    query: String,
    /// The scene for which `entries` was made.
    scene: Option<Arc<Scene>>,
    entries: Vec<Entry>,
    /// Indices in `entries`, the best first.
    matches: Vec<usize>,
    /// The index in `matches` of the entry that Enter chooses.
    highlighted: usize,
}

impl CommandPalette {
    pub fn show(&mut self, context: &Context, lab: &Lab) {
        if lab.dialog != Some(Dialog::Palette) || lab.files.prompt.is_some() {
            *self = Self::default();
            return;
        }
        if self.scene.as_ref().is_none_or(|scene| !Arc::ptr_eq(scene, &lab.document.scene)) {
            self.scene = Some(lab.document.scene.clone());
            self.entries = entries::all(lab);
            self.search();
        }
        let id = Id::new("command palette");
        // Anchored at the top, so that the field stays still as the list changes.
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 48.0]);
        let modal = Modal::new(id).area(area).show(context, |ui| self.contents(ui, lab));
        let chosen = modal.inner.map(|index| &self.entries[index]).filter(|entry| entry.refusal(lab).is_none());
        lab.send_if(chosen.is_some() || modal.should_close(), Command::CloseDialog);
        for command in chosen.into_iter().flat_map(|entry| &entry.commands) {
            lab.send(command.clone());
        }
    }

    fn search(&mut self) {
        self.matches = search::best_matches(&self.entries, &self.query);
        self.highlighted = 0;
    }

    /// Returns the index of the entry that is chosen.
    fn contents(&mut self, ui: &mut Ui, lab: &Lab) -> Option<usize> {
        ui.set_width((ui.ctx().content_rect().width() - 48.0).clamp(120.0, MAX_WIDTH));
        widgets::name_container(ui, egui::accesskit::Role::Dialog, "Command palette");
        // The field must not get these keys.
        let [ups, downs, enters] = [Key::ArrowUp, Key::ArrowDown, Key::Enter]
            .map(|key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)));
        let is_typed = self.query_field(ui);
        if is_typed {
            self.search();
        }
        if self.matches.is_empty() {
            widgets::announce(ui.ctx(), NO_MATCH);
            ui.weak(NO_MATCH);
            return None;
        }
        let count = self.matches.len();
        self.highlighted = (self.highlighted + downs + count - ups % count) % count;
        let clicked = self.list(ui, lab, is_typed || ups + downs > 0);
        let highlighted = self.matches[self.highlighted];
        let entry = &self.entries[highlighted];
        widgets::announce(ui.ctx(), format!("{}, {}, {} of {count}", entry.name, entry.kind, self.highlighted + 1));
        ui.separator();
        match entry.refusal(lab) {
            Some(reason) => ui.label(RichText::new(reason).color(lab.palette().accent)),
            None => ui.weak(&entry.help),
        };
        clicked.or((enters > 0).then_some(highlighted))
    }

    /// Returns whether the query has changed.
    fn query_field(&mut self, ui: &mut Ui) -> bool {
        let field = TextEdit::singleline(&mut self.query).char_limit(MAX_QUERY_CHARACTERS).margin(vec2(8.0, 5.0));
        let field = ui.add(field.hint_text("A command, slider, plot, scene or lesson").desired_width(f32::INFINITY));
        ui.ctx().accesskit_node_builder(field.id, |node| node.set_label("Find by name"));
        if field.has_focus() {
            return field.changed();
        }
        if !ui.is_sizing_pass() {
            field.request_focus();
        }
        // The field takes two frames to get the focus, and a quick typist does not wait.
        let length = self.query.len();
        ui.input_mut(|input| {
            for event in input.events.extract_if(.., |event| matches!(event, egui::Event::Text(_))) {
                if let egui::Event::Text(text) = event {
                    self.query = self.query.chars().chain(text.chars()).take(MAX_QUERY_CHARACTERS).collect();
                }
            }
        });
        let mut state = TextEdit::load_state(ui.ctx(), field.id).unwrap_or_default();
        let end = egui::text::CCursor::new(self.query.chars().count());
        state.cursor.set_char_range(Some(egui::text::CCursorRange::one(end)));
        state.store(ui.ctx(), field.id);
        self.query.len() != length
    }

    /// Lists the matches, and returns the index of the entry that is clicked.
    fn list(&self, ui: &mut Ui, lab: &Lab, has_highlight_moved: bool) -> Option<usize> {
        let room = ui.ctx().content_rect().height() - ROOM_AROUND_LIST;
        let height = room.clamp(2.0 * ROW_HEIGHT, MAX_VISIBLE_ROWS * ROW_HEIGHT);
        let mut clicked = None;
        ScrollArea::vertical().min_scrolled_height(height).max_height(height).auto_shrink([false, true]).show(
            ui,
            |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                for (position, index) in self.matches.iter().enumerate() {
                    let row = row(ui, lab, &self.entries[*index], position == self.highlighted);
                    if has_highlight_moved && position == self.highlighted {
                        row.scroll_to_me(None);
                    }
                    clicked = clicked.or(row.clicked().then_some(*index));
                }
            },
        );
        clicked
    }
}

/// An entry's name, with its shortcut or else its kind at the right.
fn row(ui: &mut Ui, lab: &Lab, entry: &Entry, is_highlighted: bool) -> egui::Response {
    let refusal = entry.refusal(lab);
    let aside = entry.shortcut.map_or(entry.kind.to_owned(), |shortcut| shortcut_text(ui.ctx(), &shortcut));
    // The field keeps the focus, so a row takes only clicks.
    let button = Button::selectable(is_highlighted, entry.name.as_str()).sense(Sense::CLICK).truncate();
    let button = button.right_text(RichText::new(aside).weak()).min_size(vec2(ui.available_width(), ROW_HEIGHT));
    let response = ui.add_enabled(refusal.is_none(), button);
    let response = widgets::with_accessible_name(response, &format!("{}: {}", entry.kind, entry.name));
    match refusal {
        Some(reason) => response.on_disabled_hover_text(reason),
        None => response.on_hover_text(&entry.help),
    }
}
