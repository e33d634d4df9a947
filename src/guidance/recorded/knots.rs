//! The spline's knots: the angular velocity and acceleration at each row of a file, from the neighbouring rows.

use std::f64::consts::TAU;

use crate::attitude::{Frame, Rotation, Vector, principal_angle};
use crate::attitude_files::AttitudeRecord;

/// A time step that exceeds both a neighbouring step and the typical one by this factor is a gap in the data.
/// A gap is not used to estimate the rate at its ends.
const GAP_RATIO: f64 = 8.0;
/// How many rows a derivative is taken over.
const STENCIL_SIZE: usize = 7;
/// A stencil extends no further than this rotation from its centre, since a rotation vector is singular at 2π, rad.
const MAX_STENCIL_ROTATION: f64 = 4.0;

/// A point that the spline passes through: one row's time and attitude, with the rate and acceleration there.
pub struct Knot {
    pub time: f64,
    pub frame: Frame,
    /// The constant body rate that takes the attitude most of the way to the next knot; `None` at a segment's end.
    pub mean_rate: Option<Vector>,
    /// How far into the interval to the next knot each end's rate and acceleration have an effect, s.
    pub blend_time: f64,
}

/// The lower quartile of the time between rows, s.
pub fn typical_step(rows: &[AttitudeRecord]) -> f64 {
    let mut steps: Vec<_> = rows.windows(2).map(|pair| pair[1].time - pair[0].time).collect();
    let quarter = steps.len() / 4;
    if steps.is_empty() { f64::INFINITY } else { *steps.select_nth_unstable_by(quarter, f64::total_cmp).1 }
}

/// Appends the knots of one segment.
pub fn extend(knots: &mut Vec<Knot>, rows: &[AttitudeRecord], typical: f64) {
    let step = |k: usize| rows.get(k).zip(rows.get(k.wrapping_add(1))).map_or(f64::INFINITY, |(a, b)| b.time - a.time);
    let nearby = |k: usize| step(k.wrapping_sub(1)).min(step(k + 1)).max(typical);
    let is_gap = |k: usize| step(k) > GAP_RATIO * nearby(k);
    let rotations: Vec<_> =
        rows.windows(2).map(|pair| (pair[0].attitude.inverse() * pair[1].attitude).scaled_axis()).collect();
    knots.reserve(rows.len());
    for (k, row) in rows.iter().enumerate() {
        let mut frame = derivatives(rows, &rotations, k, |k| k < rotations.len() && !is_gap(k));
        // Keep the quaternion's sign continuous along the motion. After more than 180°, that is not the nearer sign.
        if let Some(last) = knots.last() {
            let propagated = last.frame.attitude
                * Rotation::from_scaled_axis(last.mean_rate.unwrap_or_default() * (row.time - last.time));
            if propagated.dot(&frame.attitude) < 0.0 {
                frame.attitude = Rotation::new_unchecked(-frame.attitude.into_inner());
            }
        }
        let is_steady = |spin: &Vector| {
            let residual = Rotation::from_scaled_axis(-spin * step(k)) * Rotation::from_scaled_axis(rotations[k]);
            spin.norm() * step(k) > 2.0 && (!is_gap(k) || principal_angle(&residual) < 0.5)
        };
        let mean_rate = rows.get(k + 1).map(|next| {
            let stated = row.rate.zip(next.rate).map(|(first, second)| 0.5 * (first + second));
            stated.filter(is_steady).unwrap_or(rotations[k] / step(k))
        });
        knots.push(Knot {
            time: row.time,
            frame,
            mean_rate,
            blend_time: if is_gap(k) { 0.5 * GAP_RATIO * nearby(k) } else { step(k) },
        });
    }
}

/// The frame at row `k`, with the derivatives of a polynomial through the neighbouring rows. The polynomial fits their
/// stated rates in row `k`'s axes, or else their rotation vectors from row `k`.
fn derivatives(rows: &[AttitudeRecord], rotations: &[Vector], k: usize, is_joined: impl Fn(usize) -> bool) -> Frame {
    let centre = &rows[k];
    let mut points = [(0.0, centre.rate.unwrap_or_default()); STENCIL_SIZE];
    let mut count = 1;
    let mut ends = [k, k];
    let mut propagated = [Vector::zeros(); 2];
    for side in [0, 1].into_iter().cycle().take(2 * STENCIL_SIZE) {
        let (link, next, sign) = if side == 0 {
            (ends[0].wrapping_sub(1), ends[0].wrapping_sub(1), -1.0)
        } else {
            (ends[1], ends[1] + 1, 1.0)
        };
        // A one-sided polynomial oscillates, so its stencil is kept shorter.
        if count == STENCIL_SIZE || ends[side].abs_diff(k) == 4 || !is_joined(link) {
            continue;
        }
        let guess = propagated[side] + sign * rotations[link];
        let value = match rows[next].rate {
            Some(rate) => centre.attitude.inverse() * (rows[next].attitude * rate),
            None if ends[side] == k => guess,
            None if guess.norm() > MAX_STENCIL_ROTATION => continue,
            None => nearest_rotation_vector((centre.attitude.inverse() * rows[next].attitude).scaled_axis(), &guess),
        };
        points[count] = (rows[next].time - centre.time, value);
        count += 1;
        ends[side] = next;
        propagated[side] = guess;
    }
    // On noisy rows a high-order polynomial oscillates, which shows as a slope far steeper than any chord.
    let steepest =
        points[1..count].iter().map(|(time, value)| ((value - points[0].1) / *time).norm()).fold(0.0, f64::max);
    let [slope, curvature] = Some(derivatives_at_first(&mut { points }[..count]))
        .filter(|[slope, _]| slope.norm() <= 2.0 * steepest)
        .unwrap_or_else(|| derivatives_at_first(&mut points[..count.min(3)]));
    match centre.rate {
        Some(rate) => Frame { attitude: centre.attitude, rate, acceleration: slope },
        None => Frame { attitude: centre.attitude, rate: slope, acceleration: curvature },
    }
}

/// The rotation vector `short`, or its equivalent the long way round if that is nearer to `guess`.
fn nearest_rotation_vector(short: Vector, guess: &Vector) -> Vector {
    let long = short - TAU * short.try_normalize(0.0).unwrap_or_default();
    if (long - guess).norm() < (short - guess).norm() { long } else { short }
}

/// The first two derivatives at the first point, whose time is zero, by Newton's divided differences.
fn derivatives_at_first(points: &mut [(f64, Vector)]) -> [Vector; 2] {
    for order in 1..points.len() {
        for at in (order..points.len()).rev() {
            points[at].1 = (points[at].1 - points[at - 1].1) / (points[at].0 - points[at - order].0);
        }
    }
    let horner = |[value, slope, curvature]: [Vector; 3], (time, term): &(f64, Vector)| {
        [term - *time * value, value - *time * slope, 2.0 * slope - *time * curvature]
    };
    let [_, slope, curvature] = points.iter().rev().fold([Vector::zeros(); 3], horner);
    [slope, curvature]
}
