//! One scene or lesson in the gallery.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{
    Align2, Color32, CursorIcon, FontId, Galley, Image, Rect, Response, Sense, StrokeKind, TextureId, Ui, vec2,
};

use super::catalogue::{Content, GalleryItem, gallery_items};
use crate::app::lab::Lab;
use crate::app::{theme, widgets};
use crate::lesson::Lesson;

/// Rows of text for the title and the blurb together.
const TEXT_ROWS: usize = 4;
const ROW_HEIGHT: f32 = 17.5;
const MARGIN: f32 = 5.0;

pub fn show(
    ui: &mut Ui,
    lab: &Lab,
    item: &GalleryItem,
    picture: Option<TextureId>,
    width: f32,
    is_highlighted: bool,
) -> Response {
    let picture_size = vec2(1.0, 9.0 / 16.0) * (width - 2.0 * MARGIN);
    let height = picture_size.y + TEXT_ROWS as f32 * ROW_HEIGHT + 3.0 * MARGIN;
    let (outer_rect, response) = ui.allocate_exact_size(vec2(width, height), Sense::click());
    let response = widgets::with_accessible_name(response, item.title()).on_hover_cursor(CursorIcon::PointingHand);
    widgets::annotate(&response, |node| {
        let badge = badge(lab, item).map(|badge| format!(" ({})", badge.text.trim_start_matches("✓ ")));
        node.set_description(format!("{}{}: {}", item.numbered_title(), badge.unwrap_or_default(), item.blurb()));
    });
    if !ui.is_rect_visible(outer_rect) {
        return response;
    }
    let painter = ui.painter();
    let palette = lab.palette();
    if is_highlighted || response.hovered() || response.has_focus() {
        painter.rect_filled(outer_rect, 8.0, palette.button_fill);
    }
    let frame = Rect::from_min_size(outer_rect.min + vec2(MARGIN, MARGIN), picture_size);
    painter.rect_filled(frame, 6.0, theme::DARK.view_background);
    if let Some(picture) = picture {
        Image::new((picture, picture_size)).corner_radius(6).paint_at(ui, frame);
    }
    if let Some(badge) = badge(lab, item) {
        painter.rect_stroke(frame, 6.0, (2.0, badge.colour), StrokeKind::Inside);
        let text = painter.layout_no_wrap(badge.text, theme::bold(theme::TEXT_SIZE), palette.panel);
        let bounds = Align2::LEFT_TOP.anchor_size(frame.min + vec2(7.0, 3.0), text.size());
        painter.rect_filled(bounds.expand2(vec2(7.0, 3.0)), 6.0, badge.colour);
        painter.galley(bounds.min, text, palette.panel);
    }
    let title = wrapped(ui, item.numbered_title(), theme::bold(theme::TEXT_SIZE), frame.width(), 2);
    let rows_left = TEXT_ROWS - title.rows.len();
    let blurb = wrapped(ui, item.blurb().to_owned(), theme::regular(theme::TEXT_SIZE), frame.width(), rows_left);
    let corner = frame.left_bottom() + vec2(0.0, MARGIN);
    let is_cut = blurb.elided;
    painter.galley(corner + vec2(0.0, title.size().y + 1.0), blurb, palette.muted);
    painter.galley(corner, title, palette.text);
    if is_cut { response.on_hover_text(item.blurb()) } else { response }
}

fn wrapped(ui: &Ui, text: String, font: FontId, width: f32, rows: usize) -> Arc<Galley> {
    let mut job = LayoutJob::simple(text, font, Color32::PLACEHOLDER, width);
    job.wrap.max_rows = rows;
    ui.painter().layout_job(job)
}

struct Badge {
    text: String,
    colour: Color32,
}

/// A tile's badge: the open scene, a lesson's progress, or the lesson to take next.
fn badge(lab: &Lab, item: &GalleryItem) -> Option<Badge> {
    let palette = lab.palette();
    let open = lab.document.file();
    let is_built_in = open.path.is_none() && lab.course.session.is_none();
    let done = |lesson: &Lesson| lesson.steps.iter().filter(|step| lab.is_done(lesson, step)).count();
    let is_unfinished = |it: &&GalleryItem| matches!(it.content, Content::Lesson(it, _) if done(it) < it.steps.len());
    let (text, colour) = match item.content {
        Content::Scene(scene) if is_built_in && open.name == scene.file.name => ("open".into(), palette.accent),
        Content::Scene(_) => return None,
        Content::Film(film) => (format!("▶ {:.0} s", film.length()), palette.text),
        Content::Lesson(lesson, _) => match done(lesson) {
            0 if gallery_items().iter().find(is_unfinished)?.index == item.index => ("next".into(), palette.accent),
            0 => return None,
            all if all == lesson.steps.len() => ("✓ done".into(), palette.on_target),
            some => (format!("{some} of {} steps", lesson.steps.len()), palette.accent),
        },
    };
    Some(Badge { text, colour })
}
