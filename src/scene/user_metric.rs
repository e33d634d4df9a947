//! A `[[metric]]`: a statistic of one column over a run, or over a part of one. Values are in the column's unit.

use std::ops::RangeInclusive;

use crate::quantity::Unit;

#[derive(Clone, Debug)]
pub struct UserMetric {
    pub name: String,
    /// The name of a column, or of a vector whose norm is taken.
    pub of: String,
    /// The statistic is of the column's absolute value.
    pub is_absolute: bool,
    pub statistic: Statistic,
    /// The steps that count.
    pub steps: RangeInclusive<u64>,
    /// If given, only the steps in the mode of this name count.
    pub mode: Option<String>,
    /// The column's unit, and how many of the column's numbers make one of that.
    pub unit: Unit,
    pub per_si: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Min,
    Max,
    /// The largest magnitude.
    Peak,
    Mean,
    Rms,
    /// The value that this fraction of the steps are below.
    Percentile(f64),
    Integral,
    IntegralSquare,
    /// The time for which the value is above this.
    TimeAbove(f64),
    /// The time from which the value's magnitude stays below this.
    Settles(f64),
}

/// A requirement on a metric.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Limit {
    AtMost(f64),
    AtLeast(f64),
}

impl Limit {
    pub fn value(self) -> f64 {
        let (Self::AtMost(limit) | Self::AtLeast(limit)) = self;
        limit
    }

    /// How far a value is past the limit. It is negative if the limit is met with room to spare.
    pub fn excess(self, value: f64) -> f64 {
        match self {
            Self::AtMost(limit) => value - limit,
            Self::AtLeast(limit) => limit - value,
        }
    }

    pub fn is_met_by(self, value: f64) -> bool {
        self.excess(value) <= 1e-9 * self.value().abs()
    }
}

impl UserMetric {
    fn is_time(&self) -> bool {
        matches!(self.statistic, Statistic::TimeAbove(_) | Statistic::Settles(_))
    }

    fn is_integral(&self) -> bool {
        matches!(self.statistic, Statistic::Integral | Statistic::IntegralSquare)
    }

    /// The unit of the metric's value, and how many of its numbers make one of that. Most integrals have none.
    pub fn value_unit(&self) -> (Unit, f64) {
        match () {
            () if self.is_time() => (Unit::SECOND, 1.0),
            () if self.statistic == Statistic::Integral && self.unit == Unit::RATE => (Unit::ANGLE, self.per_si),
            () if self.statistic == Statistic::Integral && self.unit == Unit::TORQUE => (Unit::MOMENTUM, self.per_si),
            () if self.is_integral() => (Unit::NONE, 1.0),
            () => (self.unit, self.per_si),
        }
    }

    /// A value of the metric as text. A run that has none gives `None`, or an infinite value.
    pub fn show(&self, value: Option<f64>) -> String {
        const ARCMINUTE: f64 = (1.0f64 / 60.0).to_radians();
        let (unit, per_si) = self.value_unit();
        match value.filter(|value| value.is_finite()).map(|value| value / per_si) {
            None => if matches!(self.statistic, Statistic::Settles(_)) { "never" } else { "none" }.to_owned(),
            Some(angle) if unit == Unit::ANGLE && angle != 0.0 && angle.abs() < ARCMINUTE => {
                Unit::FINE_ANGLE.show(angle)
            }
            Some(value) => unit.show(value),
        }
    }

    /// The requirement as text, such as "downlink pointing ≤ 1.5°".
    pub fn requirement_text(&self, limit: Limit) -> String {
        let sign = if matches!(limit, Limit::AtMost(_)) { '≤' } else { '≥' };
        format!("{} {sign} {}", self.name, self.show(Some(limit.value())))
    }

    /// What is measured, such as "the 95 % percentile of pointing_deg, in the mode talk".
    pub fn definition(&self, timing: &super::Timing) -> String {
        let of = if self.is_absolute { format!("|{}|", self.of) } else { self.of.clone() };
        let level = |level: f64| self.unit.show(level / self.per_si);
        let what = match self.statistic {
            Statistic::Min => format!("the least {of}"),
            Statistic::Max => format!("the greatest {of}"),
            Statistic::Peak => format!("the peak magnitude of {of}"),
            Statistic::Mean => format!("the mean of {of}"),
            Statistic::Rms => format!("the RMS of {of}"),
            Statistic::Percentile(fraction) => format!("the {} level of {of}", Unit::FRACTION.show(fraction)),
            Statistic::Integral => format!("the time integral of {of}"),
            Statistic::IntegralSquare => format!("the time integral of {of} squared"),
            Statistic::TimeAbove(threshold) => format!("the time for which {of} is above {}", level(threshold)),
            Statistic::Settles(threshold) => format!("the time from which {of} stays below {}", level(threshold)),
        };
        let [from, to] =
            [*self.steps.start(), timing.steps.min(*self.steps.end())].map(|step| Unit::SECOND.show(timing.time(step)));
        let is_whole_run = *self.steps.start() == 0 && *self.steps.end() >= timing.steps;
        let span = if is_whole_run { String::new() } else { format!(", from {from} to {to}") };
        format!("{what}{}{span}", self.mode.as_ref().map(|mode| format!(", in the mode {mode}")).unwrap_or_default())
    }
}
