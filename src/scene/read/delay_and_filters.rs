//! Reads a controller's delay, and the filters on its commanded torque.

use std::f64::consts::PI;

use crate::control::{Filter, FilterKind, Filters};
use crate::quantity::{Choice, KeyReader, Param, TypicalScales, Unit, format_significant};
use crate::scene::Timing;
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const DELAY: Param = Param::new(
    "delay",
    "delay",
    "The time delay from measurement to actuation: a whole number of steps. Raise it, and the phase margin falls.",
)
.non_negative(Unit::SECOND)
.whole_steps()
.common();
/// Commands wait in memory for this many steps at most.
const MAX_DELAY_STEPS: u64 = 100_000;

/// Reads the delay, in steps.
pub fn delay(table: &mut Table, timing: &Timing, scales: &TypicalScales) -> u64 {
    let delay = table.number_or_zero(&DELAY, (0.1 / scales.bandwidth).max(timing.step));
    let steps = if delay == 0.0 { Some(0) } else { timing.whole_steps(delay) };
    steps.filter(|steps| *steps <= MAX_DELAY_STEPS).unwrap_or_else(|| {
        let [requested, step] = [delay, timing.step].map(|time| format_significant(time, 6));
        let problem = match delay > timing.time(MAX_DELAY_STEPS) {
            true => format!("is over {MAX_DELAY_STEPS}"),
            false => "is not a whole number of".to_owned(),
        };
        let diagnostic = Diagnostic::new(format!("is {requested} s, which {problem} steps of {step} s"));
        table.error(&DELAY, diagnostic.help("change it, or `time.step`"));
        0
    })
}

pub fn filters(controller: &mut Table, scales: &TypicalScales) -> Filters {
    std::array::from_fn(|index| {
        let kind = FilterKind::ALL[index];
        let mut table = Some(controller.table(kind.name())).filter(Table::exists)?;
        let filter = Filter::read(kind, &mut table, scales);
        let highest = PI / scales.period;
        if filter.frequency >= highest {
            let message =
                format!("must be below {} rad/s, this controller's Nyquist frequency", format_significant(highest, 3));
            table.error(
                kind.frequency(),
                Diagnostic::new(message).help("lower it, or shorten the controller's `period`"),
            );
        }
        Some(filter)
    })
}
