//! The frames and the sphere. Frames differ by line and label: body solid, reference dashed, LVLH dotted.

use std::f64::consts::FRAC_PI_2;

use super::pen::{Pattern, circle};
use super::{Flyer, Moment, Pen, Weight, camera};
use crate::attitude::{Rotation, Vector};
use crate::scene::Overlay;

pub const BODY_AXIS_LENGTH: f64 = 0.88;

pub fn axes(attitude: Rotation, length: f64) -> impl Iterator<Item = (usize, Vector)> {
    (0..3).map(move |axis| (axis, attitude * Vector::ith(axis, length)))
}

pub fn body_axes(pen: &mut Pen, moment: &Moment, lead: &Flyer) {
    for (axis, tip) in axes(lead.now.state.attitude, BODY_AXIS_LENGTH).filter(|_| moment.shows(Overlay::Body)) {
        pen.arrow(tip, 0.0095 * f64::from(moment.lab.boldness()), moment.palette.axes[axis]);
        pen.bold_label(["x", "y", "z"][axis], tip, moment.palette.axes[axis]);
    }
}

pub fn others(pen: &mut Pen, moment: &Moment, lead: &Flyer) {
    let lvlh = moment.around.place.as_ref().map(|place| place.lvlh().attitude);
    for (overlay, attitude, length, pattern, weight, names) in [
        (
            Overlay::Reference,
            Some(lead.now.reference()),
            1.0,
            Pattern::Dashed,
            Weight::Plain,
            ["x ref", "y ref", "z ref"],
        ),
        (Overlay::Lvlh, lvlh, 1.1, Pattern::Dotted, Weight::Plain, ["x LVLH (velocity)", "y LVLH", "z LVLH (nadir)"]),
        (
            Overlay::Inertial,
            Some(Rotation::identity()),
            1.2,
            Pattern::Solid,
            Weight::Fine,
            ["x inertial", "y inertial", "z inertial"],
        ),
    ] {
        for (axis, tip) in
            attitude.filter(|_| moment.shows(overlay)).into_iter().flat_map(|attitude| axes(attitude, length))
        {
            let colour = moment.palette.axes[axis].lerp_to_gamma(moment.palette.muted, 0.25);
            pen.spoke(tip, pattern, colour, weight);
            pen.label(names[axis], tip, colour);
        }
    }
}

/// Its lines are still in the frame that trails are drawn in.
pub fn sphere(pen: &mut Pen, moment: &Moment, lead: &Flyer) {
    if !moment.shows(Overlay::Sphere) {
        return;
    }
    let (ink, strength) = (moment.palette.muted, if moment.palette.dark { 0.065 } else { 0.3 });
    let (pole, across) = match moment.still_frame(&lead.now) {
        frame if frame == Rotation::identity() => (camera::zenith(moment), Vector::y()),
        frame => (frame * Vector::z(), frame * Vector::y()),
    };
    let parallels = [-1.0, 0.0, 1.0].map(|band| circle(&pole, FRAC_PI_2 + band * 0.5 * FRAC_PI_2));
    let meridians = [across, pole.cross(&across)].map(|normal| circle(&normal, FRAC_PI_2));
    for curve in parallels.into_iter().chain(meridians) {
        pen.line(curve, ink.gamma_multiply(strength), Weight::Fine);
    }
    if !moment.from_inside {
        let rim = circle(&(pen.eye_attitude() * Vector::z()), pen.eye_distance().recip().min(1.0).acos());
        pen.line(rim, ink.gamma_multiply(2.0 * strength), Weight::Fine);
    }
}
