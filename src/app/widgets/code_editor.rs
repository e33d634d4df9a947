//! A code editor with line numbers, marked lines, and an undo history that belongs to one text.

use std::sync::Arc;

use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::text_edit::TextEditOutput;
use egui::{Align2, Color32, Context, FontId, Frame, Id, Margin, Rect, TextBuffer, TextEdit, TextFormat, Ui, vec2};

use crate::app::theme::{self, Palette};
use crate::host::assistive::INDENTS;

/// A longer text is not coloured, so that typing in it stays quick.
const MAX_COLOURED_BYTES: usize = 64 << 10;
/// Between a line's number and its text, in points.
const GUTTER_GAP: f32 = 9.0;

/// What the editor needs to know of a language to colour it.
pub struct Syntax {
    /// What begins a comment that runs to the end of its line.
    pub comment: &'static str,
    pub keywords: &'static [&'static str],
}

pub struct CodeEditor<'a> {
    /// Identifies the text. Each has its own cursor and undo history.
    pub id: Id,
    /// The accessible name.
    pub name: &'a str,
    pub syntax: &'a Syntax,
    pub wraps: bool,
    /// The lines to mark, counted from 1.
    pub marked_lines: &'a [usize],
    pub mark_colour: Color32,
}

/// The text that the editor was last given, coloured for the dark theme or the light one.
struct Shown {
    job: LayoutJob,
    line_count: usize,
    is_dark: bool,
}

impl CodeEditor<'_> {
    /// Shows `text`, and returns the new text if the user has changed it.
    pub fn show(&self, ui: &mut Ui, text: &str) -> Option<String> {
        let palette = Palette::of(ui);
        let shown = self.remember(ui, text);
        let mut layouter = |ui: &Ui, buffer: &dyn TextBuffer, width: f32| {
            let typed = buffer.as_str();
            let mut job = if typed == text { shown.job.clone() } else { self.syntax.coloured(typed, palette) };
            job.wrap.max_width = if self.wraps { width } else { f32::INFINITY };
            ui.painter().layout_job(job)
        };
        let digit_width = ui.fonts_mut(|fonts| fonts.glyph_width(&font(), '0'));
        let gutter = (shown.line_count.max(100).ilog10() + 1) as f32 * digit_width + GUTTER_GAP + 2.0;
        let margin = Margin { left: gutter as i8, ..Margin::same(5) };
        let mut typed = text.to_owned();
        // Tab passes through the editor, unless the user has clicked or typed in it.
        let indents_id = self.id.with("indents");
        let indents = ui.data(|data| data.get_temp(indents_id)).unwrap_or(false);
        let output = TextEdit::multiline(&mut typed)
            .id(self.id)
            .code_editor()
            .lock_focus(indents)
            .frame(Frame::new().fill(palette.inset_background).inner_margin(margin))
            .desired_rows(8)
            .desired_width(f32::INFINITY)
            .layouter(&mut layouter)
            .show(ui);
        let is_used =
            output.response.changed() || output.response.is_pointer_button_down_on() || output.response.clicked();
        let indents = output.response.has_focus() && (indents || is_used);
        ui.data_mut(|data| data.insert_temp(indents_id, indents));
        super::annotate(&output.response, |node| {
            node.set_label(self.name);
            node.set_description("Once you have typed, Tab indents. To leave, press Esc and then Tab.");
            if indents {
                node.set_class_name(INDENTS);
            }
        });
        self.paint_numbers_and_marks(ui, &output);
        if let Some(index) = ui.data_mut(|data| data.remove_temp::<usize>(self.id.with("go to"))) {
            let cursor = output.galley.pos_from_cursor(CCursor::new(index));
            ui.scroll_to_rect(cursor.translate(output.galley_pos.to_vec2()), Some(egui::Align::Center));
        }
        if !output.response.changed() {
            return None;
        }
        let frame = ui.ctx().cumulative_frame_nr();
        ui.data_mut(|data| data.insert_temp(self.typing_id(), frame));
        Some(typed)
    }

    /// The key of the number of the last frame in which the user typed.
    fn typing_id(&self) -> Id {
        self.id.with("typed in frame")
    }

    /// Colours `text` unless it is the last frame's, and clears the undo history if anything but typing has changed it.
    fn remember(&self, ui: &Ui, text: &str) -> Arc<Shown> {
        let palette = Palette::of(ui);
        let same_text = ui.data(|data| data.get_temp::<Arc<Shown>>(self.id)).filter(|last| last.job.text == text);
        // Typed text comes back a frame later, and may have been tidied on the way.
        let typed_in = ui.data(|data| data.get_temp::<u64>(self.typing_id()));
        let was_typed = typed_in.is_some_and(|frame| frame + 1 >= ui.ctx().cumulative_frame_nr());
        if same_text.is_none()
            && !was_typed
            && let Some(mut state) = TextEdit::load_state(ui.ctx(), self.id)
        {
            state.clear_undoer();
            state.store(ui.ctx(), self.id);
        }
        same_text.filter(|last| last.is_dark == palette.dark).unwrap_or_else(|| {
            let job = self.syntax.coloured(text, palette);
            let shown = Arc::new(Shown { job, line_count: text.split('\n').count(), is_dark: palette.dark });
            ui.data_mut(|data| data.insert_temp(self.id, shown.clone()));
            shown
        })
    }

    /// Paints only the rows that are in sight. A line that wraps has its number on its first row.
    fn paint_numbers_and_marks(&self, ui: &Ui, output: &TextEditOutput) {
        let visible = ui.clip_rect().y_range();
        let (mut line, mut starts_line) = (1, true);
        for row in &output.galley.rows {
            let rect = row.rect().translate(output.galley_pos.to_vec2());
            if rect.top() > visible.max {
                break;
            }
            if rect.bottom() >= visible.min {
                let mark = self.marked_lines.contains(&line).then_some(self.mark_colour);
                if let Some(colour) = mark {
                    let band = Rect::from_x_y_ranges(output.response.rect.x_range(), rect.y_range());
                    ui.painter().rect_filled(band, 0.0, colour.gamma_multiply(0.2));
                }
                if starts_line {
                    let colour = mark.unwrap_or(Palette::of(ui).muted);
                    ui.painter().text(rect.left_top() - vec2(GUTTER_GAP, 0.0), Align2::RIGHT_TOP, line, font(), colour);
                }
            }
            starts_line = row.ends_with_newline;
            line += usize::from(starts_line);
        }
    }
}

/// The line of the cursor, counted from 1, while the editor with this id has the focus.
pub fn cursor_line(context: &Context, id: Id, text: &str) -> Option<usize> {
    let state = TextEdit::load_state(context, id).filter(|_| context.memory(|memory| memory.has_focus(id)))?;
    let before = text.chars().take(state.cursor.char_range()?.primary.index.into());
    Some(1 + before.filter(|c| *c == '\n').count())
}

/// Moves an editor's cursor to the start of a line, and scrolls to it.
pub fn go_to_line(context: &Context, id: Id, text: &str, line: usize) {
    let index: usize = text.split_inclusive('\n').take(line.saturating_sub(1)).map(|line| line.chars().count()).sum();
    let mut state = TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(index))));
    state.store(context, id);
    context.data_mut(|data| data.insert_temp(id.with("go to"), index));
}

fn font() -> FontId {
    FontId::monospace(theme::TEXT_SIZE)
}

impl Syntax {
    fn coloured(&self, source: &str, palette: &Palette) -> LayoutJob {
        let mut job = LayoutJob { keep_trailing_whitespace: true, ..LayoutJob::default() };
        let mut append = |text: &str, colour| job.append(text, 0.0, TextFormat::simple(font(), colour));
        // An empty text still needs a line of the right height.
        if source.is_empty() || source.len() > MAX_COLOURED_BYTES {
            append(source, palette.text);
            return job;
        }
        let mut append = |text: &str, colour| {
            if !text.is_empty() {
                append(text, colour);
            }
        };
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        for line in source.split_inclusive('\n') {
            let (code, comment) = line.split_at(self.comment_start(line).unwrap_or(line.len()));
            for piece in code.split_inclusive(|c| !is_word(c)) {
                let (word, after) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
                append(word, self.colour_of(word, palette));
                append(after, palette.text);
            }
            append(comment, palette.muted);
        }
        job
    }

    /// Where a line's comment begins. A marker inside double quotes begins none.
    fn comment_start(&self, line: &str) -> Option<usize> {
        let mut is_quoted = false;
        line.char_indices().find_map(|(at, c)| {
            is_quoted ^= c == '"';
            (!is_quoted && line[at..].starts_with(self.comment)).then_some(at)
        })
    }

    fn colour_of(&self, word: &str, palette: &Palette) -> Color32 {
        if self.keywords.contains(&word) {
            palette.accent
        } else if word.starts_with(|c: char| c.is_ascii_digit()) {
            palette.on_target
        } else {
            palette.text
        }
    }
}
