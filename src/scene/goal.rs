//! What a scene asks of its controllers.

use crate::quantity::{Choice, Param, Unit, choices};

#[derive(Clone, Debug, PartialEq)]
pub struct Goal {
    /// `None` for every controller.
    pub controller: Option<usize>,
    pub demand: Demand,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Demand {
    /// In SI.
    AtMost(Figure, f64),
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
    }
}

impl Figure {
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
        ];
        &PARAMS[self.index()]
    }
}
