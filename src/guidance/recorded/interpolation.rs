//! Interpolates the attitude between two knots.
//!
//! q = p(τ)/‖p(τ)‖⊗q₀⊗exp(ω̄τ), where τ is the time since the first knot, q₀ is that knot's attitude, ω̄ is the mean
//! body rate, and p is a quintic that matches both knots' rates and accelerations.
//! p is on the left, since the axis of a fast spin drifts slowly in the reference frame, and quickly in the body's.

use nalgebra::Quaternion;

use super::knots::Knot;
use crate::attitude::{Frame, Vector};

/// The furthest that a knot's rate or acceleration may move p. The blend time is shortened to keep within it, so that
/// p never comes near zero.
const MAX_EXCURSION: f64 = 1.0;

/// A quaternion with its first two derivatives.
type QuaternionDerivatives = [Quaternion<f64>; 3];

/// The frame `elapsed` seconds after `first`. `mean_rate` is ω̄, the interval's mean body rate.
pub fn between(first: &Knot, next: &Knot, mean_rate: &Vector, elapsed: f64) -> Frame {
    let length = next.time - first.time;
    let base = |elapsed| Frame::fixed(first.frame.attitude).compose(&Frame::spinning(*mean_rate, elapsed));
    let start = relative(&base(0.0), &first.frame);
    let end = relative(&base(length), &next.frame);
    let chord = (end[0] - start[0]) / length;
    // The interval may have been clipped to the file's useable time span.
    let blend_time = first.blend_time.min(length);
    let leaving = hermite_term(start[1] - chord, start[2], elapsed, blend_time);
    let arriving = hermite_term(chord - end[1], end[2], length - elapsed, blend_time);
    Frame::from_quaternion_path([
        start[0] + chord * elapsed + leaving[0] + arriving[0],
        chord + leaving[1] - arriving[1],
        leaving[2] + arriving[2],
    ])
    .compose(&base(elapsed))
}

/// The rotation p, with its derivatives, for which `p.compose(base)` is `frame`.
fn relative(base: &Frame, frame: &Frame) -> QuaternionDerivatives {
    let relative_rate = frame.rate - base.rate;
    let [half_rate, half_acceleration] = [relative_rate, frame.acceleration + base.rate.cross(&relative_rate)]
        .map(|it| Quaternion::from_imag(0.5 * (base.attitude * it)));
    let p = (frame.attitude * base.attitude.inverse()).into_inner();
    [p, p * half_rate, p * (half_rate * half_rate + half_acceleration)]
}

/// A quintic that starts from zero with this slope and curvature, and is back at rest at zero within `blend_time`.
fn hermite_term(
    slope: Quaternion<f64>,
    curvature: Quaternion<f64>,
    elapsed: f64,
    blend_time: f64,
) -> QuaternionDerivatives {
    let blend_time = blend_time.min(MAX_EXCURSION / slope.norm()).min((4.0 * MAX_EXCURSION / curvature.norm()).sqrt());
    let s = (elapsed / blend_time).min(1.0);
    let r = 1.0 - s;
    // Hermite's s r³(1 + 3s) and ½s²r³, with their derivatives.
    let of_slope =
        [s * r.powi(3) * (1.0 + 3.0 * s), r * r * (1.0 + 2.0 * s - 15.0 * s * s), 12.0 * s * r * (5.0 * s - 3.0)];
    let of_curvature = [0.5 * s * s * r.powi(3), 0.5 * s * r * r * (2.0 - 5.0 * s), r * (1.0 - 8.0 * s + 10.0 * s * s)];
    [0, 1, 2].map(|order| {
        (slope * of_slope[order] + curvature * (blend_time * of_curvature[order])) * blend_time.powi(1 - order as i32)
    })
}
