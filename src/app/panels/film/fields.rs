//! The storyboard's fields, each built from the declaration of its key.

use egui::Ui;

use super::edit;
use crate::app::lab::{FilmEdit, Lab};
use crate::app::widgets::{self, NumberFields, capitalised};
use crate::film::Film;
use crate::quantity::{Key, Param, Unit, round_significant};
use crate::scene::Value;

/// The fields of one of a film's tables.
pub struct Fields<'a> {
    pub lab: &'a Lab,
    pub film: &'a Film,
    pub table: Key,
}

impl Fields<'_> {
    /// The fields of a table inside this one.
    pub fn inner(&self, name: impl std::fmt::Display) -> Self {
        Self { table: self.table.entry(name), ..*self }
    }

    fn value(&self, param: &Param) -> Option<&Value> {
        self.film.settings.iter().find(|it| it.table == self.table && it.param == param).map(|it| &it.value)
    }

    pub fn set(&self, param: &Param, value: impl Into<toml_edit::Value>) {
        self.lab.send(edit(FilmEdit::Set(self.table.child_for(param), value.into())));
    }

    /// Lays out a key's name, and then its widget.
    fn named(&self, ui: &mut Ui, param: &Param, widget: impl FnOnce(&mut Ui)) {
        ui.push_id((&self.table, param.key), |ui| {
            ui.horizontal(|ui| {
                ui.label(capitalised(param.name)).on_hover_text(param.help);
                widget(ui);
            });
        });
    }

    /// Shows the field of each of `params`.
    pub fn show(&self, ui: &mut Ui, params: &[&Param]) {
        for (param, value) in params.iter().filter_map(|param| Some((*param, self.value(param)?))) {
            match value {
                Value::Number(number) => self.number(ui, param, *number, param.unit),
                Value::Choice { names, index } => {
                    choices(ui, param, names, names[*index]).into_iter().for_each(|word| self.set(param, word));
                }
                Value::Text(text) => self.named(ui, param, |ui| {
                    widgets::text_field(ui, param.name, text, false).into_iter().for_each(|text| self.set(param, text));
                }),
                Value::Flag(flag)
                    if widgets::with_help(widgets::checkbox(ui, *flag, &capitalised(param.name)), param.help)
                        .changed() =>
                {
                    self.set(param, !flag)
                }
                _ => {}
            }
        }
    }

    pub fn number(&self, ui: &mut Ui, param: &Param, number: f64, unit: Unit) {
        let drag_scale = if number == 0.0 { 1.0 } else { number.abs() };
        self.named(ui, param, |ui| {
            let typed = NumberFields { name: param.name, unit, drag_scale }.scalar(ui, number);
            self.lab.valid_entry(typed).into_iter().for_each(|number| self.set(param, round_significant(number, 9)));
        });
    }

    /// A choice of words for a key that takes any text. `none` is the item that removes the key, if there is one.
    pub fn choice(&self, ui: &mut Ui, param: &Param, words: &[&str], none: Option<&str>) {
        let current = match self.value(param) {
            Some(Value::Text(text)) if !text.is_empty() => text,
            _ => none.unwrap_or_default(),
        };
        let mut names: Vec<_> = none.into_iter().chain(words.iter().copied()).collect();
        names.extend((!names.contains(&current)).then_some(current));
        match choices(ui, param, &names, current) {
            Some(chosen) if Some(chosen) == none => self.lab.send(edit(FilmEdit::Unset(self.table.child_for(param)))),
            chosen => chosen.into_iter().for_each(|word| self.set(param, word)),
        }
    }

    /// A heading for this table, with a button that removes it.
    pub fn removable_heading(&self, ui: &mut Ui, name: &str) {
        ui.horizontal(|ui| {
            widgets::heading(ui, name);
            let remove = widgets::icon_button(ui, "×", false, &format!("Remove {}", name.to_lowercase()));
            self.lab.send_if(remove.clicked(), edit(FilmEdit::Unset(self.table.clone())));
        });
    }
}

/// A key's name and a button for each of its words. The forms are pop-ups, which a menu inside them would close.
fn choices<'a>(ui: &mut Ui, param: &Param, words: &[&'a str], current: &'a str) -> Option<&'a str> {
    let options: Vec<_> = words.iter().map(|word| (*word, *word, param.help)).collect();
    let row = ui.horizontal_wrapped(|ui| {
        ui.label(capitalised(param.name));
        widgets::tabs(ui, current, &options)
    });
    row.inner
}
