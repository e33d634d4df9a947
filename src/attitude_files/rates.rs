//! Checks of a file's body rates against its attitudes.

use std::f64::consts::PI;

use super::AttitudeRecord;
use crate::attitude::{Rotation, principal_angle};

/// Rates agree with the attitudes if their mismatch is less than this fraction of the rotation angle.
pub const MAX_RATE_MISMATCH: f64 = 0.25;
/// The approximate number of points in a segment at which noise is estimated.
const NOISE_SAMPLES: usize = 4096;

/// The error of propagating the attitude with the stated rates times `scale`, relative to the angle rotated: 0 is
/// exact, and 1 is no better than zero rates. It propagates over many rows, so that attitude noise does not count
/// against a good gyro.
pub(super) fn rate_mismatch(rows: &[AttitudeRecord], scale: f64) -> f64 {
    let block = (rows.len() / 32).clamp(1, 200);
    let mut error_angle = 0.0;
    let mut total_angle = 1e-9;
    for start in (0..rows.len().saturating_sub(block)).step_by(block.max(rows.len() / 256)) {
        let mut propagated = rows[start].attitude;
        let mut path_angle = 0.0;
        for pair in rows[start..=start + block].windows(2) {
            let (Some(first), Some(second)) = (pair[0].rate, pair[1].rate) else { return f64::INFINITY };
            let rotation_vector = 0.5 * scale * (first + second) * (pair[1].time - pair[0].time);
            propagated *= Rotation::from_scaled_axis(rotation_vector);
            path_angle += rotation_vector.norm();
        }
        let from_end = |attitude: Rotation| principal_angle(&(attitude.inverse() * rows[start + block].attitude));
        error_angle += from_end(propagated);
        total_angle += from_end(rows[start].attitude).max(path_angle.min(PI));
    }
    error_angle / total_angle
}

/// Whether the rows state rates, and those agree with their attitudes.
pub fn rates_match_attitudes(rows: &[AttitudeRecord]) -> bool {
    super::has_rates(rows) && rate_mismatch(rows, 1.0) < MAX_RATE_MISMATCH
}

/// Whether the stated rates are too noisy to interpolate with. Gyro noise averages out over the many rows that
/// `rates_match_attitudes` spans, yet it makes an interpolated attitude swing between rows. So the rates count as noisy
/// if they predict single steps poorly, and also vary more from row to row than the differenced attitudes do.
pub fn rates_are_noisy(rows: &[AttitudeRecord]) -> bool {
    let mut error_angle = 0.0;
    let mut total_angle = 1e-9;
    let mut rate_roughness = 0.0;
    let mut attitude_roughness = 0.0;
    for triple in rows.windows(3).step_by((rows.len() / NOISE_SAMPLES).max(1)) {
        let (Some(first), Some(second), Some(third)) = (triple[0].rate, triple[1].rate, triple[2].rate) else {
            return false;
        };
        let steps = [0, 1].map(|k| triple[k + 1].time - triple[k].time);
        let rotations = [0, 1].map(|k| triple[k].attitude.inverse() * triple[k + 1].attitude);
        // The rates say little about the motion during a gap, so each point is weighted by its shorter step.
        let shorter = steps[0].min(steps[1]);
        let stated = 0.5 * (first + second) * steps[0];
        error_angle += principal_angle(&(Rotation::from_scaled_axis(-stated) * rotations[0])) * shorter / steps[0];
        total_angle += principal_angle(&rotations[0]).max(stated.norm().min(PI)) * shorter / steps[0];
        rate_roughness += 0.5 * (third - first).norm() * shorter;
        attitude_roughness +=
            (rotations[1].scaled_axis() / steps[1] - rotations[0].scaled_axis() / steps[0]).norm() * shorter;
    }
    error_angle > MAX_RATE_MISMATCH * total_angle && rate_roughness > 2.0 * attitude_roughness
}
