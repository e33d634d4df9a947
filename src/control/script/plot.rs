//! The script function `plot("name", value)`.

use std::cell::RefCell;

use rhai::{Dynamic, Engine, EvalAltResult};

use super::values;
use crate::attitude::Vector;
use crate::control::PlottedSignal;
use crate::control::plotted::{SignalError, store};

thread_local!(static PLOTTED: RefCell<Vec<PlottedSignal>> = RefCell::default());

/// Swaps a law's plotted signals with the thread-local list. Call it before the script runs, and again after.
pub fn swap(plotted: &mut Vec<PlottedSignal>) {
    PLOTTED.with_borrow_mut(|lent| std::mem::swap(lent, plotted));
}

pub fn number(name: &str, value: f64) -> Result<(), SignalError> {
    PLOTTED.with_borrow_mut(|plotted| store(plotted, name, Vector::repeat(value), 1))
}

pub fn vector(name: &str, value: Vector) -> Result<(), SignalError> {
    PLOTTED.with_borrow_mut(|plotted| store(plotted, name, value, 3))
}

pub fn register(engine: &mut Engine) {
    engine.register_fn("plot", |name: &str, value: Dynamic| -> Result<(), Box<EvalAltResult>> {
        let kept = match (values::number(&value), values::vector(&value)) {
            (Some(value), _) => number(name, value),
            (_, Some(value)) => vector(name, value),
            _ => return Err("`plot` takes a number or a vector; for a matrix, plot `diag` of it".into()),
        };
        kept.map_err(|error| error.to_string().into())
    });
}
