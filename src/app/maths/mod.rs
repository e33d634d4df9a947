//! Typeset formulas in the window, alone or within Markdown.

mod speech;
mod typeset;

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Color32, Context, Id, Rect, RichText, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2};
use egui_commonmark::{CommonMarkCache, CommonMarkViewer};
pub use speech::{formula_in_words, markdown_in_words};
pub use typeset::Formula;

use super::theme::Palette;
use super::widgets;

/// Font sizes, in points. The maths fonts look small for their size, so these match 14-point text.
const INLINE_EM: f32 = 17.5;
const DISPLAY_EM: f32 = 19.0;
/// The cache is cleared when it has more entries than this.
const MAX_CACHE_ENTRIES: usize = 300;

#[derive(Clone, Default)]
struct Cache {
    formulas: HashMap<Id, Result<Arc<Formula>, typeset::TypesetError>>,
    /// Each rendered formula, with the pixel row of its baseline.
    images: HashMap<Id, (TextureHandle, f32)>,
}

fn cached<T>(context: &Context, with: impl FnOnce(&mut Cache) -> T) -> T {
    // Loading a texture locks the context, so the cache is taken out of it meanwhile.
    let mut cache = context.data_mut(|data| data.remove_temp::<Cache>(Id::NULL)).unwrap_or_default();
    if cache.formulas.len() + cache.images.len() > MAX_CACHE_ENTRIES {
        cache = Cache::default();
    }
    let result = with(&mut cache);
    context.data_mut(|data| data.insert_temp(Id::NULL, cache));
    result
}

/// Why a formula cannot be typeset, if it cannot.
pub fn typeset_error(tex: &str) -> Option<String> {
    Formula::new(tex, false).err().map(|reason| reason.to_string())
}

/// Shows a formula, shrunk to fit the available width. `colour` may give a colour for each symbol that `tex` encloses
/// in backticks. Returns the TeX and screen rectangle of each such symbol.
pub fn show_formula(
    ui: &mut Ui,
    tex: &str,
    is_inline: bool,
    colour: impl Fn(&str) -> Option<Color32>,
) -> Vec<(String, Rect)> {
    let context = ui.ctx().clone();
    let palette = Palette::of(ui);
    let id = Id::new((tex, is_inline));
    let typeset = || Formula::new(tex, is_inline).map(Arc::new);
    let formula = match cached(&context, |cache| cache.formulas.entry(id).or_insert_with(typeset).clone()) {
        Ok(formula) => formula,
        Err(reason) => {
            ui.label(RichText::new(tex).monospace().color(palette.danger)).on_hover_text(reason.to_string());
            return Vec::new();
        }
    };
    let fitting_em = ((ui.max_rect().width() - 4.0) / formula.width * 2.0).floor() / 2.0;
    let em = if is_inline { INLINE_EM } else { DISPLAY_EM }.min(fitting_em).max(4.0);
    // An inline formula takes only the text's own descent, so that the baseline stays level.
    let line = ui.text_style_height(&egui::TextStyle::Body);
    let (above, below) = match is_inline {
        true => ((formula.height * em - 2.0).max(0.8 * line), 0.2 * line),
        false => (formula.height.max(0.75) * em + 2.0, formula.depth.max(0.25) * em + 2.0),
    };
    let (rect, response) = ui.allocate_exact_size(vec2(formula.width * em, above + below), Sense::hover());
    widgets::with_accessible_name(response, &formula.words);

    let (scale, colours): (_, Vec<_>) =
        (ui.pixels_per_point(), formula.symbols.iter().map(|(tex, _)| colour(tex)).collect());
    let (texture, baseline) = cached(&context, |cache| {
        let draw = || {
            let (image, baseline) =
                formula.draw(em * scale, |symbol| symbol.and_then(|at| *colours.get(at)?).unwrap_or(palette.text));
            (context.load_texture("formula", image, TextureOptions::LINEAR), baseline)
        };
        cache.images.entry(id.with(((em * scale).to_bits(), palette.dark, &colours))).or_insert_with(draw).clone()
    });
    let origin = ((rect.left_top() + vec2(0.0, above)) * scale).round();
    let corner = (origin - vec2((typeset::MARGIN * em * scale).ceil(), baseline)) / scale;
    let uv = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
    ui.painter().image(texture.id(), Rect::from_min_size(corner, texture.size_vec2() / scale), uv, Color32::WHITE);
    let top_left = (origin / scale).to_vec2() - vec2(0.0, formula.height * em);
    formula.symbols.iter().map(|(tex, bounds)| (tex.clone(), (*bounds * em).translate(top_left))).collect()
}

/// Shows Markdown, typesetting the formulas in it.
pub fn markdown(ui: &mut Ui, text: &str) {
    let maths = |ui: &mut Ui, tex: &str, is_inline: bool| {
        if is_inline {
            show_formula(ui, tex, true, |_| None);
        } else {
            ui.vertical_centered(|ui| show_formula(ui, tex, false, |_| None));
        }
    };
    ui.push_id(text, |ui| {
        widgets::annotate_container(ui, |node| node.set_class_name(widgets::PROSE));
        CommonMarkViewer::new().render_math_fn(Some(&maths)).show(ui, &mut CommonMarkCache::default(), text)
    });
}
