//! Adapts a control law written in Python to the simulation's external controller.

use std::sync::Arc;

use numpy::{PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;
use slewlab::bindings::{self, ControllerFactory, ExternalController, PlottedSignal, TorqueCommand};

use crate::calling::PendingError;
use crate::command;
use crate::measurement::Measurement;

/// A Python law that has been instantiated for one run.
struct LawInstance {
    /// The function from a measurement to a command.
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
    fn command(&mut self, input: &bindings::Measurement, plotted: &mut Vec<PlottedSignal>) -> Option<TorqueCommand> {
        let instance = self.instance.as_ref()?;
        self.pending.run_with_gil(|py| {
            let measurement = Bound::new(py, Measurement::new(input.clone(), std::mem::take(plotted)))?;
            let returned = instance.torque.bind(py).call1((&measurement,)).inspect_err(|error| {
                // Python 3.10 has no `add_note`, so a failure is ignored.
                _ = error
                    .value(py)
                    .call_method1("add_note", (format!("In the law `{}`, at t = {} s.", self.name, input.time),));
            })?;
            *plotted = measurement.get().take_plots();
            command::convert(&returned, &self.name, input)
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
