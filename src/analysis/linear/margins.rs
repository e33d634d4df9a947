//! Stability margins: how much more gain, phase lag or delay a stable loop tolerates.

use std::f64::consts::TAU;

use nalgebra::ComplexField;
use serde::Serialize;

use super::Complex;
use super::response::{FrequencyResponse, RELEVANT_GAINS, TransferFunction};
use crate::quantity::{Unit, format_significant};

/// The margins with the loop broken on one axis. These are the entries of `axes` in `slewlab linear --json`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct AxisMargins {
    /// The gain crossover frequency, where |L| = 1, rad/s. Of several, it is the one with the least phase margin.
    pub crossover: Option<f64>,
    pub phase_margin_deg: Option<f64>,
    /// The smallest increase in gain that makes the loop unstable.
    pub gain_margin_db: Option<f64>,
    /// The smallest added delay that makes the loop unstable, s.
    pub delay_margin: Option<f64>,
    /// The phase crossover frequency at which the gain margin is measured, rad/s.
    pub phase_crossover: Option<f64>,
    /// The gain reduction margin: the smallest decrease in gain that makes the loop unstable.
    pub gain_fall_db: Option<f64>,
}

/// The margins of the whole three-axis loop. A margin that nothing limits is infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margins {
    /// The smallest phase margin of the three axes, rad.
    pub phase: f64,
    /// The smallest gain margin of the three axes, dB.
    pub gain: f64,
    /// The delay margin with the same delay on all axes, s.
    pub delay: f64,
}

impl Margins {
    /// Combines the worst phase and gain margins of the three axes with the delay margin of the whole loop, s.
    pub fn worst_of(axes: &[AxisMargins; 3], delay: Option<f64>) -> Self {
        let of =
            |margin: fn(&AxisMargins) -> Option<f64>| least(axes.iter().filter_map(margin)).unwrap_or(f64::INFINITY);
        Self {
            phase: of(|axis| axis.phase_margin_deg).to_radians(),
            gain: of(|axis| axis.gain_margin_db),
            delay: delay.unwrap_or(f64::INFINITY),
        }
    }
}

fn least(values: impl Iterator<Item = f64>) -> Option<f64> {
    values.reduce(f64::min)
}

/// The responses at which `residual` changes sign, refined by false position. `residual` returns NaN where a change of
/// sign must not count.
fn crossings(
    transfer: &TransferFunction,
    responses: &[FrequencyResponse],
    residual: impl Fn(&FrequencyResponse) -> f64,
) -> Vec<FrequencyResponse> {
    let residuals: Vec<_> = responses.iter().map(|response| (response.frequency, residual(response))).collect();
    let refine = |pair: &[(f64, f64)]| {
        let mut low = pair[0];
        let mut high = pair[1];
        let mut found = None;
        for _ in 0..8 {
            let response = transfer.at(low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1));
            let new = Some((response.frequency, residual(&response))).filter(|(_, residual)| residual.is_finite())?;
            *(if (new.1 < 0.0) == (low.1 < 0.0) { &mut low } else { &mut high }) = new;
            found = Some(response);
            if new.1.abs() < 1e-8 {
                break;
            }
        }
        found
    };
    let crosses = |pair: &&[(f64, f64)]| (pair[0].1 + pair[1].1).is_finite() && (pair[0].1 < 0.0) != (pair[1].1 < 0.0);
    residuals.windows(2).filter(crosses).filter_map(refine).collect()
}

/// The delay that rotates a loop gain of unit magnitude to −1 at `frequency` (rad/s), s.
fn delay_to_instability(gain: Complex, frequency: f64) -> f64 {
    // A loop just past −180° is marginally stable, with a pole that grows too slowly to detect. Its delay margin is
    // zero.
    const EDGE: f64 = 1e-3;
    let lag = (-gain).argument();
    (if (-EDGE..0.0).contains(&lag) { 0.0 } else { lag.rem_euclid(TAU) }) / frequency
}

/// The delay margin with the same delay on all three axes, s. The loop goes unstable when an eigenvalue of L reaches
/// −1.
pub fn common_delay_margin(transfer: &TransferFunction, responses: &[FrequencyResponse]) -> Option<f64> {
    let of_rank = |rank: usize| {
        let found =
            crossings(transfer, responses, |response| response.characteristic_gains()[rank].modulus().max(1e-9).ln());
        found
            .into_iter()
            .map(move |response| delay_to_instability(response.characteristic_gains()[rank], response.frequency))
    };
    least((0..3).flat_map(of_rank))
}

impl AxisMargins {
    pub const HEADINGS: [&str; 4] = ["crossover", "phase margin", "gain margin", "delay margin"];

    /// Finds one axis's margins from a frequency sweep.
    pub fn of(transfer: &TransferFunction, responses: &[FrequencyResponse], axis: usize, is_stable: bool) -> Self {
        let crossovers = crossings(transfer, responses, |response| response.axes[axis].modulus().ln());
        let phase = |response: &FrequencyResponse| (-response.axes[axis]).argument().abs();
        let nearest = crossovers.iter().min_by(|a, b| phase(a).total_cmp(&phase(b)));
        let crossover = nearest.map(|response| response.frequency);
        if !is_stable {
            return Self { crossover, ..Self::default() };
        }
        let gain_increase = |response: &FrequencyResponse| -20.0 * response.axes[axis].modulus().log10();
        let phase_crossovers = phase_crossovers(transfer, responses, axis);
        let first = phase_crossovers
            .iter()
            .filter(|it| gain_increase(it) > 0.0)
            .min_by(|a, b| gain_increase(a).total_cmp(&gain_increase(b)));
        Self {
            crossover,
            phase_margin_deg: nearest.map(|response| phase(response).to_degrees()),
            gain_margin_db: first.map(gain_increase),
            delay_margin: least(crossovers.iter().map(|it| delay_to_instability(it.axes[axis], it.frequency))),
            phase_crossover: first.map(|response| response.frequency),
            gain_fall_db: least(
                phase_crossovers.iter().map(|it| -gain_increase(it)).filter(|fall| (0.0..60.0).contains(fall)),
            ),
        }
    }

    /// The margins as table cells, in the order of [`Self::HEADINGS`].
    pub fn to_cells(self, is_stable: bool) -> [String; 4] {
        let margin = |value: Option<f64>, unit: Unit| match value {
            Some(value) => unit.show(value),
            None => if is_stable { "no limit" } else { "none" }.to_owned(),
        };
        let fall = self.gain_fall_db.map(|fall| format!(", −{}", format_significant(fall, 3))).unwrap_or_default();
        [
            self.crossover.map_or("none".to_owned(), |frequency| format!("{} rad/s", format_significant(frequency, 3))),
            margin(self.phase_margin_deg.map(f64::to_radians), Unit::ANGLE),
            margin(self.gain_margin_db, Unit::DECIBEL) + fall.as_str(),
            margin(self.delay_margin, Unit::SECOND),
        ]
    }
}

/// The phase crossovers, where L is real and negative. L is always real at the Nyquist frequency, and at zero frequency
/// if it is finite there.
fn phase_crossovers(
    transfer: &TransferFunction,
    responses: &[FrequencyResponse],
    axis: usize,
) -> Vec<FrequencyResponse> {
    let sine = |response: &FrequencyResponse| {
        let gain = response.axes[axis];
        let size = response.axes[axis].modulus();
        if gain.re < 0.0 && RELEVANT_GAINS.contains(&size) { gain.im / size } else { f64::NAN }
    };
    let is_flat =
        |pair: &&[FrequencyResponse]| (pair[1].axes[axis].modulus() / pair[0].axes[axis].modulus() - 1.0).abs() < 0.005;
    let ends = responses.get(..2).filter(is_flat).map(|pair| &pair[0]).into_iter().chain(responses.last());
    crossings(transfer, responses, sine).into_iter().chain(ends.filter(|end| sine(end).is_finite()).cloned()).collect()
}
