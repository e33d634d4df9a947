//! Conversion of a row's numbers to an attitude.

use super::layout::{ColumnRepresentation, Layout};
use crate::attitude::{Rotation, Vector, from_mrp};
use crate::attitude_files::{Ambiguity, AngleUnit, FileError, ImportOptions, QuaternionOrder, RotationDirection, rows};

pub const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// How to interpret a row's attitude cells, with every ambiguity resolved.
pub struct AttitudeDecoder {
    form: ColumnRepresentation,
    is_scalar_first: bool,
    /// The factor that converts each Euler angle to radians.
    angle_scales: Vector,
    is_inverse: bool,
}

/// The factor to radians of the angle unit that the user gave, if any.
pub fn hinted_angle_scale(options: &ImportOptions) -> Option<f64> {
    (options.angle_unit != AngleUnit::Auto).then_some(if options.angle_unit == AngleUnit::Degrees {
        DEGREE
    } else {
        1.0
    })
}

/// The factor to radians of each of three columns. A unit that only one column states applies to all three.
pub fn angle_scales(layout: &Layout, columns: &[usize]) -> Option<Vector> {
    let any = columns.iter().find_map(|column| layout.headings[*column].angle_unit)?;
    Some(Vector::from_fn(|axis, _| layout.headings[columns[axis]].angle_unit.unwrap_or(any)))
}

impl AttitudeDecoder {
    pub fn new(layout: &Layout, options: &ImportOptions) -> Result<Self, FileError> {
        let is_scalar_first = match (layout.form, options.order) {
            (ColumnRepresentation::UnknownOrderQuaternion, QuaternionOrder::Auto) => {
                return Err(FileError::needs_option(
                    Ambiguity::Order,
                    "nothing says which of the quaternion's four columns is its scalar",
                ));
            }
            (ColumnRepresentation::NumberedQuaternion { is_scalar_first }, QuaternionOrder::Auto) => is_scalar_first,
            (form, order) => form != ColumnRepresentation::NamedScalarQuaternion && order == QuaternionOrder::Wxyz,
        };
        let angle_scales = match layout.form {
            ColumnRepresentation::EulerAngles => {
                angle_scales(layout, &layout.attitude).or(hinted_angle_scale(options).map(Vector::repeat))
            }
            _ => Some(Vector::zeros()),
        };
        let angle_scales = angle_scales
            .ok_or_else(|| FileError::needs_option(Ambiguity::AngleUnit, "roll, pitch and yaw have no unit"))?;
        if options.direction == RotationDirection::Auto
            && (layout.form == ColumnRepresentation::Matrix || layout.headings[layout.attitude[0]].names_direction)
        {
            return Err(FileError::needs_option(
                Ambiguity::Direction,
                "columns like these are used both for an attitude and for its inverse",
            ));
        }
        Ok(Self {
            form: layout.form,
            is_scalar_first,
            angle_scales,
            is_inverse: options.direction == RotationDirection::BodyToReference,
        })
    }

    pub fn attitude(&self, values: &[f64], options: &ImportOptions) -> Result<Rotation, FileError> {
        let vector = Vector::from_row_slice(&values[..3]);
        let attitude = match self.form {
            ColumnRepresentation::Mrp => from_mrp(&vector),
            ColumnRepresentation::EulerAngles => {
                options.sequence.rotation_from_roll_pitch_yaw(&vector.component_mul(&self.angle_scales))
            }
            ColumnRepresentation::Matrix => rows::attitude_from_dcm(values)?,
            _ if self.is_scalar_first => rows::attitude_from_quaternion(rows::scalar_first(values))?,
            _ => rows::attitude_from_quaternion(rows::scalar_last(values))?,
        };
        Ok(if self.is_inverse { attitude.inverse() } else { attitude })
    }

    /// The attitude representation, in words.
    pub fn description(&self, options: &ImportOptions) -> String {
        match self.form {
            ColumnRepresentation::NamedScalarQuaternion => "quaternions".to_owned(),
            ColumnRepresentation::Mrp => "MRPs".to_owned(),
            ColumnRepresentation::EulerAngles => format!("roll, pitch and yaw in the sequence {}", options.sequence),
            ColumnRepresentation::Matrix => "matrices".to_owned(),
            _ => format!("quaternions with the scalar {}", if self.is_scalar_first { "first" } else { "last" }),
        }
    }
}
