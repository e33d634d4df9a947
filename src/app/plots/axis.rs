//! The range and tick marks of a plot's axis.

use std::ops::Range;

use crate::quantity::format_significant;

/// A log axis spans at most this many decades.
const MAX_DECADES: f64 = 9.0;
/// A spike that lasts less than this fraction of the time may be left off scale.
const SPIKE_FRACTION: f64 = 0.02;

#[derive(Clone)]
pub struct Axis {
    /// On a log axis, `low` and `high` are log₁₀ of the limits.
    low: f64,
    high: f64,
    /// The padding at each end, as a fraction of the span.
    margin: f64,
    /// The factor to the displayed unit, in which ticks are round numbers.
    display_scale: f64,
    pub is_log: bool,
    /// Whether the axis is in degrees, with ticks at multiples of 45°.
    is_angle: bool,
    /// The peak of a brief spike that was left out of the range, since it would have flattened the rest of the curve.
    pub off_scale: Option<f64>,
}

fn min_max(values: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    values.filter(|value| value.is_finite()).map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

/// Fits an axis to `curves`, each of which is sampled evenly in time.
pub fn fit(curves: &[Vec<f64>], is_log: bool, cut_spikes: bool) -> Axis {
    let scaled = |value: &f64| if is_log { value.abs().log10() } else { *value };
    let (mut low, mut high) = min_max(curves.iter().flatten().map(scaled)).unwrap_or((0.0, 1.0));
    let typical = |curve: &Vec<f64>| {
        let mut sorted: Vec<_> = curve.iter().map(scaled).filter(|value| value.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let outlier_count = (sorted.len() as f64 * SPIKE_FRACTION) as usize;
        [sorted.get(outlier_count).copied(), sorted.iter().rev().nth(outlier_count).copied()]
    };
    let (typical_low, typical_high) = min_max(curves.iter().flat_map(typical).flatten()).unwrap_or((low, high));
    let mut off_scale = None;
    let typical_span = typical_high - typical_low;
    if is_log {
        // Deep dips are zero crossings, and should not set the range.
        low = low.max(typical_low - 0.5).max(high - MAX_DECADES).min(high - 1.0);
    } else if cut_spikes && high - low > 5.0 * typical_span && typical_span > 1e-4 * (high - low) {
        off_scale = Some(if high - typical_high > typical_low - low { high } else { low });
        low = low.max(typical_low - 0.75 * typical_span);
        high = high.min(typical_high + 0.75 * typical_span);
    }
    if high - low <= 1e-9 * high.abs().max(low.abs()) {
        let padding = if high == 0.0 { 1.0 } else { 0.1 * high.abs() };
        low -= padding;
        high += padding;
    }
    Axis { low, high, margin: 0.08, display_scale: 1.0, is_log, is_angle: false, off_scale }
}

impl Axis {
    /// A linear axis over exactly `range`, with no margin.
    pub fn exact(range: Range<f64>, display_scale: f64) -> Self {
        Self {
            low: range.start,
            high: range.end,
            margin: 0.0,
            display_scale,
            is_log: false,
            is_angle: false,
            off_scale: None,
        }
    }

    pub fn log(range: Range<f64>) -> Self {
        Self { is_log: true, ..Self::exact(range.start.log10()..range.end.log10(), 1.0) }
    }

    pub fn degrees(range: Range<f64>) -> Self {
        Self { is_angle: true, ..Self::exact(range, 1.0) }
    }

    /// The axis widened about its middle to at least `span`.
    pub fn widened(&self, span: f64) -> Self {
        let extra = 0.5 * (span - (self.high - self.low)).max(0.0);
        Self { low: self.low - extra, high: self.high + extra, ..self.clone() }
    }

    pub fn span(&self) -> f64 {
        self.range().end - self.range().start
    }

    pub fn range(&self) -> Range<f64> {
        let margin = self.margin * (self.high - self.low);
        self.low - margin..self.high + margin
    }

    /// A value's coordinate on the axis. A value far out of range is clamped, since the time to draw a dashed line
    /// grows with its length.
    pub fn coordinate(&self, value: f64) -> f64 {
        let span = self.high - self.low;
        // If this were inlined, the logarithm would be computed for every point of a linear axis too.
        #[inline(never)]
        fn decades(value: f64) -> f64 {
            value.abs().log10()
        }
        (if self.is_log { decades(value) } else { value }).max(self.low - span).min(self.high + span)
    }

    /// Whether a horizontal line at `value` can be distinguished from zero, and shown without squashing the curves.
    pub fn can_show(&self, value: f64) -> bool {
        let coordinate = self.coordinate(value);
        let span = self.high - self.low;
        coordinate < self.high + 0.99 * span
            && coordinate > self.low - 0.5 * span
            && (self.is_log || value > 0.04 * span)
    }

    /// Extends the axis to include `value`.
    pub fn include(&mut self, value: f64) {
        let coordinate = if self.is_log { value.log10().max(self.high - MAX_DECADES) } else { value };
        self.low = self.low.min(coordinate);
        self.high = self.high.max(coordinate);
    }

    /// The coordinates of about `max_count` ticks or fewer, at round values.
    pub fn ticks(&self, max_count: f64) -> Vec<f64> {
        let Range { start, end } = self.range();
        let rough_step = self.display_scale * (end - start) / max_count.max(2.0);
        let decade = 10f64.powf(rough_step.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|digit| digit * decade)
            .into_iter()
            .find(|step| *step >= rough_step)
            .unwrap_or(10.0 * decade);
        let angle_step = [45.0, 90.0, 180.0, 360.0].into_iter().find(|step| self.is_angle && *step >= rough_step);
        let step = angle_step.unwrap_or(step);
        let step = if self.is_log { rough_step.ceil().max(1.0) } else { step / self.display_scale };
        let first = (start / step).ceil();
        (0..40).map(|k| (first + f64::from(k)) * step).take_while(|tick| *tick <= end + 1e-9 * step).collect()
    }

    pub fn label(&self, tick: f64) -> String {
        let value = if self.is_log { 10f64.powf(tick) } else { tick * self.display_scale };
        let is_long = value != 0.0 && !(1e-3..1e5).contains(&value.abs());
        let text = if is_long {
            format!("{:e}", crate::quantity::round_significant(value, 4))
        } else {
            format_significant(value, 6)
        };
        text.replace('-', "−")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_early_spike_does_not_flatten_the_rest() {
        let curve: Vec<_> = (0..500).map(|k| if k < 3 { 1000.0 } else { f64::from(k).sin() }).collect();
        let axis = fit(&[curve], false, true);
        assert_eq!(axis.off_scale, Some(1000.0));
        assert!(axis.range().contains(&1.0) && axis.range().end < 5.0);
    }

    #[test]
    fn a_slew_that_settles_keeps_its_whole_range() {
        let axis = fit(&[(0..500).map(|k| 160.0 * (-f64::from(k) / 25.0).exp()).collect()], false, true);
        assert!(axis.off_scale.is_none() && axis.range().contains(&160.0));
    }
}
