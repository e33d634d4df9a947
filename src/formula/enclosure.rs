//! Interval arithmetic (Moore 1966): bounds on a formula over a span of time. Unlike samples, they cannot miss a pole
//! or a short pulse, and their cost does not grow with the number of steps.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::ops::RangeInclusive;

use super::expression::{Expression, Function, Operator};

/// The largest value of a formula, as of any number in a scene.
const MAX_VALUE: f64 = 1e30;
/// The largest value of a part of a formula. Its cube, which a second derivative may have, still fits an f64.
const MAX_PART: f64 = 1e100;
/// The most spans that one search examines.
const MAX_SPANS: u32 = 50_000;
/// A singularity is located to within this fraction of its time, or of a second.
const RESOLUTION: f64 = 1e-10;

/// Why a formula is not finite. Each message continues a sentence that starts with the formula.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum Hazard {
    #[error("divides by zero")]
    Division,
    #[error("takes the root of a negative number")]
    Root,
    #[error("raises a number that is not positive to a varying power")]
    Power,
    #[error("takes the logarithm of a number that is not positive")]
    Logarithm,
    #[error("takes the arcsine or arccosine of a number beyond ±1")]
    Arcsine,
    #[error("takes the tangent of a right angle")]
    Tangent,
    #[error("grows too large")]
    Overflow,
    #[error("has no finite rate or acceleration")]
    Slope,
    #[error("is too intricate to be proved finite")]
    Undecided,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Singularity {
    pub time: f64,
    pub hazard: Hazard,
}

#[derive(Clone, Copy)]
struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    fn hull<const N: usize>(values: [f64; N]) -> Self {
        Self {
            low: values.into_iter().fold(f64::INFINITY, f64::min),
            high: values.into_iter().fold(f64::NEG_INFINITY, f64::max),
        }
    }

    fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    fn is_point(self) -> bool {
        self.low == self.high
    }

    fn has_zero(self) -> bool {
        self.low <= 0.0 && self.high >= 0.0
    }

    /// Whether it holds `phase` plus some whole number of periods.
    fn has_phase(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() <= ((self.high - phase) / period).floor()
    }

    /// The image under a function that is monotonic on each side of zero.
    fn image(self, f: impl Fn(f64) -> f64) -> Self {
        Self::hull([self.low, self.high, if self.has_zero() { 0.0 } else { self.low }].map(f))
    }

    /// The image under a function that is monotonic in each of its arguments.
    fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self::hull([f(self.low, other.low), f(self.low, other.high), f(self.high, other.low), f(self.high, other.high)])
    }
}

/// Bounds on `expression` while the time is in `time`, or what may keep it or its first `derivatives` from being finite.
fn enclose(expression: &Expression, time: Interval, derivatives: u8) -> Result<Interval, Hazard> {
    let inner = |expression| enclose(expression, time, derivatives);
    let bounds = match expression {
        Expression::Number(value) => Interval::hull([*value]),
        Expression::Time => time,
        Expression::Call(function, argument) => of_function(*function, inner(argument)?, derivatives)?,
        Expression::Binary(operator, operands) => {
            of_operator(*operator, inner(&operands[0])?, inner(&operands[1])?, derivatives)?
        }
    };
    if bounds.magnitude() <= MAX_PART { Ok(bounds) } else { Err(Hazard::Overflow) }
}

fn of_function(function: Function, x: Interval, derivatives: u8) -> Result<Interval, Hazard> {
    let needs_slope = derivatives > 0 && !x.is_point();
    let value = |x| function.with_slopes(x)[0];
    match function {
        Function::Sin | Function::Cos => {
            let crest = if function == Function::Sin { FRAC_PI_2 } else { 0.0 };
            let ends = Interval::hull([x.low, x.high].map(value));
            Ok(Interval {
                low: if x.has_phase(crest + PI, TAU) { -1.0 } else { ends.low },
                high: if x.has_phase(crest, TAU) { 1.0 } else { ends.high },
            })
        }
        Function::Tan if x.has_phase(FRAC_PI_2, PI) => Err(Hazard::Tangent),
        Function::Asin | Function::Acos if x.magnitude() > 1.0 => Err(Hazard::Arcsine),
        Function::Asin | Function::Acos if x.magnitude() == 1.0 && needs_slope => Err(Hazard::Slope),
        Function::Ln if x.low <= 0.0 => Err(Hazard::Logarithm),
        Function::Sqrt if x.low < 0.0 => Err(Hazard::Root),
        Function::Sqrt if x.low == 0.0 && needs_slope => Err(Hazard::Slope),
        _ => Ok(x.image(value)),
    }
}

fn of_operator(operator: Operator, a: Interval, b: Interval, derivatives: u8) -> Result<Interval, Hazard> {
    match operator {
        Operator::Add => Ok(a.corners(b, |a, b| a + b)),
        Operator::Subtract => Ok(a.corners(b, |a, b| a - b)),
        Operator::Multiply => Ok(a.corners(b, |a, b| a * b)),
        Operator::Divide if b.has_zero() => Err(Hazard::Division),
        Operator::Divide => Ok(a.corners(b, |a, b| a / b)),
        Operator::Power if b.is_point() => of_power(a, b.low, derivatives),
        Operator::Power if a.low <= 0.0 => Err(Hazard::Power),
        Operator::Power => Ok(a.corners(b, f64::powf)),
        Operator::Atan2 if a.has_zero() && b.has_zero() && derivatives > 0 => Err(Hazard::Slope),
        Operator::Atan2 if a.has_zero() && b.low <= 0.0 => Ok(Interval { low: -PI, high: PI }),
        Operator::Atan2 => Ok(a.corners(b, f64::atan2)),
        Operator::Min => Ok(a.corners(b, f64::min)),
        Operator::Max => Ok(a.corners(b, f64::max)),
    }
}

fn of_power(base: Interval, power: f64, derivatives: u8) -> Result<Interval, Hazard> {
    let is_fractional = power.fract() != 0.0;
    if is_fractional && base.low < 0.0 {
        Err(Hazard::Root)
    } else if base.has_zero() && power < 0.0 {
        Err(Hazard::Division)
    } else if base.has_zero() && !base.is_point() && is_fractional && power < f64::from(derivatives) {
        Err(Hazard::Slope)
    } else {
        Ok(base.image(|x| x.powf(power)))
    }
}

/// Bisects `span`, earlier halves first, until each part is proved finite or is too short to divide.
pub fn first_singularity(expression: &Expression, span: &RangeInclusive<f64>, derivatives: u8) -> Option<Singularity> {
    let mut pending = vec![Interval { low: *span.start(), high: *span.end() }];
    for _ in 0..MAX_SPANS {
        let time = pending.pop()?;
        let hazard = match enclose(expression, time, derivatives) {
            Ok(bounds) if bounds.magnitude() <= MAX_VALUE => continue,
            Ok(_) => Hazard::Overflow,
            Err(hazard) => hazard,
        };
        if time.high - time.low > RESOLUTION * time.high.max(1.0) {
            let middle = 0.5 * (time.low + time.high);
            pending.extend([Interval { low: middle, ..time }, Interval { high: middle, ..time }]);
            continue;
        }
        // Bounds are loose where t occurs twice, so they can cross the edge of a domain that the value only touches.
        let only_touches = derivatives == 0
            && matches!(hazard, Hazard::Root | Hazard::Power | Hazard::Arcsine)
            && [time.low, time.high].iter().all(|end| expression.at(*end).value.is_finite());
        if !only_touches {
            return Some(Singularity { time: time.low, hazard });
        }
    }
    pending.pop().map(|time| Singularity { time: time.low, hazard: Hazard::Undecided })
}

/// An upper bound on the magnitude between two times, where [`first_singularity`] has found none.
pub fn magnitude_bound(expression: &Expression, from: f64, to: f64) -> f64 {
    match enclose(expression, Interval { low: from, high: to }, 0) {
        Ok(bounds) => bounds.magnitude(),
        Err(_) if to - from > RESOLUTION * to.max(1.0) => {
            let middle = 0.5 * (from + to);
            magnitude_bound(expression, from, middle).max(magnitude_bound(expression, middle, to))
        }
        Err(_) => expression.at(to).value.abs(),
    }
}
