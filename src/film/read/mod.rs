//! Reads a TOML document into a validated [`Film`].

pub mod keys;
mod scenes;
mod shot;
mod sweep;

use toml_edit::DocumentMut;

use super::{Film, FilmFile, Shot, Voice};
use crate::quantity::{KeyReader, Param, Unit};
use crate::scene::reading::{self, ParseContext, Table};
use crate::scene::{ClipRenderer, Diagnostic, FORMAT, linked_path};
use scenes::SceneLibrary;

pub fn film(file: &FilmFile, document: &DocumentMut, earlier: Option<&Film>) -> Result<Film, Diagnostic> {
    let context = ParseContext::default();
    let mut root = Table::root_of(&keys::SHAPE, document.as_item(), &context);
    if root.integer(&keys::FORMAT, FORMAT) != FORMAT {
        let diagnostic = Diagnostic::new(format!("must be {FORMAT}")).help("a later format needs a newer Slewlab");
        return Err(root.at_key(&keys::FORMAT, diagnostic));
    }
    let mut film = header(root.table(keys::FILM_TABLE), file);
    let library = SceneLibrary::new(root.tables(keys::SCENES), &file.folder, earlier);
    let shots = shots(root.tables(keys::SHOTS), library, film.fps, &context);
    drop(root);
    context.first_error()?;
    (film.shots, film.settings) = (shots, context.settings.take());
    film.settings.retain(|setting| setting.table.parent().last() != keys::KEYFRAMES);
    film.warnings = context.warnings.take().into_iter().map(|it| it.in_file(&file.name, &file.text)).collect();
    Ok(film)
}

fn header(mut table: Table, file: &FilmFile) -> Film {
    let stem = std::path::Path::new(&file.name).file_stem().unwrap_or_default().to_string_lossy();
    let title = short_text(&mut table, &keys::FILM_TITLE, &stem);
    let summary = short_text(&mut table, &keys::SUMMARY, "");
    let size = reading::frame_size(&mut table);
    let fps = table.number(&keys::FPS, 30.0);
    let name = table.text(&keys::VOICE, "");
    let from = table.number_or_zero(&keys::VOICE_FROM, 1.0);
    Film {
        file: file.clone(),
        voice: (!name.trim().is_empty()).then(|| Voice { path: linked_path(&file.folder, &name), name, from }),
        draws_captions: table.flag(&keys::DRAW_CAPTIONS, true),
        is_transparent: table.flag(&keys::TRANSPARENT, false),
        renderer: table.choice(&keys::RENDERER, ClipRenderer::Auto),
        shots: Vec::new(),
        settings: Vec::new(),
        warnings: Vec::new(),
        title,
        summary,
        size,
        fps,
    }
}

fn shots(mut tables: Vec<Table>, mut library: SceneLibrary, fps: f64, context: &ParseContext) -> Vec<Shot> {
    // An opening title need not repeat the scene of the shot that follows it.
    let first_named = tables.iter().find_map(|table| table.peek(keys::SCENE.key)?.as_str());
    let mut recipe = super::SceneRecipe { name: first_named.unwrap_or_default().to_owned(), changes: Vec::new() };
    let mut clock = FrameClock { fps, stated: 0.0, frames: 0.0 };
    let mut shots = Vec::new();
    for table in &mut tables {
        let is_valid_so_far = context.first_error().is_ok();
        match is_valid_so_far.then(|| shot::read(table, &recipe, &mut library, &mut clock, context)).flatten() {
            Some(shot) => {
                recipe.clone_from(&shot.panes[0].recipe);
                shots.push(shot);
            }
            None => table.ignore_unknown_keys(),
        }
    }
    shots
}

/// Gives each shot its frames. A shot ends at the frame nearest to the sum of the stated lengths, so that rounding does
/// not accumulate.
struct FrameClock {
    fps: f64,
    /// The sum of the lengths so far, s.
    stated: f64,
    frames: f64,
}

impl FrameClock {
    /// The start and the length of the next shot, s.
    fn advance(&mut self, length: f64, table: &Table) -> (f64, f64) {
        self.stated += length;
        if self.stated > keys::MAX_LENGTH + 1e-6 {
            let message = format!("makes the film longer than {}", Unit::SECOND.show(keys::MAX_LENGTH));
            table.error(&keys::LENGTH, Diagnostic::new(message));
        }
        let first = std::mem::replace(&mut self.frames, (self.stated * self.fps).round().max(1.0));
        (first / self.fps, (self.frames - first) / self.fps)
    }
}

fn short_text(table: &mut Table, param: &'static Param, default: &str) -> String {
    let text = table.text(param, default);
    if table.has(param) && text.chars().nth(keys::MAX_CHARACTERS).is_some() {
        table.error(param, Diagnostic::new(format!("may have at most {} characters", keys::MAX_CHARACTERS)));
    }
    text.chars().take(keys::MAX_CHARACTERS).collect()
}
