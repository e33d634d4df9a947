//! Converts TeX to pixels. The RaTeX crates lay a formula out, and its glyphs are filled from the KaTeX fonts.

use ab_glyph::{Font, FontRef, GlyphId, Outline, OutlineCurve, OutlinedGlyph, Point, PxScaleFactor, point};
use egui::{Color32, ColorImage, Rect, pos2};
use ratex_font::FontId;
use ratex_layout::LayoutOptions;
use ratex_types::display_item::{DisplayItem, DisplayList};
use ratex_types::math_style::MathStyle;
use ratex_types::path_command::PathCommand;

/// The longest TeX source, in bytes.
pub(super) const MAX_TEX_BYTES: usize = 2000;
const MAX_IMAGE_SIDE: f32 = 2040.0;
/// The margin for italics that overhang their boxes, in ems.
pub const MARGIN: f32 = 0.2;

/// A laid-out formula. Lengths are in ems, from the top left.
pub struct Formula {
    pub width: f32,
    /// The distance from the top to the baseline.
    pub height: f32,
    /// The distance from the baseline to the bottom.
    pub depth: f32,
    /// The TeX and bounding box of each symbol that the source encloses in backticks, in order.
    pub symbols: Vec<(String, Rect)>,
    /// The formula as it is read aloud.
    pub words: String,
    shapes: Vec<FilledPath>,
}

struct FilledPath {
    curves: Vec<OutlineCurve>,
    bounds: Rect,
    symbol: Option<usize>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum TypesetError {
    #[error("it is longer than {MAX_TEX_BYTES} bytes")]
    TooLong,
    #[error("it is too large to show")]
    TooLarge,
    /// The typesetter's error message.
    #[error("{0}")]
    Tex(String),
    #[error("lines that strike through or enclose cannot be drawn")]
    Stroked,
    #[error("the maths fonts have no “{0}”")]
    NoGlyph(char),
}

impl Formula {
    /// Lays out `tex`. Backticks are Slewlab's own markup: a symbol between a pair of them is listed in `symbols`, so
    /// that it can have its own colour and tooltip.
    pub fn new(tex: &str, is_inline: bool) -> Result<Self, TypesetError> {
        if tex.len() > MAX_TEX_BYTES {
            return Err(TypesetError::TooLong);
        }
        // A symbol's index is carried through the layout as its colour.
        let mut symbols = Vec::new();
        let mut marked = String::new();
        for (index, part) in tex.split('`').enumerate() {
            if index % 2 == 0 {
                marked += part;
            } else {
                symbols.push((part.to_owned(), Rect::NOTHING));
                marked += &format!("{{\\color{{#0000{:02x}}}{part}}}", symbols.len().min(255));
            }
        }
        let list = lay_out(&marked, is_inline)?;
        let shapes = list.items.iter().map(shape).collect::<Result<Vec<_>, _>>()?;
        for shape in &shapes {
            if let Some((_, bounds)) = shape.symbol.and_then(|index| symbols.get_mut(index)) {
                *bounds = bounds.union(shape.bounds);
            }
        }
        let width = list.width as f32;
        let height = list.height as f32;
        let depth = list.depth as f32;
        if !(0.0..200.0).contains(&width) || !(0.0..60.0).contains(&(height + depth)) {
            return Err(TypesetError::TooLarge);
        }
        Ok(Self { width, height, depth, symbols, words: super::formula_in_words(tex), shapes })
    }

    /// Rasterises the formula at `em` pixels to the em, with [`MARGIN`] all round and its baseline on a pixel boundary.
    /// `colour` is given a glyph's index in `symbols`, or `None` if the glyph is in no marked symbol. Returns the image
    /// and the baseline's row.
    pub fn draw(&self, em: f32, colour: impl Fn(Option<usize>) -> Color32) -> (ColorImage, f32) {
        let margin = (MARGIN * em).ceil();
        let baseline = ((self.height + MARGIN) * em).ceil();
        let size = [self.width * em + 2.0 * margin, baseline + self.depth * em + margin]
            .map(|side| side.ceil().clamp(1.0, MAX_IMAGE_SIDE));
        let mut image = ColorImage::filled(size.map(|side| side as usize), Color32::TRANSPARENT);
        let page = Rect::from_min_max(pos2(-1.0, -1.0), pos2(self.width + 1.0, self.height + self.depth + 1.0));
        for shape in self.shapes.iter().filter(|shape| page.contains_rect(shape.bounds) && shape.bounds.is_positive()) {
            let Rect { min, max } = shape.bounds.expand(1.0 / em);
            let outline = Outline {
                bounds: ab_glyph::Rect { min: point(min.x, min.y), max: point(max.x, max.y) },
                curves: shape.curves.clone(),
            };
            let origin = GlyphId(0).with_scale_and_position(em, point(margin, baseline - self.height * em));
            let glyph = OutlinedGlyph::new(origin, outline, PxScaleFactor { horizontal: em, vertical: -em });
            let corner = glyph.px_bounds().min;
            let shape_colour = colour(shape.symbol);
            glyph.draw(|x, y, coverage| {
                let x = corner.x + x as f32;
                let y = corner.y + y as f32;
                if (0.0..size[0]).contains(&x) && (0.0..size[1]).contains(&y) {
                    // Boost the coverage, or Computer Modern's hairlines would fade at this size.
                    let pixel = &mut image[(x as usize, y as usize)];
                    *pixel = pixel.blend(shape_colour.gamma_multiply(coverage.clamp(0.0, 1.0).powf(0.75)));
                }
            });
        }
        (image, baseline)
    }
}

fn lay_out(tex: &str, is_inline: bool) -> Result<DisplayList, TypesetError> {
    let nodes = ratex_parser::parse(tex).map_err(|error| TypesetError::Tex(error.to_string()))?;
    let style = if is_inline { MathStyle::Text } else { MathStyle::Display };
    let boxes = ratex_layout::layout(&nodes, &LayoutOptions::default().with_style(style));
    ratex_layout::validate_layout(&boxes).map_err(TypesetError::Tex)?;
    Ok(ratex_layout::to_display_list(&boxes))
}

fn shape(item: &DisplayItem) -> Result<FilledPath, TypesetError> {
    let (curves, colour) = match item {
        DisplayItem::GlyphPath { x, y, scale, font, char_code, color } => {
            (glyph(font, *char_code, *x, *y, *scale)?, color)
        }
        DisplayItem::Line { x, y, width, thickness, color, .. } => {
            (rectangle(*x, y - 0.5 * thickness, *width, *thickness), color)
        }
        DisplayItem::Rect { x, y, width, height, color } => (rectangle(*x, *y, *width, *height), color),
        DisplayItem::Path { x, y, commands, fill: true, color } => (path(commands, *x, *y), color),
        DisplayItem::Path { .. } => return Err(TypesetError::Stroked),
    };
    let mut bounds = Rect::NOTHING;
    for curve in &curves {
        map_points(curve, |at| {
            bounds.extend_with(pos2(at.x, at.y));
            at
        });
    }
    Ok(FilledPath { curves, bounds, symbol: ((colour.b * 255.0).round() as usize).checked_sub(1) })
}

fn map_points(curve: &OutlineCurve, mut to: impl FnMut(Point) -> Point) -> OutlineCurve {
    match *curve {
        OutlineCurve::Line(a, b) => OutlineCurve::Line(to(a), to(b)),
        OutlineCurve::Quad(a, b, c) => OutlineCurve::Quad(to(a), to(b), to(c)),
        OutlineCurve::Cubic(a, b, c, d) => OutlineCurve::Cubic(to(a), to(b), to(c), to(d)),
    }
}

fn glyph(font: &str, code: u32, x: f64, y: f64, scale: f64) -> Result<Vec<OutlineCurve>, TypesetError> {
    let missing = || TypesetError::NoGlyph(char::from_u32(code).unwrap_or('?'));
    let character = ratex_font::katex_ttf_glyph_char(FontId::parse(font).ok_or_else(missing)?, code);
    let bytes = ratex_katex_fonts::ttf_bytes(&format!("KaTeX_{font}.ttf")).ok_or_else(missing)?;
    let font = FontRef::try_from_slice(&bytes).map_err(|_| missing())?;
    let id = Some(font.glyph_id(character)).filter(|id| id.0 != 0 || character.is_whitespace()).ok_or_else(missing)?;
    let unit = scale as f32 / font.units_per_em().unwrap_or(1000.0);
    let curves = font.outline(id).filter(|_| id.0 != 0).map(|outline| outline.curves).unwrap_or_default();
    Ok(curves
        .iter()
        .map(|curve| map_points(curve, |at| point(x as f32 + unit * at.x, y as f32 - unit * at.y)))
        .collect())
}

fn rectangle(x: f64, y: f64, width: f64, height: f64) -> Vec<OutlineCurve> {
    let corners = [(width, 0.0), (width, height), (0.0, height)].map(|(x, y)| PathCommand::LineTo { x, y });
    path(&corners, x, y)
}

fn path(commands: &[PathCommand], left: f64, top: f64) -> Vec<OutlineCurve> {
    let at = |x: f64, y: f64| point((left + x) as f32, (top + y) as f32);
    let mut curves = Vec::new();
    let mut start = at(0.0, 0.0);
    let mut last = at(0.0, 0.0);
    for command in commands.iter().chain([&PathCommand::Close]) {
        let (curve, end) = match *command {
            PathCommand::MoveTo { x, y } => (OutlineCurve::Line(last, std::mem::replace(&mut start, at(x, y))), start),
            PathCommand::LineTo { x, y } => (OutlineCurve::Line(last, at(x, y)), at(x, y)),
            PathCommand::QuadTo { x1, y1, x, y } => (OutlineCurve::Quad(last, at(x1, y1), at(x, y)), at(x, y)),
            PathCommand::CubicTo { x1, y1, x2, y2, x, y } => {
                (OutlineCurve::Cubic(last, at(x1, y1), at(x2, y2), at(x, y)), at(x, y))
            }
            PathCommand::Close => (OutlineCurve::Line(last, start), start),
        };
        curves.extend(Some(curve).filter(|curve| !matches!(curve, OutlineCurve::Line(a, b) if a == b)));
        last = end;
    }
    curves
}
