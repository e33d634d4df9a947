//! The native `Loop` class: one run of a control loop that Python closes.

use std::collections::HashMap;

use pyo3::prelude::*;
use slewlab::bindings;

use crate::calling::{call_without_gil, to_exception};
use crate::command;
use crate::measurement::Measurement;
use crate::scene::{Flights, Scene, flights};

#[pyclass(module = "slewlab._native")]
pub struct Loop {
    name: String,
    inner: bindings::SteppedLoop,
    #[pyo3(get)]
    measurement: Py<Measurement>,
}

#[pymethods]
impl Loop {
    #[new]
    fn new(py: Python, scene: &Scene, name: String) -> PyResult<Self> {
        let inner = bindings::SteppedLoop::new(&scene.0, &name).map_err(to_exception)?;
        let measurement = Py::new(py, Measurement::new(inner.measurement(), Vec::new()))?;
        Ok(Self { name, inner, measurement })
    }

    fn step(&mut self, py: Python, torque: &Bound<PyAny>) -> PyResult<Py<Measurement>> {
        let command = command::convert(torque, &self.name, &self.measurement.get().input)?;
        let plotted = self.measurement.get().take_plots();
        let stepped = call_without_gil(py, |cancel| self.inner.step(command, &plotted, cancel));
        self.measurement = Py::new(py, Measurement::new(self.inner.measurement(), plotted))?;
        stepped.map(|()| self.measurement.clone_ref(py))
    }

    #[getter]
    fn done(&self) -> bool {
        self.inner.is_done()
    }

    #[getter]
    fn diverged(&self) -> bool {
        self.inner.has_diverged()
    }

    #[getter]
    fn error_angle(&self) -> f64 {
        self.inner.error_angle()
    }

    /// The nominal size of each quantity, by its name. Those of a device that is not aboard are left out.
    #[getter]
    fn nominal_sizes(&self) -> HashMap<&'static str, f64> {
        let sizes = self.inner.nominal_sizes();
        let all = [
            ("torque", Some(sizes.torque)),
            ("rate", Some(sizes.rate)),
            ("momentum", Some(sizes.momentum)),
            ("field", Some(sizes.field)),
            ("dipole", sizes.dipole),
            ("wheel_torques", sizes.wheel_torque),
            ("wheel_speeds", sizes.wheel_speed),
            ("gimbal_rates", sizes.gimbal_rate),
        ];
        all.into_iter().filter_map(|(name, size)| Some((name, size?))).collect()
    }

    #[getter]
    fn mode_names(&self) -> Vec<String> {
        self.inner.mode_names()
    }

    fn results<'py>(&mut self, py: Python<'py>) -> PyResult<Flights<'py>> {
        flights(py, call_without_gil(py, |cancel| self.inner.results(cancel))?)
    }
}
