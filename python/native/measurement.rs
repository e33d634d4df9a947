//! The measurement `m` that a Python law receives. Each array is a new copy, so a law may keep or change it.

use std::sync::Mutex;

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use slewlab::bindings::{self, PlotValue, PlottedSignal, Vector, lock_ignoring_poison};

use crate::calling::LawError;
use crate::law;

/// A control law's input at each call, in SI units and body axes. A script receives the same.
#[pyclass(frozen, module = "slewlab")]
pub struct Measurement {
    input: bindings::Measurement,
    plotted: Mutex<Vec<PlottedSignal>>,
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

fn array(py: Python, vector: Vector) -> Array {
    PyArray1::from_slice(py, vector.as_slice())
}

impl Measurement {
    /// Wraps a measurement. It holds the law's plotted values until [`Self::take_plots`] takes them back.
    pub fn new(input: bindings::Measurement, plotted: Vec<PlottedSignal>) -> Self {
        Self { input, plotted: Mutex::new(plotted) }
    }

    pub fn take_plots(&self) -> Vec<PlottedSignal> {
        std::mem::take(&mut lock_ignoring_poison(&self.plotted))
    }
}

#[pymethods]
impl Measurement {
    /// The time, s.
    #[getter]
    fn t(&self) -> f64 {
        self.input.time
    }

    /// The control period, s.
    #[getter]
    fn dt(&self) -> f64 {
        self.input.period
    }

    /// ω, the measured body rate, rad/s.
    #[getter]
    fn rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.body_rate)
    }

    /// δω, the measured rate error, rad/s.
    #[getter]
    fn rate_error<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.rate)
    }

    /// σ, the attitude error as modified Rodrigues parameters.
    #[getter]
    fn mrp<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.mrp())
    }

    /// ε, the vector part of the error quaternion.
    #[getter]
    fn error_vector<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.vector())
    }

    /// η, the scalar part of the error quaternion.
    #[getter]
    fn error_scalar(&self) -> f64 {
        self.input.error.scalar()
    }

    /// Cω_r, the reference's angular velocity in body axes, rad/s.
    #[getter]
    fn reference_rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.reference_rate)
    }

    /// Cω̇_r, the reference's angular acceleration in body axes, rad/s².
    #[getter]
    fn reference_acceleration<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.input.error.reference_acceleration)
    }

    /// Ĵ, the assumed inertia matrix, 3 × 3, kg m².
    #[getter]
    fn inertia<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        PyArray1::from_slice(py, self.input.inertia.transpose().as_slice()).reshape([3, 3])
    }

    /// Adds a number or a vector to the run's columns and plots. The value is held between calls.
    fn plot(&self, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
        let numbers = law::numbers(value)?;
        let plot = match &numbers {
            Some((shape, values)) if shape.is_empty() => PlotValue::Number(values[0]),
            Some((shape, values)) if shape == &[3] => PlotValue::Vector(Vector::from_column_slice(values)),
            _ => return Err(LawError::new_err("`plot` takes a number or three; for a matrix, plot its diagonal")),
        };
        plot.add_to(name, &mut lock_ignoring_poison(&self.plotted))
            .map_err(|error| LawError::new_err(error.to_string()))
    }

    fn __repr__(&self) -> String {
        let error = &self.input.error;
        format!(
            "Measurement(t={:?}, mrp={:?}, rate_error={:?}, …)",
            self.t(),
            error.mrp().as_slice(),
            error.rate.as_slice()
        )
    }
}
