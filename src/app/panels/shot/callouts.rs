//! A shot's labels, each with a leader line to what it points at.

use egui::{Align2, Pos2, Rect, Stroke, StrokeKind, Ui, Vec2, vec2};
use nalgebra::Point3;

use super::ShotFrame;
use crate::app::lab::Lab;
use crate::app::panels::labels;
use crate::app::picture::{BODY_AXIS_LENGTH, Picture};
use crate::app::plots::Plots;
use crate::app::{theme, widgets};
use crate::attitude::Vector;
use crate::film::{Callout, CalloutTarget};

/// Where each label in the view is from what it points at, in fractions of the view's shorter side. It is fixed, so that
/// a label never hops.
const IN_VIEW: [Vec2; 4] = [vec2(0.42, 0.12), vec2(-0.42, -0.12), vec2(0.42, -0.2), vec2(-0.42, 0.2)];
/// The places of the labels on a plot, in order.
const ON_PLOT: [Align2; 4] = [Align2::RIGHT_CENTER, Align2::RIGHT_TOP, Align2::CENTER_TOP, Align2::CENTER_BOTTOM];
/// The radius of the ring round what is pointed at, in points.
const RING: f32 = 11.0;

pub fn show(ui: &Ui, frame: &ShotFrame, view: Rect, plots: &Plots) {
    let (lab, picture) = (&frame.labs[0], frame.views[0].0);
    let (on_plots, in_view): (Vec<_>, Vec<_>) =
        frame.shot().callouts.iter().partition(|it| it.target == CalloutTarget::Plot);
    for (callout, offset) in in_view.into_iter().zip(IN_VIEW) {
        let anchor = position(callout, lab, picture).and_then(|position| picture.eye.project(&position, view));
        let (anchor, area) = (anchor.map(|anchor| view.clamp(anchor)), view.shrink(14.0));
        let near_edge = anchor.unwrap_or(view.center()) + offset * view.size().min_elem();
        let side = if offset.x > 0.0 { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        paint(ui, lab, callout, area, anchor, |size| labels::moved_inside(side.anchor_size(near_edge, size), area));
    }
    for (callout, place) in on_plots.into_iter().zip(ON_PLOT) {
        let subject = callout.plot.or(lab.plots_shown().first().map(|plot| plot.subject));
        let controller = lab.document.scene.setup.controllers.get(callout.controller);
        let found = subject.zip(controller).and_then(|(subject, controller)| {
            plots.point_on(subject, lab.palette().controller(controller), callout.time.unwrap_or(lab.playback.time))
        });
        if let Some((anchor, area)) = found {
            paint(ui, lab, callout, area, Some(anchor), |size| place.align_size_within_rect(size, area.shrink(10.0)));
        }
    }
}

/// What a label in the view points at, in inertial axes.
fn position(callout: &Callout, lab: &Lab, picture: &Picture) -> Option<Vector> {
    let reference = picture.reference_boresight.as_ref()?;
    let setup = &lab.runs.shown.scene.setup;
    let body_axis = |axis: usize| {
        let sample = lab.runs.shown.history.tracks.get(lab.selected_in(setup))?.at(lab.playback.time)?;
        Some(sample.state.attitude * Vector::ith(axis, BODY_AXIS_LENGTH))
    };
    let on_sphere = match callout.target {
        CalloutTarget::Boresight => return picture.boresight_markers.get(callout.controller).map(|it| it.position),
        CalloutTarget::Spacecraft | CalloutTarget::Plot => Vector::zeros(),
        CalloutTarget::Target => reference.direction,
        CalloutTarget::X => body_axis(0)?,
        CalloutTarget::Y => body_axis(1)?,
        CalloutTarget::Z => body_axis(2)?,
    };
    Some((reference.sphere_pose * Point3::from(on_sphere)).coords)
}

/// `place` gives the label's bounds in `area`, from its size.
fn paint(ui: &Ui, lab: &Lab, callout: &Callout, area: Rect, anchor: Option<Pos2>, place: impl Fn(Vec2) -> Rect) {
    let (painter, palette, text) = (ui.painter(), lab.palette(), &callout.text);
    let galley = painter.layout(text.to_owned(), theme::bold(15.0), palette.panel, (0.7 * area.width()).min(210.0));
    let bounds = place(galley.size() + vec2(16.0, 8.0));
    if let Some(anchor) = anchor {
        let start = bounds.shrink(4.0).clamp(anchor);
        let end = anchor + (start - anchor).normalized() * RING.min(start.distance(anchor));
        // The dark edge keeps the line visible over a bright planet.
        for stroke in [Stroke::new(4.0, palette.view_background.gamma_multiply(0.6)), Stroke::new(1.8, palette.text)] {
            painter.line_segment([start, end], stroke);
            painter.circle_stroke(anchor, RING - 0.5 * stroke.width, stroke);
        }
    }
    painter.rect(bounds, 6.0, palette.text, Stroke::NONE, StrokeKind::Inside);
    painter.galley(bounds.min + vec2(8.0, 4.0), galley, palette.panel);
    widgets::painted_text(ui, bounds, ("label", text, callout.target as usize), || text.to_owned());
}
