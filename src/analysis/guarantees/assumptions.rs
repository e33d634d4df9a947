//! Bounds on everything that de Ruiter's theorems treat as unknown. Each is taken from `[bounds]` if it is stated
//! there, and is otherwise derived from the scene.

use super::Condition;
use crate::attitude::inertia;
use crate::plant::{Disturbance, NoiseKind, constant_torque};
use crate::quantity::Param;
use crate::scene::{Controller, Scene, Setup, params};

/// One bound that a theorem assumes, in SI units.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct AssumedBound {
    pub param: &'static Param,
    pub value: f64,
    /// Whether `[bounds]` states the value. If not, it is derived from the scene.
    pub stated: bool,
}

/// The values of all the assumed bounds, in SI units, named as the keys of `[bounds]`.
#[derive(Clone, Copy, Debug)]
pub struct BoundValues {
    pub inertia_mismatch: f64,
    pub inertia_min: f64,
    pub inertia_max: f64,
    pub reference_rate: f64,
    pub reference_acceleration: f64,
    pub disturbance: f64,
    pub attitude_error: f64,
    pub rate_error: f64,
    pub attitude_error_rate: f64,
    pub rate_error_rate: f64,
}

/// A theorem's assumed bounds, and the conditions under which they are true of the scene.
pub struct Assumptions {
    /// The bounds' values, for computation.
    pub bounds: BoundValues,
    /// The same bounds with their keys, for display.
    pub entries: Vec<AssumedBound>,
    pub conditions: Vec<Condition>,
}

impl Assumptions {
    pub fn failed_condition(&self) -> Option<&Condition> {
        self.conditions.iter().find(|condition| !condition.holds)
    }

    /// Derives the assumptions from the scene after its last event, since the theorems give ultimate bounds. `slope` is
    /// λmax(Λ), on which the bound on friction depends.
    pub fn of(scene: &Scene, controller: &Controller, slope: f64) -> Self {
        let setup = scene.last_setup();
        let end = scene.timing.duration();
        let sensors = &setup.sensors;
        let stated = &setup.bounds;
        let reference = setup.reference_of(controller);
        let true_inertia = setup.body.at(end).inertia;
        let [smallest, _, largest] = inertia::principal_values(&true_inertia);
        let peaks = reference.peaks(end, &setup.environment_model);
        let rate_error = sensors.rate_noise + sensors.rate_bias.norm();
        // Friction is −c(s + Cω_r − Λε), and the part along s only helps.
        let disturbance = disturbance_bound(scene, controller, largest - smallest, peaks.rate + slope + rate_error)
            + zero_order_hold_error(setup, controller, scene.timing.time(controller.period_steps), end);

        let bounded = sensors.noise == NoiseKind::Smooth || sensors.quaternion_noise + sensors.rate_noise == 0.0;
        let mut conditions = vec![
            Condition::boolean(
                "Sensor noise is bounded",
                bounded,
                "Gaussian noise has no bound; make the noise smooth",
            ),
            rigid_body_condition(setup, end),
        ];
        conditions.extend(unmodelled_effects(setup, controller));
        let mut entries = Vec::new();
        let mut resolve_bound = |param: &'static Param, given: Option<f64>, actual: f64| {
            if let Some(given) = given {
                let actual = ("actual", actual);
                let given = ("stated", given);
                let (lower, upper) = if param == &params::INERTIA_MIN { (given, actual) } else { (actual, given) };
                let remedy = "the scene breaks one of the bounds that it states";
                let name = format!("The stated {} is true", param.name);
                conditions.push(Condition { name, ..Condition::at_most("", lower, upper, param.unit, remedy) });
            }
            entries.push(AssumedBound { param, value: given.unwrap_or(actual), stated: given.is_some() });
            given.unwrap_or(actual)
        };
        let mismatch = inertia::spectral_norm(&(controller.assumed_inertia - true_inertia));
        let bounds = BoundValues {
            inertia_mismatch: resolve_bound(&params::INERTIA_MISMATCH, stated.inertia_mismatch, mismatch),
            inertia_min: resolve_bound(&params::INERTIA_MIN, stated.inertia_min, smallest),
            inertia_max: resolve_bound(&params::INERTIA_MAX, stated.inertia_max, largest),
            reference_rate: resolve_bound(&params::REFERENCE_RATE, stated.reference_rate, peaks.rate),
            reference_acceleration: resolve_bound(
                &params::REFERENCE_ACCELERATION,
                stated.reference_acceleration,
                peaks.acceleration,
            ),
            disturbance: resolve_bound(&params::DISTURBANCE, stated.disturbance, disturbance),
            attitude_error: resolve_bound(&params::ATTITUDE_ERROR, stated.attitude_error, sensors.quaternion_noise),
            rate_error: resolve_bound(&params::RATE_ERROR, stated.rate_error, rate_error),
            attitude_error_rate: resolve_bound(
                &params::ATTITUDE_ERROR_RATE,
                stated.attitude_error_rate,
                sensors.quaternion_noise * sensors.noise_rate,
            ),
            rate_error_rate: resolve_bound(
                &params::RATE_ERROR_RATE,
                stated.rate_error_rate,
                sensors.rate_noise * sensors.noise_rate,
            ),
        };
        Self { bounds, entries, conditions }
    }
}

/// The condition that the spacecraft is a rigid body at the time `end`, s.
pub fn rigid_body_condition(setup: &Setup, end: f64) -> Condition {
    let moving = setup.payload().is_some_and(|payload| payload.position(end) != payload.position(f64::MAX));
    Condition::boolean("The spacecraft ends rigid", !moving, "the payload has not finished its move when the run ends")
}

/// One failed condition for each device, sensor and reference discontinuity that the theorems do not model.
pub fn unmodelled_effects(setup: &Setup, controller: &Controller) -> Vec<Condition> {
    let mut nonideal: Vec<_> =
        setup.devices(controller).filter_map(|device| device.info().violated_assumption).collect();
    nonideal.dedup();
    let mut failed: Vec<_> =
        nonideal.into_iter().map(|reason| Condition::boolean("The hardware is ideal", false, reason)).collect();
    if !controller.has_no_delay_or_filter() {
        failed.push(Condition::boolean(
            "The control torque acts at once",
            false,
            "the proof has no delay and no filter",
        ));
    }
    let sensors = &setup.sensors;
    if controller.estimation.is_some() || !sensors.has_simple_gyro() {
        let reason =
            "the error of an estimator, or of a gyro with a data sheet's errors or a failure, has no known bound";
        failed.push(Condition::boolean("The measurement errors are bounded", false, reason));
    }
    if setup.is_mode_dependent(controller) {
        failed.push(Condition::boolean("The reference is smooth", false, "it or the law changes with the mode"));
    } else if setup.reference_of(controller).has_piecewise_formula() {
        failed.push(Condition::boolean("The reference is smooth", false, "its formulas may have a step or a corner"));
    }
    failed
}

/// An upper bound on the sum of the random disturbance torques and the actuator's noise, N m.
pub fn random_torque_bound(setup: &Setup, controller: &Controller) -> f64 {
    let peak_torque = |disturbance: &Disturbance| match disturbance {
        Disturbance::Random { torque } => torque.norm(),
        _ => 0.0,
    };
    setup.disturbances.iter().map(peak_torque).sum::<f64>() + 3f64.sqrt() * controller.actuator.noise
}

/// An upper bound on the total disturbance torque, N m. `inertia_spread` is the largest principal moment minus the
/// smallest, and `body_rate` is a bound on ‖ω‖, rad/s.
fn disturbance_bound(scene: &Scene, controller: &Controller, inertia_spread: f64, body_rate: f64) -> f64 {
    let setup = scene.last_setup();
    let since = scene.events_reached().last().map_or(0.0, |event| scene.timing.time(event.step));
    let peak_torque = |disturbance: &Disturbance| match disturbance {
        Disturbance::Sine { torque, .. } => torque.norm(),
        Disturbance::Formula { torque } => torque.varying_bound(&(since..=scene.timing.duration())),
        Disturbance::GravityGradient => setup
            .environment_model
            .orbit
            .map_or(0.0, |orbit| 1.5 * orbit.at_periapsis().gravity_gradient_rate().powi(2) * inertia_spread),
        Disturbance::Drag { .. } | Disturbance::SolarPressure { .. } | Disturbance::Magnetic { .. } => {
            disturbance.max_cross_torque(&setup.environment_model)
        }
        Disturbance::Friction { coefficient } => coefficient * body_rate,
        Disturbance::Constant { .. } | Disturbance::Random { .. } => 0.0,
    };
    constant_torque(&setup.disturbances).norm()
        + random_torque_bound(setup, controller)
        + setup.disturbances.iter().map(peak_torque).sum::<f64>()
}

/// The largest change of the feedforward torque within one control period, N m. The theorems assume continuous control,
/// so this zero-order-hold error is counted as a disturbance.
pub fn zero_order_hold_error(setup: &Setup, controller: &Controller, period: f64, end: f64) -> f64 {
    const SAMPLES: u32 = 256;
    let feedforward = |time: f64| {
        let frame = setup.reference_at(controller, time);
        let inertia = &controller.assumed_inertia;
        inertia * frame.acceleration + frame.rate.cross(&(inertia * frame.rate))
    };
    let times = (0..SAMPLES).map(|k| end * f64::from(k) / f64::from(SAMPLES));
    times.map(|time| (feedforward(time + period) - feedforward(time)).norm()).fold(0.0, f64::max)
}
