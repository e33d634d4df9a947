//! A rate-integrating gyro. It measures the rotation over each step, so a long step adds no error.

use super::SensingInput;
use super::sensor::quantised;
use crate::attitude::{Rotation, Vector, from_small_rotation_vector, half_rotation};

/// A gyro's noise, as spectral densities.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GyroNoise {
    /// The angle random walk σ_v, rad/√s.
    pub angle: f64,
    /// The rate (bias) random walk σ_u, rad/s^1.5.
    pub bias: f64,
}

/// A gyro's other errors, as a data sheet gives them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GyroErrors {
    /// The floor of the Allan deviation, rad/s.
    pub bias_instability: f64,
    pub scale_error: Vector,
    /// The rotation vector from the body's axes to the gyro's, rad.
    pub misalignment: Vector,
    /// The least step in the measured rate, rad/s.
    pub quantisation: f64,
}

impl GyroErrors {
    /// The error that is proportional to the true rate, to first order, rad/s.
    fn at(&self, rate: &Vector) -> Vector {
        self.scale_error.component_mul(rate) - self.misalignment.cross(rate)
    }
}

#[derive(Default)]
pub(super) struct Gyro {
    /// The true attitude one step ago, and the rate error since then. `None` if the gyro had failed.
    last: Option<(Rotation, Vector)>,
    /// The sum of the white noise since the control law last ran, and the number of steps in that sum.
    white_noise: (Vector, f64),
}

/// The rotation that the gyro measured over the step that has just ended. Its parts are private, since they would
/// tell the true rotation from the error.
#[derive(Clone, Copy, Default)]
pub struct GyroIncrement {
    /// Half of the true rotation, and the mean rate error, rad/s. `None` if the gyro had failed.
    parts: Option<(Rotation, Vector)>,
}

impl GyroIncrement {
    /// The measured rotation, corrected for the estimated `bias`. `step` is in s.
    pub fn corrected(&self, bias: &Vector, step: f64) -> Rotation {
        let Some((half, error)) = self.parts else { return Rotation::from_scaled_axis(-bias * step) };
        half * from_small_rotation_vector(&((error - bias) * step)) * half
    }
}

impl Gyro {
    /// The rotation since the last call of [`Self::read_rate`].
    pub fn increment(&self, now: &Rotation) -> GyroIncrement {
        GyroIncrement { parts: self.last.map(|(before, error)| (half_rotation(&(before.inverse() * now)), error)) }
    }

    /// The measured rate in body axes, rad/s. The white noise is averaged over the control period, so that its size
    /// does not depend on the step.
    pub fn read_rate(&mut self, input: &SensingInput) -> Vector {
        let errors = input.errors;
        let is_working = input.sensors.is_gyro_working;
        let sum = self.white_noise.0 + errors.white_noise;
        let count = self.white_noise.1 + 1.0;
        self.white_noise = if input.is_control_due { Default::default() } else { (sum, count) };
        let proportional = input.sensors.gyro_errors.at(&input.state.rate);
        self.last = is_working.then_some((input.state.attitude, errors.rate + proportional));
        if is_working {
            // The increments carry their remainder forward, so only the rate is quantised.
            let rate = errors.measure_rate(&input.state.rate) - errors.white_noise + sum / count + proportional;
            quantised(rate, input.sensors.gyro_errors.quantisation)
        } else {
            Vector::zeros()
        }
    }
}
