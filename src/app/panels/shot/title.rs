//! A title shot: large text, with the spacecraft beside it or below it.

use egui::{Color32, Mesh, Rect, Ui, vec2};

use super::{ShotFrame, ShotView};
use crate::app::panels::viewport;
use crate::app::{theme, widgets};

/// The view overhangs the frame by this fraction, which moves the spacecraft away from the text.
const OVERHANG: f32 = 0.46;

pub fn show(ui: &mut Ui, frame: &ShotFrame) {
    let (shot, lab) = (frame.shot(), &frame.labs[0]);
    if shot.captions.iter().any(|(_, text)| !text.is_empty()) {
        frame.caption_band(ui);
    }
    let whole = ui.available_rect_before_wrap();
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(whole));
    ui.set_clip_rect(whole);
    let is_stacked = ShotView::is_squarish(whole.size());
    let along = if is_stacked { vec2(0.0, 0.8) } else { vec2(1.0, 0.0) };
    let view = Rect::from_min_size(whole.min, whole.size() + OVERHANG * along * whole.size());
    viewport::paint_image(&ui, lab, frame.views[0].1, view);
    let palette = lab.palette();
    if !frame.is_transparent() {
        ui.painter().add(shade(whole, is_stacked, palette.view_background));
    }

    let margin = 0.06 * whole.width();
    let width = if is_stacked { whole.width() - 2.0 * margin } else { 0.46 * whole.width() };
    let size = (width / 11.5).min(whole.height() / 10.0).max(theme::TEXT_SIZE).round();
    let title = ui.painter().layout(shot.title.clone(), theme::bold(size), palette.text, width);
    let subtitle_font = theme::regular((0.48 * size).max(theme::TEXT_SIZE).round());
    let subtitle = ui.painter().layout(shot.subtitle.clone(), subtitle_font, palette.muted, width);
    let height = title.size().y + size + subtitle.size().y;
    let middle = whole.lerp_inside(vec2(0.0, if is_stacked { 0.24 } else { 0.5 }));
    let corner = egui::pos2(middle.x + margin, (middle.y - 0.5 * height).max(whole.top() + 8.0));
    let rule = Rect::from_min_size(corner + vec2(0.0, title.size().y + 0.4 * size), vec2(1.6 * size, 3.0));
    let words = || format!("{}. {}", shot.title, shot.subtitle);
    widgets::painted_text(&ui, Rect::from_min_size(corner, vec2(width, height)), "title", words);
    ui.painter().rect_filled(rule, 1.5, palette.accent);
    ui.painter().galley(corner + vec2(0.0, title.size().y + size), subtitle, palette.muted);
    ui.painter().galley(corner, title, palette.text);
}

/// A veil that is nearly opaque behind the text, and clears towards the spacecraft.
fn shade(whole: Rect, is_stacked: bool, colour: Color32) -> Mesh {
    let mut mesh = Mesh::default();
    for (index, (share, opacity)) in (0..).zip([(0.0, 0.94), (0.38, 0.85), (0.68, 0.0)]) {
        for across in [0.0, 1.0] {
            let at = if is_stacked { vec2(across, share) } else { vec2(share, across) };
            mesh.colored_vertex(whole.lerp_inside(at), colour.gamma_multiply(opacity));
        }
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index, 2 * index + 1);
        }
    }
    mesh
}
