//! Draws one chart with egui_plot, and handles the pointer on it.

use egui::{Color32, Pos2, Rect, RichText, Ui};
use egui_plot::{
    AxisHints, FilledArea, GridMark, Line, LineStyle, MarkerShape, Plot, PlotBounds, PlotTransform, PlotUi, Points,
    VLine,
};

use super::axis::Axis;
use super::bands::PercentileBand;
use super::chart::{Chart, Marker, Point, Series, MarkerKind};
use super::tags::{TagContent, Tag};
use crate::app::flown::curves::CurveRole;
use crate::app::lab::Lab;
use crate::app::theme;
use crate::app::theme::Palette;

const Y_AXIS_WIDTH: f32 = 50.0;
const ROOM_FOR_A_TAG: f32 = 16.0;

pub struct PlotArea {
    pub height: f32,
    pub time_axis: bool,
    pub cursor: Option<f64>,
}

/// Draws the chart, and returns the time under the pointer.
pub fn chart(ui: &mut Ui, lab: &mut Lab, chart: &Chart, tags: &[Tag], canvas: PlotArea) -> Option<f64> {
    let inside =
        egui::vec2(ui.available_width() - 12.0 - Y_AXIS_WIDTH, canvas.height - 20.0).max(egui::vec2(10.0, 10.0));
    let axes = chart.axes(inside.x / inside.y);
    let shown = frame(ui, lab.palette(), chart, &axes, &canvas).show(ui, |plot| {
        draw_contents(plot, lab, chart, &axes, canvas.cursor);
    });
    draw_tags(ui, lab, chart, tags, &axes, &shown.transform);
    let response = crate::app::widgets::named(shown.response, &format!("Plot of {}", chart.title));
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).filter(|_| chart.is_in_time())?;
    let times = axes[0].range();
    let time = shown.transform.value_from_position(pointer).x.clamp(times.start, times.end);
    if response.clicked() || response.dragged() {
        lab.seek(time);
    }
    zoom(lab, time, ui.input(|input| input.zoom_delta()).into());
    if time <= lab.playback.known_until() {
        response.on_hover_ui_at_pointer(|ui| values_at(ui, chart, time));
    }
    Some(time)
}

fn grid_marks(axis: &Axis, most: f32) -> Vec<GridMark> {
    // egui_plot fades grid lines by their `step_size`, so claim a large one.
    let step_size = axis.range().end - axis.range().start;
    axis.marks(most.into()).into_iter().map(|value| GridMark { value, step_size }).collect()
}

/// Sets up the axes and the grid. egui_plot's own panning and zooming are disabled.
fn frame<'a>(ui: &Ui, palette: &Palette, chart: &'a Chart, axes: &[Axis; 2], canvas: &PlotArea) -> Plot<'a> {
    let y = axes[1].range();
    let x_marks = grid_marks(&axes[0], ui.available_width() / 62.0);
    let mut y_marks = grid_marks(&axes[1], (canvas.height / 21.0).min(9.0));
    // A label at the very top would run into the legend.
    y_marks.retain(|mark| (y.end - mark.value) / (y.end - y.start) * f64::from(canvas.height) > 4.0);
    let hints = |hints: AxisHints<'static>| {
        hints.tick_label_color(palette.muted).tick_label_font(theme::regular(theme::TEXT_SIZE)).label_spacing(1.0..=2.0)
    };
    // On a touch screen, dragging scrolls the column of plots.
    let has_touch = ui.input(|input| input.has_touch_screen());
    Plot::new("chart")
        .height(canvas.height)
        .width(ui.available_width() - 12.0)
        .min_size(egui::vec2(40.0, 30.0))
        .sense(if has_touch { egui::Sense::click() } else { egui::Sense::click_and_drag() })
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .show_axes([canvas.time_axis || !chart.is_in_time(), true])
        .grid_color(palette.grid.gamma_multiply(0.6))
        .grid_spacing(1.0..=2.0)
        .x_grid_spacer(move |_| x_marks.clone())
        .y_grid_spacer(move |_| y_marks.clone())
        .custom_x_axes(vec![hints(AxisHints::new_x()).formatter(|mark, _| chart.x.label(mark.value))])
        .custom_y_axes(vec![
            hints(AxisHints::new_y()).min_thickness(Y_AXIS_WIDTH).formatter(|mark, _| chart.y.label(mark.value)),
        ])
}

fn draw_contents(plot: &mut PlotUi, lab: &Lab, chart: &Chart, axes: &[Axis; 2], cursor: Option<f64>) {
    let palette = lab.palette();
    let [x, y] = axes.each_ref().map(Axis::range);
    plot.set_plot_bounds(PlotBounds::from_min_max([x.start, y.start], [x.end, y.end]));
    for eclipse in chart.eclipses.iter().filter(|it| it.end > x.start && it.start < x.end).take(100) {
        let times = [eclipse.start.max(x.start), eclipse.end.min(x.end)];
        let area = FilledArea::new("", &times, &[y.start; 2], &[y.end; 2]);
        plot.add(area.fill_color(palette.shadow.gamma_multiply(0.16)).allow_hover(false));
    }
    for shading in &chart.shadings {
        draw_shading(plot, lab, chart, shading);
    }
    for series in &chart.series {
        draw_series(plot, lab, chart, axes, series);
    }
    for alike in chart.markers.chunk_by(|a, b| (a.shape, a.colour) == (b.shape, b.colour)) {
        draw_markers(plot, lab, axes, alike);
    }
    if chart.is_in_time() {
        let line = |time, colour| VLine::new("", time).color(colour).width(lab.boldness()).allow_hover(false);
        cursor.into_iter().for_each(|time| plot.vline(line(time, palette.muted)));
        plot.vline(line(lab.playback.time, palette.text));
    }
}

fn draw_tags(ui: &mut Ui, lab: &Lab, chart: &Chart, tags: &[Tag], axes: &[Axis; 2], onto: &PlotTransform) {
    // In a short plot, tags would hide the curves.
    if onto.frame().height() < ROOM_FOR_A_TAG * tags.len() as f32 {
        return;
    }
    let is_known = |tag: &&Tag| !chart.is_in_time() || !lab.playback.future_hidden || tag.at.time <= lab.playback.time;
    let mut taken = Vec::new();
    for tag in tags.iter().filter(is_known) {
        let place = [axes[0].place(tag.at.x), axes[1].place(tag.at.y)];
        draw_tag(ui, lab, tag, onto.position_from_point(&place.into()), *onto.frame(), &mut taken);
    }
}

/// A name stays inside the frame, and is left out rather than cover another.
fn draw_tag(ui: &Ui, lab: &Lab, tag: &Tag, centre: Pos2, frame: Rect, taken: &mut Vec<Rect>) {
    let painter = ui.painter();
    let well = lab.palette().well;
    match &tag.content {
        TagContent::Symbol(symbol) => symbol.paint(painter, centre, 5.0 * lab.boldness(), tag.colour, (1.0, well).into()),
        TagContent::Name(name) => {
            let text = painter.layout_no_wrap(name.clone(), theme::regular(theme::TEXT_SIZE), tag.colour);
            let inside = frame.shrink2(0.5 * text.size());
            let place = Rect::from_center_size(centre.max(inside.min).min(inside.max), text.size());
            let plate = place.expand2(egui::vec2(2.0, -2.0));
            if !taken.iter().any(|other| other.intersects(plate)) {
                painter.rect_filled(plate, 4.0, well);
                painter.galley(place.min, text, tag.colour);
                taken.push(plate);
            }
        }
    }
}

fn draw_shading(plot: &mut PlotUi, lab: &Lab, chart: &Chart, shading: &PercentileBand) {
    let known = shading.times.partition_point(|time| *time <= lab.playback.known_until());
    let times: Vec<_> = shading.times[..known].iter().map(|time| chart.x.place(*time)).collect();
    let edge = |at: usize| shading.percentiles[..known].iter().map(|it| chart.y.place(it[at])).collect::<Vec<_>>();
    for (low, high) in [(0, 4), (1, 3)].into_iter().filter(|_| known > 1) {
        let area = FilledArea::new("", &times, &edge(low), &edge(high));
        plot.add(area.fill_color(shading.colour.gamma_multiply(0.2)).allow_hover(false));
    }
}

fn draw_series(plot: &mut PlotUi, lab: &Lab, chart: &Chart, [x, y]: &[Axis; 2], series: &Series) {
    let now = lab.playback.time;
    let bold = lab.boldness();
    let place = |point: &Point| [x.place(point.x), y.place(point.y)];
    let mut line = |points: Vec<[f64; 2]>, colour: Color32, width: f32, style| {
        // egui draws a line of one point as a blot.
        if points.len() > 1 {
            plot.line(Line::new("", points).color(colour).width(width * bold).style(style).allow_hover(false));
        }
    };
    let split = series.points.partition_point(|point| point.time <= now);
    let (past, future) = series.points.split_at(split);
    let head = past.last().zip(future.first()).map(|(before, after)| {
        let share = (now - before.time) / (after.time - before.time);
        let [a, b] = [before, after].map(place);
        [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]
    });
    let known = if lab.playback.future_hidden { past } else { &series.points[..] };
    match series.role {
        CurveRole::Limit => {
            line(series.points.iter().map(place).collect(), series.colour, 1.0, LineStyle::Dotted { spacing: 5.0 })
        }
        CurveRole::Parametric => line(series.points.iter().map(place).collect(), series.colour, 1.9, LineStyle::Solid),
        CurveRole::Earlier => line(
            corners(series.points.iter().map(place).collect()),
            series.colour.gamma_multiply(0.8),
            1.3,
            LineStyle::Dashed { length: 5.0 },
        ),
        CurveRole::Comparison(_) => line(
            corners(known.iter().map(place).collect()),
            series.colour.gamma_multiply(0.85),
            1.1,
            LineStyle::Dashed { length: 6.0 },
        ),
        CurveRole::Simulated => {
            let width = if series.chatters || chart.series.len() > 14 {
                1.0
            } else if series.is_covered {
                5.0
            } else {
                1.9
            };
            if !lab.playback.future_hidden {
                line(
                    head.into_iter().chain(future.iter().map(place)).collect(),
                    series.colour.gamma_multiply(0.5),
                    0.75 * width,
                    LineStyle::Solid,
                );
            }
            line(past.iter().map(place).chain(head).collect(), series.colour, width, LineStyle::Solid);
            if let Some(head) = head.or(past.last().map(place)).filter(|_| !chart.is_in_time()) {
                plot.points(Points::new("", head).color(series.colour).radius(4.0 * bold).allow_hover(false));
            }
        }
    }
}

fn draw_markers(plot: &mut PlotUi, lab: &Lab, [x, y]: &[Axis; 2], alike: &[Marker]) {
    let places: Vec<_> = alike.iter().map(|marker| [x.place(marker.at[0]), y.place(marker.at[1])]).collect();
    let (shape, radius, is_filled) = match alike[0].shape {
        MarkerKind::Cross => (MarkerShape::Cross, 8.0, true),
        MarkerKind::Ring => (MarkerShape::Circle, 5.5, false),
        MarkerKind::Speck => (MarkerShape::Circle, 1.5, true),
    };
    let points = Points::new("", places).shape(shape).radius(radius * lab.boldness()).filled(is_filled);
    plot.points(points.color(alike[0].colour).allow_hover(false));
}

/// Removes the interior points of horizontal segments, each of which would break a dash.
pub fn corners(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let is_inside = |at: usize| {
        at > 0 && points.get(at + 1).is_some_and(|next| next[1] == points[at][1] && next[1] == points[at - 1][1])
    };
    (0..points.len()).filter(|at| !is_inside(*at)).map(|at| points[at]).collect()
}

fn zoom(lab: &mut Lab, about: f64, factor: f64) {
    if factor == 1.0 {
        return;
    }
    let window = super::time_window(lab);
    let timing = lab.flights.shown.scene.timing;
    let span = ((window.end - window.start) / factor).max(10.0 * timing.step);
    let start = about - (about - window.start) / (window.end - window.start) * span;
    let start = start.min(timing.duration() - span).max(0.0);
    lab.view.time_window = (span < timing.duration()).then_some(start..start + span);
}

fn values_at(ui: &mut Ui, chart: &Chart, time: f64) {
    let shade = if chart.eclipses.iter().any(|eclipse| eclipse.contains(&time)) { ", in eclipse" } else { "" };
    ui.label(format!("t = {}{shade}", chart.time_unit.show(time)));
    egui::Grid::new("values").show(ui, |ui| {
        for series in chart.series.iter().rev().filter(|series| series.role == CurveRole::Simulated).take(9) {
            let row = series.points.partition_point(|point| point.time < time);
            if let Some(point) = series.points.get(row) {
                ui.label(RichText::new(&series.name).color(series.colour));
                ui.label(chart.unit.show(point.y / chart.unit.shown().per_si));
                ui.end_row();
            }
        }
    });
    ui.weak("Click to go there. Ctrl and scroll to zoom.");
}
