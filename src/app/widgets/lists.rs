//! Editors for lists with a flag or a direction for each of several devices, such as reaction wheels.

use egui::{Align, Layout, Ui};

use super::{FieldEdit, NumberFields, icon_button, with_accessible_name};
use crate::attitude::Vector;

pub fn flags(ui: &mut Ui, name: &str, flags: &[bool]) -> Option<Vec<bool>> {
    let mut edited = flags.to_vec();
    ui.horizontal_wrapped(|ui| {
        for (number, flag) in (1..).zip(&mut edited) {
            with_accessible_name(ui.checkbox(flag, format!("{number}")), &format!("{name} {number}"));
        }
    });
    (edited != flags).then_some(edited)
}

/// Edits a list of directions, which has at least one and at most `max_count`. `remove` gets the index of one
/// whose button is clicked.
pub fn directions(
    ui: &mut Ui,
    numbers: NumberFields,
    directions: &[Vector],
    max_count: usize,
    remove: impl Fn(usize),
) -> FieldEdit<Vec<Vector>> {
    let mut typed = None;
    for (index, direction) in directions.iter().enumerate() {
        let name = &format!("{} {}", numbers.name, index + 1);
        ui.allocate_ui_with_layout(
            egui::vec2(ui.available_width(), 22.0),
            Layout::right_to_left(Align::Center),
            |ui| {
                if directions.len() > 1 && icon_button(ui, "×", false, &format!("Remove {name}")).clicked() {
                    remove(index);
                }
                if let Some(new) = ui.vertical(|ui| NumberFields { name, ..numbers }.vector(ui, direction)).inner {
                    typed = Some(new.map(|new| [&directions[..index], &[new], &directions[index + 1..]].concat()));
                }
            },
        );
    }
    if directions.len() < max_count && ui.button("Add an axis").clicked() {
        typed = Some(Ok([directions, &[Vector::repeat(1.0)]].concat()));
    }
    typed
}
