//! Lays a chart out for publication: on white, with labelled axes, and with dash patterns that survive greyscale.

use std::f32::consts::{FRAC_PI_2, TAU};

use egui::epaint::TextShape;
use egui::{Align, Color32, Pos2, Rect, Shape, Stroke, Vec2, pos2, remap, vec2};
use image::RgbImage;

use super::bands::PercentileBand;
use super::chart::{self, Chart, LegendKind, Marker, Series};
use super::comparisons::baseline_pattern;
use crate::app::raster::OffscreenUi;
use crate::app::results::curves::CurveRole;
use crate::app::theme;

/// The figure's size in points. At one column's width, 88 mm, the text is 7.3 pt.
pub const SIZE: Vec2 = vec2(480.0, 300.0);
/// The scale of a PNG: about 550 dpi at one column's width.
const PIXELS_PER_POINT: f32 = 4.0;
const LEGEND_LINE_HEIGHT: f32 = 19.0;
const LEGEND_SAMPLE_LENGTH: f32 = 26.0;
pub const BAND_OPACITY: f32 = 0.2;
const FOREGROUND: Color32 = Color32::BLACK;
const GRID: Color32 = Color32::from_gray(225);

/// A dash pattern: alternating lengths of dash and gap.
pub type Dashes = &'static [f32];
const PATTERNS: [Dashes; 6] =
    [&[], &[8.0, 3.0], &[8.0, 2.5, 1.5, 2.5], &[3.0, 2.0], &[14.0, 3.0], &[6.0, 2.0, 1.5, 2.0, 1.5, 2.0]];
const DASHED: Dashes = &[4.5, 3.0];
const DOTTED: Dashes = &[1.2, 2.5];

#[derive(Clone, Copy)]
pub struct StrokeStyle {
    pub colour: Color32,
    pub width: f32,
    pub dashes: Dashes,
}

pub enum Element {
    Line(Vec<Pos2>, StrokeStyle),
    /// The area between two curves, given as pairs of points one above the other.
    Band(Vec<[Pos2; 2]>, Color32),
    /// `at` is on the text's vertical centre.
    Text {
        text: String,
        at: Pos2,
        align: Align,
        reads_upward: bool,
    },
}

pub struct Figure {
    /// The plot area, inside the axes.
    pub area: Rect,
    pub grid: Vec<Element>,
    /// Clipped to the plot area.
    pub curves: Vec<Element>,
    pub annotations: Vec<Element>,
}

fn text(text: &str, at: Pos2, align: Align) -> Element {
    Element::Text { text: text.to_owned(), at, align, reads_upward: false }
}

fn rule(points: impl Into<Vec<Pos2>>, colour: Color32) -> Element {
    Element::Line(points.into(), StrokeStyle { colour, width: 0.8, dashes: &[] })
}

fn stroke_style(chart: &Chart, colour: Color32, role: CurveRole) -> StrokeStyle {
    let dashes_are_taken =
        chart.legend.iter().any(|entry| matches!(entry.kind, LegendKind::Dashed | LegendKind::Baseline(_)));
    let is_chattering = chart.series.iter().any(|series| {
        series.is_chattering
            && series.colour == colour
            && matches!(series.role, CurveRole::Baseline(_)) == matches!(role, CurveRole::Baseline(_))
    });
    let curves =
        chart.legend.iter().filter(|entry| matches!(entry.kind, LegendKind::Controller | LegendKind::Component));
    let dashes =
        curves.zip(PATTERNS.into_iter().cycle()).find(|(entry, _)| entry.colour == colour).map(|(_, dashes)| dashes);
    match role {
        CurveRole::Simulated if is_chattering => StrokeStyle { colour, width: 0.6, dashes: &[] },
        CurveRole::Simulated | CurveRole::Parametric => {
            StrokeStyle { colour, width: 1.5, dashes: dashes.filter(|_| !dashes_are_taken).unwrap_or_default() }
        }
        CurveRole::Comparison(_) | CurveRole::BeforeEdit => StrokeStyle { colour, width: 0.9, dashes: DASHED },
        CurveRole::Baseline(_) if is_chattering => StrokeStyle { colour, width: 0.3, dashes: &[] },
        CurveRole::Baseline(index) => StrokeStyle { colour, width: 1.0, dashes: baseline_pattern(index).1 },
        CurveRole::Limit => StrokeStyle { colour, width: 1.2, dashes: DOTTED },
    }
}

/// Lays out the legend. Returns its elements and the y coordinate of its lower edge.
fn legend(chart: &Chart, left: f32, width_of: impl Fn(&str) -> f32) -> (Vec<Element>, f32) {
    let mut elements = Vec::new();
    let mut at = pos2(left, 12.0);
    for entry in chart.legend.iter().take(16) {
        let role = match entry.kind {
            LegendKind::Controller | LegendKind::Component => Some(CurveRole::Simulated),
            LegendKind::Dashed => Some(CurveRole::BeforeEdit),
            LegendKind::Baseline(index) => Some(CurveRole::Baseline(index)),
            LegendKind::Dotted => Some(CurveRole::Limit),
            LegendKind::PlottedController | LegendKind::Remark | LegendKind::Band => None,
        };
        let name: String =
            entry.text.chars().take(48).chain((entry.kind == LegendKind::PlottedController).then_some(':')).collect();
        let indent = if role.is_some() { LEGEND_SAMPLE_LENGTH + 5.0 } else { 0.0 };
        if at.x > left && at.x + indent + width_of(&name) > SIZE.x - 6.0 {
            at = pos2(left, at.y + LEGEND_LINE_HEIGHT);
        }
        elements.extend(role.map(|role| {
            Element::Line(vec![at, at + vec2(LEGEND_SAMPLE_LENGTH, 0.0)], stroke_style(chart, entry.colour, role))
        }));
        elements.push(text(&name, at + vec2(indent, 0.0), Align::Min));
        at.x += indent + width_of(&name) + 14.0;
    }
    (elements, at.y + 14.0)
}

/// Lays a chart out, measuring its text with the fonts of the window.
pub fn build(chart: &Chart) -> Figure {
    let mut figure = None;
    OffscreenUi::new([1, 1], PIXELS_PER_POINT).lay_out(|ui| {
        let font = theme::regular(theme::TEXT_SIZE);
        figure = Some(lay_out(chart, |text| {
            ui.painter().layout_no_wrap(text.to_owned(), font.clone(), FOREGROUND).size().x
        }));
    });
    figure.expect("egui runs at least one pass")
}

fn lay_out(chart: &Chart, width_of: impl Fn(&str) -> f32) -> Figure {
    let left = 34.0 + chart.y.ticks(8.0).iter().map(|tick| width_of(&chart.y.label(*tick))).fold(0.0, f32::max);
    let (mut annotations, top) = legend(chart, left, &width_of);
    let area = Rect::from_min_max(pos2(left, top.min(0.6 * SIZE.y)), SIZE.to_pos2() - vec2(18.0, 44.0));
    let [x_axis, y_axis] = chart.axes(area.aspect_ratio());
    let x = x_axis.range();
    let y = y_axis.range();
    let y_ticks = y_axis.ticks(8.0);
    let to_screen_x =
        |coordinate: f64| remap(coordinate, x.start..=x.end, area.left().into()..=area.right().into()) as f32;
    let to_screen_y =
        |coordinate: f64| remap(coordinate, y.start..=y.end, area.bottom().into()..=area.top().into()) as f32;

    let mut grid = Vec::new();
    for (tick, x) in x_axis.ticks(8.0).into_iter().map(|tick| (tick, to_screen_x(tick))) {
        grid.push(rule([pos2(x, area.top()), pos2(x, area.bottom())], GRID));
        annotations.push(rule([pos2(x, area.bottom()), pos2(x, area.bottom() + 3.0)], FOREGROUND));
        annotations.push(text(&chart.x.label(tick), pos2(x, area.bottom() + 13.0), Align::Center));
    }
    for (tick, y) in y_ticks.into_iter().map(|tick| (tick, to_screen_y(tick))) {
        grid.push(rule([pos2(area.left(), y), pos2(area.right(), y)], GRID));
        annotations.push(rule([pos2(area.left() - 3.0, y), pos2(area.left(), y)], FOREGROUND));
        annotations.push(text(&chart.y.label(tick), pos2(area.left() - 6.0, y), Align::Max));
    }
    let time = format!("Time ({})", chart.time_unit.symbol);
    let [x_name, y_name] = chart.xy_axes.map_or([time.as_str(), chart.title.as_str()], |xy_axes| xy_axes.names);
    annotations.extend([
        rule([area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom(), area.left_top()], FOREGROUND),
        text(x_name, pos2(area.center().x, SIZE.y - 11.0), Align::Center),
        Element::Text {
            text: y_name.to_owned(),
            at: pos2(12.0, area.center().y),
            align: Align::Center,
            reads_upward: true,
        },
    ]);
    let curve = |series: &Series| {
        let points = series.points.iter().map(|point| [x_axis.coordinate(point.x), y_axis.coordinate(point.y)]);
        let points = super::draw::drop_flat_points(points.collect())
            .into_iter()
            .map(|[x, y]| pos2(to_screen_x(x), to_screen_y(y)));
        Element::Line(points.collect(), stroke_style(chart, series.colour, series.role))
    };
    let marker = |marker: &Marker| {
        marker_elements(
            marker,
            pos2(to_screen_x(x_axis.coordinate(marker.at[0])), to_screen_y(y_axis.coordinate(marker.at[1]))),
        )
    };
    let band = |band: &PercentileBand| {
        let at = |time, value| pos2(to_screen_x(x_axis.coordinate(time)), to_screen_y(y_axis.coordinate(value)));
        [[0, 4], [1, 3]].map(|edges| {
            let rows = band.times.iter().zip(&band.percentiles);
            Element::Band(rows.map(|(time, row)| edges.map(|edge| at(*time, row[edge]))).collect(), band.colour)
        })
    };
    let bands = chart.bands.iter().flat_map(band);
    let curves = bands.chain(chart.series.iter().map(curve)).chain(chart.markers.iter().flat_map(marker)).collect();
    Figure { area, grid, curves, annotations }
}

fn marker_elements(marker: &Marker, at: Pos2) -> Vec<Element> {
    let line = |offsets: Vec<Vec2>| {
        Element::Line(
            offsets.into_iter().map(|offset| at + offset).collect(),
            StrokeStyle { colour: marker.colour, width: 1.4, dashes: &[] },
        )
    };
    let polygon = |radius: f32, sides: u8| {
        (0..=sides).map(|side| radius * Vec2::angled(TAU * f32::from(side) / f32::from(sides))).collect()
    };
    match marker.shape {
        chart::MarkerKind::Cross => [4.0, -4.0].map(|rise| line(vec![vec2(-4.0, -rise), vec2(4.0, rise)])).into(),
        chart::MarkerKind::Ring => vec![line(polygon(4.0, 16))],
        chart::MarkerKind::Dot => vec![line(polygon(0.5, 4))],
    }
}

/// Rasterises a figure, for a PNG file.
pub fn draw(figure: &Figure) -> RgbImage {
    let mut offscreen_ui =
        OffscreenUi::new([SIZE.x, SIZE.y].map(|side| (side * PIXELS_PER_POINT) as u32), PIXELS_PER_POINT);
    offscreen_ui.lay_out(|ui| {
        let inside = ui.painter_at(figure.area);
        for (elements, painter) in
            [(&figure.grid, &inside), (&figure.curves, &inside), (&figure.annotations, ui.painter())]
        {
            elements.iter().for_each(|element| paint(painter, element));
        }
    });
    offscreen_ui.draw(Color32::WHITE, &[])
}

pub fn paint_line(painter: &egui::Painter, points: &[Pos2], StrokeStyle { colour, width, dashes }: StrokeStyle) {
    if dashes.is_empty() {
        painter.line(points.to_vec(), Stroke::new(width, colour));
    } else {
        let [lengths, gaps] = [0, 1].map(|first| dashes.iter().skip(first).step_by(2).copied().collect::<Vec<_>>());
        painter.extend(Shape::dashed_line_with_offset(points, Stroke::new(width, colour), &lengths, &gaps, 0.0));
    }
}

fn paint(painter: &egui::Painter, element: &Element) {
    match element {
        Element::Line(points, style) => paint_line(painter, points, *style),
        Element::Band(pairs, colour) => {
            let mut strip = egui::Mesh::default();
            pairs.iter().flatten().for_each(|point| strip.colored_vertex(*point, colour.gamma_multiply(BAND_OPACITY)));
            (2..2 * pairs.len() as u32).for_each(|last| strip.add_triangle(last - 2, last - 1, last));
            painter.add(strip);
        }
        Element::Text { text, at, align, reads_upward } => {
            let galley = painter.layout_no_wrap(text.clone(), theme::regular(theme::TEXT_SIZE), FOREGROUND);
            let offset = galley.size() * vec2(align.to_factor(), 0.5);
            let (offset, angle) = if *reads_upward { (offset.rot90(), -FRAC_PI_2) } else { (offset, 0.0) };
            painter.add(TextShape::new(*at - offset, galley, FOREGROUND).with_angle(angle));
        }
    }
}
