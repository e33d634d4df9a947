//! Reads `[time]`: the duration, the integration step and the noise seed.

use crate::control::TypicalScales;
use crate::quantity::{KeyReader, Param, Unit, format_significant, round_significant};
use crate::scene::Timing;
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const DURATION: Param =
    Param::new("duration", "duration", "How long the run lasts, rounded up to a whole step.").positive(Unit::SECOND);
const STEP: Param = Param::new("step", "step", "The integrator's fixed step. Raise it for a quicker, coarser run. A long step also lowers the default gains, to keep the loop stable. Noise is drawn for each step, so a shorter step averages more of it away.")
    .positive(Unit::SECOND);
const OUTPUT_PERIOD: Param =
    Param::new("output_period", "export period", "The time between rows in exports: a whole number of steps.")
        .positive(Unit::SECOND)
        .whole_steps();
const SEED: Param = Param::new("seed", "noise seed", "The seed of the random noise. The same seed gives the same run.");

pub fn read(mut table: Table, scales: &TypicalScales) -> Timing {
    let duration = table.number(&DURATION, round_significant(20.0 / scales.bandwidth, 1));
    let mut timing =
        Timing { step: table.number(&STEP, scales.period), steps: 1, output_stride: 1, seed: table.integer(&SEED, 1) };
    timing.steps = timing.step_at(duration).max(1);
    if timing.steps > Timing::MAX_STEPS {
        let steps = format_significant(duration / timing.step, 3);
        let max_steps = format_significant(Timing::MAX_STEPS as f64, 3);
        let culprit = if table.has(&STEP) { &STEP } else { &DURATION };
        table.error(
            culprit,
            Diagnostic::new(format!("makes {steps} steps, and a run may have {max_steps}"))
                .help("shorten the duration, or lengthen the step"),
        );
    }
    if timing.step > duration {
        let step = Unit::SECOND.show(timing.step);
        let duration = Unit::SECOND.show(duration);
        let culprit = if table.has(&DURATION) { &DURATION } else { &STEP };
        table.error(culprit, Diagnostic::new(format!("makes the run, {duration}, shorter than one step, {step}")));
    }
    if table.has(&DURATION) && timing.step <= duration && timing.duration() > 1.01 * duration {
        let [step, actual] = [timing.step, timing.duration()].map(|time| Unit::SECOND.show(time));
        let diagnostic =
            Diagnostic::new(format!("is not a whole number of steps of {step}, so the run lasts {actual}"));
        table.warn(&DURATION, diagnostic.help("shorten `time.step`").mark_as_advice());
    }
    timing.output_stride = stride(&mut table, &OUTPUT_PERIOD, &timing);
    timing
}

/// Reads a period as a whole number of steps. The default is one step.
pub fn stride(table: &mut Table, param: &'static Param, timing: &Timing) -> u64 {
    let period = table.number(param, timing.step);
    timing.whole_steps(period).unwrap_or_else(|| {
        let period = format_significant(period, 6);
        let step = format_significant(timing.step, 6);
        let message = format!("is {period} s, which is not a whole number of steps of {step} s");
        table.error(param, Diagnostic::new(message).help("change it, or `time.step`"));
        1
    })
}
