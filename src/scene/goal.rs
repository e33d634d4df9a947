//! What a scene asks of its controllers.

use super::{Scene, Setup};
use crate::quantity::{Choice, Key, Param, Unit, choices};

#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// `None` for every controller.
    pub controller: Option<usize>,
    pub demand: Demand,
}

/// What may be done to meet them.
#[derive(Clone, Debug)]
pub struct Tune {
    /// `None` if the scene does not say.
    pub is_allowed: Option<bool>,
    pub keys: Vec<Key>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demand {
    /// In SI.
    AtMost(Figure, f64),
    /// For a margin.
    AtLeast(Figure, f64),
    /// An index among the keep-out cones.
    KeepOut(usize),
}

choices! {
    pub enum Figure {
        SettlingTime = "settling_time",
        FinalError = "final_error",
        Path = "path",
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
    /// A file that is laid over the runs is not one of them, so only a goal that names it is its own.
    pub(crate) fn goals_of(&self, controller: usize) -> impl Iterator<Item = &Goal> {
        let is_laid_over = self.setup.controllers[controller].replayed().is_some() && !self.setup.only_replays();
        self.goals.iter().filter(move |goal| goal.controller.map_or(!is_laid_over, |only| only == controller))
    }

    pub(crate) fn asks_for_margins(&self) -> bool {
        self.goals.iter().any(|goal| matches!(goal.demand, Demand::AtLeast(..)))
    }

    pub(crate) fn has_goals_for(&self, controller: usize) -> bool {
        self.goals_of(controller).next().is_some()
    }
}

impl Figure {
    /// They come from the linear model, and more is better.
    pub const MARGINS: [Self; 3] = [Self::PhaseMargin, Self::GainMargin, Self::DelayMargin];

    /// Stands for the margin of a loop that is unstable or has no linear model, where runs are ranked.
    pub const NO_MARGIN: f64 = f64::NEG_INFINITY;

    pub fn is_margin(self) -> bool {
        Self::MARGINS.contains(&self)
    }

    /// Those that are worth a summary of this scene's runs.
    pub fn usual(setup: &Setup) -> impl Iterator<Item = Self> {
        let all = [Self::SettlingTime, Self::FinalError, Self::Path, Self::PeakTorque, Self::ControlEffort];
        let more = [
            (setup.stores_momentum(), Self::PeakMomentum),
            (setup.detumbles(), Self::FinalRate),
            (setup.has_estimator(), Self::KnowledgeError),
        ];
        all.into_iter().chain(more.into_iter().filter_map(|(applies, figure)| applies.then_some(figure)))
    }

    /// In SI. An infinite value is one that the run lacks.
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

    /// The key that limits it in a goal.
    pub fn param(self) -> &'static Param {
        const fn limit(figure: Figure, name: &'static str, unit: Unit, help: &'static str) -> Param {
            Param::new(Figure::NAMES[figure as usize], name, help).non_negative(unit)
        }
        static PARAMS: [Param; Figure::ALL.len()] = [
            limit(
                Figure::SettlingTime,
                "settling time",
                Unit::SECOND,
                "By when the error must be inside the pointing cone for good.",
            ),
            limit(Figure::FinalError, "final error", Unit::ANGLE, "The most error at the end."),
            limit(Figure::Path, "angle turned", Unit::ANGLE, "The most that it may turn against the reference."),
            limit(Figure::PeakTorque, "peak torque", Unit::TORQUE, "The most that the torque's norm may reach."),
            limit(
                Figure::ControlEffort,
                "effort",
                Unit::MOMENTUM,
                "The most that the integral of the torque's norm may reach.",
            ),
            limit(Figure::PeakMomentum, "peak momentum", Unit::MOMENTUM, "The most that the wheels or CMGs may hold."),
            limit(
                Figure::SaturatedTime,
                "time saturated",
                Unit::SECOND,
                "The longest that the actuator may be at its limit.",
            ),
            limit(
                Figure::GuaranteedError,
                "guaranteed error",
                Unit::ANGLE,
                "The widest cone that the law's theorem may promise.",
            ),
            limit(Figure::FinalRate, "final rate", Unit::RATE, "The fastest that the craft may turn at the end."),
            limit(
                Figure::KnowledgeError,
                "knowledge error",
                Unit::ANGLE,
                "The most that the estimate may be off, as a root mean square over the run's second half.",
            ),
            limit(
                Figure::PhaseMargin,
                "phase margin",
                Unit::ANGLE,
                "The least that any axis may have. The loop must be stable.",
            ),
            limit(
                Figure::GainMargin,
                "gain margin",
                Unit::DECIBEL,
                "The least rise of gain that any axis must be able to take.",
            ),
            limit(
                Figure::DelayMargin,
                "delay margin",
                Unit::SECOND,
                "The least further delay that the loop must be able to take.",
            ),
        ];
        &PARAMS[self.index()]
    }
}
