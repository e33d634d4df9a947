//! A lesson's Markdown, with its tables and pictures.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use egui::accesskit::Role;
use egui::{ColorImage, Grid, Id, ScrollArea, TextureHandle, TextureOptions, Ui};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::app::lab::Lab;
use crate::app::{maths, widgets};
use crate::host::attached;
use crate::lesson::LessonSource;
use crate::lesson::pictures::{self, PictureError};

/// In points.
const MIN_COLUMN_WIDTH: f32 = 56.0;
const COLUMN_GAP: f32 = 10.0;
const MAX_PICTURE_HEIGHT: f32 = 360.0;
/// The longest side of a texture that every WebGL 2 browser takes, in pixels.
const MAX_TEXTURE_SIDE: u32 = 2048;

enum Block<'a> {
    /// The Markdown of each cell, by row.
    Table(Vec<Vec<&'a str>>),
    Picture {
        name: String,
        description: String,
    },
}

/// The tables and the pictures outside them, each with its span.
fn blocks(markdown: &str) -> Vec<(Block<'_>, Range<usize>)> {
    let mut blocks = Vec::new();
    let mut events = Parser::new_ext(markdown, Options::ENABLE_MATH | Options::ENABLE_TABLES).into_offset_iter();
    while let Some((event, span)) = events.next() {
        match event {
            Event::Start(Tag::Image { dest_url, .. }) => {
                events.by_ref().take_while(|(event, _)| *event != Event::End(TagEnd::Image)).for_each(drop);
                let description = maths::markdown_in_words(&markdown[span.clone()]);
                blocks.push((Block::Picture { name: dest_url.into_string(), description }, span));
            }
            Event::Start(Tag::Table(_)) => {
                let mut rows: Vec<Vec<&str>> = Vec::new();
                for (event, cell) in events.by_ref().take_while(|(event, _)| *event != Event::End(TagEnd::Table)) {
                    match (event, rows.last_mut()) {
                        (Event::Start(Tag::TableHead | Tag::TableRow), _) => rows.push(Vec::new()),
                        (Event::Start(Tag::TableCell), Some(row)) => row.push(markdown[cell].trim()),
                        _ => {}
                    }
                }
                blocks.push((Block::Table(rows), span));
            }
            _ => {}
        }
    }
    blocks
}

pub fn show(ui: &mut Ui, lab: &Lab, markdown: &str) {
    let Some(session) = &lab.course.session else { return };
    let mut shown = 0;
    for (block, span) in blocks(markdown) {
        ui.push_id((markdown, span.start), |ui| {
            text(ui, markdown.get(shown..span.start).unwrap_or_default());
            match block {
                Block::Table(rows) => table(ui, &rows),
                Block::Picture { name, description } => picture(ui, &session.lesson.source, &name, &description),
            }
        });
        shown = span.end;
    }
    if shown == 0 { maths::markdown(ui, markdown) } else { text(ui, &markdown[shown..]) }
}

fn text(ui: &mut Ui, markdown: &str) {
    if !markdown.trim().is_empty() {
        maths::markdown(ui, markdown.trim());
    }
}

fn table(ui: &mut Ui, rows: &[Vec<&str>]) {
    // Each column's share of the width follows its longest cell.
    let length =
        |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max().unwrap_or(0);
    let weights: Vec<_> =
        (0..rows.first().map_or(0, Vec::len)).map(|column| length(column).clamp(6, 30) as f32).collect();
    let room = ui.available_width() + COLUMN_GAP - (COLUMN_GAP + 1.0) * weights.len() as f32;
    let total: f32 = weights.iter().sum();
    let grid = Grid::new("table").striped(true).spacing([COLUMN_GAP, 4.0]);
    ScrollArea::horizontal().show(ui, |ui| {
        grid.show(ui, |ui| {
            widgets::name_container(ui, Role::Table, "Table");
            for (row, cells) in rows.iter().enumerate() {
                for (column, (cell, weight)) in cells.iter().zip(&weights).enumerate() {
                    let builder =
                        egui::UiBuilder::new().id_salt((row, column)).layout(egui::Layout::top_down(egui::Align::Min));
                    ui.scope_builder(builder, |ui| {
                        ui.set_width((room * weight / total).max(MIN_COLUMN_WIDTH));
                        maths::markdown(
                            ui,
                            &if row == 0 && !cell.is_empty() { format!("**{cell}**") } else { (*cell).to_owned() },
                        );
                    });
                }
                ui.end_row();
            }
        });
    });
    ui.add_space(4.0);
}

fn picture(ui: &mut Ui, source: &Arc<LessonSource>, name: &str, description: &str) {
    let folder = &source.folder;
    // A file on disk is read again when its lesson is. Attached files never change within one folder.
    let id = Id::new(("picture", folder, name, (!attached::holds(folder)).then_some(Arc::as_ptr(source) as usize)));
    let texture = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| {
        let loaded = load(ui, folder, name);
        ui.data_mut(|data| data.insert_temp(id, loaded.clone()));
        loaded
    });
    match texture {
        Ok(texture) => {
            let size = texture.size_vec2();
            let scale = (ui.available_width() / size.x).min(MAX_PICTURE_HEIGHT / size.y).min(1.0);
            // Diagrams are mostly drawn for white paper.
            let image = ui.add(egui::Image::new((texture.id(), scale * size)).bg_fill(egui::Color32::WHITE));
            let name = if description.is_empty() { "A picture with no description" } else { description };
            widgets::with_role(image, Role::Image, name).on_hover_text(name);
        }
        Err(error) => _ = ui.weak(format!("{description} (The picture {} {error}.)", crate::text::excerpt(name))),
    }
}

fn load(ui: &Ui, folder: &Path, name: &str) -> Result<TextureHandle, PictureError> {
    let (_, bytes) = pictures::read(folder, name)?;
    let mut limits = image::Limits::default();
    (limits.max_image_width, limits.max_image_height) = (Some(pictures::MAX_SIDE), Some(pictures::MAX_SIDE));
    let mut reader =
        image::ImageReader::new(std::io::Cursor::new(bytes)).with_guessed_format().map_err(|_| PictureError::Format)?;
    reader.limits(limits);
    let mut pixels = reader.decode().map_err(|_| PictureError::Format)?.into_rgba8();
    if pixels.width().max(pixels.height()) > MAX_TEXTURE_SIDE {
        pixels = image::imageops::thumbnail(&pixels, pixels.width().div_ceil(2), pixels.height().div_ceil(2));
    }
    let size = [pixels.width(), pixels.height()].map(|side| side as usize);
    Ok(ui.ctx().load_texture("picture", ColorImage::from_rgba_unmultiplied(size, &pixels), TextureOptions::LINEAR))
}
