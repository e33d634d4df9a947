//! Draws one chart with egui_plot, and handles the pointer on it.

use egui::{Color32, Pos2, Rect, Response, RichText, Ui};
use egui_plot::{
    AxisHints, FilledArea, GridMark, Line, LineStyle, MarkerShape, Plot, PlotBounds, PlotTransform, PlotUi, Points,
    VLine,
};

use super::axis::Axis;
use super::bands::PercentileBand;
use super::chart::{Chart, ChartPoint, Marker, MarkerKind, Series};
use super::comparisons::baseline_pattern;
use super::tags::{Tag, TagContent};
use super::{cursors, figure};
use crate::app::lab::{Command, Lab};
use crate::app::results::curves::CurveRole;
use crate::app::theme;
use crate::app::theme::Palette;

const Y_AXIS_WIDTH: f32 = 50.0;
const HEIGHT_PER_TAG: f32 = 16.0;

pub struct PlotArea {
    pub height: f32,
    /// Whether to label the time axis under this plot.
    pub shows_time_axis: bool,
    /// The time under the pointer in any plot, s.
    pub cursor: Option<f64>,
}

/// Draws the chart. Returns the area inside its axes, and the time under the pointer.
pub fn chart(ui: &mut Ui, lab: &Lab, chart: &Chart, tags: &[Tag], area: PlotArea) -> (Rect, Option<f64>) {
    let inside = egui::vec2(ui.available_width() - 12.0 - Y_AXIS_WIDTH, area.height - 20.0).max(egui::vec2(10.0, 10.0));
    let axes = chart.axes(inside.x / inside.y);
    let shown = configure_plot(ui, lab.palette(), chart, &axes, &area).show(ui, |plot| {
        draw_contents(plot, lab, chart, &axes, area.cursor);
    });
    draw_baselines(ui, lab, chart, &axes, &shown.transform);
    draw_tags(ui, lab, chart, tags, &axes, &shown.transform);
    if chart.is_time_series() {
        cursors::draw(ui, lab, &shown.transform);
    }
    (shown.response.rect, handle_pointer(ui, lab, chart, shown.response, &shown.transform))
}

/// Shows the values at the playhead, beside a plot that has the focus.
pub fn playhead_values(plot: &Response, lab: &Lab, chart: &Chart) {
    if plot.has_focus() && chart.is_time_series() && !lab.playback.playing {
        plot.show_tooltip_ui(|ui| values_at(ui, chart, lab.playback.time, "Enter gives a table. ↑ and ↓ zoom."));
    }
}

/// Returns the time under the pointer.
fn handle_pointer(ui: &Ui, lab: &Lab, chart: &Chart, response: Response, transform: &PlotTransform) -> Option<f64> {
    let pointer = response.interact_pointer_pos().or(response.hover_pos()).filter(|_| chart.is_time_series())?;
    let times = chart.x.range();
    let time = transform.value_from_position(pointer).x.clamp(times.start, times.end);
    if let Some(cursor) = cursors::dragged(ui, lab, &response, transform) {
        lab.send(Command::MoveCursor(cursor, time));
    } else if response.clicked() || response.dragged() {
        lab.send(Command::Seek(time));
    }
    zoom(lab, time, ui.input(|input| input.zoom_delta()).into());
    if time <= lab.playback.revealed_until() {
        response.on_hover_ui_at_pointer(|ui| {
            values_at(ui, chart, time, "Click to go to this time. Ctrl and scroll to zoom.")
        });
    }
    Some(time)
}

fn grid_marks(axis: &Axis, max_count: f32) -> Vec<GridMark> {
    // egui_plot fades grid lines by their `step_size`, so claim a large one.
    let step_size = axis.range().end - axis.range().start;
    axis.ticks(max_count.into()).into_iter().map(|value| GridMark { value, step_size }).collect()
}

/// Sets up the axes and the grid. egui_plot's own panning and zooming are disabled.
fn configure_plot<'a>(ui: &Ui, palette: &Palette, chart: &'a Chart, axes: &[Axis; 2], area: &PlotArea) -> Plot<'a> {
    let y = axes[1].range();
    let x_marks = grid_marks(&axes[0], ui.available_width() / 62.0);
    let mut y_marks = grid_marks(&axes[1], (area.height / 21.0).min(9.0));
    // A label at the very top would run into the legend.
    y_marks.retain(|mark| (y.end - mark.value) / (y.end - y.start) * f64::from(area.height) > 4.0);
    let hints = |hints: AxisHints<'static>| {
        hints.tick_label_color(palette.muted).tick_label_font(theme::regular(theme::TEXT_SIZE)).label_spacing(1.0..=2.0)
    };
    // On a touch screen, dragging scrolls the column of plots.
    let has_touch = ui.input(|input| input.has_touch_screen());
    Plot::new("chart")
        .height(area.height)
        .width(ui.available_width() - 12.0)
        .min_size(egui::vec2(40.0, 30.0))
        .sense(if has_touch { egui::Sense::CLICK } else { egui::Sense::CLICK | egui::Sense::DRAG })
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .allow_double_click_reset(false)
        .show_x(false)
        .show_y(false)
        .show_crosshair(false)
        .show_axes([area.shows_time_axis || !chart.is_time_series(), true])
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
    for eclipse in chart.eclipses.iter().filter(|eclipse| eclipse.end > x.start && eclipse.start < x.end).take(100) {
        let times = [eclipse.start.max(x.start), eclipse.end.min(x.end)];
        let area = FilledArea::new("", &times, &[y.start; 2], &[y.end; 2]);
        plot.add(area.fill_color(palette.shadow.gamma_multiply(0.16)).allow_hover(false));
    }
    for band in &chart.bands {
        draw_band(plot, lab, chart, band);
    }
    for series in &chart.series {
        draw_series(plot, lab, chart, axes, series);
    }
    for markers in chart.markers.chunk_by(|a, b| (a.shape, a.colour) == (b.shape, b.colour)) {
        draw_markers(plot, lab, axes, markers);
    }
    if chart.is_time_series() {
        let line = |time, colour| VLine::new("", time).color(colour).width(lab.line_width_scale()).allow_hover(false);
        cursor.into_iter().for_each(|time| plot.vline(line(time, palette.muted)));
        plot.vline(line(lab.playback.time, palette.text));
    }
}

/// Draws the baselines' curves, whose dash patterns egui_plot does not have.
fn draw_baselines(ui: &Ui, lab: &Lab, chart: &Chart, [x, y]: &[Axis; 2], transform: &PlotTransform) {
    let painter = ui.painter_at(*transform.frame());
    for series in &chart.series {
        let CurveRole::Baseline(index) = series.role else { continue };
        let known = series.points.iter().take_while(|point| point.time <= lab.playback.revealed_until());
        let points = drop_flat_points(known.map(|point| [x.coordinate(point.x), y.coordinate(point.y)]).collect());
        let points: Vec<_> = points.into_iter().map(|point| transform.position_from_point(&point.into())).collect();
        let (opacity, width, dashes) =
            if series.is_chattering { (0.3, 0.8, &[][..]) } else { (0.8, 1.3, baseline_pattern(index).1) };
        let colour = series.colour.gamma_multiply(opacity);
        if points.len() > 1 {
            figure::paint_line(
                &painter,
                &points,
                figure::StrokeStyle { colour, width: width * lab.line_width_scale(), dashes },
            );
        }
    }
}

fn draw_tags(ui: &mut Ui, lab: &Lab, chart: &Chart, tags: &[Tag], axes: &[Axis; 2], transform: &PlotTransform) {
    // In a short plot, tags would hide the curves.
    if transform.frame().height() < HEIGHT_PER_TAG * tags.len() as f32 {
        return;
    }
    let is_known =
        |tag: &&Tag| !chart.is_time_series() || !lab.playback.future_hidden || tag.at.time <= lab.playback.time;
    let mut occupied = Vec::new();
    for tag in tags.iter().filter(is_known) {
        let coordinate = [axes[0].coordinate(tag.at.x), axes[1].coordinate(tag.at.y)];
        draw_tag(ui, lab, tag, transform.position_from_point(&coordinate.into()), *transform.frame(), &mut occupied);
    }
}

/// Draws one curve's tag. A name is kept inside the plot area, and is omitted if it would cover another name.
fn draw_tag(ui: &Ui, lab: &Lab, tag: &Tag, centre: Pos2, frame: Rect, occupied: &mut Vec<Rect>) {
    let painter = ui.painter();
    let well = lab.palette().inset_background;
    match &tag.content {
        TagContent::Symbol(symbol) => {
            symbol.paint(painter, centre, 5.0 * lab.line_width_scale(), tag.colour, (1.0, well).into())
        }
        TagContent::Name(name) => {
            let text = painter.layout_no_wrap(name.clone(), theme::regular(theme::TEXT_SIZE), tag.colour);
            let inside = frame.shrink2(0.5 * text.size());
            let rect = Rect::from_center_size(centre.max(inside.min).min(inside.max), text.size());
            let background = rect.expand2(egui::vec2(2.0, -2.0));
            if !occupied.iter().any(|other| other.intersects(background)) {
                painter.rect_filled(background, 4.0, well);
                painter.galley(rect.min, text, tag.colour);
                occupied.push(background);
            }
        }
    }
}

fn draw_band(plot: &mut PlotUi, lab: &Lab, chart: &Chart, band: &PercentileBand) {
    let known = band.times.partition_point(|time| *time <= lab.playback.revealed_until());
    let times: Vec<_> = band.times[..known].iter().map(|time| chart.x.coordinate(*time)).collect();
    let edge = |at: usize| {
        band.percentiles[..known].iter().map(|percentiles| chart.y.coordinate(percentiles[at])).collect::<Vec<_>>()
    };
    for (low, high) in [(0, 4), (1, 3)].into_iter().filter(|_| known > 1) {
        let area = FilledArea::new("", &times, &edge(low), &edge(high));
        plot.add(area.fill_color(band.colour.gamma_multiply(0.2)).allow_hover(false));
    }
}

fn draw_series(plot: &mut PlotUi, lab: &Lab, chart: &Chart, [x, y]: &[Axis; 2], series: &Series) {
    let now = lab.playback.time;
    let width_scale = lab.line_width_scale();
    let coordinate = |point: &ChartPoint| [x.coordinate(point.x), y.coordinate(point.y)];
    let mut line = |points: Vec<[f64; 2]>, colour: Color32, width: f32, style| {
        // egui draws a line of one point as a blot.
        if points.len() > 1 {
            plot.line(Line::new("", points).color(colour).width(width * width_scale).style(style).allow_hover(false));
        }
    };
    let split = series.points.partition_point(|point| point.time <= now);
    let (past, future) = series.points.split_at(split);
    let playhead_point = past.last().zip(future.first()).map(|(before, after)| {
        let fraction = (now - before.time) / (after.time - before.time);
        let [a, b] = [before, after].map(coordinate);
        [a[0] + fraction * (b[0] - a[0]), a[1] + fraction * (b[1] - a[1])]
    });
    let known = if lab.playback.future_hidden { past } else { &series.points[..] };
    match series.role {
        CurveRole::Limit => {
            line(series.points.iter().map(coordinate).collect(), series.colour, 1.0, LineStyle::Dotted { spacing: 5.0 })
        }
        CurveRole::Parametric => {
            line(series.points.iter().map(coordinate).collect(), series.colour, 1.9, LineStyle::Solid)
        }
        CurveRole::Baseline(_) => {}
        CurveRole::BeforeEdit => line(
            drop_flat_points(known.iter().map(coordinate).collect()),
            series.colour.gamma_multiply(0.8),
            1.3,
            LineStyle::Dashed { length: 5.0 },
        ),
        CurveRole::Comparison(_) => line(
            drop_flat_points(known.iter().map(coordinate).collect()),
            series.colour.gamma_multiply(0.85),
            1.1,
            LineStyle::Dashed { length: 6.0 },
        ),
        CurveRole::Simulated => {
            let width = if series.is_chattering || chart.series.len() > 14 {
                1.0
            } else if series.is_covered {
                5.0
            } else {
                1.9
            };
            if !lab.playback.future_hidden {
                line(
                    playhead_point.into_iter().chain(future.iter().map(coordinate)).collect(),
                    // With reduced motion the run may never be played, so its future is not faint.
                    series.colour.gamma_multiply(if lab.reduces_motion() { 1.0 } else { 0.5 }),
                    0.75 * width,
                    LineStyle::Solid,
                );
            }
            line(past.iter().map(coordinate).chain(playhead_point).collect(), series.colour, width, LineStyle::Solid);
            if let Some(playhead_point) =
                playhead_point.or(past.last().map(coordinate)).filter(|_| !chart.is_time_series())
            {
                plot.points(
                    Points::new("", playhead_point).color(series.colour).radius(4.0 * width_scale).allow_hover(false),
                );
            }
        }
    }
}

fn draw_markers(plot: &mut PlotUi, lab: &Lab, [x, y]: &[Axis; 2], markers: &[Marker]) {
    let positions: Vec<_> =
        markers.iter().map(|marker| [x.coordinate(marker.at[0]), y.coordinate(marker.at[1])]).collect();
    let (shape, radius, is_filled) = match markers[0].shape {
        MarkerKind::Cross => (MarkerShape::Cross, 8.0, true),
        MarkerKind::Ring => (MarkerShape::Circle, 5.5, false),
        MarkerKind::Dot => (MarkerShape::Circle, 1.5, true),
    };
    let points = Points::new("", positions).shape(shape).radius(radius * lab.line_width_scale()).filled(is_filled);
    plot.points(points.color(markers[0].colour).allow_hover(false));
}

/// Removes the interior points of horizontal segments, each of which would break a dash.
pub fn drop_flat_points(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    let is_inside = |at: usize| {
        at > 0 && points.get(at + 1).is_some_and(|next| next[1] == points[at][1] && next[1] == points[at - 1][1])
    };
    (0..points.len()).filter(|at| !is_inside(*at)).map(|at| points[at]).collect()
}

pub fn zoom(lab: &Lab, centre_time: f64, factor: f64) {
    if factor == 1.0 {
        return;
    }
    let time_range = super::time_window(lab);
    let timing = lab.runs.shown.scene.timing;
    let span = ((time_range.end - time_range.start) / factor).max(10.0 * timing.step);
    let start = centre_time - (centre_time - time_range.start) / (time_range.end - time_range.start) * span;
    let start = start.min(timing.duration() - span).max(0.0);
    lab.send(Command::ZoomTime((span < timing.duration()).then_some(start..start + span)));
}

/// The tooltip with each curve's value at `time`.
fn values_at(ui: &mut Ui, chart: &Chart, time: f64, help: &str) {
    let shade = if chart.eclipses.iter().any(|eclipse| eclipse.contains(&time)) { ", in eclipse" } else { "" };
    ui.label(format!("t = {}{shade}", chart.time_unit.show(time)));
    egui::Grid::new("values").show(ui, |ui| {
        for series in chart.series.iter().rev().filter(|series| series.role == CurveRole::Simulated).take(9) {
            let row = series.points.partition_point(|point| point.time <= time).saturating_sub(1);
            if let Some(point) = series.points.get(row) {
                ui.label(RichText::new(&series.name).color(series.colour));
                ui.label(chart.unit.show(point.y / chart.unit.display_unit().per_si));
                ui.end_row();
            }
        }
    });
    ui.weak(help);
}
