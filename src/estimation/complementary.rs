//! The complementary filter: fixed-gain corrections of attitude and gyro bias (Mahony, Hamel and Pflimlin 2008).

use nalgebra::Matrix6x3;

use super::{Estimate, Estimator, Measurements};
use crate::plant::Sensors;
use crate::quantity::{KeyReader, Param, Unit, round_significant};

const KP: Param = Param::new(
    "kp",
    "attitude gain",
    "Crossover frequency: the filter follows the attitude measurements below it, and the gyro above it. \
     Raise it for less drift and more noise.",
)
.symbol("k_P")
.positive(Unit::PER_SECOND);
const KI: Param = Param::new(
    "ki",
    "bias gain",
    "Integral gain of the gyro bias estimate. Raise it to converge sooner, with a noisier estimate.",
)
.symbol("k_I")
.non_negative(Unit::PER_SECOND_SQUARED);

#[derive(Debug)]
pub struct Complementary {
    kp: f64,
    ki: f64,
}

impl Estimator for Complementary {
    /// k_P defaults to the steady-state Kalman gain for the best sensor, limited so that each update removes 2 to
    /// 50 % of the residual. k_I defaults to critical damping.
    fn read(keys: &mut impl KeyReader, sensors: &Sensors, step: f64) -> Self {
        let noises_and_periods =
            sensors.noises_and_strides().map(|(noise, stride)| (noise.max(1e-9), stride as f64 * step));
        let (noise, period) = noises_and_periods.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((1.0, step));
        let gyro_noise = sensors.total_gyro_noise(step);
        let density = noise * period.sqrt();
        let kalman_gain = ((gyro_noise.angle / density).powi(2) + 2.0 * gyro_noise.bias / density).sqrt();
        let kp = round_significant(kalman_gain.clamp(0.02 / period, 0.5 / period), 2);
        Self { kp: keys.number(&KP, kp), ki: keys.number(&KI, round_significant(0.25 * kp * kp, 2)) }
    }

    /// ω̂ = ω − β̂ + k_P z and dβ̂/dt = −k_I z, each integrated over the sensor's period, so no gain overshoots.
    fn correct(&self, estimate: &mut Estimate, measurements: &Measurements) {
        for measurement in measurements.new_samples() {
            let residual = measurement.residual(&estimate.attitude);
            let attitude_gain = -(-self.kp * measurement.period).exp_m1();
            let bias_gain = attitude_gain * (self.ki / self.kp).min(0.5 / measurement.period);
            let mut gain = attitude_gain * Matrix6x3::identity();
            let to_body = estimate.attitude.inverse().to_rotation_matrix().into_inner();
            gain.fixed_rows_mut::<3>(3).copy_from(&(-bias_gain * to_body));
            estimate.correct(&gain, &residual);
        }
    }
}
