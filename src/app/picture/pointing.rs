//! Where boresights are, have been and should be: trails and cones.

use super::pen::circle;
use super::{Flyer, Moment, Pen, Weight};
use crate::attitude::Vector;
use crate::guidance::Reference;
use crate::quantity::Unit;
use crate::scene::Overlay;

/// A trail has a point about every this many radians, and at most this many. The selected craft's past has them
/// all, and the other trails share.
const TRAIL_SPACING: f64 = 0.025;
const TRAIL_POINTS: usize = 800;

pub fn draw(pen: &mut Pen, moment: &Moment, lead: &Flyer, flyers: &[Flyer]) {
    let target = lead.now.reference() * moment.setup.boresight;
    pen.mark_target(target);
    if moment.shows(Overlay::Cone) {
        pointing_cone(pen, moment, lead, &target);
    }
    if moment.shows(Overlay::Bound) {
        bound(pen, moment, lead, &target);
    }
    if moment.shows(Overlay::KeepOut) {
        keep_outs(pen, moment, flyers);
    }
    let reference = moment.setup.reference_of(&moment.setup.controllers[lead.index]);
    if let Reference::GroundTarget(_) = reference.flown(&moment.around) {
        pen.line([target, target * 60.0], moment.palette.on_target.gamma_multiply(0.5), Weight::Fine);
        pen.label("to the ground target", target * 1.5, moment.palette.on_target);
    }
    let share = (TRAIL_POINTS / flyers.len()).max(100);
    for flyer in flyers {
        let boresight = flyer.now.state.attitude * moment.setup.boresight;
        if !moment.from_inside {
            pen.mark(flyer.symbol, boresight, flyer.colour);
            pen.line([Vector::zeros(), boresight], flyer.colour.gamma_multiply(0.5), Weight::Fine);
        }
        if moment.shows(Overlay::Trails) {
            pen.line(
                trail(moment, flyer, -1, if flyer.index == lead.index { TRAIL_POINTS } else { share }),
                flyer.colour,
                Weight::Bold,
            );
            if !moment.lab.playback.future_hidden {
                pen.line(
                    trail(moment, flyer, 1, share),
                    flyer.colour.gamma_multiply(moment.palette.veil(0.4)),
                    Weight::Fine,
                );
            }
        }
    }
}

/// The point of a cone's rim that is to one side on the screen: 1 right, −1 left.
fn beside(pen: &Pen, axis: &Vector, half_angle: f64, side: f64) -> Vector {
    let right = pen.eye_attitude() * Vector::x() * side;
    circle(axis, half_angle).max_by(|a, b| a.dot(&right).total_cmp(&b.dot(&right))).unwrap_or(*axis)
}

fn pointing_cone(pen: &mut Pen, moment: &Moment, lead: &Flyer, target: &Vector) {
    let half_angle = moment.setup.cone;
    let palette = moment.palette;
    let inside = lead.now.pointing <= half_angle;
    let (colour, fill, weight) =
        if inside { (palette.on_target, 0.3, Weight::Bold) } else { (palette.text, 0.055, Weight::Plain) };
    if !moment.from_inside {
        pen.cone(target, half_angle, colour, palette.veil(fill));
    }
    pen.line(circle(target, half_angle), colour, weight);
    let text = format!("{} {}", if inside { "✓ pointing cone" } else { "pointing cone" }, Unit::ANGLE.show(half_angle));
    pen.label(text, beside(pen, target, half_angle, 1.0), colour);
}

fn bound(pen: &mut Pen, moment: &Moment, lead: &Flyer, target: &Vector) {
    let Some(guarantee) = moment.run.guarantee(lead.index) else { return };
    let Some(half_angle) = guarantee.bound.as_ref().map(|bound| bound.cone()) else { return };
    let colour = moment.palette.bound;
    if !moment.from_inside {
        pen.cone(target, half_angle, colour, moment.palette.veil(0.05));
    }
    pen.dashed(circle(target, half_angle), colour, Weight::Plain);
    pen.label(
        format!("{} {}", guarantee.theorem.label(), Unit::ANGLE.show(half_angle)),
        beside(pen, target, half_angle, -1.0),
        colour,
    );
}

fn keep_outs(pen: &mut Pen, moment: &Moment, flyers: &[Flyer]) {
    for cone in &moment.setup.keep_outs {
        let direction = cone.sight.direction(&moment.around);
        let within = |flyer: &Flyer| cone.holds(&(flyer.now.state.attitude * moment.setup.boresight), &moment.around);
        let entered = flyers.iter().any(within);
        let colour = moment.palette.danger;
        if !moment.from_inside {
            pen.cone(&direction, cone.half_angle, colour, moment.palette.veil(if entered { 0.22 } else { 0.035 }));
        }
        pen.line(circle(&direction, cone.half_angle), colour, if entered { Weight::Bold } else { Weight::Plain });
        pen.label(format!("{}: {}", if entered { "⚠ entered" } else { "keep out" }, cone.name), direction, colour);
    }
}

/// From the playhead into the past (−1) or the future (1).
fn trail(moment: &Moment, flyer: &Flyer, way: isize, most: usize) -> Vec<Vector> {
    let samples = &flyer.track.samples;
    let (Some(row), Some(last)) = (flyer.track.row_at(moment.time), samples.last()) else { return Vec::new() };
    let interval = last.time / samples.len() as f64;
    let longest = (samples.len() / 300).max(1);
    let next = |row: &usize| {
        let sample = &samples[*row];
        let rate = sample.state.rate.norm().max(sample.rate_error.norm());
        let stride = ((TRAIL_SPACING / (rate * interval)) as usize).clamp(1, longest);
        Some(row.saturating_add_signed(way * stride as isize).min(samples.len() - 1)).filter(|next| next != row)
    };
    let first = if way > 0 { next(&row) } else { Some(row) };
    let rows = std::iter::successors(first, next).take(most).map(|row| &samples[row]);
    let now = moment.still_frame(&flyer.now);
    let point = |sample| now * moment.still_frame(sample).inverse() * sample.state.attitude * moment.setup.boresight;
    std::iter::once(&flyer.now).chain(rows).map(point).collect()
}
