//! Fields for numbers, typed or dragged: scalars, vectors, matrices and attitudes. Values are in SI.

use std::cell::Cell;

use egui::{DragValue, Response, RichText, Ui, vec2};

use super::{annotate, touch};
use crate::app::theme::Palette;
use crate::attitude::{EulerSequence, Matrix, Rotation, Vector};
use crate::quantity::{DisplayUnit, Unit, UnitError, format_significant, round_significant};

/// `None` if a field is unchanged; otherwise its new value, or why the typed text is invalid.
pub type FieldEdit<T> = Option<Result<T, InvalidNumber>>;

#[derive(Debug, thiserror::Error)]
#[error("Not changed: {name} {cause}")]
pub struct InvalidNumber {
    name: String,
    cause: UnitError,
}

/// The name, unit and drag sensitivity that the fields of one quantity share.
#[derive(Clone, Copy)]
pub struct NumberFields<'a> {
    pub name: &'a str,
    pub unit: Unit,
    /// A drag of a few hundred points changes the value by this much.
    pub drag_scale: f64,
}

impl NumberFields<'_> {
    /// A field for one number, shown with its unit.
    pub fn scalar(self, ui: &mut Ui, value: f64) -> FieldEdit<f64> {
        self.field(ui, value, &format!("{} value", self.name), |value| self.unit.show(value), |ui, field| ui.add(field))
    }

    fn field(
        self,
        ui: &mut Ui,
        value: f64,
        name: &str,
        show: impl Fn(f64) -> String,
        add: impl FnOnce(&mut Ui, DragValue) -> Response,
    ) -> FieldEdit<f64> {
        // The widget holds the number in the displayed unit, since that is the one that a screen reader says and sets.
        let DisplayUnit { per_si, symbol } = self.unit.display_unit();
        let mut shown = value * per_si;
        let typed = Cell::new(None);
        let parse = |text: &str| {
            // The displayed text is rounded, so leaving it unchanged must not overwrite the value.
            if text != show(value) {
                let read = self.unit.read(text, 1.0 / per_si);
                typed.set(Some(read.map_err(|cause| InvalidNumber { name: self.name.to_owned(), cause })));
            }
            None
        };
        let field = DragValue::new(&mut shown).speed(self.drag_scale * per_si / 200.0).update_while_editing(false);
        let response = add(ui, field.custom_formatter(|shown, _| show(shown / per_si)).custom_parser(parse));
        super::track_typing(&response);
        annotate(&response, |node| {
            node.set_label(name);
            if !show(value).ends_with(symbol) {
                node.set_description(symbol);
            }
        });
        let is_moved = touch::drag_changes_value(ui, &response) && shown != value * per_si && shown.is_finite();
        let moved = is_moved.then(|| Ok(if response.dragged() { round_significant(shown, 4) } else { shown } / per_si));
        typed.take().or(moved).filter(|edit| !edit.as_ref().is_ok_and(|new| *new == value))
    }

    /// Three fields across, each with a tag that names it.
    fn row(self, ui: &mut Ui, values: Vector, tags: [String; 3], coloured: bool) -> FieldEdit<Vector> {
        let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0;
        let show =
            |value: f64| format_significant(value * self.unit.display_unit().per_si, if coloured { 3 } else { 4 });
        let mut typed = None;
        ui.horizontal(|ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            use_field_background(ui);
            for (index, tag) in tags.iter().enumerate() {
                let prefix = RichText::new(format!("{tag} ")).color(Palette::of(ui).axes[index]);
                let add = |ui: &mut Ui, field: DragValue| {
                    ui.add_sized(vec2(width, 22.0), if coloured { field.prefix(prefix) } else { field })
                };
                if let Some(value) = self.field(ui, values[index], &format!("{} {tag}", self.name), show, add) {
                    typed = Some(
                        value.map(|value| Vector::from_fn(|axis, _| if axis == index { value } else { values[axis] })),
                    );
                }
            }
        });
        typed
    }

    pub fn vector(self, ui: &mut Ui, values: &Vector) -> FieldEdit<Vector> {
        self.row(ui, *values, ["x", "y", "z"].map(str::to_owned), true)
    }

    /// Fields for a list of numbers, labelled from 1, two to a line.
    pub fn list(self, ui: &mut Ui, values: &[f64]) -> FieldEdit<Vec<f64>> {
        let mut typed = None;
        let size = vec2((ui.available_width() - ui.spacing().item_spacing.x) / 2.0, 22.0);
        let show = |value: f64| format_significant(value * self.unit.display_unit().per_si, 4);
        for line in (0..values.len()).step_by(2) {
            ui.horizontal(|ui| {
                use_field_background(ui);
                for index in line..values.len().min(line + 2) {
                    let prefix = RichText::new(format!("{}: ", index + 1)).color(Palette::of(ui).series_colour(index));
                    let add = |ui: &mut Ui, field: DragValue| ui.add_sized(size, field.prefix(prefix));
                    if let Some(new) = self.field(ui, values[index], &format!("{} {}", self.name, index + 1), show, add)
                    {
                        typed = Some(new.map(|new| [&values[..index], &[new], &values[index + 1..]].concat()));
                    }
                }
            });
        }
        typed
    }

    pub fn matrix(self, ui: &mut Ui, values: &Matrix, symmetric: bool) -> FieldEdit<Matrix> {
        let mut typed = None;
        for row in 0..3 {
            let tags = [1, 2, 3].map(|column| format!("{}{column}", row + 1));
            let with_row = |new: Vector| {
                let mut matrix = *values;
                matrix.set_row(row, &new.transpose());
                if symmetric {
                    matrix.set_column(row, &new);
                }
                matrix
            };
            typed = typed.or(self.row(ui, values.row(row).transpose(), tags, false).map(|new| new.map(with_row)));
        }
        typed
    }

    /// Fields for an attitude, as 3-2-1 Euler angles.
    pub fn attitude(self, ui: &mut Ui, attitude: &Rotation) -> FieldEdit<Rotation> {
        let sequence = EulerSequence::YAW_PITCH_ROLL;
        let angles = sequence.roll_pitch_yaw(attitude).map(|angle| if angle.abs() < 1e-9 { 0.0 } else { angle });
        let numbers = NumberFields { unit: Unit::ANGLE, drag_scale: 2.0, ..self };
        let typed = numbers.row(ui, angles, ["roll", "pitch", "yaw"].map(str::to_owned), true)?;
        Some(typed.map(|angles| sequence.rotation_from_roll_pitch_yaw(&angles)))
    }
}

/// A coloured tag has too little contrast with a button's fill.
fn use_field_background(ui: &mut Ui) {
    let fill = Palette::of(ui).inset_background;
    let widgets = &mut ui.visuals_mut().widgets;
    (widgets.inactive.weak_bg_fill, widgets.hovered.weak_bg_fill, widgets.active.weak_bg_fill) = (fill, fill, fill);
}
