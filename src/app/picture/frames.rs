//! Draws the coordinate frames, and the grid of the attitude sphere: the unit sphere on which directions are marked.
//! Body axes are solid, reference axes dashed, and LVLH axes dotted.

use std::f64::consts::FRAC_PI_2;

use super::pen::{ShaftPattern, circle};
use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen, camera};
use crate::attitude::{Rotation, Vector};
use crate::scene::Overlay;

pub const BODY_AXIS_LENGTH: f64 = 0.88;

/// The index and tip of each of a frame's axes, in inertial axes.
pub fn axis_tips(attitude: Rotation, length: f64) -> impl Iterator<Item = (usize, Vector)> {
    (0..3).map(move |axis| (axis, attitude * Vector::ith(axis, length)))
}

pub fn draw_body_axes(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    for (axis, tip) in
        axis_tips(selected.sample.state.attitude, BODY_AXIS_LENGTH).filter(|_| context.shows(Overlay::Body))
    {
        pen.arrow(tip, ShaftPattern::Solid, 4.4, context.palette.axes[axis]);
        pen.bold_label(["x", "y", "z"][axis], tip, context.palette.axes[axis]);
    }
}

/// How a frame other than the body's is drawn.
struct Style {
    overlay: Overlay,
    length: f64,
    pattern: ShaftPattern,
    /// The width of the shaft, in points.
    width: f64,
    names: [&'static str; 3],
}

const REFERENCE: Style = Style {
    overlay: Overlay::Reference,
    length: 1.0,
    pattern: ShaftPattern::Dashed,
    width: 2.3,
    names: ["x ref", "y ref", "z ref"],
};
const LVLH: Style = Style {
    overlay: Overlay::Lvlh,
    length: 1.1,
    pattern: ShaftPattern::Dotted,
    width: 2.3,
    names: ["x LVLH (velocity)", "y LVLH", "z LVLH (nadir)"],
};
const INERTIAL: Style = Style {
    overlay: Overlay::Inertial,
    length: 1.2,
    pattern: ShaftPattern::Solid,
    width: 1.4,
    names: ["x inertial", "y inertial", "z inertial"],
};

/// Draws the reference, LVLH and inertial frames.
pub fn draw_other_frames(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    let lvlh = context.environment.orbit_state.as_ref().map(|orbit_state| orbit_state.lvlh().attitude);
    let frames = [(REFERENCE, Some(selected.sample.reference())), (LVLH, lvlh), (INERTIAL, Some(Rotation::identity()))];
    for (style, attitude) in frames {
        let Some(attitude) = attitude.filter(|_| context.shows(style.overlay)) else { continue };
        for (axis, tip) in axis_tips(attitude, style.length) {
            let colour = context.palette.axes[axis].lerp_to_gamma(context.palette.muted, 0.25);
            pen.arrow(tip, style.pattern, style.width, colour);
            pen.label(style.names[axis], tip, colour);
        }
    }
}

/// Draws the attitude sphere's grid, which is fixed in [`DrawContext::trail_frame`]: inertial, LVLH or reference.
pub fn draw_sphere_grid(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    if !context.shows(Overlay::Sphere) {
        return;
    }
    let colour = context.palette.muted;
    let opacity = if context.palette.dark { 0.065 } else { 0.3 };
    let (pole, equatorial_axis) = match context.trail_frame(&selected.sample) {
        frame if frame == Rotation::identity() => (camera::initial_zenith(context), Vector::y()),
        frame => (frame * Vector::z(), frame * Vector::y()),
    };
    let parallels = [-1.0, 0.0, 1.0].map(|band| circle(&pole, FRAC_PI_2 + band * 0.5 * FRAC_PI_2));
    let meridians = [equatorial_axis, pole.cross(&equatorial_axis)].map(|normal| circle(&normal, FRAC_PI_2));
    for curve in parallels.into_iter().chain(meridians) {
        pen.line(curve, colour.gamma_multiply(opacity), LineWeight::Fine);
    }
    if !context.is_boresight_view {
        let rim = circle(&(pen.eye_attitude() * Vector::z()), pen.eye_distance().recip().min(1.0).acos());
        pen.line(rim, colour.gamma_multiply(2.0 * opacity), LineWeight::Fine);
    }
}
