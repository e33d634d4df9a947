//! Calling long work: it stops for Ctrl-C and for a law that fails, and its errors become exceptions.

use std::sync::{Arc, Mutex};

use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use slewlab::bindings::{Crew, Error, Watch, locked};

use crate::pilot;

create_exception!(slewlab, SceneError, PyValueError, "A mistake in a scene, or something that cannot be done with it.");
create_exception!(slewlab, LawError, PyValueError, "A law has given something that is not a torque.");

/// Each with a function that starts it.
pub type Laws = Vec<(String, Py<PyAny>)>;

/// Where the first exception waits until the simulation has returned.
#[derive(Clone, Default)]
pub struct Raised(Arc<Mutex<Option<PyErr>>>);

impl Raised {
    pub fn is_set(&self) -> bool {
        locked(&self.0).is_some()
    }

    /// It does nothing once there has been an exception.
    pub fn attempt<T>(&self, work: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.is_set() {
            return None;
        }
        Python::attach(work).map_err(|error| *locked(&self.0) = Some(error)).ok()
    }

    pub fn watch<T>(&self, work: impl FnOnce(&mut Watch) -> Result<T, Error>) -> PyResult<T> {
        let outcome = work(&mut Watch::new(&|| self.attempt(|py| py.check_signals()).is_some()));
        let raised = locked(&self.0).take();
        raised.map_or_else(|| outcome.map_err(exception), Err)
    }
}

pub fn exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Scene(_) | Error::Refused(_) => SceneError::new_err(message),
        Error::Write(_) => PyOSError::new_err(message),
        Error::Stopped => PyRuntimeError::new_err(message),
    }
}

/// Without the GIL.
pub fn call<T: Send>(py: Python, work: impl FnOnce(&mut Watch) -> Result<T, Error> + Send) -> PyResult<T> {
    py.detach(|| Raised::default().watch(work))
}

/// The GIL is kept if there is a law, which would otherwise wait for it at each call.
pub fn call_with<T: Send>(
    py: Python,
    laws: Laws,
    work: impl FnOnce(&[Crew], &mut Watch) -> Result<T, Error> + Send,
) -> PyResult<T> {
    if laws.is_empty() {
        return call(py, |watch| work(&[], watch));
    }
    let raised = Raised::default();
    let crews: Vec<_> = laws.into_iter().map(|(name, start)| pilot::crew(name, start, raised.clone())).collect();
    raised.watch(|watch| work(&crews, watch))
}
