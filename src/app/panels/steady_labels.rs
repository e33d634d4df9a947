//! The 3D view's labels in a clip or a film. Each label's place and opacity are continuous functions of the picture,
//! so none hops or flickers, and yet a frame does not depend on those before it.

use egui::{Pos2, Rect, Ui, Vec2, emath::remap_clamp};

use super::labels;
use crate::app::picture::Picture;

/// Lengths on the screen, in points.
const GAP: f32 = 8.0;
/// Within this distance of the sphere's centre, "outward" turns fast, so a label closes in on its anchor.
const NEAR_CENTRE: f32 = 70.0;
/// A label starts to give way to another this far before they meet.
const APPROACH: f32 = 24.0;
/// The overlap at which a label has faded away.
const FADE_DEPTH: f32 = 9.0;
/// A label leaves another by the lower side, unless it is at least this fraction of their height above it.
const UPPER_SIDE: [f32; 2] = [0.3, 0.75];

#[derive(Clone, Copy)]
pub struct Placed {
    pub rect: Rect,
    pub opacity: f32,
}

/// How deeply two rectangles overlap along each axis. A gap is negative.
fn overlap(a: Rect, b: Rect) -> Vec2 {
    0.5 * (a.size() + b.size()) - (a.center() - b.center()).abs()
}

/// Moves `rect` up or down, clear of `other`.
fn give_way(rect: Rect, other: &Placed) -> Rect {
    let clear = 0.5 * (rect.height() + other.rect.height());
    let below = (rect.center().y - other.rect.center().y) / clear;
    let wanted = if below.abs() < 1.0 { remap_clamp(-below, UPPER_SIDE[0]..=UPPER_SIDE[1], 1.0..=-1.0) } else { below };
    let weight = other.opacity * remap_clamp(overlap(rect, other.rect).x, -APPROACH..=-2.0, 0.0..=1.0);
    rect.translate(Vec2::Y * weight * clear * (wanted - below))
}

/// Places a label of this size at `anchor`, away from `centre`. It gives way to `earlier` labels and marks, and fades
/// where it would still overlap them or the `widgets`.
fn place(size: Vec2, [anchor, centre]: [Pos2; 2], earlier: &[Placed], widgets: &[Rect], view: Rect) -> Placed {
    let outward = anchor - centre;
    let offset = if outward == Vec2::ZERO { outward } else { labels::offset(size, outward.normalized(), GAP) };
    let closeness = (outward.length() / NEAR_CENTRE).min(1.0);
    let rect = Rect::from_center_size(anchor + closeness * offset, size);
    let rect = earlier.iter().fold(labels::moved_inside(rect, view.shrink(4.0)), give_way);
    let hidden_by = |other: Placed| {
        other.opacity * remap_clamp(overlap(rect, other.rect).min_elem(), 3.0..=3.0 + FADE_DEPTH, 0.0..=1.0)
    };
    let others = earlier.iter().copied().chain(widgets.iter().map(|rect| Placed { rect: *rect, opacity: 1.0 }));
    let in_view = remap_clamp(view.signed_distance_to_pos(anchor), 0.0..=30.0, 1.0..=0.0);
    Placed { rect, opacity: in_view * (1.0 - others.map(hidden_by).fold(0.0, f32::max)) }
}

/// The place of each of the picture's labels, given their sizes. One that is behind the camera has no opacity.
pub fn place_all(picture: &Picture, sizes: &[Vec2], view: Rect, marks: &[Rect], widgets: &[Rect]) -> Vec<Placed> {
    let mut placed: Vec<_> = marks.iter().map(|rect| Placed { rect: *rect, opacity: 1.0 }).collect();
    for (label, size) in picture.labels.iter().zip(sizes) {
        let centre = picture.eye.project(&label.away_from, view).unwrap_or(view.center());
        placed.push(match picture.eye.project(&label.position, view) {
            Some(anchor) => place(*size, [anchor, centre], &placed, widgets, view),
            None => Placed { rect: Rect::from_min_size(view.min, *size), opacity: 0.0 },
        });
    }
    placed.split_off(marks.len())
}

pub fn show(ui: &Ui, picture: &Picture, view: Rect, marks: &[Rect], widgets: &[Rect]) {
    let galleys: Vec<_> = picture.labels.iter().map(|label| labels::lay_out(ui, label)).collect();
    let sizes: Vec<_> = galleys.iter().map(|galley| galley.size()).collect();
    for (Placed { rect, opacity }, galley) in place_all(picture, &sizes, view, marks, widgets).into_iter().zip(galleys)
    {
        labels::paint(ui, rect, galley, opacity);
    }
}
