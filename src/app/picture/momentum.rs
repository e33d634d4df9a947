//! Draws figures in body-fixed momentum space: the actuator's momentum envelope, and the polhode.

use std::f64::consts::{FRAC_PI_2, PI};

use super::pen::{ShaftPattern, circle};
use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen};
use crate::attitude::{Vector, inertia};
use crate::plant::ANGULAR_MOMENTUM;
use crate::plant::device::Health;
use crate::quantity::Unit;
use crate::scene::Overlay;
use crate::sim::Track;

/// The drawn radii of the momentum envelope and of the momentum sphere.
const ENVELOPE_RADIUS: f64 = 0.97;
const SPHERE_RADIUS: f64 = 0.85;
/// The most points in a curve on the momentum sphere, and the angle between them, rad.
const MAX_POINTS: usize = 900;
const SPACING: f64 = 0.03;

pub fn draw(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    if context.shows(Overlay::Envelope) {
        draw_envelope(pen, context, selected);
    }
    if context.shows(Overlay::Polhode) {
        draw_polhode(pen, context, selected);
    }
}

/// The total angular momentum H, in inertial axes.
fn momentum_inertial(track: &Track, row: usize) -> Vector {
    track
        .device_columns_of(&ANGULAR_MOMENTUM)
        .map_or(Vector::zeros(), |range| Vector::from_column_slice(&track.device_values(row)[range]))
}

/// The total angular momentum H of the spacecraft and its devices, in body axes.
pub fn momentum_body(spacecraft: &DrawnSpacecraft, time: f64) -> Vector {
    let inertial =
        spacecraft.track.row_at(time).map_or(Vector::zeros(), |row| momentum_inertial(spacecraft.track, row));
    spacecraft.sample.state.attitude.inverse_transform_vector(&inertial)
}

/// Draws the actuator's momentum envelope, and the stored momentum h within it.
fn draw_envelope(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    let state = &selected.sample.state;
    let curves = &selected.hardware.envelope;
    let palette = context.palette;
    let max_momentum = curves.iter().flatten().map(Vector::norm).fold(0.0, f64::max);
    if max_momentum == 0.0 {
        return;
    }
    let to_inertial = |momentum: &Vector| state.attitude * momentum * (ENVELOPE_RADIUS / max_momentum);
    for curve in curves {
        pen.line(
            curve.iter().map(to_inertial),
            palette.bound.gamma_multiply(palette.themed_opacity(0.22)),
            LineWeight::Fine,
        );
    }
    let singular = selected
        .hardware
        .gauge_readings
        .iter()
        .map(|reading| reading.gauge.health)
        .find(|health| *health == Health::Singular);
    let tip = to_inertial(&state.stored_momentum);
    let colour = if singular.is_some() { palette.danger } else { palette.bound };
    let note = singular.and_then(Health::fault_label).map_or(String::new(), |fault| format!(", {fault}"));
    pen.arrow(tip, ShaftPattern::Solid, 5.0, colour);
    pen.label(format!("h {}{note}", Unit::MOMENTUM.show(state.stored_momentum.norm())), tip, colour);
}

/// Draws the momentum sphere, the energy ellipsoid and their intersection, the polhode. The ellipsoid is (H − h)ᵀJ⁻¹(H
/// − h) = ωᵀJω, where h is the momentum stored in the devices.
fn draw_polhode(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    let mass_properties = context.setup.body.at(context.time);
    let state = &selected.sample.state;
    let palette = context.palette;
    let momentum = momentum_body(selected, context.time);
    let body_momentum = mass_properties.inertia * state.rate;
    let Some(principal) = inertia::principal_axes(&mass_properties.inertia).filter(|_| momentum.norm() > 0.0) else {
        return;
    };
    let stored = momentum - body_momentum;
    let scale = SPHERE_RADIUS / momentum.norm();
    let to_inertial = |point: Vector| state.attitude * point * scale;
    for axis in principal.eigenvectors.column_iter() {
        let ring = circle(&axis.into_owned(), FRAC_PI_2).map(|point| state.attitude * point * SPHERE_RADIUS);
        pen.dashed(ring, palette.muted, LineWeight::Fine);
    }
    let semi_axes = principal.eigenvalues.map(|moment| (moment * body_momentum.dot(&state.rate)).sqrt());
    let on_ellipsoid = |point: Vector| to_inertial(stored + principal.eigenvectors * semi_axes.component_mul(&point));
    let shortest = Vector::ith(semi_axes.imin(), 1.0);
    let longest = Vector::ith(semi_axes.imax(), 1.0);
    let meridians =
        (0..3).filter(|axis| *axis != semi_axes.imin()).map(|axis| circle(&Vector::ith(axis, 1.0), FRAC_PI_2));
    for ring in meridians.chain([1.0, 2.0, 3.0, 4.0, 5.0].map(|band| circle(&shortest, band * PI / 6.0))) {
        pen.line(
            ring.map(on_ellipsoid),
            palette.on_target.gamma_multiply(palette.themed_opacity(0.45)),
            LineWeight::Fine,
        );
    }
    pen.label("energy ellipsoid", on_ellipsoid(longest), palette.on_target);

    let past =
        momentum_history(selected.track, context.time).into_iter().map(|point| state.attitude * point * SPHERE_RADIUS);
    pen.line(past, selected.colour.gamma_multiply(0.55), LineWeight::Fine);
    // With no torque and constant h, Ḣ = H × J⁻¹(H − h) in body axes.
    let curve = closed_path(momentum, |point| point.cross(&(mass_properties.inverse * (point - stored))));
    pen.label("polhode", to_inertial(curve[curve.len() / 2]), selected.colour);
    pen.line(curve.into_iter().map(to_inertial), selected.colour, LineWeight::Bold);
    pen.dot(to_inertial(momentum), 0.028, palette.bound);
}

/// The history of H's direction in body axes, backwards from `time`.
fn momentum_history(track: &Track, time: f64) -> Vec<Vector> {
    let rows = (0..track.row_at(time).map_or(0, |row| row + 1)).rev().take(10 * MAX_POINTS);
    let direction =
        |row: usize| (track.samples[row].state.attitude.inverse() * momentum_inertial(track, row)).try_normalize(0.0);
    let mut points: Vec<_> = rows.filter_map(direction).collect();
    points.dedup_by(|next, last| (*next - *last).norm() < 2.0 * SPACING);
    points.truncate(MAX_POINTS);
    points
}

/// Integrates a vector field on the sphere through `start`, until the path closes.
fn closed_path(start: Vector, flow: impl Fn(Vector) -> Vector) -> Vec<Vector> {
    let radius = start.norm();
    let mut points = vec![start];
    let step = 0.5 * SPACING * radius;
    let heading = |point: Vector| flow(point).try_normalize(0.0).unwrap_or_default() * step;
    while let Some(&last) = points.last().filter(|_| points.len() < MAX_POINTS) {
        let next = (last + heading(last + 0.5 * heading(last))).normalize() * radius;
        let is_closed = points.len() > 3 && (next - start).norm() < step;
        points.push(if is_closed { start } else { next });
        if is_closed {
            break;
        }
    }
    points
}
