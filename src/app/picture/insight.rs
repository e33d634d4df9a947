//! Overlays for the dynamics: the eigenaxis, the vectors ω, u and H, and the inertia ellipsoids.

use std::f64::consts::FRAC_PI_2;

use egui::Color32;

use super::pen::{Pattern, circle};
use super::{DrawnSpacecraft, DrawContext, Pen, Weight, momentum};
use crate::attitude::{Matrix, Rotation, Vector, inertia, turn_between};
use crate::control::{Goal, INERTIA};
use crate::quantity::Unit;
use crate::scene::Overlay;

pub fn draw(pen: &mut Pen, context: &DrawContext, lead: &DrawnSpacecraft) {
    if context.shows(Overlay::Eigenaxis) {
        eigenaxis(pen, context, lead);
    }
    let mass = context.setup.body.at(context.time);
    let state = &lead.now.state;
    let tally = &lead.track.tally;
    let momentum = momentum::momentum_body(lead, context.time);
    let most_momentum =
        (tally.peak_rate * inertia::spectral_norm(&mass.inertia) + tally.peak_momentum).max(momentum.norm());
    // Each arrow reaches the sphere at about its peak in this run.
    for (overlay, symbol, vector, most, unit, colour) in [
        (Overlay::Rate, "ω", state.rate, tally.peak_rate, Unit::RATE, context.palette.text),
        (Overlay::Torque, "u", lead.now.torque, tally.peak_torque, Unit::TORQUE, lead.colour),
        (Overlay::Momentum, "H", momentum, most_momentum, Unit::MOMENTUM, context.palette.bound),
    ] {
        if let Some(direction) = (vector / most).try_normalize(1e-6).filter(|_| most > 0.0 && context.shows(overlay)) {
            // The offset clears the hull, which hides the start of the arrow.
            let tip = state.attitude * direction * (0.3 + 0.85 * (vector.norm() / most).min(1.0));
            pen.arrow(tip, Pattern::Solid, 3.6, colour);
            pen.label(format!("{symbol} {}", unit.show(vector.norm())), tip, colour);
        }
    }
    if context.shows(Overlay::Ellipsoids) {
        let least = inertia::principal_values(&mass.inertia)[0];
        ellipsoid(pen, lead, &mass.inertia, least, EllipsoidKind::True(context.palette.text));
        ellipsoid(pen, lead, &estimate(context, lead), least, EllipsoidKind::Estimate);
    }
}

/// Draws the axis of the single rotation that would remove the error, and the boresight's path in that rotation.
fn eigenaxis(pen: &mut Pen, context: &DrawContext, lead: &DrawnSpacecraft) {
    let error = lead.now.error;
    let own = context.setup.boresight;
    let turn = lead.now.state.attitude
        * match context.setup.controllers[lead.index].about().goal {
            Goal::Attitude | Goal::Rest => -error.scaled_axis(),
            Goal::Pointing => turn_between(&own, &error.inverse_transform_vector(&own)).scaled_axis(),
        };
    let Some(axis) = turn.try_normalize(1e-4) else { return };
    let colour = context.palette.text;
    let boresight = lead.now.state.attitude * context.setup.boresight;
    pen.line([-1.15 * axis, 1.15 * axis], colour, Weight::Plain);
    pen.label("eigenaxis", 1.15 * axis, colour);
    let along = |share: f64| Rotation::from_scaled_axis(turn * share) * boresight;
    pen.dashed((0..=60).map(|k| along(f64::from(k) / 60.0)), colour, Weight::Plain);
    pen.label(format!("{} to go", Unit::ANGLE.show(turn.norm())), along(0.5), colour);
}

/// The assumed inertia Ĵ at the playhead, which an adaptive law updates.
fn estimate(context: &DrawContext, lead: &DrawnSpacecraft) -> Matrix {
    let adapted = lead.track.offset_of(&INERTIA).zip(lead.track.row_at(context.time));
    adapted.map_or(context.setup.controllers[lead.index].assumed_inertia, |(offset, row)| {
        inertia::from_parameters(&nalgebra::Vector6::from_column_slice(&lead.track.values(row)[offset..offset + 6]))
    })
}

enum EllipsoidKind {
    /// Dashed, as true values are in the plots.
    True(Color32),
    Estimate,
}

/// Draws Poinsot's ellipsoid, ωᵀJω = const, scaled so that the true ellipsoid's longest semi-axis is 0.8.
fn ellipsoid(pen: &mut Pen, lead: &DrawnSpacecraft, inertia: &Matrix, least_true: f64, drawn: EllipsoidKind) {
    let Some(principal) = inertia::principal_axes(inertia).filter(|principal| principal.eigenvalues.min() > 0.0) else {
        return pen.label("Ĵ is not positive definite", pen.eye_attitude() * Vector::new(-0.5, -0.8, 0.0), lead.colour);
    };
    let semi_axes = principal.eigenvalues.map(|moment| (0.8 * (least_true / moment).sqrt()).min(1.5));
    let place = |point: Vector| lead.now.state.attitude * (principal.eigenvectors * semi_axes.component_mul(&point));
    let longest = Vector::ith(semi_axes.imax(), 1.0);
    let middle = Vector::ith((semi_axes.imax() + 1) % 3, 1.0);
    let rings = (0..3).map(|axis| circle(&Vector::ith(axis, 1.0), FRAC_PI_2));
    for ring in rings.chain([0.55, 1.45].map(|band| circle(&longest, band * FRAC_PI_2))) {
        match drawn {
            EllipsoidKind::True(colour) => pen.dashed(ring.map(place), colour.gamma_multiply(0.8), Weight::Fine),
            EllipsoidKind::Estimate => pen.line(ring.map(place), lead.colour, Weight::Fine),
        }
    }
    match drawn {
        EllipsoidKind::True(colour) => pen.label("true J", place(longest), colour),
        EllipsoidKind::Estimate => pen.label("Ĵ", place(middle), lead.colour),
    }
}
