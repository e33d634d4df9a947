//! Marks and labels over the 3D view. Labels are placed so that none overlap.

use std::sync::Arc;

use egui::emath::Rot2;
use egui::{Color32, Galley, Rect, Stroke, Ui, Vec2, vec2};
use nalgebra::Point3;

use crate::app::picture::{BoresightMarker, Label, MeshKind, Picture};
use crate::app::theme::{self, Palette};

/// Label directions to try, in order, as angles from straight outward, rad.
const ANGLES: [f32; 7] = [0.0, 0.6, -0.6, 1.25, -1.25, 1.9, -1.9];
/// Distances from a label to its anchor to try, in order, in points.
const GAPS: [f32; 3] = [6.0, 22.0, 40.0];
const PADDING: Vec2 = vec2(3.0, 0.0);
const MARK_RADIUS: f32 = 6.0;

/// Draws each controller's symbol at its boresight, and returns the areas that the symbols cover.
pub fn marks(ui: &Ui, picture: &Picture, view: Rect, size_scale: f32) -> Vec<Rect> {
    let rim = Stroke::new(1.0, Palette::of(ui).view_background);
    let paint = |mark: &BoresightMarker| {
        let centre = picture.eye.project(&mark.position, view)?;
        let radius = MARK_RADIUS * size_scale * if mark.is_on_far_side { 0.8 } else { 1.0 };
        mark.symbol.paint(ui.painter(), centre, radius, mark.colour, rim);
        Some(Rect::from_center_size(centre, Vec2::splat(2.0 * radius)))
    };
    picture.boresight_markers.iter().filter_map(paint).collect()
}

/// The areas of the arrowheads. Labels avoid them, or one axis's label would hide the head of a nearby axis.
fn arrowheads(picture: &Picture, view: Rect) -> impl Iterator<Item = Rect> {
    picture.solids.iter().filter(|solid| solid.mesh_kind == MeshKind::Arrowhead).filter_map(move |head| {
        let [base, tip] = [0.0, head.scale.z].map(|along| (head.pose * Point3::new(0.0, 0.0, along)).coords);
        Some(Rect::from_two_pos(picture.eye.project(&base, view)?, picture.eye.project(&tip, view)?))
    })
}

pub fn lay_out(ui: &Ui, label: &Label) -> Arc<Galley> {
    let font = if label.is_bold { theme::bold(16.0) } else { theme::regular(theme::TEXT_SIZE) };
    ui.painter().layout_no_wrap(label.text.chars().take(60).collect(), font, label.colour)
}

/// From an anchor to the centre of a label of this size, far enough along `direction` for its edge to be `gap` away.
pub fn offset(size: Vec2, direction: Vec2, gap: f32) -> Vec2 {
    direction * ((0.5 * size.x + gap) / direction.x.abs()).min(0.5 * (size.y + gap) / direction.y.abs())
}

pub fn moved_inside(rect: Rect, bounds: Rect) -> Rect {
    rect.translate((bounds.min - rect.min).max(Vec2::ZERO) + (bounds.max - rect.max).min(Vec2::ZERO))
}

pub fn paint(ui: &Ui, rect: Rect, galley: Arc<Galley>, opacity: f32) {
    let mut painter = ui.painter().clone();
    painter.multiply_opacity(opacity);
    painter.rect_filled(rect.expand2(PADDING), 4.0, Palette::of(ui).view_background.gamma_multiply(0.55));
    painter.galley(rect.min, galley, Color32::PLACEHOLDER);
}

/// Draws the labels, avoiding the areas in `occupied`. A label with no room is left out.
pub fn show(ui: &Ui, picture: &Picture, view: Rect, mut occupied: Vec<Rect>) {
    let heads: Vec<_> = arrowheads(picture, view).collect();
    let inside = view.shrink(3.0);
    for label in &picture.labels {
        let Some(anchor) =
            picture.eye.project(&label.position, view).filter(|anchor| view.expand(30.0).contains(*anchor))
        else {
            continue;
        };
        let centre = picture.eye.project(&label.away_from, view).unwrap_or(view.center());
        let outward = Some((anchor - centre).normalized()).filter(|outward| *outward != Vec2::ZERO).unwrap_or(Vec2::X);
        let galley = lay_out(ui, label);
        let candidate = |gap: f32, angle: f32| {
            Rect::from_center_size(
                anchor + offset(galley.size(), Rot2::from_angle(angle) * outward, gap),
                galley.size(),
            )
        };
        let clears = |others: &[Rect], rect: &Rect| !others.iter().any(|other| other.intersects(rect.expand2(PADDING)));
        let candidates = GAPS.into_iter().flat_map(|gap| ANGLES.map(|angle| candidate(gap, angle)));
        let best = candidates.clone().filter(|rect| clears(&heads, rect));
        // If no place is clear, covering an arrowhead or moving in from the edge is better than omitting the label.
        let moved_in = candidates.map(|rect| moved_inside(rect, inside));
        let Some(rect) =
            best.chain(moved_in).find(|rect| inside.expand(0.1).contains_rect(*rect) && clears(&occupied, rect))
        else {
            continue;
        };
        paint(ui, rect, galley, 1.0);
        occupied.push(rect.expand2(PADDING));
    }
}
