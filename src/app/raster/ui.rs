//! Runs egui without a window, and rasterises its triangles.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bevy::math::{Vec2, Vec4, vec2};
use egui::epaint::{ClippedShape, ImageDelta, Primitive, Vertex};
use egui::{Color32, ColorImage, Context, ImageData, Pos2, RawInput, Rect, TextureId, Ui, ViewportId};
use image::RgbImage;
use rayon::prelude::*;

use super::triangle::Triangle;
use super::{BAND_ROWS, by_band};
use crate::app::theme;

/// An egui context with a fixed size in pixels, whose output is rasterised on the CPU.
pub struct OffscreenUi {
    context: Context,
    pixels: [u32; 2],
    pixels_per_point: f32,
    /// The font atlas, and the image of each formula.
    textures: HashMap<TextureId, ColorImage>,
    shapes: Vec<ClippedShape>,
    passes: u32,
}

/// A clip rectangle, as ranges of columns and rows.
type ClipRect = [Range<usize>; 2];

enum DrawItem<'a> {
    Triangle(Triangle, [Vertex; 3], ClipRect, &'a ColorImage),
    /// A 3D view, copied pixel for pixel.
    View(ClipRect, &'a RgbImage),
}

impl OffscreenUi {
    pub fn new(pixels: [u32; 2], pixels_per_point: f32) -> Self {
        let context = Context::default();
        theme::install(&context);
        // Without these discs no texture is ever stretched, so nearest-texel sampling is enough.
        context.tessellation_options_mut(|options| options.prerasterized_discs = false);
        Self { context, pixels, pixels_per_point, textures: HashMap::new(), shapes: Vec::new(), passes: 0 }
    }

    /// Runs one egui pass. Passes are a second apart, so no animation is caught half way.
    pub fn lay_out(&mut self, show: impl FnMut(&mut Ui)) {
        self.passes += 1;
        let size = egui::Vec2::from(self.pixels.map(|side| side as f32)) / self.pixels_per_point;
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
            time: Some(self.passes.into()),
            max_texture_side: Some(4096),
            ..RawInput::default()
        };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point = Some(self.pixels_per_point);
        let mut output = self.context.run_ui(input, show);
        for (id, deltas) in std::mem::take(&mut output.textures_delta.set) {
            deltas.into_iter().for_each(|delta| patch(self.textures.entry(id).or_default(), delta));
        }
        output.textures_delta.clear();
        self.shapes = output.shapes;
    }

    /// Rasterises the last pass, with `views[n]` wherever that pass painted the texture `TextureId::User(n)`.
    pub fn draw(&self, background: Color32, views: &[RgbImage]) -> RgbImage {
        let items = self.items(self.shapes.clone(), views);
        let [width, height] = self.pixels.map(|side| side as usize);
        let items = by_band(&items, height, |item| match item {
            DrawItem::Triangle(triangle, ..) => triangle.rows(),
            DrawItem::View([_, rows], _) => rows.start as f32..rows.end as f32,
        });
        let mut image = RgbImage::new(self.pixels[0], self.pixels[1]);
        image.par_chunks_mut(3 * width * BAND_ROWS).zip(items).enumerate().for_each(|(band, (bytes, items))| {
            for (row, bytes) in (band * BAND_ROWS..).zip(bytes.chunks_mut(3 * width)) {
                let pixels = bytes.as_chunks_mut().0;
                pixels.fill([background.r(), background.g(), background.b()]);
                items.iter().for_each(|item| item.draw(row, pixels));
            }
        });
        image
    }

    fn items<'a>(&'a self, shapes: Vec<ClippedShape>, views: &'a [RgbImage]) -> Vec<DrawItem<'a>> {
        let mut items = Vec::new();
        let scale = self.pixels_per_point;
        let in_pixels = |rect: Rect| -> ClipRect {
            [0, 1].map(|axis| {
                let [from, to] =
                    [rect.min, rect.max].map(|at| ((at[axis] * scale).round() as u32).min(self.pixels[axis]));
                from as usize..to as usize
            })
        };
        for clipped in self.context.tessellate(shapes, scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            if let TextureId::User(index) = mesh.texture_id
                && let Some(view) = views.get(index as usize)
            {
                let size = egui::vec2(view.width() as f32, view.height() as f32) / scale;
                let corner = (mesh.calc_bounds().min * scale).round() / scale;
                items.push(DrawItem::View(in_pixels(Rect::from_min_size(corner, size)), view));
                continue;
            }
            let Some(texture) = self.textures.get(&mesh.texture_id) else { continue };
            let clip = in_pixels(clipped.clip_rect);
            items.extend(mesh.triangles().filter_map(|corners| {
                let vertices = corners.map(|corner| mesh.vertices[corner as usize]);
                let triangle = Triangle::new(vertices.map(|vertex| vec2(vertex.pos.x, vertex.pos.y) * scale))?;
                Some(DrawItem::Triangle(triangle, vertices, clip.clone(), texture))
            }));
        }
        items
    }
}

impl DrawItem<'_> {
    fn draw(&self, row: usize, pixels: &mut [[u8; 3]]) {
        match self {
            Self::View([columns, rows], view) if rows.contains(&row) => {
                let source = &view.as_chunks().0[(row - rows.start) * view.width() as usize..];
                pixels[columns.clone()].copy_from_slice(&source[..columns.len()]);
            }
            Self::Triangle(triangle, vertices, [columns, rows], atlas) if rows.contains(&row) => {
                let span = triangle.span(row, Vec2::splat(0.5), columns.end);
                let span = span.start.max(columns.start)..span.end;
                let Some(pixels) = pixels.get_mut(span.clone()).filter(|pixels| !pixels.is_empty()) else { return };
                let [a, b, c] = vertices;
                let [red, green, blue, alpha] = vertices[0].color.to_array();
                let is_textured = a.uv != b.uv || a.uv != c.uv;
                if !is_textured && alpha == u8::MAX && a.color == b.color && a.color == c.color {
                    return pixels.fill([red, green, blue]);
                }
                let colours = vertices.map(|vertex| normalised(vertex.color));
                for (column, pixel) in span.zip(pixels) {
                    let weights = triangle.weights(vec2(column as f32, row as f32) + 0.5);
                    let mut colour = colours[0] * weights.x + colours[1] * weights.y + colours[2] * weights.z;
                    if is_textured {
                        let uv = a.uv * weights.x + b.uv.to_vec2() * weights.y + c.uv.to_vec2() * weights.z;
                        let [x, y] = [0, 1]
                            .map(|axis| ((uv[axis] * atlas.size[axis] as f32) as usize).min(atlas.size[axis] - 1));
                        colour *= normalised(atlas[(x, y)]);
                    }
                    // egui's colours have premultiplied alpha, and are meant to be blended in sRGB space.
                    for (byte, source_level) in pixel.iter_mut().zip(colour.to_array()) {
                        *byte = (255.0 * source_level + (1.0 - colour.w) * f32::from(*byte) + 0.5) as u8;
                    }
                }
            }
            _ => {}
        }
    }
}

fn normalised(colour: Color32) -> Vec4 {
    Vec4::from(colour.to_array().map(f32::from)) / 255.0
}

fn patch(texture: &mut ColorImage, delta: ImageDelta) {
    let ImageData::Color(patch) = delta.image;
    let Some([left, top]) = delta.pos else { return *texture = Arc::unwrap_or_clone(patch) };
    let rows = texture.pixels.chunks_mut(texture.size[0]).skip(top);
    for (row, new) in rows.zip(patch.pixels.chunks(patch.width().max(1))) {
        row[left..][..new.len()].copy_from_slice(new);
    }
}
