//! Input shaping (Singer and Seering 1990): a slew is split into delayed parts, whose residual vibrations cancel.

use std::f64::consts::PI;

use crate::quantity::{KeyReader, Param, TypicalScales, Unit, choices};

const KIND: Param = Param::new(
    "kind",
    "shaper",
    "The input shaper. `zv` (zero vibration) adds half a period to each slew. \
     `zvd` (zero vibration and derivative) adds a whole period, and tolerates a frequency error.",
);
const FREQUENCY: Param = Param::new(
    "frequency",
    "shaper frequency",
    "The closed-loop natural frequency of the vibration to be cancelled, in rad/s.",
)
.positive(Unit::PER_SECOND);
const DAMPING: Param = Param::new("damping", "shaper damping", "The damping ratio of the vibration to be cancelled.")
    .within(0.0, 0.9, Unit::NONE);

choices! {
    enum ShaperKind {
        ZeroVibration = "zv",
        ZeroVibrationDerivative = "zvd",
    }
}

/// One impulse of an input shaper: a copy of the slew, delayed by `delay` seconds and scaled by `amplitude`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Impulse {
    pub delay: f64,
    pub amplitude: f64,
}

/// The shaper's impulses in order of time. Their amplitudes add up to one.
#[derive(Clone, Debug, PartialEq)]
pub struct Shaper(pub Vec<Impulse>);

/// No shaping: one impulse, with no delay.
impl Default for Shaper {
    fn default() -> Self {
        Self(vec![Impulse { delay: 0.0, amplitude: 1.0 }])
    }
}

impl Shaper {
    /// The impulses are half a period apart, as (1, K) or (1, 2K, K²), with K the decay in that time.
    pub fn read(keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let kind = keys.choice(&KIND, ShaperKind::ZeroVibrationDerivative);
        let frequency = keys.number(&FREQUENCY, 4.0 * scales.bandwidth);
        let damping = keys.number_or_zero(&DAMPING, 0.05);
        let half_period = PI / (frequency * (1.0 - damping * damping).sqrt());
        let decay = (-damping * frequency * half_period).exp();
        let amplitudes = match kind {
            ShaperKind::ZeroVibration => vec![1.0, decay],
            ShaperKind::ZeroVibrationDerivative => vec![1.0, 2.0 * decay, decay * decay],
        };
        let total: f64 = amplitudes.iter().sum();
        let impulse = |(amplitude, count): (&f64, u8)| Impulse {
            delay: f64::from(count) * half_period,
            amplitude: amplitude / total,
        };
        Self(amplitudes.iter().zip(0..).map(impulse).collect())
    }

    /// The time that the shaper adds to a slew, s.
    pub fn duration(&self) -> f64 {
        self.0.last().map_or(0.0, |last| last.delay)
    }
}
