//! How a row's cells make an attitude.

use super::layout::{Form, Layout};
use crate::attitude::{Rotation, Vector, from_mrp};
use crate::ephemeris::{AngleUnit, Direction, Doubt, FileError, Hints, Order, rows};

pub const DEGREE: f64 = std::f64::consts::PI / 180.0;

/// How a row's attitude cells are to be taken, with every doubt settled.
pub struct Meaning {
    form: Form,
    is_scalar_first: bool,
    /// To radians, for each angle.
    sizes: Vector,
    is_inverse: bool,
}

pub fn hinted_size(hints: &Hints) -> Option<f64> {
    (hints.angle_unit != AngleUnit::Auto).then_some(if hints.angle_unit == AngleUnit::Degrees { DEGREE } else { 1.0 })
}

/// A unit that is given once serves all three.
pub fn sizes(layout: &Layout, columns: &[usize]) -> Option<Vector> {
    let any = columns.iter().find_map(|at| layout.headings[*at].angle_unit)?;
    Some(Vector::from_fn(|axis, _| layout.headings[columns[axis]].angle_unit.unwrap_or(any)))
}

impl Meaning {
    pub fn new(layout: &Layout, hints: &Hints) -> Result<Self, FileError> {
        let is_scalar_first = match (layout.form, hints.order) {
            (Form::Unordered, Order::Auto) => {
                return Err(FileError::doubt(
                    Doubt::Order,
                    "nothing says which of the quaternion's four columns is its scalar",
                ));
            }
            (Form::Numbered { is_scalar_first }, Order::Auto) => is_scalar_first,
            (form, order) => form != Form::Lettered && order == Order::Wxyz,
        };
        let sizes = match layout.form {
            Form::Angles => sizes(layout, &layout.attitude).or(hinted_size(hints).map(Vector::repeat)),
            _ => Some(Vector::zeros()),
        };
        let sizes = sizes.ok_or_else(|| FileError::doubt(Doubt::AngleUnit, "roll, pitch and yaw have no unit"))?;
        if hints.direction == Direction::Auto
            && (layout.form == Form::Matrix || layout.headings[layout.attitude[0]].names_direction)
        {
            return Err(FileError::doubt(
                Doubt::Direction,
                "columns like these are used both for an attitude and for its inverse",
            ));
        }
        Ok(Self {
            form: layout.form,
            is_scalar_first,
            sizes,
            is_inverse: hints.direction == Direction::BodyToReference,
        })
    }

    pub fn attitude(&self, values: &[f64], hints: &Hints) -> Result<Rotation, FileError> {
        let vector = Vector::from_row_slice(&values[..3]);
        let attitude = match self.form {
            Form::Mrp => from_mrp(&vector),
            Form::Angles => hints.sequence.rotation_from_roll_pitch_yaw(&vector.component_mul(&self.sizes)),
            Form::Matrix => rows::matrix(values)?,
            _ if self.is_scalar_first => rows::unit(rows::scalar_first(values))?,
            _ => rows::unit(rows::scalar_last(values))?,
        };
        Ok(if self.is_inverse { attitude.inverse() } else { attitude })
    }

    pub fn words(&self, hints: &Hints) -> String {
        match self.form {
            Form::Lettered => "quaternions".to_owned(),
            Form::Mrp => "MRPs".to_owned(),
            Form::Angles => format!("roll, pitch and yaw in the sequence {}", hints.sequence),
            Form::Matrix => "matrices".to_owned(),
            _ => format!("quaternions with the scalar {}", if self.is_scalar_first { "first" } else { "last" }),
        }
    }
}
