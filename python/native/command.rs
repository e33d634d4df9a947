//! Converts what a Python law returns, a torque or a mapping, to a command.

use numpy::{PyArray1, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyMapping, PyTuple};
use slewlab::bindings::{Choice, DirectCommand, MAX_PER_KIND, Measurement, Term, TorqueCommand, Vector};

use crate::calling::LawError;

/// A mapping's keys, besides the names of the terms.
const KEYS: [&str; 4] = ["torque", "dipole", "wheel_torques", "gimbal_rates"];

/// The shape of anything that NumPy reads as real numbers, with the numbers themselves if a command can have so many.
pub fn numbers(value: &Bound<PyAny>) -> PyResult<Option<(Vec<usize>, Vec<f64>)>> {
    let py = value.py();
    let array = match py.import("numpy")?.call_method1("asarray", (value,)) {
        Err(error) if error.is_instance_of::<PyValueError>(py) || error.is_instance_of::<PyTypeError>(py) => {
            return Ok(None);
        }
        other => other?.cast_into::<PyUntypedArray>()?,
    };
    if !b"fiu".contains(&array.dtype().kind()) {
        return Ok(None);
    }
    let values = match array.len() {
        ..=MAX_PER_KIND => array.call_method0("ravel")?.call_method0("tolist")?.extract()?,
        _ => Vec::new(),
    };
    Ok(Some((array.shape().to_vec(), values)))
}

/// Converts the value that `law` returned for this measurement, and checks that the spacecraft can obey it.
pub fn convert(returned: &Bound<PyAny>, law: &str, measurement: &Measurement) -> PyResult<TorqueCommand> {
    let call = Call { law, measurement };
    // The test for a mapping calls into Python, so the usual types of a torque skip it.
    let is_sequence = returned.is_instance_of::<PyUntypedArray>()
        || returned.is_instance_of::<PyList>()
        || returned.is_instance_of::<PyTuple>();
    if !is_sequence && let Ok(mapping) = returned.cast::<PyMapping>() {
        return call.mapping(mapping);
    }
    call.vector(returned, None).map(TorqueCommand::without_terms)
}

/// One call of a law, which an error names.
struct Call<'a> {
    law: &'a str,
    measurement: &'a Measurement,
}

impl Call<'_> {
    fn error(&self, given: &str, rule: &str) -> PyErr {
        LawError::new_err(format!("the law `{}` gave {given} at t = {} s; {rule}", self.law, self.measurement.time))
    }

    fn mapping(&self, mapping: &Bound<PyMapping>) -> PyResult<TorqueCommand> {
        let mut command = TorqueCommand::default();
        let mut direct = DirectCommand::default();
        for item in mapping.items()? {
            let (key, value): (Bound<PyAny>, Bound<PyAny>) = item.extract()?;
            let name = key.str()?;
            match name.to_str()? {
                name @ "dipole" => direct.dipole = Some(self.vector(&value, Some(name))?),
                name @ "wheel_torques" => direct.wheel_torques = Some(self.list(&value, name)?),
                name @ "gimbal_rates" => direct.gimbal_rates = Some(self.list(&value, name)?),
                name @ "torque" => {
                    command.torque += self.vector(&value, Some(name))?;
                    direct.has_torque = true;
                }
                name => {
                    let term = Term::ALL.iter().find(|term| term.name() == name).ok_or_else(|| {
                        let keys = [&KEYS[..], Term::NAMES].concat().join("`, `");
                        self.error(&format!("the key `{name:.40}`"), &format!("a mapping may have `{keys}`"))
                    })?;
                    command = command.plus_term(*term, self.vector(&value, Some(name))?);
                    direct.has_torque = true;
                }
            }
        }
        if direct.dipole.is_some() || direct.wheel_torques.is_some() || direct.gimbal_rates.is_some() {
            let checked = self.measurement.actuators.check(&direct);
            checked.map_err(|error| self.error("a command that cannot be obeyed", &error.to_string()))?;
            command.direct = Some(Box::new(direct));
        }
        Ok(command)
    }

    /// Reads three finite numbers: the value of a mapping's `key`, or else a bare torque.
    fn vector(&self, value: &Bound<PyAny>, key: Option<&str>) -> PyResult<Vector> {
        let values = finite_numbers(value, |count| count == 3)?.map_err(|given| match key {
            Some(key) => self.error(&given, &format!("`{key}` is three finite numbers")),
            None => self.error(&given, "a torque is three finite numbers"),
        })?;
        Ok(Vector::from_column_slice(&values))
    }

    /// Reads a finite number for each reaction wheel or CMG.
    fn list(&self, value: &Bound<PyAny>, key: &str) -> PyResult<Vec<f64>> {
        finite_numbers(value, |count| count <= MAX_PER_KIND)?.map_err(|given| {
            self.error(&given, &format!("`{key}` is a finite number for each device, and at most {MAX_PER_KIND}"))
        })
    }
}

/// The finite numbers of a one-dimensional `value` whose length `fits`, or else a description of the value.
fn finite_numbers(value: &Bound<PyAny>, fits: impl Fn(usize) -> bool) -> PyResult<Result<Vec<f64>, String>> {
    let fast_path = value.cast::<PyArray1<f64>>().ok().filter(|array| fits(array.len()));
    let values = match fast_path.and_then(|array| array.to_vec().ok()) {
        Some(values) => values,
        None => match numbers(value)? {
            Some((shape, values)) if shape.len() == 1 && fits(shape[0]) => values,
            Some((shape, _)) if shape.is_empty() => return Ok(Err("one number".to_owned())),
            Some((shape, _)) => return Ok(Err(format!("an array of shape {}", PyTuple::new(value.py(), shape)?))),
            None if value.is_none() => return Ok(Err("None".to_owned())),
            None => return Ok(Err(format!("a `{}` that is not real numbers", value.get_type().name()?))),
        },
    };
    Ok(if values.iter().all(|part| part.is_finite()) { Ok(values) } else { Err(format!("{values:?}")) })
}
