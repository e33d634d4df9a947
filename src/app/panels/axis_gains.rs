//! Controls for a gain that may differ between the body axes.

use egui::Ui;

use super::slider::track;
use crate::app::lab::Lab;
use crate::app::widgets::{FieldEdit, NumberFields, icon_button};
use crate::attitude::Vector;
use crate::scene::{Setting, Value};

const AXES: [&str; 3] = ["x", "y", "z"];

/// A row with a slider and a field for each axis of a gain.
pub fn sliders(ui: &mut Ui, lab: &Lab, axes: &[Setting; 3]) -> FieldEdit<Value> {
    let gains = Vector::from_fn(|axis, _| axes[axis].scalar_value().unwrap_or_default());
    let mut typed = None;
    for (axis, setting) in axes.iter().enumerate() {
        let Some(mut slider) = lab.slider(setting) else { continue };
        let name = format!("{} {}", setting.param.name, AXES[axis]);
        let drag_scale = if gains[axis] > 0.0 { gains[axis] } else { setting.typical };
        let numbers = NumberFields { name: &name, unit: setting.param.unit, drag_scale };
        let row = ui.horizontal(|ui| {
            ui.colored_label(lab.palette().axes[axis], AXES[axis]);
            // The track's width is fixed, so that it does not change with the number while it is held.
            let size = egui::vec2(0.55 * ui.available_width(), 16.0);
            let held = ui.allocate_ui(size, |ui| track(ui, lab, setting, &name, &mut slider)).inner;
            numbers.scalar(ui, gains[axis]).or(held.map(Ok))
        });
        let with_axis = |new| Value::PerAxis(Vector::from_fn(|at, _| if at == axis { new } else { gains[at] }));
        typed = typed.or(row.inner.map(|edit| edit.map(with_axis)));
    }
    typed
}

/// The button that splits a gain by axis, or joins its axes at their mean.
pub fn split_button(ui: &mut Ui, setting: &Setting) -> Option<Value> {
    let name = setting.param.name;
    let (label, value) = match setting.value {
        Value::Number(gain) => (format!("Split {name} by axis"), Value::PerAxis(Vector::repeat(gain))),
        Value::PerAxis(axes) => (format!("Use one {name} for all axes"), Value::Number(axes.mean())),
        _ => return None,
    };
    icon_button(ui, "xyz", matches!(setting.value, Value::PerAxis(_)), &label).clicked().then_some(value)
}
