//! Conversion of a row's numbers to an attitude.

use super::layout::{ColumnForm, Layout};
use crate::attitude::{Rotation, Vector, from_mrp};
use crate::attitude_files::{Ambiguity, AngleUnit, FileError, ImportHints, QuaternionOrder, RotationDirection, rows};

pub const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// How to interpret a row's attitude cells, with every ambiguity resolved.
pub struct AttitudeDecoder {
    form: ColumnForm,
    is_scalar_first: bool,
    /// The factor that converts each Euler angle to radians.
    angle_scales: Vector,
    is_inverse: bool,
}

/// The factor to radians of the angle unit that the user gave, if any.
pub fn hinted_angle_scale(hints: &ImportHints) -> Option<f64> {
    (hints.angle_unit != AngleUnit::Auto).then_some(if hints.angle_unit == AngleUnit::Degrees { DEGREE } else { 1.0 })
}

/// The factor to radians of each of three columns. A unit that only one column states applies to all three.
pub fn angle_scales(layout: &Layout, columns: &[usize]) -> Option<Vector> {
    let any = columns.iter().find_map(|column| layout.headings[*column].angle_unit)?;
    Some(Vector::from_fn(|axis, _| layout.headings[columns[axis]].angle_unit.unwrap_or(any)))
}

impl AttitudeDecoder {
    pub fn new(layout: &Layout, hints: &ImportHints) -> Result<Self, FileError> {
        let is_scalar_first = match (layout.form, hints.order) {
            (ColumnForm::UnorderedQuaternion, QuaternionOrder::Auto) => {
                return Err(FileError::ambiguous(
                    Ambiguity::Order,
                    "nothing says which of the quaternion's four columns is its scalar",
                ));
            }
            (ColumnForm::NumberedQuaternion { is_scalar_first }, QuaternionOrder::Auto) => is_scalar_first,
            (form, order) => form != ColumnForm::LetteredQuaternion && order == QuaternionOrder::Wxyz,
        };
        let angle_scales = match layout.form {
            ColumnForm::EulerAngles => {
                angle_scales(layout, &layout.attitude).or(hinted_angle_scale(hints).map(Vector::repeat))
            }
            _ => Some(Vector::zeros()),
        };
        let angle_scales = angle_scales
            .ok_or_else(|| FileError::ambiguous(Ambiguity::AngleUnit, "roll, pitch and yaw have no unit"))?;
        if hints.direction == RotationDirection::Auto
            && (layout.form == ColumnForm::Matrix || layout.headings[layout.attitude[0]].names_direction)
        {
            return Err(FileError::ambiguous(
                Ambiguity::Direction,
                "columns like these are used both for an attitude and for its inverse",
            ));
        }
        Ok(Self {
            form: layout.form,
            is_scalar_first,
            angle_scales,
            is_inverse: hints.direction == RotationDirection::BodyToReference,
        })
    }

    pub fn attitude(&self, values: &[f64], hints: &ImportHints) -> Result<Rotation, FileError> {
        let vector = Vector::from_row_slice(&values[..3]);
        let attitude = match self.form {
            ColumnForm::Mrp => from_mrp(&vector),
            ColumnForm::EulerAngles => {
                hints.sequence.rotation_from_roll_pitch_yaw(&vector.component_mul(&self.angle_scales))
            }
            ColumnForm::Matrix => rows::attitude_from_dcm(values)?,
            _ if self.is_scalar_first => rows::attitude_from_quaternion(rows::scalar_first(values))?,
            _ => rows::attitude_from_quaternion(rows::scalar_last(values))?,
        };
        Ok(if self.is_inverse { attitude.inverse() } else { attitude })
    }

    /// The attitude representation, in words.
    pub fn description(&self, hints: &ImportHints) -> String {
        match self.form {
            ColumnForm::LetteredQuaternion => "quaternions".to_owned(),
            ColumnForm::Mrp => "MRPs".to_owned(),
            ColumnForm::EulerAngles => format!("roll, pitch and yaw in the sequence {}", hints.sequence),
            ColumnForm::Matrix => "matrices".to_owned(),
            _ => format!("quaternions with the scalar {}", if self.is_scalar_first { "first" } else { "last" }),
        }
    }
}
