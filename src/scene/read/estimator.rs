//! Reads `[estimator]`: the attitude determination method and its initial uncertainty.

use crate::attitude::principal_angle;
use crate::estimation::{EstimatorConfig, EstimatorKind};
use crate::plant::{Direction, Sensors};
use crate::quantity::{KeyReader, Param, Unit};
use crate::scene::error::Diagnostic;
use crate::scene::key::TomlPath;
use crate::scene::table::Table;
use crate::scene::{Setup, Timing};

const KIND: Param = Param::new(
    "kind",
    "estimator",
    "The attitude determination method, which turns sensor measurements into the estimate that the control law uses.",
)
.fixed();
const INITIAL_ERROR: Param =
    Param::new("initial_error", "initial error", "The rotation from the true attitude to the estimate, at t = 0.")
        .fixed();
const INITIAL_SIGMA: Param = Param::new(
    "initial_sigma",
    "initial σ",
    "The estimator's initial attitude uncertainty, 1σ about each axis. Unless given, it is the angle of `initial_error`.",
)
.within(0.0, std::f64::consts::PI, Unit::ANGLE)
.fixed();
const INITIAL_BIAS_SIGMA: Param = Param::new(
    "initial_bias_sigma",
    "initial bias σ",
    "The estimator's initial gyro bias uncertainty, 1σ. Unless given, it is the largest component of `sensors.rate_bias`.",
)
.non_negative(Unit::GYRO_BIAS)
.fixed();

/// The keys that every kind of estimator has, and that stay when the kind is switched.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub const COMMON_KEYS: [&str; 3] = [INITIAL_ERROR.key, INITIAL_SIGMA.key, INITIAL_BIAS_SIGMA.key];

pub fn read(mut table: Table, sensors: &Sensors, timing: &Timing) -> Option<EstimatorConfig> {
    let kind = Some(&mut table).filter(|table| table.exists())?.choice(&KIND, EstimatorKind::Mekf);
    let estimator = kind.read(&mut table, sensors, timing.step);
    let initial_error = table.attitude(&INITIAL_ERROR);
    Some(EstimatorConfig {
        estimator,
        initial_error,
        initial_sigma: table.optional(&INITIAL_SIGMA, 0.02).unwrap_or(principal_angle(&initial_error)),
        initial_bias_sigma: table.optional(&INITIAL_BIAS_SIGMA, 1e-4).unwrap_or(sensors.rate_bias.amax()),
    })
}

/// Warns of sensors that no estimator reads, since their errors would seem to do no harm.
pub fn unread_sensors_warning(setup: &Setup) -> Option<Diagnostic> {
    let has_unread = setup.sensors.sampled.iter().any(|sensor| sensor.model.direction() != Some(&Direction::FIELD));
    (has_unread && !setup.has_estimator()).then(|| {
        Diagnostic::new("no estimator reads the sensors, so each control law is still given its attitude directly")
            .help("add an [estimator], with `kind = \"mekf\"`, say")
            .at(TomlPath::default().key("sensors"))
            .mark_as_advice()
    })
}
