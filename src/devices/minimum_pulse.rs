//! The minimum on-time of a thruster.

use crate::plant::device::{DeviceContext, DeviceKeys, ValidationError};
use crate::quantity::{Param, TypicalScales, Unit, round_significant};

const MIN_PULSE: Param = Param::new(
    "min_pulse",
    "minimum pulse",
    "The minimum on-time: a shorter pulse is not fired. Raise it for a wider dead band and a faster limit cycle.",
)
.non_negative(Unit::SECOND);

/// In seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MinimumPulse(f64);

impl MinimumPulse {
    pub fn read(keys: &mut impl DeviceKeys, scales: &TypicalScales) -> Self {
        Self(keys.number(&MIN_PULSE, round_significant(0.0002 / scales.bandwidth, 1)))
    }

    /// The width of the pulse that is fired: the commanded one, or zero if that is too short.
    pub fn fired(self, width: f64) -> f64 {
        if width >= self.0 { width } else { 0.0 }
    }

    pub fn validation_warning(self, context: &DeviceContext) -> Option<ValidationError> {
        let period = Unit::SECOND.show(context.period);
        let message = format!("is longer than the control period, {period}, so no thruster ever fires");
        (self.0 > context.period)
            .then(|| ValidationError::new(&MIN_PULSE, message, "shorten it, or raise the controller's `period`"))
    }
}
