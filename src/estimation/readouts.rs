//! The quantities that are recorded for the estimator and the sensors, to be plotted and exported.
//! Each is recorded after its step's measurement update.

use crate::plant::sensors::MAX_VECTOR_SENSORS;
use crate::plant::{ReadoutColumns, Sensors};
use crate::quantity::{Readout, Unit};

pub const KNOWLEDGE_ERROR: Readout = Readout::new(
    "knowledge",
    "Knowledge error by axis",
    Unit::ANGLE,
    &["knowledge_x", "knowledge_y", "knowledge_z"],
    "The rotation from the true attitude to the estimate, in body axes, with the estimator's ±3σ bounds.",
);
pub const KNOWLEDGE_ERROR_SIGMA: Readout = Readout::new(
    "knowledge-sigma",
    "Estimated attitude σ",
    Unit::ANGLE,
    &["knowledge_sigma_x", "knowledge_sigma_y", "knowledge_sigma_z"],
    "The standard deviation of the attitude error about each body axis, from the estimator's covariance.",
);
pub const GYRO_BIAS: Readout = Readout::new(
    "bias",
    "Gyro bias",
    Unit::GYRO_BIAS,
    &["bias_x", "bias_y", "bias_z"],
    "The estimated gyro bias, beside the true one. Only the MEKF and the complementary filter estimate it.",
);
pub const TRUE_GYRO_BIAS: Readout =
    Readout { key: "true-bias", columns: &["bias_x_true", "bias_y_true", "bias_z_true"], ..GYRO_BIAS };

const MEASURED_DIRECTION_COLUMNS: [&str; 3 * MAX_VECTOR_SENSORS] = [
    "sensed_1_x",
    "sensed_1_y",
    "sensed_1_z",
    "sensed_2_x",
    "sensed_2_y",
    "sensed_2_z",
    "sensed_3_x",
    "sensed_3_y",
    "sensed_3_z",
    "sensed_4_x",
    "sensed_4_y",
    "sensed_4_z",
    "sensed_5_x",
    "sensed_5_y",
    "sensed_5_z",
    "sensed_6_x",
    "sensed_6_y",
    "sensed_6_z",
    "sensed_7_x",
    "sensed_7_y",
    "sensed_7_z",
    "sensed_8_x",
    "sensed_8_y",
    "sensed_8_z",
];
pub const MEASURED_DIRECTIONS: Readout = Readout::new(
    "sensed",
    "Measured directions",
    Unit::NONE,
    &MEASURED_DIRECTION_COLUMNS,
    "Each vector sensor's latest measurement, in body axes. It is zero while the sensor is occulted or has failed.",
)
.per_device();

/// The readouts of the estimator and then of the vector sensors, each with its column count.
pub fn readout_columns(sensors: &Sensors, has_estimator: bool) -> impl Iterator<Item = ReadoutColumns> {
    let of_estimator = [&KNOWLEDGE_ERROR, &KNOWLEDGE_ERROR_SIGMA, &GYRO_BIAS, &TRUE_GYRO_BIAS]
        .map(|readout| ReadoutColumns { readout, columns: 3 });
    let of_sensors = ReadoutColumns { readout: &MEASURED_DIRECTIONS, columns: 3 * sensors.vector_sensors().count() };
    of_estimator.into_iter().filter(move |_| has_estimator).chain((of_sensors.columns > 0).then_some(of_sensors))
}
