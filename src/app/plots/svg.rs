//! A figure as SVG, with text and dashes that stay editable.

use egui::Align;

use super::figure::{BAND_OPACITY, Element, Figure, SIZE, StrokeStyle};
use crate::app::theme::TEXT_SIZE;

pub fn write(figure: &Figure) -> String {
    let [grid, curves, annotations] = [&figure.grid, &figure.curves, &figure.annotations]
        .map(|elements| elements.iter().map(element).collect::<String>());
    let area = figure.area;
    let width = SIZE.x;
    let height = SIZE.y;
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Inter, Helvetica, Arial, sans-serif" font-size="{TEXT_SIZE}" stroke-linejoin="round">
<rect width="{width}" height="{height}" fill="white"/>
<clipPath id="area"><rect x="{}" y="{}" width="{}" height="{}"/></clipPath>
{grid}<g clip-path="url(#area)">
{curves}</g>
{annotations}</svg>
"#,
        area.left(),
        area.top(),
        area.width(),
        area.height()
    )
}

fn element(item: &Element) -> String {
    match item {
        Element::Line(points, StrokeStyle { colour, width, dashes }) => {
            let points: Vec<_> = points.iter().map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
            let lengths: Vec<_> = dashes.iter().map(f32::to_string).collect();
            let dashes =
                if dashes.is_empty() { String::new() } else { format!(" stroke-dasharray=\"{}\"", lengths.join(" ")) };
            let colour = &colour.to_hex()[..7];
            let points = points.join(" ");
            format!(
                "<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes} points=\"{points}\"/>\n"
            )
        }
        Element::Band(pairs, colour) => {
            let outline = pairs.iter().map(|pair| pair[0]).chain(pairs.iter().rev().map(|pair| pair[1]));
            let points = outline.map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect::<Vec<_>>().join(" ");
            format!(
                "<polygon fill=\"{}\" fill-opacity=\"{BAND_OPACITY}\" points=\"{points}\"/>\n",
                &colour.to_hex()[..7]
            )
        }
        Element::Text { text, at, align, reads_upward } => {
            let anchor = match align {
                Align::Min => "start",
                Align::Center => "middle",
                Align::Max => "end",
            };
            let rotation = if *reads_upward { " rotate(-90)" } else { "" };
            let baseline = 0.36 * TEXT_SIZE;
            let placement = format!("transform=\"translate({:.2} {:.2}){rotation}\" y=\"{baseline:.1}\"", at.x, at.y);
            format!("<text {placement} text-anchor=\"{anchor}\">{}</text>\n", escaped(text))
        }
    }
}

/// Escapes text for XML, since names come from the user.
fn escaped(text: &str) -> String {
    let is_illegal = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::partial_escape(text.replace(is_illegal, " ")).into_owned()
}
