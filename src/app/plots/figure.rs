//! Lays a chart out for publication: on white, with labelled axes, and with dash patterns that survive greyscale.

use std::f32::consts::{FRAC_PI_2, TAU};

use egui::epaint::TextShape;
use egui::{Align, Color32, Pos2, Rect, Shape, Stroke, Vec2, pos2, remap, vec2};
use image::RgbImage;

use super::chart::{self, Chart, LegendKind, Marker, Series};
use crate::app::flown::curves::CurveRole;
use crate::app::raster::Screen;
use crate::app::theme;

/// The figure's size in points. At one column's width, 88 mm, the text is 7.3 pt.
pub const SIZE: Vec2 = vec2(480.0, 300.0);
/// The scale of a PNG: about 550 dpi at one column's width.
const PIXELS_PER_POINT: f32 = 4.0;
const LINE: f32 = 19.0;
const SAMPLE: f32 = 26.0;
const INK: Color32 = Color32::BLACK;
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
    pub lettering: Vec<Element>,
}

fn text(text: &str, at: Pos2, align: Align) -> Element {
    Element::Text { text: text.to_owned(), at, align, reads_upward: false }
}

fn rule(points: impl Into<Vec<Pos2>>, colour: Color32) -> Element {
    Element::Line(points.into(), StrokeStyle { colour, width: 0.8, dashes: &[] })
}

fn pen(chart: &Chart, colour: Color32, role: CurveRole) -> StrokeStyle {
    let dashes_are_taken = chart.legend.iter().any(|entry| entry.key == LegendKind::Dashed);
    let chatters = chart.series.iter().any(|series| series.chatters && series.colour == colour);
    let curves = chart.legend.iter().filter(|entry| matches!(entry.key, LegendKind::Controller | LegendKind::Component));
    let own = curves.zip(PATTERNS.into_iter().cycle()).find(|(entry, _)| entry.colour == colour).map(|(_, own)| own);
    match role {
        CurveRole::Simulated if chatters => StrokeStyle { colour, width: 0.6, dashes: &[] },
        CurveRole::Simulated | CurveRole::Parametric => {
            StrokeStyle { colour, width: 1.5, dashes: own.filter(|_| !dashes_are_taken).unwrap_or_default() }
        }
        CurveRole::Comparison(_) | CurveRole::Earlier => StrokeStyle { colour, width: 0.9, dashes: DASHED },
        CurveRole::Limit => StrokeStyle { colour, width: 1.2, dashes: DOTTED },
    }
}

/// Lays out the legend. Returns its elements and the y coordinate of its lower edge.
fn legend(chart: &Chart, left: f32, width_of: impl Fn(&str) -> f32) -> (Vec<Element>, f32) {
    let mut marks = Vec::new();
    let mut at = pos2(left, 12.0);
    for entry in chart.legend.iter().take(16) {
        let role = match entry.key {
            LegendKind::Controller | LegendKind::Component => Some(CurveRole::Simulated),
            LegendKind::Dashed => Some(CurveRole::Earlier),
            LegendKind::Dotted => Some(CurveRole::Limit),
            LegendKind::Owner | LegendKind::Remark | LegendKind::Band => None,
        };
        let name: String = entry.text.chars().take(48).chain((entry.key == LegendKind::Owner).then_some(':')).collect();
        let indent = if role.is_some() { SAMPLE + 5.0 } else { 0.0 };
        if at.x > left && at.x + indent + width_of(&name) > SIZE.x - 6.0 {
            at = pos2(left, at.y + LINE);
        }
        marks.extend(role.map(|role| Element::Line(vec![at, at + vec2(SAMPLE, 0.0)], pen(chart, entry.colour, role))));
        marks.push(text(&name, at + vec2(indent, 0.0), Align::Min));
        at.x += indent + width_of(&name) + 14.0;
    }
    (marks, at.y + 14.0)
}

pub fn marks(chart: &Chart) -> Figure {
    let mut figure = None;
    Screen::new([1, 1], PIXELS_PER_POINT).lay_out(|ui| {
        let font = theme::regular(theme::TEXT_SIZE);
        figure = Some(lay_out(chart, |text| ui.painter().layout_no_wrap(text.to_owned(), font.clone(), INK).size().x));
    });
    figure.expect("egui runs at least one pass")
}

fn lay_out(chart: &Chart, width_of: impl Fn(&str) -> f32) -> Figure {
    let left = 34.0 + chart.y.marks(8.0).iter().map(|mark| width_of(&chart.y.label(*mark))).fold(0.0, f32::max);
    let (mut lettering, top) = legend(chart, left, &width_of);
    let area = Rect::from_min_max(pos2(left, top.min(0.6 * SIZE.y)), SIZE.to_pos2() - vec2(18.0, 44.0));
    let [x_axis, y_axis] = chart.axes(area.aspect_ratio());
    let x = x_axis.range();
    let y = y_axis.range();
    let y_marks = y_axis.marks(8.0);
    let across = |place: f64| remap(place, x.start..=x.end, area.left().into()..=area.right().into()) as f32;
    let up = |place: f64| remap(place, y.start..=y.end, area.bottom().into()..=area.top().into()) as f32;

    let mut grid = Vec::new();
    for (mark, x) in x_axis.marks(8.0).into_iter().map(|mark| (mark, across(mark))) {
        grid.push(rule([pos2(x, area.top()), pos2(x, area.bottom())], GRID));
        lettering.push(rule([pos2(x, area.bottom()), pos2(x, area.bottom() + 3.0)], INK));
        lettering.push(text(&chart.x.label(mark), pos2(x, area.bottom() + 13.0), Align::Center));
    }
    for (mark, y) in y_marks.into_iter().map(|mark| (mark, up(mark))) {
        grid.push(rule([pos2(area.left(), y), pos2(area.right(), y)], GRID));
        lettering.push(rule([pos2(area.left() - 3.0, y), pos2(area.left(), y)], INK));
        lettering.push(text(&chart.y.label(mark), pos2(area.left() - 6.0, y), Align::Max));
    }
    let time = format!("Time ({})", chart.time_unit.symbol);
    let [x_name, y_name] = chart.plane.map_or([time.as_str(), chart.title.as_str()], |plane| plane.names);
    lettering.extend([
        rule([area.left_top(), area.right_top(), area.right_bottom(), area.left_bottom(), area.left_top()], INK),
        text(x_name, pos2(area.center().x, SIZE.y - 11.0), Align::Center),
        Element::Text {
            text: y_name.to_owned(),
            at: pos2(12.0, area.center().y),
            align: Align::Center,
            reads_upward: true,
        },
    ]);
    let curve = |series: &Series| {
        let points = series.points.iter().map(|point| [x_axis.place(point.x), y_axis.place(point.y)]);
        let points = super::draw::corners(points.collect()).into_iter().map(|[x, y]| pos2(across(x), up(y)));
        Element::Line(points.collect(), pen(chart, series.colour, series.role))
    };
    let marker =
        |marker: &Marker| strokes(marker, pos2(across(x_axis.place(marker.at[0])), up(y_axis.place(marker.at[1]))));
    let curves = chart.series.iter().map(curve).chain(chart.markers.iter().flat_map(marker)).collect();
    Figure { area, grid, curves, lettering }
}

fn strokes(marker: &Marker, at: Pos2) -> Vec<Element> {
    let line = |offsets: Vec<Vec2>| {
        Element::Line(
            offsets.into_iter().map(|offset| at + offset).collect(),
            StrokeStyle { colour: marker.colour, width: 1.4, dashes: &[] },
        )
    };
    let round = |radius: f32, sides: u8| {
        (0..=sides).map(|side| radius * Vec2::angled(TAU * f32::from(side) / f32::from(sides))).collect()
    };
    match marker.shape {
        chart::MarkerKind::Cross => [4.0, -4.0].map(|up| line(vec![vec2(-4.0, -up), vec2(4.0, up)])).into(),
        chart::MarkerKind::Ring => vec![line(round(4.0, 16))],
        chart::MarkerKind::Speck => vec![line(round(0.5, 4))],
    }
}

pub fn draw(figure: &Figure) -> RgbImage {
    let mut screen = Screen::new([SIZE.x, SIZE.y].map(|side| (side * PIXELS_PER_POINT) as u32), PIXELS_PER_POINT);
    screen.lay_out(|ui| {
        let inside = ui.painter_at(figure.area);
        for (marks, painter) in [(&figure.grid, &inside), (&figure.curves, &inside), (&figure.lettering, ui.painter())]
        {
            marks.iter().for_each(|mark| paint(painter, mark));
        }
    });
    screen.draw(Color32::WHITE, &RgbImage::default())
}

fn paint(painter: &egui::Painter, mark: &Element) {
    match mark {
        Element::Line(points, StrokeStyle { colour, width, dashes: [] }) => {
            painter.line(points.clone(), Stroke::new(*width, *colour));
        }
        Element::Line(points, StrokeStyle { colour, width, dashes }) => {
            let [ink, gaps] = [0, 1].map(|first| dashes.iter().skip(first).step_by(2).copied().collect::<Vec<_>>());
            painter.extend(Shape::dashed_line_with_offset(points, Stroke::new(*width, *colour), &ink, &gaps, 0.0));
        }
        Element::Text { text, at, align, reads_upward } => {
            let galley = painter.layout_no_wrap(text.clone(), theme::regular(theme::TEXT_SIZE), INK);
            let offset = galley.size() * vec2(align.to_factor(), 0.5);
            let (offset, angle) = if *reads_upward { (offset.rot90(), -FRAC_PI_2) } else { (offset, 0.0) };
            painter.add(TextShape::new(*at - offset, galley, INK).with_angle(angle));
        }
    }
}
