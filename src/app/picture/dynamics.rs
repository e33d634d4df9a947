//! Overlays for the dynamics: the eigenaxis, the vectors ω, u and H, and the inertia ellipsoids.

use std::f64::consts::FRAC_PI_2;

use egui::Color32;

use super::pen::{Pattern, circle};
use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen, momentum};
use crate::attitude::{Matrix, Rotation, Vector, inertia, rotation_between};
use crate::control::{ControlObjective, INERTIA};
use crate::quantity::Unit;
use crate::scene::Overlay;

pub fn draw(pen: &mut Pen, context: &DrawContext, primary: &DrawnSpacecraft) {
    if context.shows(Overlay::Eigenaxis) {
        eigenaxis(pen, context, primary);
    }
    let mass = context.setup.body.at(context.time);
    let state = &primary.now.state;
    let metrics = &primary.track.metrics;
    let momentum = momentum::momentum_body(primary, context.time);
    let max_momentum =
        (metrics.peak_rate * inertia::spectral_norm(&mass.inertia) + metrics.peak_momentum).max(momentum.norm());
    // Each arrow reaches the sphere at about its peak in this run.
    for (overlay, symbol, vector, peak, unit, colour) in [
        (Overlay::Rate, "ω", state.rate, metrics.peak_rate, Unit::RATE, context.palette.text),
        (Overlay::Torque, "u", primary.now.torque, metrics.peak_torque, Unit::TORQUE, primary.colour),
        (Overlay::Momentum, "H", momentum, max_momentum, Unit::MOMENTUM, context.palette.bound),
    ] {
        if let Some(direction) = (vector / peak).try_normalize(1e-6).filter(|_| peak > 0.0 && context.shows(overlay)) {
            // The offset clears the hull, which hides the start of the arrow.
            let tip = state.attitude * direction * (0.3 + 0.85 * (vector.norm() / peak).min(1.0));
            pen.arrow(tip, Pattern::Solid, 3.6, colour);
            pen.label(format!("{symbol} {}", unit.show(vector.norm())), tip, colour);
        }
    }
    if context.shows(Overlay::Ellipsoids) {
        let min_moment = inertia::principal_values(&mass.inertia)[0];
        ellipsoid(pen, primary, &mass.inertia, min_moment, EllipsoidKind::True(context.palette.text));
        ellipsoid(pen, primary, &assumed_inertia(context, primary), min_moment, EllipsoidKind::Estimate);
    }
}

/// Draws the axis of the single rotation that would remove the error, and the boresight's path in that rotation.
fn eigenaxis(pen: &mut Pen, context: &DrawContext, primary: &DrawnSpacecraft) {
    let error = primary.now.error;
    let boresight_body = context.setup.boresight;
    let rotation = primary.now.state.attitude
        * match context.setup.controllers[primary.index].about().goal {
            ControlObjective::Attitude | ControlObjective::Rest => -error.scaled_axis(),
            ControlObjective::Pointing => {
                rotation_between(&boresight_body, &error.inverse_transform_vector(&boresight_body)).scaled_axis()
            }
        };
    let Some(axis) = rotation.try_normalize(1e-4) else { return };
    let colour = context.palette.text;
    let boresight = primary.now.state.attitude * context.setup.boresight;
    pen.line([-1.15 * axis, 1.15 * axis], colour, LineWeight::Normal);
    pen.label("eigenaxis", 1.15 * axis, colour);
    let along = |fraction: f64| Rotation::from_scaled_axis(rotation * fraction) * boresight;
    pen.dashed((0..=60).map(|k| along(f64::from(k) / 60.0)), colour, LineWeight::Normal);
    pen.label(format!("{} to go", Unit::ANGLE.show(rotation.norm())), along(0.5), colour);
}

/// The assumed inertia Ĵ at the playhead, which an adaptive law updates.
fn assumed_inertia(context: &DrawContext, primary: &DrawnSpacecraft) -> Matrix {
    let adapted = primary.track.law_column_of(&INERTIA).zip(primary.track.row_at(context.time));
    adapted.map_or(context.setup.controllers[primary.index].assumed_inertia, |(offset, row)| {
        inertia::from_parameters(&nalgebra::Vector6::from_column_slice(&primary.track.values(row)[offset..offset + 6]))
    })
}

enum EllipsoidKind {
    /// Dashed, as true values are in the plots.
    True(Color32),
    Estimate,
}

/// Draws Poinsot's ellipsoid, ωᵀJω = const, scaled so that the true ellipsoid's longest semi-axis is 0.8.
fn ellipsoid(pen: &mut Pen, primary: &DrawnSpacecraft, inertia: &Matrix, min_true_moment: f64, kind: EllipsoidKind) {
    let Some(principal) = inertia::principal_axes(inertia).filter(|principal| principal.eigenvalues.min() > 0.0) else {
        return pen.label(
            "Ĵ is not positive definite",
            pen.eye_attitude() * Vector::new(-0.5, -0.8, 0.0),
            primary.colour,
        );
    };
    let semi_axes = principal.eigenvalues.map(|moment| (0.8 * (min_true_moment / moment).sqrt()).min(1.5));
    let to_inertial =
        |point: Vector| primary.now.state.attitude * (principal.eigenvectors * semi_axes.component_mul(&point));
    let longest = Vector::ith(semi_axes.imax(), 1.0);
    let middle = Vector::ith((semi_axes.imax() + 1) % 3, 1.0);
    let rings = (0..3).map(|axis| circle(&Vector::ith(axis, 1.0), FRAC_PI_2));
    for ring in rings.chain([0.55, 1.45].map(|band| circle(&longest, band * FRAC_PI_2))) {
        match kind {
            EllipsoidKind::True(colour) => {
                pen.dashed(ring.map(to_inertial), colour.gamma_multiply(0.8), LineWeight::Fine)
            }
            EllipsoidKind::Estimate => pen.line(ring.map(to_inertial), primary.colour, LineWeight::Fine),
        }
    }
    match kind {
        EllipsoidKind::True(colour) => pen.label("true J", to_inertial(longest), colour),
        EllipsoidKind::Estimate => pen.label("Ĵ", to_inertial(middle), primary.colour),
    }
}
