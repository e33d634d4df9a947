//! Gauges of the selected spacecraft's torque, stored momentum and devices, against their limits.

use egui::{Align2, Color32, Painter, Pos2, Rect, Stroke, Ui, pos2, vec2};

use crate::app::lab::Lab;
use crate::app::results::hardware::GaugeReading;
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::plant::device::Health;
use crate::quantity::{Unit, format_significant};
use crate::scene::Overlay;
use crate::sim::Sample;

pub const WIDTH: f32 = 200.0;
const ROW_HEIGHT: f32 = 17.0;

/// Bars that share a title and a scale.
struct GaugeGroup {
    name: &'static str,
    unit: Unit,
    limit: Option<f64>,
    peak: f64,
    is_signed: bool,
    bars: Vec<Bar>,
}

struct Bar {
    name: &'static str,
    value: f64,
    colour: Color32,
    health: Health,
}

fn height_of(groups: &[GaugeGroup]) -> f32 {
    groups.iter().map(|group| 1 + group.bars.len()).sum::<usize>() as f32 * ROW_HEIGHT + 10.0
}

/// Draws the gauges at the bottom of `column` if they fit, and returns whether they were drawn.
pub fn show_at_bottom(ui: &Ui, lab: &Lab, column: Rect) -> bool {
    let fits = groups(lab).is_some_and(|groups| height_of(&groups) + 12.0 < column.height());
    let corner = pos2(column.center().x + 0.5 * WIDTH, column.bottom() - 6.0);
    fits && lab.view.shows(Overlay::Gauges) && show(ui, lab, corner).is_some()
}

/// Draws the gauges, and returns the area that they cover.
pub fn show(ui: &Ui, lab: &Lab, bottom_right: Pos2) -> Option<Rect> {
    let groups = groups(lab)?;
    let outer_rect = Align2::RIGHT_BOTTOM.anchor_size(bottom_right, vec2(WIDTH, height_of(&groups)));
    ui.painter().add(super::floating::floating_panel_style(lab).paint(outer_rect.shrink(3.0)));
    let mut row = Rect::from_min_size(outer_rect.min + vec2(8.0, 5.0 - ROW_HEIGHT), vec2(WIDTH - 16.0, ROW_HEIGHT));
    let mut next_row = || {
        row = row.translate(vec2(0.0, ROW_HEIGHT));
        row
    };
    for group in &groups {
        let (scale_name, full_scale) = group.limit.map_or(("peak", group.peak), |limit| ("limit", limit));
        let title = format!("{}, {scale_name} {}", group.name, group.unit.show(full_scale));
        write(ui.painter(), next_row().left_center(), Align2::LEFT_CENTER, &title, lab.palette().muted);
        group.bars.iter().for_each(|bar| paint(ui.painter(), lab.palette(), next_row(), group, bar));
    }
    widgets::painted_text(ui, outer_rect, "gauges", || groups.iter().map(in_words).collect::<Vec<_>>().join(" "));
    Some(outer_rect)
}

fn in_words(group: &GaugeGroup) -> String {
    let reading = |bar: &Bar| {
        let fault = bar.health.fault_label().map(|words| format!(" ({words})"));
        format!("{} {}{}", bar.name, group.unit.show(bar.value), fault.unwrap_or_default())
    };
    let limit = group.limit.map(|limit| format!(", limit {}", group.unit.show(limit)));
    let readings: Vec<_> = group.bars.iter().map(reading).collect();
    format!("Gauge {}{}: {}.", group.name, limit.unwrap_or_default(), readings.join(", "))
}

fn groups(lab: &Lab) -> Option<Vec<GaugeGroup>> {
    let run = &lab.runs.shown;
    let palette = lab.palette();
    let setup = run.scene.setup_at(lab.playback.time);
    let selected = lab.selected_in(setup);
    let track = run.history.tracks.get(selected)?;
    let controller = &setup.controllers[selected];
    let now = track.at(lab.playback.time)?;
    let actuator = &controller.actuator.device;
    let peak_so_far = |size: fn(&Sample) -> f64| {
        let until = lab.playback.autoscale_until()?;
        Some(track.samples.iter().take_while(|sample| sample.time <= until).map(size).fold(size(&now), f64::max))
    };
    let bar = |name, value, colour, limit| Bar { name, value, colour, health: Health::from_limit(value, limit) };
    let axes = ["x", "y", "z"].into_iter().enumerate();
    let mut groups = vec![GaugeGroup {
        name: "u",
        unit: Unit::TORQUE,
        limit: actuator.max_torque(),
        peak: peak_so_far(|sample| sample.torque.amax()).unwrap_or(track.metrics.peak_axis_torque),
        is_signed: true,
        bars: axes.map(|(axis, name)| bar(name, now.torque[axis], palette.axes[axis], actuator.max_torque())).collect(),
    }];
    groups.extend(controller.stores_momentum().then(|| GaugeGroup {
        name: "‖h‖",
        unit: Unit::MOMENTUM,
        limit: actuator.max_momentum(),
        peak: peak_so_far(|sample| sample.state.stored_momentum.norm()).unwrap_or(track.metrics.peak_momentum),
        is_signed: false,
        bars: vec![bar("h", now.state.stored_momentum.norm(), palette.text, actuator.max_momentum())],
    }));
    let readings = lab.hardware_at_playhead(selected).gauge_readings;
    groups.extend(
        readings.chunk_by(|a, b| a.gauge.readout == b.gauge.readout).map(|readings| of_device(readings, palette)),
    );
    Some(groups)
}

fn of_device(readings: &[GaugeReading], palette: &Palette) -> GaugeGroup {
    let first = &readings[0];
    let readout = readings[0].gauge.readout;
    let bar = |GaugeReading { gauge, value, .. }: &GaugeReading| Bar {
        name: readout.columns[gauge.column].rsplit_once('_').map_or("", |(_, own)| own),
        value: *value,
        colour: if readout.columns.len() == 3 {
            palette.axes[gauge.column]
        } else {
            palette.series_colour(gauge.column)
        },
        health: gauge.health,
    };
    GaugeGroup {
        name: readout.key,
        unit: readout.unit,
        limit: first.limit,
        peak: readings.iter().map(|reading| reading.peak).fold(0.0, f64::max),
        is_signed: first.gauge.is_signed,
        bars: readings.iter().map(bar).collect(),
    }
}

fn write(painter: &Painter, at: Pos2, anchor: Align2, text: &str, colour: Color32) {
    painter.text(at, anchor, text, theme::regular(theme::TEXT_SIZE), colour);
}

fn paint(painter: &Painter, palette: &Palette, row: Rect, group: &GaugeGroup, bar: &Bar) {
    let full_scale = group.limit.unwrap_or(group.peak).max(1e-300);
    let zero = if group.is_signed { 0.5 } else { 0.0 };
    let rail = Rect::from_x_y_ranges(row.left() + 18.0..=row.right() - 62.0, row.y_range().shrink(5.0));
    let at = |fraction: f64| egui::lerp(rail.x_range(), zero + (1.0 - zero) * fraction.clamp(-1.0, 1.0) as f32);
    write(painter, row.left_center(), Align2::LEFT_CENTER, bar.name, bar.colour);
    painter.rect_filled(rail, 2.0, palette.button_fill);
    painter.rect_filled(
        Rect::from_two_pos(pos2(at(0.0), rail.top()), pos2(at(bar.value / full_scale), rail.bottom())),
        1.0,
        bar.colour,
    );
    painter.vline(at(0.0), rail.y_range().expand(2.0), Stroke::new(1.0, palette.muted));
    let value = if bar.value.abs() < 1e-4 * full_scale { 0.0 } else { bar.value * group.unit.display_unit().per_si };
    let number = format_significant(value, 2).replace('-', "−");
    let (text, text_colour) =
        bar.health.fault_label().map_or((number.as_str(), palette.text), |words| (words, palette.danger));
    write(painter, row.right_center(), Align2::RIGHT_CENTER, text, text_colour);
}
