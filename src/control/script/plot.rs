//! `plot("name", value)`

use std::cell::RefCell;
use std::sync::Mutex;

use rhai::{Dynamic, Engine, EvalAltResult};

use super::algebra;
use crate::attitude::Vector;
use crate::control::{Plotted, Readout};
use crate::quantity::Unit;

const MOST_PLOTS: usize = 16;

thread_local!(static PLOTTED: RefCell<Vec<Plotted>> = RefCell::default());

/// Lends a law's list to the script that is about to run, or takes it back.
pub fn swap(plotted: &mut Vec<Plotted>) {
    PLOTTED.with_borrow_mut(|lent| std::mem::swap(lent, plotted));
}

pub fn register(engine: &mut Engine) {
    engine.register_fn("plot", |name: &str, value: Dynamic| -> Result<(), Box<EvalAltResult>> {
        let (value, width) = match (algebra::number(&value), algebra::vector(&value)) {
            (Some(number), _) => (Vector::repeat(number), 1),
            (_, Some(vector)) => (vector, 3),
            _ => return Err("`plot` takes a number or a vector; for a matrix, plot `diag` of it".into()),
        };
        Ok(PLOTTED.with_borrow_mut(|plotted| keep(plotted, name, value, width))?)
    });
}

fn keep(plotted: &mut Vec<Plotted>, name: &str, value: Vector, width: usize) -> Result<(), String> {
    let is_full = plotted.len() == MOST_PLOTS;
    match plotted.iter_mut().find(|known| known.readout.title == name) {
        _ if !value.iter().all(|part| part.is_finite()) => {}
        Some(known) if known.readout.columns.len() == width => known.value = value,
        Some(_) => return Err(format!("the plot \"{name}\" cannot be both a number and a vector")),
        None if is_full => return Err(format!("a script may have at most {MOST_PLOTS} plots")),
        None if name.trim().is_empty() || name.chars().count() > 40 || name.contains(char::is_control) => {
            return Err("a plot's name must be one line of 1 to 40 characters".to_owned());
        }
        None => plotted.push(Plotted { readout: readout(name, width), value }),
    }
    Ok(())
}

/// Declared once for each name, and kept, as a built-in law's are.
fn readout(name: &str, width: usize) -> &'static Readout {
    static KNOWN: Mutex<Vec<&Readout>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    known.iter().copied().find(|it| it.title == name && it.columns.len() == width).unwrap_or_else(|| {
        let title = &*name.to_owned().leak();
        let axes = || ["x", "y", "z"].map(|axis| &*format!("{name}_{axis}").leak()).into();
        let columns: Vec<_> = if width == 1 { vec![title] } else { axes() };
        let help = "What the script gives to `plot`. It is held between calls.";
        known.push(Box::leak(Box::new(Readout::new(Readout::SCRIPTED, title, Unit::NONE, columns.leak(), help))));
        known[known.len() - 1]
    })
}
