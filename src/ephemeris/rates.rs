//! Whether the body rates that a file states can be trusted.

use std::f64::consts::PI;

use super::Record;
use crate::attitude::{Rotation, principal_angle};

/// Rates agree with the attitudes if they miss by less than this fraction of the rotation.
pub const MAX_MISFIT: f64 = 0.25;
/// Noise is judged from about this many places in a segment.
const NOISE_SAMPLES: usize = 4096;

/// How far the stated rates, times `scale`, miss the attitudes: 0 is exact, and 1 is no better than none. It looks
/// across many rows at a time, so that noise in the attitudes does not count against a good gyro.
pub(super) fn misfit(rows: &[Record], scale: f64) -> f64 {
    let block = (rows.len() / 32).clamp(1, 200);
    let mut missed = 0.0;
    let mut turned = 1e-9;
    for start in (0..rows.len().saturating_sub(block)).step_by(block.max(rows.len() / 256)) {
        let mut carried = rows[start].attitude;
        let mut path = 0.0;
        for pair in rows[start..=start + block].windows(2) {
            let (Some(first), Some(second)) = (pair[0].rate, pair[1].rate) else { return f64::INFINITY };
            let turn = 0.5 * scale * (first + second) * (pair[1].time - pair[0].time);
            carried *= Rotation::from_scaled_axis(turn);
            path += turn.norm();
        }
        let from_end = |attitude: Rotation| principal_angle(&(attitude.inverse() * rows[start + block].attitude));
        missed += from_end(carried);
        turned += from_end(rows[start].attitude).max(path.min(PI));
    }
    missed / turned
}

/// Whether the rows state rates, and those agree with their attitudes.
pub fn rates_fit(rows: &[Record]) -> bool {
    super::has_rates(rows) && misfit(rows, 1.0) < MAX_MISFIT
}

/// Gyro noise averages out over the many rows that `rates_fit` spans, yet interpolating with it makes the body swing
/// between rows. So the rates are noisy if they miss the single steps, and are the rougher of the two signals.
pub fn rates_are_noisy(rows: &[Record]) -> bool {
    let mut missed = 0.0;
    let mut turned = 1e-9;
    let mut rate_roughness = 0.0;
    let mut attitude_roughness = 0.0;
    for three in rows.windows(3).step_by((rows.len() / NOISE_SAMPLES).max(1)) {
        let (Some(first), Some(second), Some(third)) = (three[0].rate, three[1].rate, three[2].rate) else {
            return false;
        };
        let steps = [0, 1].map(|k| three[k + 1].time - three[k].time);
        let turns = [0, 1].map(|k| three[k].attitude.inverse() * three[k + 1].attitude);
        // The rates say little of what happens in a gap, so each place counts for its shorter step.
        let shorter = steps[0].min(steps[1]);
        let stated = 0.5 * (first + second) * steps[0];
        missed += principal_angle(&(Rotation::from_scaled_axis(-stated) * turns[0])) * shorter / steps[0];
        turned += principal_angle(&turns[0]).max(stated.norm().min(PI)) * shorter / steps[0];
        rate_roughness += 0.5 * (third - first).norm() * shorter;
        attitude_roughness += (turns[1].scaled_axis() / steps[1] - turns[0].scaled_axis() / steps[0]).norm() * shorter;
    }
    missed > MAX_MISFIT * turned && rate_roughness > 2.0 * attitude_roughness
}
