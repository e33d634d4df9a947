//! Adapts a control law written in Python to the simulation's external controller.

use std::sync::Arc;

use numpy::{PyArray1, PyArrayDescrMethods, PyArrayDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use slewlab::bindings::{self, ControllerFactory, ExternalController, PlottedSignal, Vector};

use crate::calling::{LawError, PendingError};
use crate::measurement::Measurement;

/// A Python law that has been instantiated for one run.
struct LawInstance {
    /// The function from a measurement to a torque.
    torque: Py<PyAny>,
    /// The object whose `state` attribute, if it has one, is the law's state vector.
    owner: Py<PyAny>,
}

/// The external controller that calls a Python law.
struct Law {
    name: String,
    /// The law's instance; `None` if creating it raised an exception.
    instance: Option<LawInstance>,
    pending: PendingError,
}

/// A factory that calls `instantiate` to create the law afresh for each run.
pub fn factory(name: String, instantiate: Py<PyAny>, pending: PendingError) -> ControllerFactory {
    let controller = name.clone();
    let new_controller = move || {
        let instance = pending.run_with_gil(|py| instantiate.call0(py)?.extract(py));
        let instance = instance.map(|(torque, owner)| LawInstance { torque, owner });
        Box::new(Law { name: name.clone(), instance, pending: pending.clone() }) as Box<dyn ExternalController>
    };
    ControllerFactory { controller, new_controller: Arc::new(new_controller) }
}

impl ExternalController for Law {
    fn torque(&mut self, input: &bindings::Measurement, plotted: &mut Vec<PlottedSignal>) -> Option<Vector> {
        let instance = self.instance.as_ref()?;
        self.pending.run_with_gil(|py| {
            let measurement = Bound::new(py, Measurement::new(*input, std::mem::take(plotted)))?;
            let returned = instance.torque.bind(py).call1((&measurement,)).inspect_err(|error| {
                // Python 3.10 has no `add_note`, so a failure is ignored.
                _ = error
                    .value(py)
                    .call_method1("add_note", (format!("In the law `{}`, at t = {} s.", self.name, input.time),));
            })?;
            *plotted = measurement.get().take_plots();
            torque(&returned, &self.name, input.time)
        })
    }

    fn visit_state(&mut self, visit: &mut dyn FnMut(&mut [f64])) {
        let Some(instance) = &self.instance else { return };
        self.pending.run_with_gil(|py| {
            let state = instance.owner.bind(py).getattr_opt("state")?;
            if let Some(state) = state.as_ref().and_then(|state| state.cast::<PyArrayDyn<f64>>().ok())
                && let Ok(mut state) = state.try_readwrite()
                && let Ok(numbers) = state.as_slice_mut()
            {
                visit(numbers);
            }
            Ok(())
        });
    }
}

/// The shape of anything that NumPy reads as real numbers, with the numbers themselves if there are at most three.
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
    let values =
        if array.len() <= 3 { array.call_method0("ravel")?.call_method0("tolist")?.extract()? } else { Vec::new() };
    Ok(Some((array.shape().to_vec(), values)))
}

/// Converts a law's return value to a torque, which must be three finite numbers.
pub fn torque(returned: &Bound<PyAny>, law: &str, time: f64) -> PyResult<Vector> {
    let fail = |value: String| {
        LawError::new_err(format!("the law `{law}` gave {value} at t = {time} s; a torque is three finite numbers"))
    };
    let fast_path = returned.cast::<PyArray1<f64>>().ok().filter(|array| array.len() == 3);
    let values = match fast_path.and_then(|array| array.to_vec().ok()) {
        Some(values) => values,
        None => match numbers(returned)? {
            Some((shape, values)) if shape == [3] => values,
            Some((shape, _)) if shape.is_empty() => return Err(fail("one number".to_owned())),
            Some((shape, _)) => {
                let shape = pyo3::types::PyTuple::new(returned.py(), shape)?;
                return Err(fail(format!("an array of shape {shape}")));
            }
            None if returned.is_none() => return Err(fail("None".to_owned())),
            None => return Err(fail(format!("a `{}` that is not real numbers", returned.get_type().name()?))),
        },
    };
    if values.iter().all(|part| part.is_finite()) {
        Ok(Vector::from_column_slice(&values))
    } else {
        Err(fail(format!("{values:?}")))
    }
}
