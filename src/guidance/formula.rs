//! A reference attitude that formulas of time state. Its rate and acceleration are their exact derivatives.

use std::ops::RangeInclusive;
use std::sync::Arc;

use nalgebra::Quaternion;

use super::{PeakMotion, RateIntegral};
use crate::attitude::{EulerSequence, Frame, Rotation, WithDerivatives};
use crate::formula::{Formulas, sample_times};
use crate::plant::{Environment, EnvironmentModel};

/// The reference q₀⊗q(t), in the inertial frame or in LVLH.
#[derive(Clone, Debug, PartialEq)]
pub struct FormulaReference {
    pub formulas: Formulas,
    pub form: AttitudeForm,
    /// The constant rotation q₀.
    pub attitude: Rotation,
    pub is_in_lvlh: bool,
    /// Whether the attitude or the rate may jump.
    pub is_piecewise: bool,
}

/// What the formulas say about q(t).
#[derive(Clone, Debug, PartialEq)]
pub enum AttitudeForm {
    Mrp,
    Euler(EulerSequence),
    /// The components x, y, z and w, of any length.
    Quaternion,
    RotationVector,
    /// The angular velocity in the reference's own axes, with its integral from q(0) = 1.
    Rate(Arc<RateIntegral>),
}

impl FormulaReference {
    pub fn at(&self, time: f64, environment: &Environment) -> Frame {
        // The formulas are proved finite only while they are in force, and some analyses look beyond that.
        let is_finite = |it: &Frame| (it.attitude.w + it.rate.sum() + it.acceleration.sum()).is_finite();
        let motion = Some(self.motion(time)).filter(is_finite).unwrap_or_default();
        let frame = Frame { attitude: self.attitude * motion.attitude, ..motion };
        if self.is_in_lvlh { environment.lvlh().compose(&frame) } else { frame }
    }

    fn motion(&self, time: f64) -> Frame {
        let vector = self.formulas.vector(time);
        match &self.form {
            AttitudeForm::Mrp => from_parts(WithDerivatives::constant(1.0) - vector.dot(&vector), vector * 2.0),
            AttitudeForm::Euler(sequence) => sequence.frame(&vector),
            AttitudeForm::Quaternion => from_parts(self.formulas.components[3].at(time), vector),
            AttitudeForm::RotationVector => exponential(vector * 0.5),
            AttitudeForm::Rate(integral) => {
                Frame { attitude: integral.at(time), rate: vector.value, acceleration: vector.rate }
            }
        }
    }

    /// The greatest rate and acceleration at a thousand times in `span`.
    pub fn peaks(&self, span: &RangeInclusive<f64>, environment_model: &EnvironmentModel) -> PeakMotion {
        let at = |time| PeakMotion::of(self.at(time, &environment_model.at(time)));
        sample_times(span, 1000).map(at).fold(PeakMotion::default(), PeakMotion::max)
    }
}

/// The frame of the quaternion with these parts, which need not have unit length.
fn from_parts(scalar: WithDerivatives<f64>, vector: WithDerivatives) -> Frame {
    Frame::from_quaternion_path([
        Quaternion::from_parts(scalar.value, vector.value),
        Quaternion::from_parts(scalar.rate, vector.rate),
        Quaternion::from_parts(scalar.acceleration, vector.acceleration),
    ])
}

/// The frame of exp(v) = (cos ‖v‖, v sin ‖v‖ / ‖v‖).
fn exponential(v: WithDerivatives) -> Frame {
    let square = v.dot(&v);
    if square.value > 0.25 {
        let angle = square.powf(0.5);
        let sine = angle.chain(|x| [x.sin(), x.cos(), -x.sin()]);
        return from_parts(angle.chain(|x| [x.cos(), -x.sin(), -x.cos()]), v * (sine / angle));
    }
    // ‖v‖ has no derivative at zero, so both parts are taken from their series in ‖v‖².
    let one = WithDerivatives::constant(1.0);
    let series = |offset: u32| {
        let divisor = |term: u32| f64::from((2 * term + offset - 1) * (2 * term + offset));
        (1..=9).rev().fold(one, |sum, term| one - square * sum * divisor(term).recip())
    };
    from_parts(series(0), v * series(1))
}
