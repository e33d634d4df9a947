//! Each scene key's declaration with its parsed value. The window builds its widgets from these.

use crate::attitude::{Matrix, Rotation, Vector};
use crate::plant::device::AxisLayout;
use crate::quantity::{Choice, Key, KeySegment, Param, Sizing};

/// A declared key, with its value in one table of a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    /// The key's table, as `--set` names it: "sensors", "controller.rls".
    pub table: Key,
    pub param: &'static Param,
    pub value: Value,
    /// A typical magnitude in this scene, which sets the slider's range.
    pub typical: f64,
    /// Whether the scene's text gives the key, rather than leaving it to its default.
    pub is_stated: bool,
}

/// A key's value, in SI units.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// A limit or a bound that may be left out.
    Optional(Option<f64>),
    Integer(u64),
    Vector(Vector),
    /// A gain that is stated for each body axis.
    PerAxis(Vector),
    Symmetric(Matrix),
    Matrix(Matrix),
    Attitude(Rotation),
    Flag(bool),
    Choice {
        names: &'static [&'static str],
        index: usize,
    },
    Text(String),
    Strings(Vec<String>),
    /// A formula of time for each component. It is empty if another key of the table holds the formulas.
    Formulas(Vec<String>),
    /// One number for each unit of a device, such as each reaction wheel.
    Numbers(Vec<f64>),
    Flags(Vec<bool>),
    /// Directions, as they are written. `chosen` is the layout that they are named by, if any.
    Axes {
        layouts: &'static [AxisLayout],
        chosen: Option<usize>,
        axes: Vec<Vector>,
    },
    /// A value whose type depends on other keys.
    Any,
}

impl Setting {
    /// The full dotted key, such as `controller.pd.k1`.
    pub fn key(&self) -> Key {
        self.table.child_for(self.param)
    }

    /// Whether the value is a default that may have been sized from the spacecraft's inertia.
    pub fn is_sized_from_inertia(&self) -> bool {
        let is_sized = match (self.param.sizing, &self.value) {
            (Sizing::ByType, Value::Number(number)) => *number != 0.0,
            (Sizing::ByType, Value::Formulas(texts)) => !texts.is_empty(),
            (Sizing::ByType, other) => matches!(other, Value::Symmetric(_)),
            (sizing, _) => sizing == Sizing::FromInertia,
        };
        is_sized && !self.is_stated
    }

    /// A setting of one number for each body axis, if this is a gain that is stated for each.
    pub fn split_by_axis(&self) -> Option<[Self; 3]> {
        let Value::PerAxis(axes) = self.value else { return None };
        Some([0, 1, 2].map(|axis| Self { value: Value::Number(axes[axis]), ..self.clone() }))
    }

    /// Whether the last segment of the key is `part`.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is(&self, part: KeySegment) -> bool {
        self.param.key == part.name()
    }
}
