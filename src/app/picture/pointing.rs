//! Draws the boresights and their trails, the pointing cone, the guaranteed bound and the keep-out cones.

use super::pen::circle;
use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen};
use crate::attitude::Vector;
use crate::guidance::Reference;
use crate::quantity::Unit;
use crate::scene::Overlay;

/// A trail's angular spacing, rad, and its most points. The primary spacecraft's past trail may use them all, and the
/// other trails share that many.
const TRAIL_SPACING: f64 = 0.025;
const TRAIL_POINTS: usize = 800;

pub fn draw(pen: &mut Pen, context: &DrawContext, primary: &DrawnSpacecraft, fleet: &[DrawnSpacecraft]) {
    let target = primary.now.reference() * context.setup.boresight;
    pen.mark_target(target);
    if context.shows(Overlay::Cone) {
        pointing_cone(pen, context, primary, &target);
    }
    if context.shows(Overlay::Bound) {
        bound(pen, context, primary, &target);
    }
    if context.shows(Overlay::KeepOut) {
        keep_outs(pen, context, fleet);
    }
    let reference = context.setup.reference_of(&context.setup.controllers[primary.index]);
    if let Reference::GroundTarget(_) = reference.active(&context.environment) {
        pen.line([target, target * 60.0], context.palette.on_target.gamma_multiply(0.5), LineWeight::Fine);
        pen.label("to the ground target", target * 1.5, context.palette.on_target);
    }
    let points_each = (TRAIL_POINTS / fleet.len()).max(100);
    for spacecraft in fleet {
        let boresight = spacecraft.now.state.attitude * context.setup.boresight;
        if !context.is_boresight_view {
            pen.mark(spacecraft.symbol, boresight, spacecraft.colour);
            pen.line([Vector::zeros(), boresight], spacecraft.colour.gamma_multiply(0.5), LineWeight::Fine);
        }
        if context.shows(Overlay::Trails) {
            pen.line(
                trail(
                    context,
                    spacecraft,
                    -1,
                    if spacecraft.index == primary.index { TRAIL_POINTS } else { points_each },
                ),
                spacecraft.colour,
                LineWeight::Bold,
            );
            if !context.lab.playback.future_hidden {
                pen.line(
                    trail(context, spacecraft, 1, points_each),
                    spacecraft.colour.gamma_multiply(context.palette.themed_opacity(0.4)),
                    LineWeight::Fine,
                );
            }
        }
    }
}

/// The point of a cone's rim that is to one side on the screen: 1 right, −1 left.
fn rim_point(pen: &Pen, axis: &Vector, half_angle: f64, side: f64) -> Vector {
    let right = pen.eye_attitude() * Vector::x() * side;
    circle(axis, half_angle).max_by(|a, b| a.dot(&right).total_cmp(&b.dot(&right))).unwrap_or(*axis)
}

fn pointing_cone(pen: &mut Pen, context: &DrawContext, primary: &DrawnSpacecraft, target: &Vector) {
    let half_angle = context.setup.cone;
    let palette = context.palette;
    let inside = primary.now.pointing <= half_angle;
    let (colour, fill, weight) =
        if inside { (palette.on_target, 0.3, LineWeight::Bold) } else { (palette.text, 0.055, LineWeight::Normal) };
    if !context.is_boresight_view {
        pen.cone(target, half_angle, colour, palette.themed_opacity(fill));
    }
    pen.line(circle(target, half_angle), colour, weight);
    let text = format!("{} {}", if inside { "✓ pointing cone" } else { "pointing cone" }, Unit::ANGLE.show(half_angle));
    pen.label(text, rim_point(pen, target, half_angle, 1.0), colour);
}

fn bound(pen: &mut Pen, context: &DrawContext, primary: &DrawnSpacecraft, target: &Vector) {
    let Some(guarantee) = context.run.guarantee(primary.index) else { return };
    let Some(half_angle) = guarantee.bound.as_ref().map(|bound| bound.cone()) else { return };
    let colour = context.palette.bound;
    if !context.is_boresight_view {
        pen.cone(target, half_angle, colour, context.palette.themed_opacity(0.05));
    }
    pen.dashed(circle(target, half_angle), colour, LineWeight::Normal);
    pen.label(
        format!("{} {}", guarantee.theorem.label(), Unit::ANGLE.show(half_angle)),
        rim_point(pen, target, half_angle, -1.0),
        colour,
    );
}

fn keep_outs(pen: &mut Pen, context: &DrawContext, fleet: &[DrawnSpacecraft]) {
    for cone in &context.setup.keep_outs {
        let direction = cone.axis.unit_inertial(&context.environment);
        let within = |spacecraft: &DrawnSpacecraft| {
            cone.contains(&(spacecraft.now.state.attitude * context.setup.boresight), &context.environment)
        };
        let entered = fleet.iter().any(within);
        let colour = context.palette.danger;
        if !context.is_boresight_view {
            pen.cone(
                &direction,
                cone.half_angle,
                colour,
                context.palette.themed_opacity(if entered { 0.22 } else { 0.035 }),
            );
        }
        pen.line(
            circle(&direction, cone.half_angle),
            colour,
            if entered { LineWeight::Bold } else { LineWeight::Normal },
        );
        pen.label(format!("{}: {}", if entered { "⚠ entered" } else { "keep out" }, cone.name), direction, colour);
    }
}

/// The boresight's path from the playhead into the past (`direction` = −1) or the future (1).
fn trail(context: &DrawContext, spacecraft: &DrawnSpacecraft, direction: isize, max_points: usize) -> Vec<Vector> {
    let samples = &spacecraft.track.samples;
    let (Some(row), Some(last)) = (spacecraft.track.row_at(context.time), samples.last()) else { return Vec::new() };
    let interval = last.time / samples.len() as f64;
    let longest = (samples.len() / 300).max(1);
    let next = |row: &usize| {
        let sample = &samples[*row];
        let rate = sample.state.rate.norm().max(sample.rate_error.norm());
        let stride = ((TRAIL_SPACING / (rate * interval)) as usize).clamp(1, longest);
        Some(row.saturating_add_signed(direction * stride as isize).min(samples.len() - 1)).filter(|next| next != row)
    };
    let first = if direction > 0 { next(&row) } else { Some(row) };
    let rows = std::iter::successors(first, next).take(max_points).map(|row| &samples[row]);
    let frame_now = context.camera_rest_frame(&spacecraft.now);
    let point = |sample| {
        frame_now * context.camera_rest_frame(sample).inverse() * sample.state.attitude * context.setup.boresight
    };
    std::iter::once(&spacecraft.now).chain(rows).map(point).collect()
}
