//! The control for one scene key, built from the key's `Param`.

use egui::{Align, Color32, ComboBox, Layout, Ui};

use super::slider::{help_tooltip, track};
use super::{axis_gains, formula_fields, inertia_error};
use crate::app::lab::{Command, EditTime, Lab, SceneEdit};
use crate::app::theme;
use crate::app::widgets::{self, FieldEdit, NumberFields, capitalised, icon_button, lists, text_field};
use crate::attitude::Vector;
use crate::plant::device::MAX_PER_KIND;
use crate::plant::sky::Tle;
use crate::plant::{Direction, NoiseKind};
use crate::quantity::{Key, Unit, round_significant};
use crate::scene::{Setting, Value, normalize_name};

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// One slider, for the size of a vector or a matrix.
    Slider,
    /// Every component.
    Full,
}

pub fn show(ui: &mut Ui, lab: &Lab, setting: &Setting, detail: Detail) {
    show_at(ui, lab, setting, detail, lab.edit_time(&setting.key()));
}

/// Shows a control whose changes take effect `at` a given time, whatever the edit mode.
pub fn show_at(ui: &mut Ui, lab: &Lab, setting: &Setting, detail: Detail, at: EditTime) {
    let key = setting.key();
    ui.push_id(&key, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        let enabled = ui.add_enabled_ui(lab.can_change(&key, at), |ui| control(ui, lab, setting, detail, at));
        if lab.view.highlighted_key.as_ref() == Some(&key) {
            let bounds = enabled.response.rect.expand2(egui::vec2(6.0, 1.0));
            let stroke = egui::Stroke::new(2.0, lab.palette().accent);
            ui.painter().rect_stroke(bounds, 6.0, stroke, egui::StrokeKind::Middle);
            ui.scroll_to_rect(bounds, None);
        }
        enabled
            .response
            .on_disabled_hover_text("This cannot change during a run. Choose “Re-run from start” to change it.");
        if let Some(value) = lab.valid_entry(enabled.inner).filter(|value| *value != setting.value) {
            lab.send(Command::Set { setting: setting.clone(), value, at });
        }
    });
}

fn control(ui: &mut Ui, lab: &Lab, setting: &Setting, detail: Detail, at: EditTime) -> FieldEdit<Value> {
    let param = setting.param;
    let axes = setting.split_by_axis();
    let mut slider = lab.slider(setting).filter(|_| axes.is_none());
    let size =
        slider.as_ref().map(|slider| slider.number().abs()).filter(|size| *size > 0.0).unwrap_or(setting.typical.abs());
    let numbers = NumberFields { name: param.name, unit: param.unit, drag_scale: if size > 0.0 { size } else { 1.0 } };
    let directions = param.is_direction.then(|| lab.document.scene.setup.directions().collect::<Vec<_>>());
    let inertia_error = (setting.key() == *Key::INERTIA_ERROR).then(|| inertia_error::describe(lab, setting)).flatten();
    let name = full_name(lab, setting);
    let mut typed = header(ui, lab, setting, &name, at, slider.is_some() || axes.is_some(), |ui| match &slider {
        Some(slider) => {
            ui.visuals_mut().widgets.inactive.weak_bg_fill = Color32::TRANSPARENT;
            ui.visuals_mut().widgets.inactive.bg_stroke.color = Color32::TRANSPARENT;
            ui.spacing_mut().button_padding = egui::vec2(2.0, 1.0);
            ui.spacing_mut().interact_size.x = 14.0;
            numbers.scalar(ui, slider.number()).map(|typed| typed.map(|number| slider.value_of(number)))
        }
        None if let Some(directions) = &directions => direction_menu(ui, setting, directions).map(Ok),
        None => beside_name(ui, setting),
    });
    if let Some(slider) = &mut slider {
        typed = typed.or(track(ui, lab, setting, param.name, slider).map(|number| Ok(slider.value_of(number))));
    }
    if let Some(axes) = &axes {
        typed = typed.or(axis_gains::sliders(ui, lab, axes));
    }
    let is_smooth = setting.table == *Key::SENSORS && lab.document.scene.setup.sensors.noise == NoiseKind::Smooth;
    if param.is_per_sample && !is_smooth && setting.scalar_value() != Some(0.0) {
        ui.weak("Per sample, so it depends on the step.").on_hover_ui(|ui| help_tooltip(ui, setting));
    }
    if let Some(words) = inertia_error {
        ui.weak(words);
    }
    if detail == Detail::Full || slider.is_none() {
        typed = typed.or(below_name(ui, lab, setting, numbers));
    }
    ui.add_space(1.0);
    typed
}

fn header(
    ui: &mut Ui,
    lab: &Lab,
    setting: &Setting,
    name: &str,
    at: EditTime,
    can_pin: bool,
    value: impl FnOnce(&mut Ui) -> FieldEdit<Value>,
) -> FieldEdit<Value> {
    let param = setting.param;
    let key = setting.key();
    let row = egui::Rect::from_min_size(ui.cursor().min, egui::vec2(ui.available_width(), 40.0));
    let is_hovered = ui.rect_contains_pointer(row);
    let has_focus = widgets::navigation::has_focus_in(ui, row);
    let line = ui.allocate_ui_with_layout(egui::vec2(row.width(), 20.0), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        let mut typed = value(ui);
        if matches!(setting.value, Value::Optional(Some(_)))
            && icon_button(ui, "×", false, &format!("Remove the {}", param.name)).clicked()
        {
            typed = Some(Ok(Value::Optional(None)));
        }
        // These buttons come and go, and must not change the ids of the other widgets.
        ui.push_id("buttons", |ui| {
            let is_changed = lab.original_value(setting, at).is_some_and(|first| first != setting.value);
            if is_changed && icon_button(ui, "↺", false, &format!("Reset {}", param.name)).clicked() {
                lab.send(Command::ResetSetting { setting: setting.clone(), at });
            }
            if param.is_per_axis
                && (is_hovered || has_focus)
                && !lab.presenting
                && let Some(value) = axis_gains::split_button(ui, setting)
            {
                typed = Some(Ok(value));
            }
            let is_pinned = lab.document.scene.view.pinned.contains(&key);
            if can_pin
                && (is_hovered || has_focus)
                && !lab.presenting
                && !lab.shows_lesson()
                && widgets::with_state(
                    icon_button(ui, "⚑", is_pinned, &format!("Pin {} for Present mode", param.name)),
                    is_pinned,
                )
                .clicked()
            {
                lab.send(Command::Edit(SceneEdit::TogglePin(key.clone())));
            }
        });
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.spacing_mut().item_spacing.x = 6.0;
            let name = if param.unit == Unit::ANY {
                name.to_owned()
            } else if param.symbol.is_empty() {
                capitalised(name)
            } else {
                ui.label(symbol(param.symbol));
                name.to_owned()
            };
            ui.add(egui::Label::new(name).truncate().show_tooltip_when_elided(false))
                .on_hover_ui(|ui| help_tooltip(ui, setting));
        });
        typed
    });
    line.inner
}

/// A key's name, with its list entry if several entries have that key. Controllers are told apart by colour instead.
fn full_name(lab: &Lab, setting: &Setting) -> String {
    let param = setting.param;
    let list = setting.table.parent();
    let entry = setting.table.last();
    if list == *Key::ROOT || list.is_in(Key::CONTROLLERS) {
        return param.name.to_owned();
    }
    let is_same_key_in_sibling = |other: &Setting| {
        other.param.name == param.name && other.table != setting.table && other.table.parent() == list
    };
    match entry.parse::<usize>() {
        _ if list == *Key::VECTOR_SENSORS && !param.is_direction => {
            format!("{entry} sensor {}", param.key.replace('_', " "))
        }
        _ if !lab.document.scene.setup.settings.iter().any(is_same_key_in_sibling) => param.name.to_owned(),
        Ok(index) => format!("{} {}", param.name, index + 1),
        Err(_) => format!("{} ({entry})", param.name),
    }
}

/// Lays out a mathematical symbol. Whatever follows an underscore is a subscript.
pub fn symbol(text: &str) -> egui::text::LayoutJob {
    let (base, subscript) = text.split_once('_').unwrap_or((text, ""));
    let format = egui::TextFormat::simple(theme::bold(theme::TEXT_SIZE), Color32::PLACEHOLDER);
    let mut job = egui::text::LayoutJob::default();
    job.append(base, 0.0, egui::TextFormat { valign: Align::TOP, ..format.clone() });
    job.append(
        subscript,
        0.0,
        egui::TextFormat {
            font_id: theme::bold(0.8 * theme::TEXT_SIZE),
            line_height: Some(9.0),
            valign: Align::BOTTOM,
            ..format
        },
    );
    job
}

/// A drop-down menu of `names`. Returns the new index if the user changes it.
pub fn choice_menu(ui: &mut Ui, name: &str, names: &[&str], chosen: usize) -> Option<usize> {
    let mut index = chosen;
    let combo = ComboBox::from_id_salt(name).width(60.0).selected_text(names[chosen]);
    widgets::with_accessible_name(combo.show_index(ui, &mut index, names.len(), |index| names[index]), name);
    (index != chosen).then_some(index)
}

/// A menu of named directions, such as the Sun, with the option of a vector.
fn direction_menu(ui: &mut Ui, setting: &Setting, directions: &[Direction]) -> Option<Value> {
    let names: Vec<_> = directions.iter().map(Direction::name).chain(["a vector"]).collect();
    let is_named = |direction: &Direction| matches!(&setting.value, Value::Text(word) if normalize_name(word) == normalize_name(direction.name()));
    let chosen =
        choice_menu(ui, setting.param.name, &names, directions.iter().position(is_named).unwrap_or(directions.len()))?;
    Some(
        directions.get(chosen).map_or(Value::Vector(Vector::x()), |direction| Value::Text(direction.name().to_owned())),
    )
}

/// The controls that are small enough to share the name's line.
fn beside_name(ui: &mut Ui, setting: &Setting) -> FieldEdit<Value> {
    let name = setting.param.name;
    let value = match setting.value {
        Value::Flag(mut flag) => {
            widgets::with_accessible_name(ui.checkbox(&mut flag, ""), name).changed().then_some(Value::Flag(flag))
        }
        Value::Choice { names, index } => {
            choice_menu(ui, name, names, index).map(|index| Value::Choice { names, index })
        }
        Value::Axes { layouts, chosen, ref axes } => {
            let names: Vec<_> = layouts.iter().map(|layout| layout.name).chain(["your own"]).collect();
            choice_menu(ui, name, &names, chosen.unwrap_or(layouts.len())).map(|index| match layouts.get(index) {
                Some(layout) => Value::Axes { layouts, chosen: Some(index), axes: layout.directions() },
                None => Value::Axes { layouts, chosen: None, axes: axes.clone() },
            })
        }
        Value::Integer(mut integer) => {
            let speed = if ui.input(|input| input.any_touches()) { 0.0 } else { 1.0 };
            let field = ui.add(egui::DragValue::new(&mut integer).speed(speed).update_while_editing(false));
            let field = widgets::with_accessible_name(field, &format!("{name} value"));
            widgets::track_typing(&field);
            field.changed().then_some(Value::Integer(integer))
        }
        Value::Optional(_) => {
            let add = widgets::with_accessible_name(ui.button("none"), &format!("Set the {name}"))
                .on_hover_text("Click to set a value.");
            let per_si = setting.param.unit.display_unit().per_si;
            add.clicked().then(|| Value::Optional(Some(round_significant(setting.typical * per_si, 2) / per_si)))
        }
        ref other => {
            ui.weak(if matches!(other, Value::Attitude(_)) {
                "3-2-1, deg"
            } else if matches!(other, Value::Formulas(_)) {
                setting.param.unit.0
            } else {
                setting.param.unit.display_unit().symbol
            });
            None
        }
    };
    value.map(Ok)
}

fn below_name(ui: &mut Ui, lab: &Lab, setting: &Setting, numbers: NumberFields) -> FieldEdit<Value> {
    Some(match &setting.value {
        Value::Vector(vector) => numbers.vector(ui, vector)?.map(Value::Vector),
        Value::Symmetric(matrix) => numbers.matrix(ui, matrix, true)?.map(Value::Symmetric),
        Value::Matrix(matrix) => numbers.matrix(ui, matrix, false)?.map(Value::Matrix),
        Value::Attitude(attitude) => numbers.attitude(ui, attitude)?.map(Value::Attitude),
        Value::Formulas(texts) => Ok(Value::Formulas(formula_fields::show(ui, lab, setting, texts)?)),
        Value::Numbers(each) => numbers.list(ui, each)?.map(Value::Numbers),
        Value::Flags(flags) => Ok(Value::Flags(lists::flags(ui, setting.param.name, flags)?)),
        Value::Axes { layouts, chosen: None, axes } => {
            let remove = |index| lab.send(Command::Edit(SceneEdit::RemoveUnit(setting.clone(), index)));
            let edited = lists::directions(ui, numbers, axes, MAX_PER_KIND, remove)?;
            edited.map(|axes| Value::Axes { layouts, chosen: None, axes })
        }
        Value::Text(text) if setting.key() == *Key::TLE => {
            let is_complete = |typed: &str| Tle::parse(typed).is_ok();
            Ok(Value::Text(widgets::text_field_until(ui, setting.param.name, text, true, is_complete)?))
        }
        Value::Text(text) if !setting.param.is_direction => {
            Ok(Value::Text(text_field(ui, setting.param.name, text, setting.key() == *Key::DESCRIPTION)?))
        }
        _ => return None,
    })
}
