//! The torque equilibrium attitude, at which gravity gradient balances a steady torque.

use crate::attitude::Matrix;

/// The pitch from LVLH nearest zero at which the pitch torques cancel, if there is one:
/// 3n²(½(J33 − J11) sin 2θ + J13 cos 2θ) + T_y = 0.
pub fn equilibrium_pitch(inertia: &Matrix, orbit_rate: f64, pitch_torque: f64) -> Option<f64> {
    let sine = 0.5 * (inertia.m33 - inertia.m11);
    let cosine = inertia.m13;
    let balance = -pitch_torque / (3.0 * orbit_rate.powi(2));
    if balance == 0.0 && cosine == 0.0 {
        return Some(0.0);
    }
    // a sin x + b cos x = R sin(x + φ), with R taking the sign of a so that φ is within ±90°.
    let amplitude = sine.hypot(cosine).copysign(sine);
    let pitch = 0.5 * ((balance / amplitude).asin() - (cosine / amplitude).asin());
    pitch.is_finite().then_some(pitch)
}
