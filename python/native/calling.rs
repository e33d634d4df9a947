//! Calls long work from Python: Ctrl-C or a failing control law stops it, and its errors become exceptions.

use std::sync::{Arc, Mutex};

use pyo3::create_exception;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use slewlab::bindings::{CancelCheck, ControllerFactory, Error, lock_ignoring_poison};

use crate::law;

create_exception!(slewlab, SceneError, PyValueError, "An error in a scene, or a request that the scene cannot meet.");
create_exception!(slewlab, LawError, PyValueError, "A control law has returned an invalid command.");

/// Python control laws, each as its controller's name and a function that instantiates it.
pub type Laws = Vec<(String, Py<PyAny>)>;

/// Holds the first Python exception until the simulation has returned.
#[derive(Clone, Default)]
pub struct PendingError(Arc<Mutex<Option<PyErr>>>);

impl PendingError {
    pub fn is_set(&self) -> bool {
        lock_ignoring_poison(&self.0).is_some()
    }

    /// Runs `work` with the GIL, and keeps any exception. It does nothing once there has been one.
    pub fn run_with_gil<T>(&self, work: impl FnOnce(Python) -> PyResult<T>) -> Option<T> {
        if self.is_set() {
            return None;
        }
        Python::attach(work).map_err(|error| *lock_ignoring_poison(&self.0) = Some(error)).ok()
    }

    /// Runs `work`, which is cancelled by Ctrl-C or by an exception, and then raises that exception.
    pub fn run_cancellable<T>(&self, work: impl FnOnce(&mut CancelCheck) -> Result<T, Error>) -> PyResult<T> {
        let outcome = work(&mut CancelCheck::new(&|| self.run_with_gil(|py| py.check_signals()).is_some()));
        let pending = lock_ignoring_poison(&self.0).take();
        pending.map_or_else(|| outcome.map_err(to_exception), Err)
    }
}

/// Converts an error to the Python exception of the matching class.
pub fn to_exception(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Scene(_) | Error::Invalid(_) => SceneError::new_err(message),
        Error::Write(_) => PyOSError::new_err(message),
        Error::Cancelled => PyRuntimeError::new_err(message),
    }
}

/// Runs `work` with the GIL released.
pub fn call_without_gil<T: Send>(
    py: Python,
    work: impl FnOnce(&mut CancelCheck) -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(|| PendingError::default().run_cancellable(work))
}

/// Runs `work` with a controller factory for each Python law. The GIL is held throughout if there is a law, which would
/// otherwise have to wait for the GIL at every control period.
pub fn call_with_laws<T: Send>(
    py: Python,
    laws: Laws,
    work: impl FnOnce(&[ControllerFactory], &mut CancelCheck) -> Result<T, Error> + Send,
) -> PyResult<T> {
    if laws.is_empty() {
        return call_without_gil(py, |cancel| work(&[], cancel));
    }
    let pending = PendingError::default();
    let factories: Vec<_> =
        laws.into_iter().map(|(name, instantiate)| law::factory(name, instantiate, pending.clone())).collect();
    pending.run_cancellable(|cancel| work(&factories, cancel))
}
