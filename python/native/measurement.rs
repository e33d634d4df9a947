//! `m`, with arrays. Each is new, so a law may keep or change it.

use std::sync::Mutex;

use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use slewlab::bindings::{self, Plot, Plotted, Vector, locked};

use crate::calling::LawError;
use crate::pilot;

/// What a law is told at each call, in SI units and body axes. It is what a script is told.
#[pyclass(frozen, module = "slewlab")]
pub struct Measurement {
    told: bindings::Measurement,
    plotted: Mutex<Vec<Plotted>>,
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

fn array(py: Python, vector: Vector) -> Array {
    PyArray1::from_slice(py, vector.as_slice())
}

impl Measurement {
    /// It holds the law's plots until they are taken back.
    pub fn new(told: bindings::Measurement, plotted: Vec<Plotted>) -> Self {
        Self { told, plotted: Mutex::new(plotted) }
    }

    pub fn take_plots(&self) -> Vec<Plotted> {
        std::mem::take(&mut locked(&self.plotted))
    }
}

#[pymethods]
impl Measurement {
    /// The time, s.
    #[getter]
    fn t(&self) -> f64 {
        self.told.time
    }

    /// The control period, s.
    #[getter]
    fn dt(&self) -> f64 {
        self.told.period
    }

    /// ω, as measured.
    #[getter]
    fn rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.body_rate)
    }

    /// δω, as measured.
    #[getter]
    fn rate_error<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.rate)
    }

    /// σ, the attitude error as modified Rodrigues parameters.
    #[getter]
    fn mrp<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.mrp())
    }

    /// ε, the vector part of the error quaternion.
    #[getter]
    fn error_vector<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.vector())
    }

    /// η, its scalar part.
    #[getter]
    fn error_scalar(&self) -> f64 {
        self.told.error.scalar()
    }

    /// Cω_r
    #[getter]
    fn reference_rate<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.reference_rate)
    }

    /// Cω̇_r
    #[getter]
    fn reference_acceleration<'py>(&self, py: Python<'py>) -> Array<'py> {
        array(py, self.told.error.reference_acceleration)
    }

    /// Ĵ, the inertia that the law is told, 3 × 3.
    #[getter]
    fn inertia<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        PyArray1::from_slice(py, self.told.inertia.transpose().as_slice()).reshape([3, 3])
    }

    /// Adds a number or a vector to the flight's columns and plots. It is held between calls.
    fn plot(&self, name: &str, value: &Bound<PyAny>) -> PyResult<()> {
        let numbers = pilot::numbers(value)?;
        let plot = match &numbers {
            Some((shape, all)) if shape.is_empty() => Plot::Number(all[0]),
            Some((shape, all)) if shape == &[3] => Plot::Vector(Vector::from_column_slice(all)),
            _ => return Err(LawError::new_err("`plot` takes a number or three; for a matrix, plot its diagonal")),
        };
        plot.keep(name, &mut locked(&self.plotted)).map_err(|error| LawError::new_err(error.to_string()))
    }

    fn __repr__(&self) -> String {
        let error = &self.told.error;
        format!(
            "Measurement(t={:?}, mrp={:?}, rate_error={:?}, …)",
            self.t(),
            error.mrp().as_slice(),
            error.rate.as_slice()
        )
    }
}
