//! Formulas of time, in the notation of a textbook: `0.2 sin(f t)`. `docs/formulas.md` describes it.
//!
//! Rhai does not parse them, since there `^` is an exclusive or, `1/2` is zero, and `2t` is an error.

mod enclosure;
mod expression;
mod parse;
mod tokens;

use std::ops::RangeInclusive;

pub use enclosure::{Hazard, Singularity};
pub use parse::{SyntaxError, is_free_name};

use crate::attitude::{Vector, WithDerivatives};
use crate::quantity::Key;
use expression::{Expression, Function, Operator};

/// One formula of the time t, s.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula(Expression);

impl Formula {
    pub fn constant(value: f64) -> Self {
        Self(Expression::Number(value))
    }

    /// Parses `text`. `constant` gives the value of each name that the notation does not have.
    pub fn parse(text: &str, constant: &mut dyn FnMut(&str) -> Option<f64>) -> Result<Self, SyntaxError> {
        parse::parse(text, constant).map(Self)
    }

    pub fn at(&self, time: f64) -> WithDerivatives<f64> {
        self.0.at(time)
    }

    fn as_constant(&self) -> Option<f64> {
        if let Expression::Number(value) = self.0 { Some(value) } else { None }
    }

    /// The first time in `span` at which the formula, or one of its first `derivatives`, is not finite.
    pub fn singularity(&self, span: &RangeInclusive<f64>, derivatives: u8) -> Option<Singularity> {
        enclosure::first_singularity(&self.0, span, derivatives)
    }
}

/// The formulas for the components of a vector or a quaternion.
#[derive(Clone, Debug, PartialEq)]
pub struct Formulas {
    /// The scene key that states them.
    pub key: Key,
    pub components: Vec<Formula>,
}

impl Formulas {
    /// The first three components, with their derivatives.
    pub fn vector(&self, time: f64) -> WithDerivatives {
        let [x, y, z] = [0, 1, 2].map(|axis| self.components[axis].at(time));
        WithDerivatives {
            value: Vector::new(x.value, y.value, z.value),
            rate: Vector::new(x.rate, y.rate, z.rate),
            acceleration: Vector::new(x.acceleration, y.acceleration, z.acceleration),
        }
    }

    /// The components that do not depend on the time, with zero for the others.
    pub fn constant_part(&self) -> Vector {
        Vector::from_fn(|axis, _| self.components[axis].as_constant().unwrap_or(0.0))
    }

    /// An upper bound over `span` on the norm of the components that depend on the time.
    pub fn varying_bound(&self, span: &RangeInclusive<f64>) -> f64 {
        const PIECES: u32 = 2048;
        let time = |piece: u32| span.start() + (span.end() - span.start()) * f64::from(piece) / f64::from(PIECES);
        let bound = |piece: u32| {
            let varying = self.components.iter().filter(|formula| formula.as_constant().is_none());
            let each = varying.map(|formula| enclosure::magnitude_bound(&formula.0, time(piece), time(piece + 1)));
            each.fold(0.0, f64::hypot)
        };
        (0..PIECES).map(bound).fold(0.0, f64::max)
    }

    /// How fast the quickest component varies in `span`, as max |f̈| / max |ḟ|, 1/s. For a sine that is its angular
    /// frequency, and for an exponential its decay rate.
    pub fn frequency(&self, span: &RangeInclusive<f64>) -> f64 {
        let of = |formula: &Formula| {
            let samples = sample_times(span, 256).map(|time| formula.at(time));
            let (rate, acceleration) = samples
                .filter(|it| (it.rate + it.acceleration).is_finite())
                .fold((0.0, 0.0), |peak, it| (it.rate.abs().max(peak.0), it.acceleration.abs().max(peak.1)));
            if rate > 0.0 { acceleration / rate } else { 0.0 }
        };
        self.components.iter().map(of).fold(0.0, f64::max)
    }

    /// Whether a component or its rate may jump.
    pub fn is_piecewise(&self) -> bool {
        self.components.iter().any(|formula| formula.0.is_piecewise())
    }

    /// The first time in `span` at which all the components are zero.
    pub fn first_zero(&self, span: &RangeInclusive<f64>) -> Option<f64> {
        let magnitudes = self.components.iter().map(|formula| Expression::call(Function::Abs, formula.0.clone()));
        let norm = magnitudes.reduce(|sum, next| Expression::binary(Operator::Add, sum, next))?;
        let inverse = Expression::binary(Operator::Divide, Expression::Number(1.0), norm);
        enclosure::first_singularity(&inverse, span, 0).map(|singularity| singularity.time)
    }
}

/// The ends of `span`, and `count` times within it. These advance by the golden ratio, so that no period aliases.
pub fn sample_times(span: &RangeInclusive<f64>, count: u32) -> impl Iterator<Item = f64> + use<> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let (start, end) = (*span.start(), *span.end());
    (0..=count).map(move |index| start + (end - start) * (f64::from(index) * GOLDEN).fract()).chain([end])
}

#[cfg(test)]
mod tests;
