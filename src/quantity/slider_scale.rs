//! Maps between a slider's position, from 0 to 1, and its value.

use std::f64::consts::PI;

use super::{Domain, Param, Unit, round_significant};

/// A logarithmic slider spans this factor above and below its nominal value.
const LOG_RANGE: f64 = 30.0;
/// The fraction of a slider's travel that stands for exactly zero.
const ZERO_STOP: f64 = 0.04;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SliderScale {
    spacing: Spacing,
    lower: f64,
    upper: f64,
    /// Display units per SI unit. Values are rounded in the display unit.
    shown_per_si: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Linear,
    Log,
    /// Log, with zero at its left end.
    LogFromZero,
}

impl SliderScale {
    /// `nominal` is the value that the scene came with, or else a typical one. The range always includes `value`.
    pub fn new(domain: Domain, unit: Unit, nominal: f64, value: f64) -> Self {
        let nominal = Some(nominal.abs()).filter(|size| size.is_normal()).unwrap_or(1.0);
        let (spacing, lower, upper) = match domain {
            Domain::Positive => (Spacing::Log, nominal / LOG_RANGE, nominal * LOG_RANGE),
            Domain::NonNegative => (Spacing::LogFromZero, nominal / LOG_RANGE, nominal * LOG_RANGE),
            Domain::Within(lower, upper) if unit == Unit::TIME_OF_DAY => (Spacing::Linear, lower, upper),
            Domain::Within(0.0, upper) => {
                (Spacing::LogFromZero, nominal.min(upper) / LOG_RANGE, upper.min(nominal * LOG_RANGE))
            }
            Domain::Within(lower, upper) => (Spacing::Linear, lower.max(-PI), upper.min(-lower).min(PI)),
            Domain::Any if unit == Unit::ANGLE => (Spacing::Linear, -PI, PI),
            Domain::Any => (Spacing::Linear, -4.0 * nominal, 4.0 * nominal),
        };
        let lower = if spacing == Spacing::Linear || value > 0.0 { lower.min(value) } else { lower };
        Self { spacing, lower, upper: upper.max(value), shown_per_si: unit.display_unit().per_si }
    }

    /// The scale for the magnitude of a vector or a matrix.
    pub fn of_magnitude(param: &Param, nominal: f64, value: f64) -> Self {
        Self::new(
            if param.domain == Domain::Positive { Domain::Positive } else { Domain::NonNegative },
            param.unit,
            nominal,
            value,
        )
    }

    fn start(&self) -> f64 {
        if self.spacing == Spacing::LogFromZero { ZERO_STOP } else { 0.0 }
    }

    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn position(&self, value: f64) -> f64 {
        let position = match self.spacing {
            Spacing::Linear => (value - self.lower) / (self.upper - self.lower),
            _ if value <= 0.0 => 0.0,
            _ => self.start() + (1.0 - self.start()) * (value / self.lower).ln() / (self.upper / self.lower).ln(),
        };
        position.clamp(0.0, 1.0)
    }

    pub fn value(&self, position: f64) -> f64 {
        let shown = match self.spacing {
            Spacing::Linear => {
                let lower = self.lower * self.shown_per_si;
                let span = (self.upper - self.lower) * self.shown_per_si;
                let increment = 10f64.powf((span / 100.0).log10().floor());
                round_significant(((lower + position * span) / increment).round() * increment, 6)
            }
            _ if position < self.start() => return 0.0,
            _ => {
                let fraction = (position - self.start()) / (1.0 - self.start());
                round_significant(self.lower * (self.upper / self.lower).powf(fraction) * self.shown_per_si, 2)
            }
        };
        // Rounding may go a little below a log scale's lower end, but must never exceed a limit of the key.
        let slack = if self.spacing == Spacing::Linear { 1.0 } else { 0.9 };
        (shown / self.shown_per_si).clamp(self.lower * slack, self.upper)
    }
}
