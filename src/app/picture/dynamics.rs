//! Draws the eigenaxis, the inertia ellipsoids, and arrows for the body rate ω, control torque u and angular momentum
//! H.

use std::f64::consts::FRAC_PI_2;

use egui::Color32;

use super::pen::{ShaftPattern, circle};
use super::{DrawContext, DrawnSpacecraft, LineWeight, Pen, momentum};
use crate::attitude::{Matrix, Rotation, Vector, inertia, rotation_between};
use crate::control::{ControlObjective, INERTIA};
use crate::quantity::Unit;
use crate::scene::Overlay;

pub fn draw(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    if context.shows(Overlay::Eigenaxis) {
        draw_eigenaxis(pen, context, selected);
    }
    let mass_properties = context.setup.body.at(context.time);
    let state = &selected.sample.state;
    let [peak_rate, peak_torque, peak_momentum] = peaks(context, selected);
    let momentum = momentum::momentum_body(selected, context.time);
    let max_momentum =
        (peak_rate * inertia::spectral_norm(&mass_properties.inertia) + peak_momentum).max(momentum.norm());
    // Each arrow reaches the sphere at about its peak in this run.
    for (overlay, symbol, vector, peak, unit, colour) in [
        (Overlay::Rate, "ω", state.rate, peak_rate, Unit::RATE, context.palette.text),
        (Overlay::Torque, "u", selected.sample.torque, peak_torque, Unit::TORQUE, selected.colour),
        (Overlay::Momentum, "H", momentum, max_momentum, Unit::MOMENTUM, context.palette.bound),
    ] {
        if let Some(direction) = (vector / peak).try_normalize(1e-6).filter(|_| peak > 0.0 && context.shows(overlay)) {
            // The offset clears the hull, which hides the start of the arrow.
            let tip = state.attitude * direction * (0.3 + 0.85 * (vector.norm() / peak).min(1.0));
            pen.arrow(tip, ShaftPattern::Solid, 3.6, colour);
            pen.label(format!("{symbol} {}", unit.show(vector.norm())), tip, colour);
        }
    }
    if context.shows(Overlay::Ellipsoids) {
        let min_moment = inertia::principal_values(&mass_properties.inertia)[0];
        draw_ellipsoid(pen, selected, &mass_properties.inertia, min_moment, EllipsoidKind::True(context.palette.text));
        draw_ellipsoid(pen, selected, &assumed_inertia(context, selected), min_moment, EllipsoidKind::Estimate);
    }
}

/// The peaks of the body rate, the torque and the stored momentum: over the run, or so far if its future is hidden.
fn peaks(context: &DrawContext, selected: &DrawnSpacecraft) -> [f64; 3] {
    let metrics = &selected.track.metrics;
    let Some(until) = context.lab.playback.autoscale_until() else {
        return [metrics.peak_rate, metrics.peak_torque, metrics.peak_momentum];
    };
    let past = selected.track.samples.iter().take_while(|sample| sample.time <= until).chain([&selected.sample]);
    past.fold([0.0; 3], |[rate, torque, momentum]: [f64; 3], sample| {
        let state = &sample.state;
        [rate.max(state.rate.norm()), torque.max(sample.torque.norm()), momentum.max(state.stored_momentum.norm())]
    })
}

/// Draws the axis of the single rotation that would remove the error, and the boresight's path in that rotation.
fn draw_eigenaxis(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft) {
    let error = selected.sample.error;
    let boresight_body = context.setup.boresight;
    let rotation = selected.sample.state.attitude
        * match context.setup.controllers[selected.index].info().objective {
            ControlObjective::Attitude | ControlObjective::Detumble => -error.scaled_axis(),
            ControlObjective::Pointing => {
                rotation_between(&boresight_body, &error.inverse_transform_vector(&boresight_body)).scaled_axis()
            }
        };
    let Some(axis) = rotation.try_normalize(1e-4) else { return };
    let colour = context.palette.text;
    let boresight = selected.sample.state.attitude * context.setup.boresight;
    pen.line([-1.15 * axis, 1.15 * axis], colour, LineWeight::Normal);
    pen.label("eigenaxis", 1.15 * axis, colour);
    let along = |fraction: f64| Rotation::from_scaled_axis(rotation * fraction) * boresight;
    pen.dashed((0..=60).map(|k| along(f64::from(k) / 60.0)), colour, LineWeight::Normal);
    pen.label(format!("{} to go", Unit::ANGLE.show(rotation.norm())), along(0.5), colour);
}

/// The assumed inertia Ĵ at the playhead, which an adaptive law updates.
fn assumed_inertia(context: &DrawContext, selected: &DrawnSpacecraft) -> Matrix {
    let adapted = selected.track.law_column_of(&INERTIA).zip(selected.track.row_at(context.time));
    adapted.map_or(context.setup.controllers[selected.index].assumed_inertia, |(offset, row)| {
        inertia::from_parameters(&nalgebra::Vector6::from_column_slice(
            &selected.track.law_values(row)[offset..offset + 6],
        ))
    })
}

enum EllipsoidKind {
    /// Dashed, as true values are in the plots.
    True(Color32),
    Estimate,
}

/// Draws Poinsot's ellipsoid, ωᵀJω = const, scaled so that the true ellipsoid's longest semi-axis is 0.8.
fn draw_ellipsoid(
    pen: &mut Pen,
    selected: &DrawnSpacecraft,
    inertia: &Matrix,
    min_true_moment: f64,
    kind: EllipsoidKind,
) {
    let Some(principal) = inertia::principal_axes(inertia).filter(|principal| principal.eigenvalues.min() > 0.0) else {
        return pen.label(
            "Ĵ is not positive definite",
            pen.eye_attitude() * Vector::new(-0.5, -0.8, 0.0),
            selected.colour,
        );
    };
    let semi_axes = principal.eigenvalues.map(|moment| (0.8 * (min_true_moment / moment).sqrt()).min(1.5));
    let to_inertial =
        |point: Vector| selected.sample.state.attitude * (principal.eigenvectors * semi_axes.component_mul(&point));
    let longest = Vector::ith(semi_axes.imax(), 1.0);
    let middle = Vector::ith((semi_axes.imax() + 1) % 3, 1.0);
    let rings = (0..3).map(|axis| circle(&Vector::ith(axis, 1.0), FRAC_PI_2));
    for ring in rings.chain([0.55, 1.45].map(|band| circle(&longest, band * FRAC_PI_2))) {
        match kind {
            EllipsoidKind::True(colour) => {
                pen.dashed(ring.map(to_inertial), colour.gamma_multiply(0.8), LineWeight::Fine)
            }
            EllipsoidKind::Estimate => pen.line(ring.map(to_inertial), selected.colour, LineWeight::Fine),
        }
    }
    match kind {
        EllipsoidKind::True(colour) => pen.label("true J", to_inertial(longest), colour),
        EllipsoidKind::Estimate => pen.label("Ĵ", to_inertial(middle), selected.colour),
    }
}
