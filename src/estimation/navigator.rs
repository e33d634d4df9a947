//! One craft's sensors and estimator in flight: truth → sensors → estimator → what the law is told.

use super::fixes::{Fix, Measured, Pair};
use super::{Belief, Coast, Estimation, Fixes};
use crate::attitude::{Rotation, Vector};
use crate::plant::sensors::Sampled;
use crate::plant::{Environment, Known, SensorErrors, Sensors, Sight, State};
use crate::quantity::Report;

/// The star tracker and the plain attitude sensor have the first places among the fixes.
const WHOLE: usize = 2;

/// All that goes into one step.
pub struct Tick<'a> {
    pub step: u64,
    /// Of a step, s.
    pub length: f64,
    /// The law runs in this step.
    pub is_due: bool,
    pub state: &'a State,
    pub around: &'a Environment,
    pub sensors: &'a Sensors,
    pub errors: &'a SensorErrors,
    pub estimation: Option<&'a Estimation>,
}

#[derive(Default)]
pub struct Navigator {
    pub known: Known,
    /// `None` while the estimator has all that it needs.
    pub coast: Option<Coast>,
    belief: Option<Belief>,
    fixes: Fixes,
    /// Each vector sensor's last reading, or zero.
    sensed: Vec<Vector>,
    /// ‖B‖ when the field was last measured, T.
    field_strength: f64,
    gyro: Gyro,
}

/// It integrates the rate, as a real one does, so a long step costs it nothing.
#[derive(Default)]
struct Gyro {
    /// The true attitude one step ago, and the error since then, unless it was off.
    last: Option<(Rotation, Vector)>,
    /// The sum of its white noise since the law last ran, and of how many steps.
    white: (Vector, f64),
    true_bias: Vector,
}

impl Gyro {
    /// Over the step that has just ended, with this bias taken out.
    fn turn(&self, now: &Rotation, bias: &Vector, step: f64) -> Rotation {
        let Some((before, error)) = self.last else { return Rotation::from_scaled_axis(-bias * step) };
        let half = Rotation::from_scaled_axis(0.5 * (before.inverse() * now).scaled_axis());
        half * Rotation::from_scaled_axis((error - bias) * step) * half
    }

    /// Its white noise is the mean over the law's period, so that the step does not change it.
    fn read(&mut self, tick: &Tick) -> Vector {
        let errors = tick.errors;
        let works = tick.sensors.gyro_works;
        let sum = self.white.0 + errors.white;
        let count = self.white.1 + 1.0;
        self.white = if tick.is_due { Default::default() } else { (sum, count) };
        self.last = works.then_some((tick.state.attitude, errors.rate));
        self.true_bias = errors.bias;
        if works { errors.measure_rate(&tick.state.rate) - errors.white + sum / count } else { Vector::zeros() }
    }
}

impl Navigator {
    pub fn update(&mut self, tick: &Tick) {
        let truth = &tick.state.attitude;
        if let Some((belief, told)) = self.belief.as_mut().zip(tick.estimation) {
            let turn = self.gyro.turn(truth, &belief.bias, tick.length);
            belief.propagate(&turn, tick.length, told.estimator.assumed(tick.sensors.all_walks(tick.length)));
            self.fixes.carry(&turn);
        }
        self.sample(tick);
        let last = if self.belief.is_some() { self.known.attitude } else { *truth };
        self.known.attitude = tick.errors.measure_attitude(truth);
        self.known.rate = self.gyro.read(tick);
        let Some(told) = tick.estimation else { return };
        let belief = self.belief.get_or_insert_with(|| Belief::first(truth, told));
        if self.fixes.fresh().next().is_some() {
            told.estimator.correct(belief, &self.fixes);
        }
        self.coast = self.fixes.lack().filter(|_| told.estimator.needs_fixes());
        // q and −q are one attitude. The estimate goes on from its last sign, or the error quaternion would jump.
        self.known.attitude =
            Rotation::new_unchecked(belief.attitude.into_inner() * belief.attitude.dot(&last).signum());
        self.known.rate -= belief.bias;
    }

    fn sample(&mut self, tick: &Tick) {
        let truth = &tick.state.attitude;
        let sensors = tick.sensors;
        let errors = tick.errors;
        self.fixes.0.resize(WHOLE + sensors.vectors.len(), None);
        self.sensed.resize(sensors.vectors.len(), Vector::zeros());
        let mut take = |place: usize, sensor: Option<Sampled>, measure: &mut dyn FnMut() -> Option<Measured>| {
            let fix = &mut self.fixes.0[place];
            match sensor.filter(|sensor| sensor.works) {
                Some(Sampled { noise, stride, .. }) if tick.step.is_multiple_of(stride) => {
                    *fix = measure().map(|measured| Fix {
                        measured,
                        noise,
                        period: stride as f64 * tick.length,
                        is_new: true,
                    });
                }
                Some(_) => {}
                None => *fix = None,
            }
            fix.is_some()
        };
        take(0, sensors.star_tracker, &mut || Some(Measured::Attitude(truth * errors.star_tracker.turn)));
        take(1, sensors.plain(), &mut || Some(Measured::Attitude(errors.measure_attitude(truth))));
        let each = sensors.vectors.iter().zip(&errors.vectors).zip(&mut self.sensed);
        for (index, ((sensor, jitter), sensed)) in each.enumerate() {
            let sees = take(WHOLE + index, Some(sensor.sampled), &mut || {
                let inertial = sensor.sight.direction(tick.around);
                *sensed = jitter.turn * truth.inverse_transform_vector(&inertial);
                if sensor.sight == Sight::FIELD {
                    self.field_strength = tick.around.field().norm();
                }
                (!sensor.sight.is_hidden(tick.around)).then_some(Measured::Direction(Pair { body: *sensed, inertial }))
            });
            *sensed *= f64::from(sees);
        }
        let magnetometers = sensors.vectors.iter().zip(&self.sensed).filter(|(sensor, _)| sensor.sight == Sight::FIELD);
        let working = |first: Vector, next: Vector| if first == Vector::zeros() { next } else { first };
        self.known.field = magnetometers.map(|(_, sensed)| sensed * self.field_strength).reduce(working);
    }

    /// From the body to its estimate, in body axes.
    pub fn error(&self, truth: &Rotation) -> Option<Vector> {
        Some((truth.inverse() * self.belief.as_ref()?.attitude).scaled_axis())
    }

    pub fn report(&self, truth: &Rotation, out: &mut Report) {
        if let Some((belief, error)) = self.belief.as_ref().zip(self.error(truth)) {
            out.values([error, belief.sigma(), belief.bias, self.gyro.true_bias].iter().flatten());
        }
        out.values(self.sensed.iter().flatten());
    }
}
