//! The selected craft's torque and stored momentum, against their limits.

use egui::{Align2, Pos2, Rect, Stroke, Ui, pos2, vec2};

use crate::app::lab::Lab;
use crate::app::theme;
use crate::plant::ActuatorKind;
use crate::quantity::{Unit, significant};
use crate::sim::Sample;

pub const WIDTH: f32 = 176.0;
const ROW: f32 = 17.0;

/// Gives the room that they take.
pub fn show(ui: &Ui, lab: &Lab, bottom_right: Pos2) -> Option<Rect> {
    let (run, palette, painter) = (&lab.flights.shown, lab.palette(), ui.painter());
    let setup = run.scene.setup_at(lab.playback.time);
    let track = run.history.tracks.get(lab.selected_in(setup))?;
    let (now, actuator) = (track.at(lab.playback.time)?, &setup.actuator);
    let stores_momentum = actuator.kind == ActuatorKind::Momentum;
    let rows = if stores_momentum { 6.0 } else { 4.0 };
    let whole = Align2::RIGHT_BOTTOM.anchor_size(bottom_right, vec2(WIDTH, rows * ROW + 10.0));
    painter.add(super::viewport::plate(lab).paint(whole.shrink(3.0)));

    let row = |index: f32| Rect::from_min_size(whole.min + vec2(8.0, 5.0 + index * ROW), vec2(WIDTH - 16.0, ROW));
    let write = |at: Pos2, anchor, text: String, colour| {
        painter.text(at, anchor, text, theme::regular(theme::TEXT_SIZE), colour)
    };
    let title = |index: f32, symbol: &str, limit: Option<f64>, peak: f64, unit: Unit| {
        let text = format!(
            "{symbol}, {} {}",
            if limit.is_some() { "limit" } else { "peak" },
            unit.show(limit.unwrap_or(peak))
        );
        write(row(index).left_center(), Align2::LEFT_CENTER, text, palette.muted);
    };
    // `zero` is where on the bar no value is, from 0 to 1.
    let bar = |index: f32, name: &str, value: f64, limit: Option<f64>, peak: f64, zero: f32, colour| {
        let (row, full) = (row(index), limit.unwrap_or(peak).max(1e-300));
        let rail = Rect::from_x_y_ranges(row.left() + 14.0..=row.right() - 62.0, row.y_range().shrink(5.0));
        let at = |share: f32| egui::lerp(rail.x_range(), zero + (1.0 - zero) * share);
        let is_full = limit.is_some() && value.abs() >= 0.995 * full;
        write(row.left_center(), Align2::LEFT_CENTER, name.to_owned(), colour);
        painter.rect_filled(rail, 2.0, palette.raised);
        painter.rect_filled(
            Rect::from_two_pos(
                pos2(at(0.0), rail.top()),
                pos2(at((value / full).clamp(-1.0, 1.0) as f32), rail.bottom()),
            ),
            1.0,
            colour,
        );
        painter.vline(at(0.0), rail.y_range().expand(2.0), Stroke::new(1.0, palette.muted));
        let value = if value.abs() < 1e-4 * full { 0.0 } else { value };
        let (text, ink) = if is_full {
            ("at limit".to_owned(), palette.danger)
        } else {
            (significant(value, 2).replace('-', "−"), palette.text)
        };
        write(row.right_center(), Align2::RIGHT_CENTER, text, ink);
    };
    let so_far = |size: fn(&Sample) -> f64| {
        let until = lab.playback.scaled_until()?;
        Some(track.samples.iter().take_while(|sample| sample.time <= until).map(size).fold(size(&now), f64::max))
    };
    let peak_torque = so_far(|sample| sample.torque.amax()).unwrap_or(track.tally.peak_axis_torque);
    let peak_momentum = so_far(|sample| sample.state.stored_momentum.norm()).unwrap_or(track.tally.peak_momentum);
    title(0.0, "u", actuator.max_torque, peak_torque, Unit::TORQUE);
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        bar(axis as f32 + 1.0, name, now.torque[axis], actuator.max_torque, peak_torque, 0.5, palette.axes[axis]);
    }
    if stores_momentum {
        title(4.0, "‖h‖", actuator.max_momentum, peak_momentum, Unit::MOMENTUM);
        bar(5.0, "h", now.state.stored_momentum.norm(), actuator.max_momentum, peak_momentum, 0.0, palette.text);
    }
    Some(whole)
}
