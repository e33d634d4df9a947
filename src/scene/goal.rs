//! Goals: the performance requirements that a scene sets for its controllers.

use super::{Limit, Scene, Setup};
use crate::quantity::{Choice, Key, Param, Unit, choices};

/// One requirement of a `[[goal]]` table, and the controller that must meet it.
#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// The controller's index. `None` means every controller.
    pub controller: Option<usize>,
    pub requirement: Requirement,
}

/// `[tune]`: whether automatic tuning is allowed, and which keys it may change.
#[derive(Clone, Debug)]
pub struct Tune {
    /// Whether tuning is allowed. `None` if the scene does not say.
    pub is_allowed: Option<bool>,
    pub keys: Vec<Key>,
}

impl Tune {
    pub fn is_switched_off(&self) -> bool {
        self.is_allowed == Some(false)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Requirement {
    /// An upper limit, in SI units.
    AtMost(Metric, f64),
    /// A lower limit, for a stability margin.
    AtLeast(Metric, f64),
    /// The boresight must stay out of the keep-out cone with this index.
    KeepOut(usize),
    /// A limit on the `[[metric]]` with this index.
    User(usize, Limit),
}

choices! {
    /// A performance metric of a run, which a goal can limit.
    pub enum Metric {
        SettlingTime = "settling_time",
        FinalError = "final_error",
        /// The total rotation relative to the reference attitude.
        AngleTurned = "path",
        PeakTorque = "peak_torque",
        ControlEffort = "control_effort",
        PeakMomentum = "peak_momentum",
        SaturatedTime = "saturated_time",
        GuaranteedError = "guaranteed_error",
        FinalRate = "final_rate",
        KnowledgeError = "knowledge_error",
        PhaseMargin = "phase_margin",
        GainMargin = "gain_margin",
        DelayMargin = "delay_margin",
    }
}

impl Scene {
    /// The limits that a controller must meet on the `[[metric]]` with this index.
    pub(crate) fn limits_on(&self, metric: usize, controller: usize) -> impl Iterator<Item = Limit> {
        self.goals_of(controller).filter_map(move |goal| match goal.requirement {
            Requirement::User(index, limit) if index == metric => Some(limit),
            _ => None,
        })
    }

    /// The goals that apply to a controller. An attitude file that is replayed beside simulated runs has only the goals
    /// that name it.
    pub(crate) fn goals_of(&self, controller: usize) -> impl Iterator<Item = &Goal> {
        let is_comparison = self.setup.controllers[controller].replayed().is_some() && !self.setup.only_replays();
        self.goals.iter().filter(move |goal| goal.controller.map_or(!is_comparison, |only| only == controller))
    }

    pub(crate) fn asks_for_margins(&self) -> bool {
        self.goals.iter().any(|goal| matches!(goal.requirement, Requirement::AtLeast(..)))
    }

    pub(crate) fn has_goals_for(&self, controller: usize) -> bool {
        self.goals_of(controller).next().is_some()
    }
}

impl Metric {
    /// The stability margins. They come from the linear model, and more is better.
    pub const MARGINS: [Self; 3] = [Self::PhaseMargin, Self::GainMargin, Self::DelayMargin];

    /// The margin given to a loop that is unstable or has no linear model, so that it ranks below all others.
    pub const NO_MARGIN: f64 = f64::NEG_INFINITY;

    pub fn is_margin(self) -> bool {
        Self::MARGINS.contains(&self)
    }

    /// The metrics that a summary of this scene's runs shows.
    pub fn shown_in_summary(setup: &Setup) -> impl Iterator<Item = Self> {
        let all = [Self::SettlingTime, Self::FinalError, Self::AngleTurned, Self::PeakTorque, Self::ControlEffort];
        let more = [
            (setup.stores_momentum(), Self::PeakMomentum),
            (setup.detumbles(), Self::FinalRate),
            (setup.has_estimator(), Self::KnowledgeError),
        ];
        all.into_iter().chain(more.into_iter().filter_map(|(applies, metric)| applies.then_some(metric)))
    }

    /// Formats an SI value of this metric. An infinite value means that the run has none.
    pub fn show(self, value: f64) -> String {
        match self {
            _ if value.is_finite() => self.param().unit.show(value),
            _ if value == Self::NO_MARGIN => "none".to_owned(),
            _ if self.is_margin() => "no limit".to_owned(),
            Self::SettlingTime => "never".to_owned(),
            Self::KnowledgeError => "none".to_owned(),
            _ => "diverged".to_owned(),
        }
    }

    /// The `[[goal]]` key that limits this metric.
    pub fn param(self) -> &'static Param {
        const fn limit(metric: Metric, name: &'static str, unit: Unit, help: &'static str) -> Param {
            Param::new(Metric::NAMES[metric as usize], name, help).non_negative(unit)
        }
        static PARAMS: [Param; Metric::ALL.len()] = [
            limit(
                Metric::SettlingTime,
                "settling time",
                Unit::SECOND,
                "The longest settling time allowed: the error must stay inside the pointing cone from then on.",
            ),
            limit(Metric::FinalError, "final error", Unit::ANGLE, "The largest error allowed at the end of the run."),
            limit(
                Metric::AngleTurned,
                "angle turned",
                Unit::ANGLE,
                "The largest total rotation allowed, relative to the reference.",
            ),
            limit(Metric::PeakTorque, "peak torque", Unit::TORQUE, "The largest torque magnitude allowed."),
            limit(
                Metric::ControlEffort,
                "effort",
                Unit::MOMENTUM,
                "The largest control effort allowed: the time integral of the torque magnitude.",
            ),
            limit(
                Metric::PeakMomentum,
                "peak momentum",
                Unit::MOMENTUM,
                "The largest angular momentum that the reaction wheels or CMGs may store.",
            ),
            limit(
                Metric::SaturatedTime,
                "time saturated",
                Unit::SECOND,
                "The longest time that the actuator may spend saturated.",
            ),
            limit(
                Metric::GuaranteedError,
                "guaranteed error",
                Unit::ANGLE,
                "The largest error bound that the control law's theorem may give.",
            ),
            limit(Metric::FinalRate, "final rate", Unit::RATE, "The largest body rate allowed at the end of the run."),
            limit(
                Metric::KnowledgeError,
                "knowledge error",
                Unit::ANGLE,
                "The largest attitude knowledge error allowed, as a root mean square over the run's second half.",
            ),
            limit(
                Metric::PhaseMargin,
                "phase margin",
                Unit::ANGLE,
                "The smallest phase margin allowed on any axis. The loop must be stable.",
            ),
            limit(
                Metric::GainMargin,
                "gain margin",
                Unit::DECIBEL,
                "The smallest gain margin allowed: the gain increase that every axis must tolerate.",
            ),
            limit(
                Metric::DelayMargin,
                "delay margin",
                Unit::SECOND,
                "The smallest delay margin allowed: the extra delay that the loop must tolerate.",
            ),
        ];
        &PARAMS[self.index()]
    }
}
