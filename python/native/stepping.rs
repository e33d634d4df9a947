//! The native `Loop` class: one run of a control loop that Python closes.

use pyo3::prelude::*;
use slewlab::bindings;

use crate::calling::{call_without_gil, to_exception};
use crate::law;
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
        let torque = law::torque(torque, &self.name, self.inner.measurement().time)?;
        let plotted = self.measurement.get().take_plots();
        let stepped = call_without_gil(py, |cancel| self.inner.step(torque, &plotted, cancel));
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

    #[getter]
    fn nominal_torque(&self) -> f64 {
        self.inner.nominal_torque()
    }

    #[getter]
    fn nominal_rate(&self) -> f64 {
        self.inner.nominal_rate()
    }

    fn results<'py>(&mut self, py: Python<'py>) -> PyResult<Flights<'py>> {
        flights(py, call_without_gil(py, |cancel| self.inner.results(cancel))?)
    }
}
