//! The two cursors of the time plots: their lines, dragging them, and the values that they read.

use egui::{Align2, Color32, CursorIcon, Pos2, Response, Stroke, Ui, pos2, vec2};
use egui_plot::PlotTransform;

use super::chart::{Chart, ChartPoint, LegendKind, Series};
use crate::app::lab::{Lab, PlotCursor};
use crate::app::results::curves::{self, Curve, CurveRole, describe};
use crate::app::theme::{self, Palette};
use crate::scene::PlotSubject;

/// A drag that starts within this many points of a cursor moves it.
const REACH: f32 = 7.0;
/// More readouts than this would leave no room for the plot.
const MAX_READOUTS: usize = 6;

/// Each cursor that is within the time axis, with its x coordinate on the screen.
fn positions(lab: &Lab, transform: &PlotTransform) -> Vec<(PlotCursor, f32)> {
    let xs = lab.cursor_times().into_iter().flatten().map(|time| transform.position_from_point_x(time));
    let frame = transform.frame().expand(0.5);
    PlotCursor::BOTH.into_iter().zip(xs).filter(|(_, x)| frame.x_range().contains(*x)).collect()
}

pub fn draw(ui: &Ui, lab: &Lab, transform: &PlotTransform) {
    let (frame, colour) = (transform.frame(), lab.palette().accent);
    for (cursor, x) in positions(lab, transform) {
        ui.painter().vline(x, frame.y_range(), Stroke::new(lab.line_width_scale(), colour));
        let at = pos2(x, frame.top()) + vec2(3.0, 0.0);
        ui.painter().text(at, Align2::LEFT_TOP, cursor.name(), theme::bold(theme::TEXT_SIZE), colour);
    }
}

/// The cursor that is being dragged on this plot, if any.
pub fn dragged(ui: &Ui, lab: &Lab, response: &Response, transform: &PlotTransform) -> Option<PlotCursor> {
    let nearest = |pointer: Pos2| {
        let distances = positions(lab, transform).into_iter().map(|(cursor, x)| (cursor, (x - pointer.x).abs()));
        distances
            .filter(|(_, distance)| *distance <= REACH)
            .min_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(cursor, _)| cursor)
    };
    let id = response.id.with("dragged cursor");
    if response.drag_started() {
        let grabbed = ui.input(|input| input.pointer.press_origin()).and_then(nearest);
        ui.data_mut(|data| data.insert_temp(id, grabbed));
    }
    let grabbed = ui.data(|data| data.get_temp::<Option<PlotCursor>>(id)).flatten().filter(|_| response.dragged());
    if grabbed.or_else(|| response.hover_pos().and_then(nearest)).is_some() {
        ui.ctx().set_cursor_icon(CursorIcon::ResizeHorizontal);
    }
    grabbed
}

/// A curve's value at `time`, from its samples up to `until`, s. It is absent outside them.
pub fn value_at(curve: &Curve, time: f64, until: f64) -> Option<f64> {
    let samples = &curve.track.samples;
    let row = curve.track.row_at(time).filter(|_| time <= until)?;
    let (start, value) = (samples[row].time, (curve.value)(row));
    let value = match samples.get(row + 1) {
        Some(next) if next.time <= until => {
            value + ((curve.value)(row + 1) - value) * (time - start) / (next.time - start)
        }
        Some(_) => value,
        None => Some(value).filter(|_| time <= start * (1.0 + 1e-9))?,
    };
    value.is_finite().then_some(value)
}

/// The texts of Δt, and of the selected controller's values at the cursors with their differences, B − A.
pub fn readouts(lab: &Lab, subject: PlotSubject, palette: &Palette) -> Vec<(String, Color32)> {
    let Some(times) = lab.cursor_times().filter(|_| subject.is_time_series()) else { return Vec::new() };
    let run = &lab.runs.shown;
    let selected = lab.selected_in(&run.scene.setup);
    let mut curves = curves::curves(subject, run, selected, palette);
    let plotted = curves.iter().map(|curve| curve.controller).min_by_key(|controller| *controller != selected);
    curves.retain(|curve| curve.role == CurveRole::Simulated && Some(curve.controller) == plotted);
    let unit = describe(subject).unit;
    let readout = |curve: &Curve| {
        let [a, b] = times.map(|time| value_at(curve, time, lab.playback.revealed_until()));
        let difference = a.zip(b).map(|(a, b)| b - a);
        let [a, b, difference] = [a, b, difference].map(|value| value.map_or("-".to_owned(), |value| unit.show(value)));
        let component = curve.name.rsplit('_').next().filter(|_| curves.len() > 1);
        let component = component.map(|name| format!("{name}: ")).unwrap_or_default();
        (format!("{component}A {a}, B {b}, Δy {difference}"), curve.colour)
    };
    let interval = (format!("Δt {}", run.scene.time_unit().show(times[1] - times[0])), palette.text);
    curves.iter().take(MAX_READOUTS).map(readout).chain([interval]).collect()
}

/// Adds the cursors and their readouts to a chart that is to be exported.
pub fn add_to_figure(chart: &mut Chart, lab: &Lab, subject: PlotSubject, palette: &Palette) {
    let Some(times) = lab.cursor_times().filter(|_| chart.is_time_series()) else { return };
    let range = chart.y.range();
    let ends = [range.start, range.end].map(|end| if chart.y.is_log { 10f64.powf(end) } else { end });
    for (cursor, time) in PlotCursor::BOTH.into_iter().zip(times) {
        chart.series.push(Series {
            name: cursor.name().to_owned(),
            colour: palette.accent,
            role: CurveRole::Limit,
            points: ends.map(|y| ChartPoint { time, x: time, y }).into(),
            is_chattering: false,
            is_covered: false,
        });
        let text = format!("{} at {}", cursor.name(), chart.time_unit.show(time));
        chart.legend.push(LegendKind::Dotted.entry(text, palette.accent));
    }
    let remarks = readouts(lab, subject, palette).into_iter();
    chart.legend.extend(remarks.map(|(text, colour)| LegendKind::Remark.entry(text, colour)));
}
