//! The signals that a user's law plots as it runs.

use std::sync::Mutex;

use crate::attitude::Vector;
use crate::host::lock_ignoring_poison;
use crate::quantity::{Readout, Unit};

const MAX_PLOTS: usize = 16;

/// The latest value of one plotted signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlottedSignal {
    pub readout: &'static Readout,
    /// A scalar signal is held in the x component.
    pub value: Vector,
}

#[derive(Debug, thiserror::Error)]
pub enum SignalError {
    #[error("the plot \"{0}\" cannot be both a number and a vector")]
    TwoShapes(String),
    #[error("a law may have at most {MAX_PLOTS} plots")]
    TooMany,
    #[error("a plot's name must be one line of 1 to 40 characters")]
    Name,
}

/// Stores a signal's latest value. `width` is 1 for a number and 3 for a vector. A non-finite value is ignored.
pub fn store(plotted: &mut Vec<PlottedSignal>, name: &str, value: Vector, width: usize) -> Result<(), SignalError> {
    let is_full = plotted.len() == MAX_PLOTS;
    match plotted.iter_mut().find(|known| known.readout.title == name) {
        _ if !value.iter().all(|part| part.is_finite()) => {}
        Some(known) if known.readout.columns.len() == width => known.value = value,
        Some(_) => return Err(SignalError::TwoShapes(name.to_owned())),
        None if is_full => return Err(SignalError::TooMany),
        None if name.trim().is_empty() || name.chars().count() > 40 || name.contains(char::is_control) => {
            return Err(SignalError::Name);
        }
        None => plotted.push(PlottedSignal { readout: readout(name, width), value }),
    }
    Ok(())
}

/// The readout of this name. It is leaked once for each name, so that it is `'static` like a built-in law's.
fn readout(name: &str, width: usize) -> &'static Readout {
    static KNOWN: Mutex<Vec<&Readout>> = Mutex::new(Vec::new());
    let mut known = lock_ignoring_poison(&KNOWN);
    known.iter().copied().find(|it| it.title == name && it.columns.len() == width).unwrap_or_else(|| {
        let title = &*name.to_owned().leak();
        let axes = || ["x", "y", "z"].map(|axis| &*format!("{name}_{axis}").leak()).into();
        let columns: Vec<_> = if width == 1 { vec![title] } else { axes() };
        let help = "A signal that the law passes to `plot`. It is held between calls.";
        known.push(Box::leak(Box::new(Readout::new(Readout::SCRIPTED, title, Unit::NONE, columns.leak(), help))));
        known[known.len() - 1]
    })
}
